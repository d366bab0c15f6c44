import { counted, rounded } from "../../check/wording.js";
import { moments } from "../../demand/statistics.js";
import { type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { removePattern } from "../filter/pattern.js";
import type { Fit } from "../fit/file.js";

const WINDOWS = [1, 3, 12];
/** One wild period should not outweigh a year of sound ones. */
const FARTHEST = 25;

/** Warns if the latest of the values that came after a fit lie far from all its regimes. */
export function checkStillFits({ pattern, periods, means, variances }: Fit, later: Float64Array): Warning[] {
  const squaredScores = later.map((value, k) => {
    const level = removePattern(pattern, periods + k, value);
    const scores = means.map((mean, regime) => ((level - mean) * (level - mean)) / (variances[regime] as number));
    return Math.min(FARTHEST, ...scores);
  });
  // Under the fit their mean is at most 1, with a standard deviation of at most √(2 / count).
  const window = WINDOWS.findLast((length) => {
    const { mean, count } = moments(squaredScores.slice(-length));
    return count > 0 && mean > 1 + 10 / Math.sqrt(count);
  });
  if (window === undefined) return [];
  const { mean, count } = moments(later.slice(-window));
  const message = say`The saved fit no longer describes demand: in the last ${counted(count, "period")} it averaged ${rounded(mean)}, far from every regime. Do not rely on this quantity; leave out ${option("fit")} to fit again.`;
  return [warning("fit-outdated", message)];
}
