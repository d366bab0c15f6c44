// One period of the dynamic programme, and the Bellman step from the period after it.
import { Distribution } from "../demand/distribution";
import { create, Doubles, Slice, setStackTop, stackTop } from "../memory";
import { Demands } from "./demands";
import { minimise } from "./minimum";
import { ItemParameters, Lots } from "./parameters";
import { stockCosts } from "./stock";
import { Table } from "./table";
import { Target } from "./target";
import { correlate } from "./vectors";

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
  /** Null unless a schedule has a service target. */
  target: Target | null;
  /** The stock that a choice made today would hold for not knowing the regime before this period, which it will by then. */
  hedge: f64;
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
    if (parameters.delayFactor < 1) stage.costs.scale(parameters.delayFactor);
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

  /** The next stage's target, in the rows of `nextValues`. */
  nextTarget(): Target | null {
    const target = this.next.target;
    const transition = this.demands.transition;
    return target ? target.with(target.own.expectedFrom(transition), target.excess.expectedFrom(transition)) : null;
  }

  /** The Bellman step: writes this stage's values to `out`, from the next stage's. */
  step(out: Doubles): void {
    const top = stackTop();
    const least = this.nextQuantities.blank(this.values.rows);
    const target = this.target;
    const nextTarget = this.nextTarget();
    if (target && nextTarget) {
      const later = nextTarget.minimise(this.nextValues(), this.next.lots, least, this.nextQuantities);
      this.addExpected(later, 1, target.excess.values);
    } else minimise(this.nextValues(), this.next.lots, least, this.nextQuantities);
    this.expect(least, out);
    setStackTop(top);
  }

  /** Writes `costs` plus the expectation of `later`, a cost from the levels of `nextQuantities` on. */
  expect(later: Table, out: Doubles): void {
    out.copyFrom(this.costs.values, this.costs.rows * this.costs.count);
    this.addExpected(later, this.discountFactor, out);
  }

  private addExpected(later: Table, factor: f64, out: Doubles): void {
    const grid = this.values;
    if (this.demands.isRegimeKnown) later = later.expectedFrom(this.demands.transition);
    for (let regime = 0; regime < grid.rows; regime++) {
      const row = later.row(regime);
      const atLowest = later.at(regime, this.lowest);
      const atHighest = later.at(regime, this.highest);
      for (let k = 0; k < later.count && later.level(k) < this.lowest; k++) row[k] = atLowest;
      for (let k = later.count - 1; k >= 0 && later.level(k) > this.highest; k--) row[k] = atHighest;
      const change = this.changes[regime];
      const reached = row.from(<i32>later.stepsTo(grid.start + change.start));
      correlate(reached, change.values, change.count, factor, grid.count, out.from(regime * grid.count));
    }
  }
}
