import { removePattern } from "../../continuous/filter/pattern.js";
import { fitRegimes } from "../../continuous/fit/fit.js";
import { modelFromFit } from "../../continuous/recommend/model/model.js";
import type { Fit, History } from "../../entries/history.js";
import type { OutputFlags } from "../flags.js";
import { checkWritable, writeFile } from "../out-file.js";
import { emit, endsIn, formatJson, isFile, write } from "../output.js";
import { formatNumber, formatShare, paragraphs, table } from "../table.js";
import { note, warn } from "../terminal.js";
import type { HistoryFlags } from "./flags.js";
import { costOptions, fitOptions, readHistoryFile } from "./input.js";
import { assumptionsText, historyText, summaryOf } from "./text.js";

function patternText({ pattern, period }: Fit): string | undefined {
  if (!pattern) return undefined;
  const parts = [
    pattern.slope !== 0 && `a trend of ${formatNumber(pattern.slope, 3)} per ${period ?? "period"}`,
    pattern.season.length > 0 && `a season of ${pattern.season.length} periods`,
  ];
  return `Removed ${parts.filter(Boolean).join(" and ")}. The regimes and the model leave that out; recommend adds it back.`;
}

function fitText(fit: Fit): string {
  const regimes = fit.regimeNames.map((name, regime) => {
    const leaving = 1 - (fit.transition[regime]?.[regime] as number);
    return [
      name,
      fit.means[regime],
      Math.sqrt(fit.variances[regime] as number),
      leaving > 1e-9 ? formatNumber(1 / leaving, 3) : null,
      formatShare(fit.shares[regime] as number),
      formatShare(fit.filtered[regime]?.at(-1) as number),
    ];
  });
  const scores = fit.candidates.map(({ regimes, logLikelihood, bic }) => [
    regimes,
    logLikelihood.toFixed(4),
    bic.toFixed(2),
    regimes === fit.means.length ? "chosen" : "",
  ]);
  return paragraphs(
    patternText(fit),
    table(["regime", "mean", "std. deviation", "lasts (periods)", "long run", "latest period"], regimes),
    table(["regimes", "log-likelihood", "BIC", ""], scores),
  );
}

function byPeriod({ values, dates }: History, { regimeNames, filtered, smoothed, pattern }: Fit) {
  const named = (kind: string) => regimeNames.map((name) => `${kind}_${name}`);
  const rows = values.map((value, period) => [
    dates?.[period] ?? period + 1,
    value,
    value === null ? null : removePattern(pattern, period, value),
    ...[...filtered, ...smoothed].map((series) => series[period]),
  ]);
  return {
    header: [dates ? "date" : "period", "demand", "adjusted", ...named("filtered"), ...named("smoothed")],
    rows,
  };
}

export async function runFit(file: string, flags: HistoryFlags & OutputFlags & { saveFit?: string }): Promise<void> {
  const { out, saveFit } = flags;
  if (saveFit !== undefined) await checkWritable(saveFit, "--save-fit");
  const costs = await costOptions(flags);
  const history = await readHistoryFile(file, flags);
  const fit = fitRegimes(history, fitOptions(flags));
  const { model, assumptions, warnings } = modelFromFit(fit, costs);
  warn([...fit.warnings, ...warnings]);
  if (saveFit !== undefined) {
    await writeFile(saveFit, `${formatJson(fit)}\n`, "--save-fit");
    note(`Wrote ${saveFit}`);
  }

  const formats = {
    text: () => paragraphs(historyText(history), fitText(fit), assumptionsText(assumptions)),
    json: () => ({
      history: summaryOf(history),
      ...fit,
      model,
      assumptions,
      warnings: [...history.warnings, ...fit.warnings, ...warnings],
    }),
    csv: () => byPeriod(history, fit),
  };
  const writesModel = out !== undefined && !flags.csv && !endsIn(out, /\.csv$/);
  if (!writesModel) return emit(flags, formats);
  const asYaml = endsIn(out, /\.ya?ml$/);
  await write(out, asYaml ? (await import("yaml")).stringify(model) : `${formatJson(model)}\n`);
  if (isFile(out)) await emit({ json: flags.json }, formats);
}
