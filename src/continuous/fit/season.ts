// Classical decomposition: each period's departure from a moving average over one cycle, averaged by phase.
import { moments } from "../../demand/statistics.js";
import { clamp } from "../arithmetic.js";

export interface Season {
  effects: number[];
  multiplicative: boolean;
  /** The share of the variance around the moving average that the season explains. */
  explained: number;
  /** How far that is beyond chance, in standard deviations. */
  significance: number;
}

/** Below this a seasonal factor would magnify the noise of quiet periods too much. */
const LEAST_FACTOR = 0.1;

/** Centred, and continued to both ends along its overall slope. A gap counts as the same phase of the last cycle. */
function movingAverage(values: Float64Array, length: number): Float64Array {
  const { mean } = moments(values);
  const sums = new Float64Array(values.length + 1);
  const sum = (end: number) => sums[end] as number;
  for (let k = 0; k < values.length; k++) {
    const deviation = (values[k] as number) - mean;
    const standIn = k < length ? 0 : sum(k - length + 1) - sum(k - length);
    sums[k + 1] = sum(k) + (Number.isNaN(deviation) ? standIn : deviation);
  }
  const half = length >> 1;
  const centred = (k: number) =>
    mean + (sum(k - half + length) - sum(k - half) + sum(k + half + 1) - sum(k + half + 1 - length)) / (2 * length);
  const last = values.length - 1 - half;
  const slope = (centred(last) - centred(half)) / (last - half);
  const level = new Float64Array(values.length);
  for (let k = 0; k < level.length; k++) {
    const nearest = clamp(k, half, last);
    level[k] = centred(nearest) + slope * (k - nearest);
  }
  return level;
}

/** Needs two cycles or more. */
export function estimateSeason(values: Float64Array, length: number): Season {
  const level = movingAverage(values, length);
  const amounts: number[] = [];
  const factors: number[] = [];
  let known = 0;
  let total = 0;
  let byAmounts = 0;
  let byFactors = 0;
  for (let phase = 0; phase < length; phase++) {
    let count = 0;
    let departures = 0;
    let products = 0;
    let levels = 0;
    for (let k = phase; k < values.length; k += length) {
      const base = level[k] as number;
      const departure = (values[k] as number) - base;
      if (Number.isNaN(departure)) continue;
      count++;
      total += departure * departure;
      departures += departure;
      products += departure * base;
      levels += base * base;
    }
    const amount = departures / count || 0;
    const share = products / levels || 0;
    amounts.push(amount);
    factors.push(1 + share);
    byAmounts += amount * departures;
    byFactors += share * products;
    known += count;
  }

  const multiplicative =
    byFactors > byAmounts && factors.every((factor) => factor >= LEAST_FACTOR) && level.every((base) => base > 0);
  const { mean } = moments(multiplicative ? factors : amounts);
  const effects = multiplicative ? factors.map((factor) => factor / mean) : amounts.map((amount) => amount - mean);
  const explained = Math.min((multiplicative ? byFactors : byAmounts) / total || 0, 1 - 1e-12);
  // The F statistic of the phases, made normal by Paulson's cube-root formula.
  const between = length - 1;
  const within = Math.max(known - length - known / length, 1);
  const root = Math.cbrt(explained / between / ((1 - explained) / within));
  const [spreadBetween, spreadWithin] = [2 / (9 * between), 2 / (9 * within)];
  const significance =
    ((1 - spreadWithin) * root - (1 - spreadBetween)) / Math.sqrt(spreadBetween + spreadWithin * root * root);
  return { effects, multiplicative, explained, significance };
}
