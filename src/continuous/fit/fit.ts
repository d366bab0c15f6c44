import { checkHistory, type HistoryInput, periodLabel, type Series } from "../../calendar/series.js";
import { parse } from "../../check/parse.js";
import { fields } from "../../check/schemas.js";
import { counted, listed, rounded } from "../../check/wording.js";
import { moments } from "../../demand/statistics.js";
import { PlannerError, type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { stationaryDistribution } from "../model/chain.js";
import { type Estimate, regimeProbabilities } from "./baum-welch.js";
import type { Fit } from "./file.js";
import { type FitOptions, fitEntries, MAX_FIT_REGIMES } from "./options.js";
import { findOutliers } from "./outliers.js";
import { cyclesFor, findPattern, withoutPattern } from "./pattern.js";
import { createSample, flatSample, type Sample } from "./sample.js";
import { converge, explore, isSound } from "./search.js";

const FEWEST_PERIODS = 4;
/** Variation below this share of the values' size is rounding. */
const FLAT = 1e-11;

const NAMES = [
  ["steady"],
  ["low", "high"],
  ["low", "middle", "high"],
  ["lowest", "low", "high", "highest"],
  ["lowest", "low", "middle", "high", "highest"],
  ["lowest", "lower", "low", "high", "higher", "highest"],
];

function parameterCount(regimes: number, { variance }: FitOptions): number {
  return regimes * regimes + (variance === "common" ? 1 : regimes);
}

function periodsNeeded(regimes: number, options: FitOptions): number {
  return Math.max(FEWEST_PERIODS, parameterCount(regimes, options) + regimes);
}

function scores({ means, logLikelihood: scaled }: Estimate, { known, scale }: Sample, options: FitOptions) {
  const logLikelihood = scaled - known * Math.log(scale * Math.sqrt(2 * Math.PI));
  const bic = parameterCount(means.length, options) * Math.log(known) - 2 * logLikelihood;
  return { regimes: means.length, logLikelihood, bic };
}

function checkEnough(values: Float64Array, options: FitOptions): void {
  const { count } = moments(values);
  const { regimes = 1 } = options;
  const needed = periodsNeeded(regimes, options);
  if (count >= needed) return;
  const fix = regimes > 1 ? say`Lower ${option("regimes")}, or leave it out.` : "Use a longer history.";
  const message = say`Fitting ${counted(regimes, "regime")} needs at least ${needed} periods with known demand; there are ${count}. ${fix}`;
  throw new PlannerError("too-little-data", regimes > 1 ? "regimes" : "history", message);
}

const varies = (values: Float64Array, size: number) =>
  Math.sqrt(moments(values).variance) > Math.max(FLAT * size, 1e-100);

function refuseFlat(values: Float64Array, qualifier: string): never {
  const message = `Demand is ${rounded(moments(values).mean)} in every period${qualifier}, so there is no variation to fit. Check the column, or write a model with a volatility of your own.`;
  throw new PlannerError("too-little-data", "history", message);
}

/** Adds regimes until two more in a row have failed to lower BIC. */
function chooseRegimes(sample: Sample, options: FitOptions): { best: Estimate; others: Estimate[] } {
  if (options.regimes)
    return { best: converge(explore(sample, options.regimes, options), sample, options), others: [] };
  const bic = ([leader]: Estimate[]) => scores(leader as Estimate, sample, options).bic;
  const rounds: Estimate[][] = [];
  for (let regimes = 1, ahead = 1; regimes <= Math.min(ahead + 2, MAX_FIT_REGIMES); regimes++) {
    if (sample.known < periodsNeeded(regimes, options)) break;
    const round = explore(sample, regimes, options);
    if (!isSound(round[0] as Estimate, options)) continue;
    if (rounds.every((earlier) => bic(round) < bic(earlier))) ahead = regimes;
    rounds.push(round);
  }
  rounds.sort((one, other) => bic(one) - bic(other));
  // A regime may dwindle in the last steps of EM. The single regime never does.
  while (true) {
    const best = converge(rounds.shift() as Estimate[], sample, options);
    if (isSound(best, options)) return { best, others: rounds.map(([leader]) => leader as Estimate) };
  }
}

function inOrderOfMean(estimate: Estimate): Estimate {
  const { means, variances, transition, occupancy } = estimate;
  const order = means.map((_, regime) => regime);
  order.sort((a, b) => (means[a] as number) - (means[b] as number));
  const sorted = <Item>(items: Item[]) => order.map((regime) => items[regime] as Item);
  return {
    ...estimate,
    means: sorted(means),
    variances: sorted(variances),
    transition: sorted(transition).map(sorted),
    occupancy: sorted(occupancy),
  };
}

function dataWarnings(series: Series, outliers: number[]): Warning[] {
  const warnings: Warning[] = [];
  const { values } = series;
  if (outliers.length > 0) {
    const cases = outliers.map((period) => `${rounded(values[period] as number, 6)} in ${periodLabel(series, period)}`);
    const message = say`Left out ${counted(outliers.length, "value")} far beyond all others: ${listed(cases)}. Correct the data, or fit everything with ${option("outliers", "keep")}.`;
    warnings.push(warning("outliers-ignored", message));
  }
  const zeros = values.reduce((count, value) => count + Number(value === 0), 0);
  if (zeros > values.length / 4) {
    const message = say`Demand is zero in ${zeros} of ${values.length} periods, which a normal distribution describes poorly. Sum them into longer ones with ${option("period")}.`;
    warnings.push(warning("many-zeros", message));
  }
  return warnings;
}

function estimateWarnings(best: Estimate, names: string[], sample: Sample, options: FitOptions): Warning[] {
  const warnings: Warning[] = [];
  const [single] = explore(sample, 1, options) as [Estimate];
  const isWorseThanOne = scores(best, sample, options).bic > scores(single, sample, options).bic;
  if (isWorseThanOne || !isSound(best, options)) {
    const reason = isWorseThanOne ? "one regime has a better BIC" : "one of them rests on a handful of periods";
    const message = say`The history does not support ${names.length} regimes: ${reason}. Lower ${option("regimes")}, or leave it out.`;
    warnings.push(warning("too-many-regimes", message));
  }
  const flat = names.filter((_, regime) => (best.variances[regime] as number) <= sample.leastVariance * (1 + 1e-9));
  if (flat.length > 0) {
    const floor = rounded(Math.sqrt(sample.leastVariance) * sample.scale, 3);
    const message = `Demand barely varies within ${listed(flat, 6)}, so its standard deviation there was held at a floor of ${floor}.`;
    warnings.push({ code: "variance-floor", message });
  }
  return warnings;
}

/** `fitRegimes` for checked arguments. With `acceptsFlat`, demand that never varies is one regime and no error. */
export function fitSeries(series: Series, options: FitOptions, acceptsFlat = false): Fit {
  const removesSeason = ["auto", "season", "both"].includes(options.remove ?? "none");
  const cycles = removesSeason ? cyclesFor(series.period, options.seasonLength) : [];
  const { usualRange, periods: outliers } =
    options.outliers === "keep" ? { usualRange: null, periods: [] } : findOutliers(series.values, cycles);
  const usual = series.values.slice();
  for (const period of outliers) usual[period] = Number.NaN;
  checkEnough(usual, options);
  const size = Math.abs(moments(usual).mean);
  if (!acceptsFlat && !varies(usual, size)) refuseFlat(usual, "");
  const { pattern, warnings: patternWarnings } = findPattern(usual, series, options);
  const adjusted = withoutPattern(usual, pattern);
  const isFlat = !varies(adjusted, size);
  if (isFlat && !acceptsFlat) refuseFlat(adjusted, " once trend and season are removed");

  const sample = isFlat ? flatSample(adjusted) : createSample(adjusted);
  const choice = chooseRegimes(sample, isFlat ? { ...options, regimes: 1 } : options);
  const best = inOrderOfMean(choice.best);
  const { regimes, logLikelihood, bic } = scores(best, sample, options);
  const regimeNames = [...(NAMES[regimes - 1] as string[])];
  const { centre, scale } = sample;
  return {
    format: "regime-planner/fit",
    formatVersion: 1,
    regimeNames,
    means: best.means.map((mean) => centre + scale * mean),
    variances: best.variances.map((variance) => scale * scale * variance),
    transition: best.transition,
    shares: stationaryDistribution(best.transition),
    logLikelihood,
    bic,
    iterations: best.iterations,
    candidates: [best, ...choice.others]
      .map((each) => scores(each, sample, options))
      .sort((a, b) => a.regimes - b.regimes),
    periods: usual.length,
    period: series.period,
    lastDate: series.dates?.at(-1) ?? null,
    pattern,
    usualRange,
    outliers,
    ...regimeProbabilities(sample.values, best),
    warnings: [
      ...dataWarnings(series, outliers),
      ...patternWarnings,
      ...estimateWarnings(best, regimeNames, sample, options),
    ],
  };
}

const optionsSchema = fields(fitEntries);

/** Fits a Gaussian hidden Markov model, started from its stationary distribution, by maximum likelihood. */
export function fitRegimes(history: HistoryInput, options: FitOptions = {}): Fit {
  const checked = parse(optionsSchema, options, "options");
  return fitSeries(checkHistory(history), checked);
}
