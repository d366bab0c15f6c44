// A sales file that is fitted as one series.

import type { FitOptions } from "../continuous/fit/options.js";
import { attempt, PlannerError } from "../errors.js";
import { readHistory } from "../files/history/read.js";
import { fitSales } from "../report/sales.js";
import { group } from "./controls.js";
import { OF_FITTING, readingQuestions } from "./questions.js";

/** The panel for one file. It calls `onFit` at once and after each answer, with nothing if the file was refused. */
export function salesPanel(file: string, bytes: Uint8Array, onFit: (fitted?: ReturnType<typeof fitSales>) => void) {
  const { rows, answers, options, mark } = readingQuestions(OF_FITTING, [], fit);
  const rowsOf = (fitting: boolean) =>
    [...rows].flatMap(([name, row]) => (OF_FITTING.some((each) => each === name) === fitting ? row : []));

  function fit(changed: string): void {
    const fitted = attempt(() => {
      const history = readHistory(bytes, options());
      const remove = answers.remove as FitOptions["remove"];
      return fitSales({ history, remove, regimes: Number(answers.regimes) || undefined }, 0);
    });
    if (fitted instanceof PlannerError) mark(rows.has(fitted.path) ? fitted.path : changed, fitted.message);
    else mark();
    onFit(fitted instanceof PlannerError ? undefined : fitted);
  }
  const parts = [group(file, rowsOf(true)), group("Reading the file", rowsOf(false), false)];
  return { parts, fit: () => fit("column") };
}
