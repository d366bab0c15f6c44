// One period of the dynamic programme, and the Bellman step from the period after it.
import { Distribution } from "../demand/distribution";
import { create, Doubles, Slice, setStackTop, slice, stackTop } from "../memory";
import { Demands } from "./demands";
import { minimise } from "./minimum";
import { ItemParameters, Lots } from "./parameters";
import { Table } from "./table";
import { addScaled, correlate } from "./vectors";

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

/**
 * The state is one number, the level. With backlog it is the inventory position, and a quantity answers for the stock
 * at the close of the period in which it arrives. Where stock is bounded, it is the stock in that period.
 */
@final
@unmanaged
export class Stage {
  demands: Demands;
  /** The period whose demand lowers the level. */
  period: i32;
  lots: Lots;
  discountFactor: f64;
  /** The demand that the level must cover, by regime. */
  covered: Slice<Distribution>;
  /** The expected cost of closing stock, by regime and by the level after the decision. */
  costs: Table;
  /** The same, plus all later costs. */
  values: Table;
  next: Stage;
  /** What open orders add to the level before the next decision. */
  inflow: f64;
  /** The bounds on the level after demand and inflow. */
  lowest: f64;
  highest: f64;
  /** By regime, the probabilities of the change from demand and inflow, which lands on the next stage's lattice. */
  changes: Slice<Table>;
  /** The next stage's quantity at each level that this one can lead to. */
  nextQuantities: Table;

  /** The stage of the decision in `period`, on the levels of `grid`, which becomes its `values`. */
  static open(parameters: ItemParameters, demands: Demands, period: i32, isOnHand: bool, grid: Table): Stage {
    const stage = create<Stage>();
    stage.demands = demands;
    stage.period = isOnHand ? period + parameters.leadTime : period;
    stage.lots = parameters.lots(period);
    stage.discountFactor = parameters.discountFactor;
    stage.covered = demands.of(isOnHand ? demands.singles : demands.windows, stage.period);
    stage.values = grid;
    stage.costs = stockCosts(parameters, stage.covered, grid);
    for (let k = 0, delay = parameters.delayFactor; k < grid.rows * grid.count && delay < 1; k++)
      stage.costs.values[k] *= delay;
    stage.lowest = isOnHand ? -parameters.maxBacklog : -Infinity;
    stage.highest = isOnHand ? parameters.storage : Infinity;
    return stage;
  }

  /** Sets what follows, which may be the stage itself. */
  link(next: Stage, inflow: f64): void {
    const grid = this.values;
    this.next = next;
    this.inflow = inflow;
    this.lowest += inflow;
    this.highest += inflow;
    this.changes = this.demands.changes(this.period, next.values.start - grid.start - inflow, grid.step);
    let low: f64 = Infinity;
    let high: f64 = -Infinity;
    for (let regime = 0; regime < grid.rows; regime++) {
      const change = this.changes[regime];
      change.start += inflow;
      low = min(low, grid.start + change.start);
      high = max(high, grid.end + change.end);
    }
    // A bound that every path passes must still lie in the table.
    if (high < this.lowest) high += grid.step * ceil((this.lowest - high) / grid.step);
    if (low > this.highest) low -= grid.step * ceil((low - this.highest) / grid.step);
    this.nextQuantities = Table.open(grid.rows, low, grid.step, <i32>nearest((high - low) / grid.step) + 1);
  }

  /** The cost-to-go on which the next quantity is chosen, by the regime that is known then. */
  nextValues(): Table {
    return this.demands.isRegimeKnown ? this.next.values : this.next.values.expectedFrom(this.demands.transition);
  }

  /** The Bellman step: writes this stage's values to `out`, from the next stage's. */
  step(out: Doubles): void {
    const top = stackTop();
    const least = this.nextQuantities.blank(this.values.rows);
    minimise(this.nextValues(), this.next.lots, least, this.nextQuantities);
    this.expect(least, out);
    setStackTop(top);
  }

  /** Writes `costs` plus the expectation of `later`, a cost from the levels of `nextQuantities` on. */
  expect(later: Table, out: Doubles): void {
    const grid = this.values;
    if (this.demands.isRegimeKnown) later = later.expectedFrom(this.demands.transition);
    out.copyFrom(this.costs.values, grid.rows * grid.count);
    for (let regime = 0; regime < grid.rows; regime++) {
      const row = later.row(regime);
      const atLowest = later.at(regime, this.lowest);
      const atHighest = later.at(regime, this.highest);
      for (let k = 0; k < later.count && later.level(k) < this.lowest; k++) row[k] = atLowest;
      for (let k = later.count - 1; k >= 0 && later.level(k) > this.highest; k--) row[k] = atHighest;
      const change = this.changes[regime];
      const reached = row.from(<i32>later.stepsTo(grid.start + change.start));
      correlate(reached, change.values, change.count, this.discountFactor, grid.count, out.from(regime * grid.count));
    }
  }
}
