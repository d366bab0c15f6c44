// One period, measured against a service target. A miss is a unit of demand that finds no stock for a fill rate, and a
// period's whole expected demand, if any of it finds none, for a service level. The excess is the expected misses less
// those that the target allows.
import { Distribution } from "../demand/distribution";
import { Slice, slice } from "../memory";
import { ItemParameters } from "./parameters";
import { addLoss, shortageChances, shortfalls } from "./stock";
import { ROUNDING, Table } from "./table";

/** Certain demand is allowed no misses, and each counts this many times, so that other periods cannot pay for it. */
const CERTAIN_WEIGHT: f64 = 100;
/** `levelFilling` narrows its bracket to one of so many parts, so many times. */
const PARTS = 16;
const NARROWINGS = 4;

/** The least level that fills `share` of the demand that `covered` adds to `before`. */
export function levelFilling(share: f64, covered: Distribution, before: Distribution): f64 {
  const allowed = (1 - share) * (covered.mean - before.mean);
  const losses = slice<f64>(PARTS + 1);
  const earlier = slice<f64>(PARTS + 1);
  let level = before.values[0];
  let step = covered.values[covered.size - 1] - level;
  if (allowed <= ROUNDING * covered.mean) return covered.quantile(share);
  for (let round = 1; round <= NARROWINGS; round++) {
    step /= <f64>PARTS;
    covered.tabulateLoss(level, step, PARTS + 1, losses);
    before.tabulateLoss(level, step, PARTS + 1, earlier);
    for (let k = 0; k <= PARTS; k++) losses[k] -= earlier[k] + allowed;
    let part = PARTS - 1;
    while (part > 0 && losses[part] <= 0) part--;
    level += <f64>part * step;
    if (round === NARROWINGS && losses[part] > 0) level += (step * losses[part]) / (losses[part] - losses[part + 1]);
  }
  // Counts are stocked in whole lots.
  let next = 1;
  while (next < covered.size - 1 && covered.values[next] < level - ROUNDING * step) next++;
  const isGap = covered.below[next] === covered.below[next - 1] || covered.values[next] === covered.values[next - 1];
  return isGap ? covered.values[next] : level;
}

/** Whether demand is one known figure, whatever the regime. */
export function isKnown(demands: Slice<Distribution>, regimes: i32): bool {
  for (let regime = 0; regime < regimes; regime++) {
    if (demands[regime].variance > 0 || demands[regime].mean !== demands[0].mean) return false;
  }
  return true;
}

/** One period's excess at each level of `grid`. The period is the last of `covered`, and `demand` is its usual mean. */
export function excessMisses(
  parameters: ItemParameters,
  covered: Slice<Distribution>,
  before: Slice<Distribution> | null,
  demand: f64,
  grid: Table,
): Table {
  const isFill = parameters.fillRate > 0;
  const isCertain = isKnown(covered, grid.rows);
  const excess = isFill ? shortfalls(covered, before, grid) : shortageChances(covered, grid);
  for (let regime = 0; regime < grid.rows; regime++) {
    const row = excess.row(regime);
    const mean = isFill ? max(covered[regime].mean - (before ? before[regime].mean : 0), 0) : demand;
    for (let k = 0; k < grid.count; k++) {
      const missed = isFill ? min(max(row[k], 0), mean) : mean * row[k];
      row[k] = demand === 0 ? 0 : isCertain ? CERTAIN_WEIGHT * missed : missed - (1 - parameters.promised) * mean;
    }
  }
  return excess;
}

/**
 * The newsvendor's cost falls with the level by `h + p` times the chance of a shortage, so the best policy has a service
 * level of p / (h + p) whatever its runs. With the unfilled share in place of that chance, it has that fill rate instead.
 */
export function chargeByShortfall(
  parameters: ItemParameters,
  covered: Slice<Distribution>,
  before: Slice<Distribution> | null,
  costs: Table,
): void {
  const price = parameters.delayFactor * (parameters.holdingCost + parameters.penalty);
  const unfilled = shortfalls(covered, before, costs);
  for (let regime = 0; regime < costs.rows; regime++) {
    const demand = covered[regime];
    const mean = demand.mean - (before ? before[regime].mean : 0);
    if (demand.variance === 0 || mean <= ROUNDING * demand.mean) continue;
    addLoss(demand, 0, -price, costs, regime);
    const units = unfilled.row(regime);
    let area: f64 = 0;
    for (let k = costs.count - 2; k >= 0; k--) {
      area += costs.step * min(max((0.5 * (units[k] + units[k + 1])) / mean, 0), 1);
      costs.row(regime)[k] += price * area;
    }
  }
}
