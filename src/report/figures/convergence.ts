import { line } from "@observablehq/plot";
import { withCommas } from "../../check/wording.js";
import type { Plan } from "../../continuous/plan/plan.js";
import { solve } from "../../continuous/solve/solve.js";
import { attempt, type ErrorCode, PlannerError } from "../../errors.js";
import { type Figure, notApplicable, panel } from "../figure.js";
import { extent, toDigits } from "../numbers.js";
import { INK } from "../palette.js";
import { picardGap } from "../picard.js";
import type { Study } from "../study.js";
import { decades } from "./curves.js";

/** Work grows with the cube of the points, and a finer grid converges in the same way. */
const POINTS = 201;

const REASONS: Partial<Record<ErrorCode, string>> = {
  "unsupported-model": "The Picard iteration solves only the paper’s own model, with one good and a quadratic cost.",
  underflow: "The Picard iteration cannot solve this model, since its u underflows at so low a volatility.",
};

export function convergenceFigure(study: Study, solved?: Plan): Figure {
  const picard = solved ?? attempt(() => solve(study.problem.model, { method: "picard", points: POINTS }));
  if (picard instanceof PlannerError)
    throw notApplicable(REASONS[picard.code] ?? "The Picard iteration does not settle on this model.");
  const { history = [], iterations, nodes } = picard.diagnostics;
  const points = history.flatMap(({ iteration, change }) => (change > 0 ? [[iteration, Math.log10(change)]] : []));
  if (points.length < 2) throw notApplicable("The Picard iteration ended at once, so it has no history to show.");
  const y = decades(extent(points.map(([, exponent]) => exponent as number)));
  return {
    title: "Convergence of the Picard iteration",
    caption:
      `The paper’s method took ${withCommas(iterations)} passes over ${toDigits(nodes)} points. Its cost differs from ` +
      `the default method’s by at most ${toDigits(100 * picardGap(study, picard), 2)}% of the largest cost.`,
    legend: [],
    panels: () => [
      panel("Pass", "Largest change in z (log scale)", [line(points, { stroke: INK, strokeWidth: 2 })], { y }),
    ],
  };
}
