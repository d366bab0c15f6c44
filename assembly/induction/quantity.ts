// The choice of a quantity: the least of its cost plus the cost-to-go from the level that it reaches.
import { Lots } from "./parameters";
import { ROUNDING, Table } from "./table";

/** Costs this close are a tie, which goes to the smaller quantity whatever the units. */
const TIE = 1e-13;

export function isCheaper(cost: f64, than: f64): bool {
  return cost + TIE * abs(cost) < than;
}

export function costOf(after: Table, lots: Lots, level: f64, quantity: f64): f64 {
  return lots.cost(quantity) + after.at(0, level + quantity);
}

/** The best run from any one level. The sum is convex between two points of `after`, so each gap offers its least. */
export function bestRun(after: Table, lots: Lots, level: f64): f64 {
  const values = after.values;
  const last = after.count - 2;
  const first = <i32>min(max((level + lots.least - after.start) / after.step, 0), <f64>last);
  let best = lots.least;
  let least = costOf(after, lots, level, best);
  for (let k = first; k <= last; k++) {
    const low = k > 0 ? after.level(k) - level : 0;
    if (low > lots.most) break;
    // Only a rising cost of production can stop a cost-to-go that falls beyond the table.
    const high = k === last && lots.curvature > 0 ? Infinity : after.level(k + 1) - level;
    // The outermost gaps stand for all beyond them, where whole packs see the slope of a cycle.
    const span = k === 0 || k === last ? after.cycle : 1;
    const left = k === last ? k + 1 - span : k;
    const slope = (values[left + span] - values[left]) / (<f64>span * after.step);
    const ideal = min(max(lots.balance(slope), low), high);
    for (let side = lots.multiple > 0 ? -1 : 1; side <= 1; side += 2) {
      const quantity = lots.nearestRun(ideal + 0.5 * <f64>side * lots.multiple * (1 - ROUNDING));
      if (quantity === best) continue;
      const cost = costOf(after, lots, level, quantity);
      if (isCheaper(cost, least)) {
        best = quantity;
        least = cost;
      }
    }
  }
  // The table's levels carry rounding errors, which must not start a run.
  return best < ROUNDING * after.step ? lots.least : best;
}

/** The best quantity from any one level, for a cost-to-go of one row. */
export function bestQuantity(after: Table, lots: Lots, level: f64): f64 {
  const run = bestRun(after, lots, level);
  return lots.mayIdle && !isCheaper(costOf(after, lots, level, run), costOf(after, lots, level, 0)) ? 0 : run;
}
