// What each level of stock leads to in one period: its cost, and the demand that it misses.
import { Distribution } from "../demand/distribution";
import { Slice, setStackTop, slice, stackTop } from "../memory";
import { ItemParameters } from "./parameters";
import { ROUNDING, Table } from "./table";
import { addScaled } from "./vectors";

/** Adds `weight` times E[(D - x - shift)+] at each level x of a table. */
export function addLoss(demand: Distribution, shift: f64, weight: f64, table: Table, row: i32): void {
  if (weight === 0 || !isFinite(shift)) return;
  const top = stackTop();
  const losses = slice<f64>(table.count);
  demand.tabulateLoss(table.start + shift, table.step, table.count, losses);
  addScaled(losses, weight, table.count, table.row(row));
  setStackTop(top);
}

/** The expected cost of what is held, owed, lost and scrapped once `demands` is taken from each level of `grid`. */
export function stockCosts(parameters: ItemParameters, demands: Slice<Distribution>, grid: Table): Table {
  const costs = grid.blank(grid.rows);
  for (let regime = 0; regime < costs.rows; regime++) {
    const demand = demands[regime];
    // What is left over is the level, less the mean, plus the loss.
    const overflow =
      costs.end - parameters.storage > demand.values[0] ? parameters.overflowCost - parameters.holdingCost : 0;
    for (let k = 0; k < costs.count; k++) {
      const left = costs.level(k) - demand.mean;
      costs.row(regime)[k] =
        parameters.holdingCost * left + (overflow !== 0 ? overflow * (left - parameters.storage) : 0);
    }
    addLoss(demand, -parameters.storage, overflow, costs, regime);
    addLoss(demand, 0, parameters.holdingCost + parameters.penalty, costs, regime);
    if (parameters.maxBacklog > 0)
      addLoss(demand, parameters.maxBacklog, parameters.shortageCost - parameters.backlogCost, costs, regime);
  }
  return costs;
}

/** At each level of `grid`, the chance that `covered` exceeds it. */
export function shortageChances(covered: Slice<Distribution>, grid: Table): Table {
  const chances = grid.blank(grid.rows);
  for (let regime = 0; regime < grid.rows; regime++) {
    const demand = covered[regime];
    const values = demand.values;
    const unit = demand.mean > 0 ? demand.mean : grid.step;
    for (let k = 0, next = 0; k < grid.count; k++) {
      // Demand equal to the level is met, whatever rounding has done to either.
      const level = grid.level(k) + ROUNDING * min(grid.step, unit) + 1e-12 * demand.mean;
      while (next < demand.size && values[next] <= level) next++;
      if (next === demand.size) break;
      const share = next > 0 ? (values[next] - level) / (values[next] - values[next - 1]) : 0;
      const between = next > 0 ? demand.below[next] - demand.below[next - 1] : 0;
      chances.row(regime)[k] = 1 - demand.below[next] + share * between;
    }
  }
  return chances;
}

/** At each level of `grid`, the units that the last period of `covered` finds no stock for. `before` is the rest of it. */
export function shortfalls(covered: Slice<Distribution>, before: Slice<Distribution> | null, grid: Table): Table {
  const units = grid.blank(grid.rows);
  for (let regime = 0; regime < grid.rows; regime++) {
    addLoss(covered[regime], 0, 1, units, regime);
    addLoss(before ? before[regime] : Distribution.certain(0), 0, -1, units, regime);
  }
  return units;
}
