// The distribution that goes with a mean and a variance.
import { Doubles, slice } from "../memory";
import { Distribution } from "./distribution";
import { decay } from "./pairs";

/** Below this many lots, demand is treated as a count. */
const FEW_LOTS: f64 = 10;
/** The largest variance over mean of a count, in lots. A wider one would need too long a table. */
const WIDEST_COUNT: f64 = 16;
/** A standard error is z + TAIL z³ for a normal z, which has about the tails of Student's t with 15 degrees of freedom. */
const TAIL = 0.02;
const CORNERS = 41;
const STEP = 0.25;

// The corners of the standard error, scaled to a variance of 1, and its fourth moment.
const ERRORS = changetype<Doubles>(memory.data(8 * CORNERS, 16));
const BELOW = changetype<Doubles>(memory.data(8 * CORNERS, 16));
let kurtosis: f64 = 0;

function tabulateErrors(): void {
  let second: f64 = 0;
  for (let k = 0; k < CORNERS; k++) {
    const z = <f64>(k - (CORNERS >> 1)) * STEP;
    const high = z + TAIL * z * z * z;
    ERRORS[k] = high;
    if (k === 0) continue;
    const low = ERRORS[k - 1];
    const mass = decay(-0.5 * (z - STEP / 2) * (z - STEP / 2));
    const square = (low * low + low * high + high * high) / 3;
    BELOW[k] = BELOW[k - 1] + mass;
    second += mass * square;
    kurtosis += mass * square * square;
  }
  const total = BELOW[CORNERS - 1];
  kurtosis *= total / (second * second);
  for (let k = 0; k < CORNERS; k++) {
    ERRORS[k] /= Math.sqrt(second / total);
    BELOW[k] /= total;
  }
}

/** Demand whose square root is symmetric: skewed much as a gamma distribution is, and never below zero. */
function squaredRoot(mean: f64, variance: f64): Distribution {
  if (kurtosis === 0) tabulateErrors();
  // (1 + s e)² has the squared coefficient of variation (4 s² + (kurtosis - 1) s⁴) / (1 + s²)².
  const relative = variance / (mean * mean);
  const half = 2 - relative;
  const spread = Math.sqrt(relative / (half + Math.sqrt(half * half + (kurtosis - 1 - relative) * relative)));
  const table = Distribution.open(CORNERS);
  for (let k = 0; k < CORNERS; k++) {
    const root = max(0, 1 + spread * ERRORS[k]);
    table.add(root * root, BELOW[k]);
  }
  table.close();
  return table.stretch(mean / table.mean, 0);
}

/** A negative binomial number of lots, or a Poisson one at the least. Each sale is spread over `blur` either way. */
function negativeBinomial(mean: f64, variance: f64, lot: f64, blur: f64): Distribution {
  const lots = mean / lot;
  const success = min(1, (mean * lot) / variance);
  const most = <i32>(lots + 8 * Math.sqrt(lots / success) + 20 / success);
  const masses = slice<f64>(most + 1);
  let total: f64 = 1;
  let last = 0;
  for (masses[0] = 1; last < most && (last === 0 || masses[last] > 1e-9 * (total - 1)); last++) {
    masses[last + 1] = (masses[last] * (lots * success + (1 - success) * <f64>last)) / <f64>(last + 1);
    total += masses[last + 1];
  }
  const table = Distribution.open(2 * last + 2);
  let below: f64 = 0;
  for (let k = 0; k <= last; k++) {
    const reach = k === 0 ? 0 : blur;
    table.add((<f64>k - reach) * lot, below / total);
    below += masses[k];
    table.add((<f64>k + reach) * lot, below / total);
  }
  return table.close();
}

/** Whether a count varies at least half as much as a Poisson one. */
function isScattered(mean: f64, variance: f64, grain: f64): bool {
  return variance > 0.499 * mean * grain;
}

/**
 * Whether these moments are given as a count of lots of `grain`. A regular order whose mean is just short of one lot is
 * not, since rounding would invent periods without it.
 */
export function isCount(mean: f64, variance: f64, grain: f64): bool {
  if (mean < grain && !isScattered(mean, variance, grain)) return false;
  return mean < FEW_LOTS * grain && variance > 0 && variance < WIDEST_COUNT * mean * grain;
}

export function shaped(mean: f64, variance: f64, grain: f64, hasZeros: bool = true): Distribution {
  if (mean < 1e-12 || variance <= 1e-14 * mean * mean) return Distribution.certain(max(mean, 0));
  if (isCount(mean, variance, grain)) {
    if (isScattered(mean, variance, grain)) return negativeBinomial(mean, variance, grain, 0);
    // Regular orders vary too little for that. Rounding them adds a sixth of a lot's square to the variance.
    return shaped(mean, variance - (grain * grain) / 6, 0).inLots(grain);
  }
  if (variance <= 0.5 * mean * mean) return squaredRoot(mean, variance);
  // Lumpy demand is often nothing at all, whatever its units. Demand that is only far ahead is merely small.
  const lumpy = negativeBinomial(mean, variance, variance / mean / 4, 0.5);
  if (hasZeros) return lumpy;
  lumpy.values[1] = lumpy.values[2];
  return lumpy.close().stretch(mean / lumpy.mean, 0);
}

/** Demand with these moments that is above 0 only with a given `chance`, and is then at least one lot. */
export function hurdle(mean: f64, variance: f64, chance: f64, grain: f64): Distribution {
  const sale = max(mean / chance, grain);
  const spread = ((variance + mean * mean) * sale) / mean - sale * sale;
  let sales = shaped(sale - grain, spread, grain).stretch(1, grain);
  if (isCount(mean, variance, grain) && !isCount(sale - grain, spread, grain)) sales = sales.inLots(grain);
  return Distribution.certain(0).mix(sales, mean / sale);
}
