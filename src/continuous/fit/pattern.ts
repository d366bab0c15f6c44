// Trend and season pass for regimes, so they are looked for before a fit.

import { FISCAL_MONTH, weeksOfPeriods } from "../../calendar/fiscal-months.js";
import type { Series } from "../../calendar/series.js";
import { rounded } from "../../check/wording.js";
import { blockMeans, fitLine, moments } from "../../demand/statistics.js";
import { PlannerError, type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { type Pattern, removePattern } from "../filter/pattern.js";
import type { FitOptions } from "./options.js";
import { estimateSeason, type Season } from "./season.js";

const USUAL_CYCLES = new Map([
  ["hour", [24, 168]],
  ["day", [7, 365]],
  ["weekday", [5]],
  ["week", [52]],
  ["2 weeks", [26]],
  ["4 weeks", [13]],
  ["month", [12]],
  [FISCAL_MONTH, [12]],
  ["2 months", [6]],
  ["quarter", [4]],
  ["6 months", [2]],
]);
const UNDATED_CYCLES = [4, 5, 7, 12, 52];

/** One chance in 5,000 for each cycle that is tried. */
const SEASON_SIGNIFICANCE = 3.5;
const TREND_BLOCKS = 10;
/** The share of the variance of ten block means that a line must explain: a t statistic of 4.3. */
const TREND_FIT = 0.7;
/** A pattern that explains less of the variance than this does the fit no harm. */
const NOTICEABLE = 0.1;

export function cyclesFor(period: string | null, seasonLength: number | undefined): number[] {
  if (seasonLength !== undefined) return [seasonLength];
  return period === null ? UNDATED_CYCLES : (USUAL_CYCLES.get(period) ?? []);
}

/** The likeliest season, if the history covers two cycles of any. */
function bestSeason(values: Float64Array, cycles: number[]): Season | undefined {
  return cycles
    .filter((length) => values.length >= 2 * length)
    .map((length) => estimateSeason(values, length))
    .sort((one, other) => other.significance - one.significance)[0];
}

/** Block means are nearly independent even under lasting regimes, and a single change of level is not a trend. */
function hasTrend(values: Float64Array): boolean {
  if (values.length < TREND_BLOCKS) return false;
  const blocks = blockMeans(values, TREND_BLOCKS);
  const { count, variance } = moments(blocks);
  const { explained } = fitLine(blocks);
  let leftByStep = Infinity;
  for (let split = 1; split < TREND_BLOCKS; split++) {
    const [before, after] = [moments(blocks, 0, split), moments(blocks, split)];
    const left = (before.count * before.variance + after.count * after.variance) / (count * variance);
    if (left < leftByStep) leftByStep = left;
  }
  return explained > TREND_FIT && 1 - explained < leftByStep && fitLine(values).explained > NOTICEABLE;
}

function refuseSeason(periods: number, cycles: number[]): never {
  const [shortest] = cycles;
  if (shortest === undefined) {
    const message = say`Periods of this length have no usual season. Give its length with ${option("seasonLength")}.`;
    throw new PlannerError("missing-field", "seasonLength", message);
  }
  const message = `Removing a season of ${shortest} periods needs ${2 * shortest} periods of history; there are ${periods}. Add more, or leave the season in.`;
  throw new PlannerError("too-little-data", "history", message);
}

export function withoutPattern(values: Float64Array, pattern: Pattern | null): Float64Array {
  return pattern ? values.map((value, period) => removePattern(pattern, period, value)) : values;
}

/** Months of 4, 4 and 5 weeks are a season of three whose factors are known. */
function unevenMonths(series: Series): number[] | undefined {
  const weeks = weeksOfPeriods(series, 3)?.slice(-3);
  if (!weeks) return undefined;
  const { mean } = moments(weeks);
  return [0, 1, 2].map((phase) => (weeks[(phase + 3 - (series.values.length % 3)) % 3] as number) / mean);
}

const orNone = (pattern: Pattern) => (pattern.slope !== 0 || pattern.season.length > 0 ? pattern : null);

/** The pattern that the options ask to remove, and warnings of any that stays in. */
export function findPattern(
  values: Float64Array,
  series: Series,
  { remove = "none", seasonLength }: FitOptions,
): { pattern: Pattern | null; warnings: Warning[] } {
  const warnings: Warning[] = [];
  const offer = say`It can pass for regimes. Remove it with ${option("remove", "auto")}; recommendations add it back.`;
  const pattern: Pattern = { slope: 0, anchor: values.length - 1, season: [], multiplicative: false };

  const { period } = series;
  const lengths = unevenMonths(series);
  if (lengths) Object.assign(pattern, { season: lengths, multiplicative: true });

  const cycles = cyclesFor(period, seasonLength);
  const season = bestSeason(values, cycles);
  const rest = lengths ? bestSeason(withoutPattern(values, pattern), cycles) : season;
  const isSeasonal = rest !== undefined && rest.significance > SEASON_SIGNIFICANCE && rest.explained > NOTICEABLE;
  const seasonal = season && { ...pattern, season: season.effects, multiplicative: season.multiplicative };
  if (remove === "season" || remove === "both" || (remove === "auto" && isSeasonal)) {
    Object.assign(pattern, seasonal ?? refuseSeason(values.length, cycles));
  } else if (isSeasonal) {
    const message = say`Demand repeats every ${rest.effects.length} periods, which explains ${Math.round(100 * rest.explained)}% of its short-run variance. ${offer}`;
    warnings.push(warning("season-detected", message));
  }

  // A trend is looked for without the season, even where that stays in.
  const level = withoutPattern(values, seasonal && isSeasonal ? seasonal : orNone(pattern));
  const isTrending = hasTrend(level);
  if (remove === "trend" || remove === "both" || (remove === "auto" && isTrending)) {
    pattern.slope = fitLine(level).slope;
  } else if (isTrending) {
    const { slope } = fitLine(level);
    const message = say`Demand ${slope > 0 ? "rises" : "falls"} steadily, by ${rounded(Math.abs(slope), 3)} a ${period ?? "period"}. ${offer}`;
    warnings.push(warning("trend-detected", message));
  }
  return { pattern: orNone(pattern), warnings };
}
