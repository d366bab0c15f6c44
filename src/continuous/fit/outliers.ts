import { sortedKnown } from "../../demand/statistics.js";
import { NEW_LEVEL_RUN } from "../filter/filter.js";

/** An outlier lies this many times the range of the other values beyond them: about 12 standard deviations out. */
const RANGES_AWAY = 2;
const FEWEST_PERIODS = 8;

export interface Outliers {
  /** Null if the values are too few or too alike to tell what is unusual. */
  usualRange: [number, number] | null;
  periods: number[];
}

/** Whether a value's phase is far out, on the same side, in most other cycles too. */
function recurs(values: Float64Array, period: number, cycle: number, median: number): boolean {
  let balance = 0;
  for (let other = period % cycle; other < values.length; other += cycle) {
    const share = ((values[other] as number) - median) / ((values[period] as number) - median);
    if (other !== period && !Number.isNaN(share)) balance += share > 1 / 3 ? 1 : -0.99;
  }
  return balance > 0;
}

/**
 * Finds the few values that are so far out that a Gaussian fit would spend a regime on them. A peak that comes back
 * after one of `cycles` is a season, and stays.
 */
export function findOutliers(values: Float64Array, cycles: number[] = []): Outliers {
  const sorted = sortedKnown(values);
  const last = sorted.length - 1;
  const at = (rank: number) => sorted[rank] as number;
  const most = Math.max(sorted.length < 24 ? 1 : 2, Math.floor(sorted.length / 100));
  if (sorted.length < FEWEST_PERIODS || at(most) === at(last - most)) return { usualRange: null, periods: [] };

  let low = 0;
  let high = last;
  for (let count = 1; count <= most; count++) {
    const top = at(last - count);
    if (at(last - count + 1) - top > RANGES_AWAY * (top - at(most))) high = last - count;
    if (at(count) - at(count - 1) > RANGES_AWAY * (at(last - most) - at(count))) low = count;
  }
  const rangeOf = (from: number, to: number): [number, number] => {
    const margin = RANGES_AWAY * (at(to) - at(from));
    return [at(from) - margin, at(to) + margin];
  };
  const usualRange = rangeOf(low, high);
  const periods: number[] = [];
  for (let period = 0; period < values.length; period++) {
    const value = values[period] as number;
    if (value < usualRange[0] || value > usualRange[1]) periods.push(period);
  }
  const isNewLevel = periods.some((period, k) => periods[k + NEW_LEVEL_RUN - 1] === period + NEW_LEVEL_RUN - 1);
  if (isNewLevel) return { usualRange: rangeOf(0, last), periods: [] };
  const seasonal = periods.filter((period) => cycles.some((cycle) => recurs(values, period, cycle, at(last >> 1))));
  for (const period of seasonal) {
    const rank = sorted.indexOf(values[period] as number);
    [low, high] = [Math.min(low, rank), Math.max(high, rank)];
  }
  return { usualRange: rangeOf(low, high), periods: periods.filter((period) => !seasonal.includes(period)) };
}
