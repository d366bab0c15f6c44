import { moments, sortedKnown } from "../../demand/statistics.js";
import { clamp } from "../arithmetic.js";

/** A series scaled to mean 0 and variance 1, so that the fit is the same in any unit. */
export interface Sample {
  values: Float64Array;
  /** Stretches of a long series, on which starting points are tried. A short one is taken whole. */
  excerpt: Float64Array;
  /** The excerpt's known values, rising. */
  sorted: Float64Array;
  known: number;
  centre: number;
  scale: number;
  /** Without a floor, a regime that sits on one repeated value has an infinite likelihood. */
  leastVariance: number;
}

const STRETCHES = 16;
const STRETCH = 256;

function excerptOf(values: Float64Array): Float64Array {
  if (values.length <= STRETCHES * STRETCH) return values;
  const known = values.filter((value) => !Number.isNaN(value));
  if (known.length <= STRETCHES * STRETCH) return known;
  const excerpt = new Float64Array(STRETCHES * STRETCH);
  for (let stretch = 0; stretch < STRETCHES; stretch++) {
    const start = Math.floor((stretch * (known.length - STRETCH)) / (STRETCHES - 1));
    excerpt.set(known.subarray(start, start + STRETCH), stretch * STRETCH);
  }
  return excerpt;
}

/** A standard deviation below a tenth of the smaller moves from period to period is not believable. */
function leastDeviation(excerpt: Float64Array): number {
  const moves = sortedKnown(excerpt.map((value, k) => Math.abs(value - (excerpt[k - 1] as number)) || Number.NaN));
  return clamp(0.1 * (moves[Math.floor(moves.length / 10)] ?? 0), 1e-7, 0.02);
}

/** A series that never varies has no likelihood of its own, so it gets a standard deviation too small to matter. */
export function flatSample(raw: Float64Array): Sample {
  const { count: known, mean: centre } = moments(raw);
  const values = raw.map((value) => 0 * value);
  const scale = 1e-4 * (Math.abs(centre) || 1);
  return { values, excerpt: values, sorted: sortedKnown(values), known, centre, scale, leastVariance: 1 };
}

/** `raw` must vary. */
export function createSample(raw: Float64Array): Sample {
  const { count: known, mean: centre, variance } = moments(raw);
  const scale = Math.sqrt(variance);
  const values = raw.map((value) => (value - centre) / scale);
  const excerpt = excerptOf(values);
  const deviation = leastDeviation(excerpt);
  // Rounding to whole units has a variance of 1/12 by itself.
  const rounding = raw.every((value) => !(value % 1)) ? Math.min(1 / (12 * variance), 0.25) : 0;
  const leastVariance = Math.max(deviation * deviation, rounding);
  return { values, excerpt, sorted: sortedKnown(excerpt), known, centre, scale, leastVariance };
}
