// One item's costs along the path on which demand meets its mean.
import { minimise } from "../induction/minimum";
import { Outlook } from "../induction/outlook";
import { ItemParameters, Lots } from "../induction/parameters";
import { Policy, State } from "../induction/policy";
import { bestRun } from "../induction/quantity";
import { ROUNDING, Table } from "../induction/table";
import { create, Doubles, Slice, setStackTop, slice, stackTop } from "../memory";

/** One period of a subproblem. */
@final
@unmanaged
export class Leg {
  /** By the level after the decision. The last leg's include all later costs. */
  costs: Table;
  demand: f64;
  inflow: f64;
  /** The level that firm demand needs under a service target, or minus infinity. */
  firm: f64;
  /** The bounds on the level after demand. */
  lowest: f64;
  highest: f64;

  /** The level on which the next decision is made. */
  @inline
  next(level: f64): f64 {
    return min(max(level - this.demand, this.lowest), this.highest) + this.inflow;
  }

  /** Zeros at the levels that this leg can lead to, on the lattice of `after`. */
  reach(after: Table): Table {
    const first = after.stepsTo(this.next(this.costs.start)) - 1;
    const count = <i32>(after.stepsTo(this.next(this.costs.end)) - first) + 2;
    return Table.open(1, after.start + first * after.step, after.step, count);
  }

  /** Adds `factor` times `later` at the level that each of this leg's leads to. */
  addLater(later: Table, factor: f64, out: Doubles): void {
    const costs = this.costs;
    const scale = 1 / later.step;
    for (let k = 0; k < costs.count; k++) {
      out[k] += factor * later.between(later.values, (this.next(costs.level(k)) - later.start) * scale);
    }
  }
}

/**
 * A deterministic problem with the same cost-to-go as the item's stochastic one: each leg's cost is the stage's value
 * less the next stage's at the mean demand. It is far smaller and quicker, so it can be solved at many prices.
 */
@final
@unmanaged
export class Subproblem {
  parameters: ItemParameters;
  periods: i32;
  /** The level before the first decision. */
  start: f64;
  legs: Slice<Leg>;
  /** Whether a service target binds it to meet some firm demand. */
  hasFirmDemand: bool;

  static open(parameters: ItemParameters, periods: i32): Subproblem {
    const subproblem = create<Subproblem>();
    subproblem.parameters = parameters;
    subproblem.periods = periods;
    subproblem.legs = slice<Leg>(periods);
    for (let t = 0; t < periods; t++) {
      const leg = create<Leg>();
      leg.costs = create<Table>();
      leg.firm = -Infinity;
      subproblem.legs[t] = leg;
    }
    return subproblem;
  }

  /**
   * Fills in the legs, and writes the policy's own quantities. Their costs lie above the policy until `keep`. Under
   * a service target, a unit of firm demand that is not met costs `firmPenalty`.
   */
  trace(policy: Policy, start: State, firmPenalty: f64, quantities: Doubles): void {
    const parameters = this.parameters;
    const demands = policy.demands;
    const state = start.fork(parameters, this.periods);
    const values = slice<Table>(this.periods);
    const floors = slice<f64>(this.periods);
    for (let t = 0; t < this.periods; t++) {
      const stage = policy.stages[t];
      const leg = this.legs[t];
      let level = policy.position(state);
      let chances = state.probabilities;
      for (let k = t; k < stage.period; k++, chances = demands.advance(chances)) {
        level -= demands.mean(demands.singles, k, chances);
      }
      if (t === 0) this.start = level;
      const outlook = policy.arrival(state);
      values[t] = expected(stage.values, chances, outlook, level);
      const costs = t === this.periods - 1 ? values[t] : expected(stage.costs, chances, outlook, level);
      memory.copy(changetype<usize>(leg.costs), changetype<usize>(costs), offsetof<Table>());
      leg.demand = demands.mean(demands.singles, stage.period, chances);
      leg.inflow = start.due[t + 1 + parameters.leadTime];
      leg.lowest = policy.isOnHand ? -parameters.maxBacklog : -Infinity;
      leg.highest = parameters.storage + (policy.isOnHand ? 0 : demands.mean(demands.windows, t, chances) - leg.demand);
      quantities[t] = policy.decide(state, outlook);
      const target = stage.target;
      if (target) {
        const seen = outlook ? outlook.expectedTarget(target) : target.over(chances);
        floors[t] = seen.reorderLevel + (outlook ? level - outlook.level : 0);
      } else if (outlook && quantities[t] > stage.lots.least) {
        // The policy corrects the stages' quantity for choosing blind, and the leg must aim where the policy does.
        const correction = quantities[t] - bestRun(values[t], stage.lots, level + stage.hedge);
        values[t].start += correction;
        leg.costs.start += correction;
      }
      state.advance(parameters, demands, quantities[t]);
    }
    for (let t = 0; t + 1 < this.periods; t++)
      this.addRisk(this.legs[t], values[t], values[t + 1], parameters.lots(t + 1));
    for (let t = 0; t < this.periods; t++) {
      const costs = this.legs[t].costs;
      const target = policy.stages[t].target;
      if (target) {
        chargeBelow(costs, floors[t], target.isCertain ? firmPenalty : parameters.penalty);
        if (target.isCertain) {
          this.legs[t].firm = floors[t];
          this.hasFirmDemand = true;
        }
      }
      costs.start -= policy.stages[t].hedge;
    }
  }

  /** Adds what the spread of this period's demand costs later. Beyond the table, that is taken to be constant. */
  private addRisk(leg: Leg, values: Table, after: Table, lots: Lots): void {
    const top = stackTop();
    const later = leg.reach(after);
    minimise(after, lots, later, later.blank(1));
    const costs = leg.costs.values;
    const risks = slice<f64>(values.count);
    for (let k = 0; k < values.count; k++) risks[k] = values.values[k] - costs[k];
    leg.addLater(later, -this.parameters.discountFactor, risks);
    for (let k = 0; k < values.count; k++) costs[k] += risks[min(max(k, 1), values.count - 2)];
    setStackTop(top);
  }

  /** Releases all memory above `top`, but for the legs' costs, which move down in the order that they were made. */
  keep(top: usize): void {
    setStackTop(top);
    for (let t = 0; t < this.periods; t++) {
      const costs = this.legs[t].costs;
      const kept = slice<f64>(costs.count);
      memory.copy(changetype<usize>(kept), changetype<usize>(costs.values), 8 * costs.count);
      costs.values = kept;
    }
  }

  /** The levels of a table may straddle the storage limit, and a run must not pass it for that reason. */
  withinStorage(t: i32, level: f64, quantity: f64): f64 {
    const leg = this.legs[t];
    const room = leg.highest + leg.demand - level;
    if (quantity <= room || quantity > room + leg.costs.step) return quantity;
    return min(quantity, this.parameters.lots(t, max(room, this.parameters.lots(t).least)).most);
  }

  /** What these quantities leave short of the firm demand in period `last`. */
  lack(quantities: Doubles, last: i32): f64 {
    if (this.legs[last].firm === -Infinity) return 0;
    let level = this.start;
    for (let t = 0; t < last; t++) level = this.legs[t].next(level + quantities[t]);
    const gap = this.legs[last].firm - level - quantities[last];
    return gap > ROUNDING * this.legs[last].costs.step ? gap : 0;
  }

  isShort(quantities: Doubles): bool {
    for (let t = 0; t < this.periods && this.hasFirmDemand; t++) if (this.lack(quantities, t) > 0) return true;
    return false;
  }

  cost(quantities: Doubles): f64 {
    const top = stackTop();
    let cost: f64 = 0;
    for (
      let t = 0, level = this.start, weight: f64 = 1;
      t < this.periods;
      t++, weight *= this.parameters.discountFactor
    ) {
      level += quantities[t];
      cost += weight * (this.parameters.lots(t).cost(quantities[t]) + this.legs[t].costs.at(0, level));
      level = this.legs[t].next(level);
    }
    setStackTop(top);
    return cost;
  }
}

/** A new table of the mean over the regimes, and over the stock that a quantity joins, which is `level` on the path. */
function expected(table: Table, chances: Doubles, outlook: Outlook | null, level: f64): Table {
  if (!outlook) return table.combine(1, chances, 0, 1);
  const average = outlook.expected(table);
  average.start += level - outlook.level;
  return average;
}

/** A resource may have too little for every target, so here a target's least level is a cost and not a constraint. */
function chargeBelow(costs: Table, least: f64, price: f64): void {
  for (let k = 0; k < costs.count && costs.level(k) < least; k++) costs.values[k] += price * (least - costs.level(k));
}
