// The method of multipliers, one item at a time: each answers the prices that the others' loads have set.
import { isCheaper } from "../induction/quantity";
import { Table } from "../induction/table";
import { Doubles, List, listOf, Slice, setStackTop, slice, stackTop } from "../memory";
import { PiecewiseCost, roomFor } from "./piecewise-cost";
import { Load, Resource } from "./resource";
import { Subproblem } from "./subproblem";

/** After the rounds that find prices come some in which what overload is left becomes ever dearer. */
const SQUEEZE_ROUNDS = 5;
const SQUEEZE: f64 = 3;
const REPAIR_ROUNDS = 3;
/** The rise in price, in periods of holding, for an overload of the whole resource at first and of one item at last. */
const FIRST_STIFFNESS: f64 = 2;
const LAST_STIFFNESS: f64 = 8;
/** Each fresh start multiplies both by the next of these. */
const STIFFNESS_SCALES = changetype<Doubles>(memory.data<f64>([1, 0.5, 0.25, 0.125, 0.0625, 2]));
const SCALE_COUNT = 6;
/** Lots make prices swing from round to round, so those of the last few rounds are averaged. */
const AVERAGED_ROUNDS = 4;

@final
@unmanaged
export class DualProblem {
  periods: i32;
  resources: List<Resource>;
  /** These are by item. */
  count: i32;
  subproblems: Slice<Subproblem>;
  loads: Slice<List<Load>>;
  /** By item, then by period. */
  quantities: Doubles;
  /** The cheapest quantities so far that fit, and their cost. */
  best: Doubles;
  least: f64;

  /** Adds an item's load to its resources, or with a `sign` of -1 takes it off. */
  book(item: i32, sign: f64): void {
    const loads = this.loads[item];
    const quantities = this.quantities.from(item * this.periods);
    for (let k = 0; k < loads.length; k++) {
      const load = loads.values[k];
      const used = this.resources.values[load.resource].used;
      for (let t = 0; t < this.periods; t++) used[t] += sign * load.of(quantities[t]);
    }
  }

  /** Adds the loads up afresh, so that rounding does not pile up. */
  tally(): void {
    for (let k = 0; k < this.resources.length; k++) this.resources.values[k].used.clear(this.periods);
    for (let item = 0; item < this.count; item++) this.book(item, 1);
  }

  /** An item's best quantities by backward induction, at the resources' prices or else within their spare capacity. */
  private respond(item: i32, isPriced: bool): Doubles {
    const subproblem = this.subproblems[item];
    const parameters = subproblem.parameters;
    const loads = this.loads[item];
    const values = slice<Table>(this.periods);
    const costs = slice<PiecewiseCost>(this.periods);
    for (let t = this.periods - 1, later: Table | null = null; t >= 0; t--) {
      const leg = subproblem.legs[t];
      const after = leg.costs.blank(1);
      values[t] = after;
      after.values.copyFrom(leg.costs.values, after.count);
      if (later) leg.addLater(later, parameters.discountFactor, after.values);
      later = t > 0 ? subproblem.legs[t - 1].reach(after) : null;
      const longest = after.end - (later ? later.start : subproblem.start);
      costs[t] = isPriced
        ? PiecewiseCost.priced(parameters, loads, this.resources, t, longest)
        : PiecewiseCost.within(parameters, loads, this.resources, t);
      if (later) costs[t].minimise(after, later);
    }
    const quantities = slice<f64>(this.periods);
    for (let t = 0, level = subproblem.start; t < this.periods; t++) {
      quantities[t] = subproblem.withinStorage(t, level, costs[t].best(values[t], level));
      level = subproblem.legs[t].next(level + quantities[t]);
    }
    return quantities;
  }

  /** Lets every item answer the prices, and then moves each price to the mean of what it was on the way. */
  private priceRound(turn: i32): void {
    for (let k = 0; k < this.count; k++) {
      const top = stackTop();
      const item = (k + turn) % this.count;
      this.book(item, -1);
      this.quantities.from(item * this.periods).copyFrom(this.respond(item, true), this.periods);
      this.book(item, 1);
      for (let c = 0; c < this.loads[item].length; c++) {
        const resource = this.resources.values[this.loads[item].values[c].resource];
        for (let t = 0; t < this.periods; t++) resource.quotes[t] += max(resource.marginal(t), 0);
        resource.quoted++;
      }
      setStackTop(top);
    }
    for (let k = 0; k < this.resources.length; k++) {
      const resource = this.resources.values[k];
      for (let t = 0; t < this.periods; t++) resource.prices[t] = resource.quotes[t] / resource.quoted;
      resource.quotes.clear(this.periods);
      resource.quoted = 0;
    }
  }

  /** Whether an item that is off the books has room for its quantities. */
  private fits(item: i32): bool {
    for (let t = 0; t < this.periods; t++) {
      const room = roomFor(this.subproblems[item].parameters, this.loads[item], this.resources, t);
      if (this.quantities[item * this.periods + t] > room * (1 + 1e-13)) return false;
    }
    return true;
  }

  /** Lets `one` choose as if `other` made only its floor from `first` to `end`, and `other` answer. Keeps that if it pays. */
  private trade(one: i32, other: i32, first: i32, end: i32): void {
    const top = stackTop();
    const periods = this.periods;
    const before = listOf<f64>(this.quantities, this.count * periods);
    const cost = this.cost();
    this.quantities.from(one * periods).clear(periods);
    for (let t = first; t < end; t++) {
      this.quantities[other * periods + t] = this.subproblems[other].parameters.lots(t).forced;
    }
    this.tally();
    this.quantities.from(one * periods).copyFrom(this.respond(one, false), periods);
    this.book(one, 1);
    this.book(other, -1);
    this.quantities.from(other * periods).copyFrom(this.respond(other, false), periods);
    if (!isCheaper(this.cost(), cost)) this.quantities.copyFrom(before.values, before.length);
    setStackTop(top);
  }

  /** Offers each run of the best quantities to every other item. Where a few lots fill a resource, no price finds such swaps. */
  swapRuns(periods: i32): void {
    const count = this.count;
    this.quantities = this.best;
    for (let round = 0; round < REPAIR_ROUNDS; round++) {
      const cost = this.cost();
      for (let k = 0; k < periods * count * count; k++) {
        const t = k / (count * count);
        const one = (k / count) % count;
        const other = k % count;
        if (one !== other && this.quantities[other * this.periods + t] > 0) this.trade(one, other, t, t + 1);
      }
      if (!isCheaper(this.cost(), cost)) break;
    }
  }

  private cost(): f64 {
    let cost: f64 = 0;
    for (let k = 0; k < this.count; k++) cost += this.subproblems[k].cost(this.quantities.from(k * this.periods));
    return cost;
  }

  /**
   * Each item in turn takes its best quantities that fit beside the others'. One round leaves no overload. If
   * `isFirmKept`, the items with firm demand fit beside each other already, and give nothing up.
   */
  repairRound(turn: i32, isFirmKept: bool = false): bool {
    let hasChanged = false;
    this.tally();
    for (let k = 0; k < this.count; k++) {
      const top = stackTop();
      const item = (k + turn) % this.count;
      const subproblem = this.subproblems[item];
      const quantities = this.quantities.from(item * this.periods);
      this.book(item, -1);
      const answer = this.respond(item, false);
      const isBetter = isCheaper(subproblem.cost(answer), subproblem.cost(quantities));
      const isKept = isFirmKept && subproblem.hasFirmDemand;
      if (isKept ? isBetter && !subproblem.isShort(answer) : isBetter || !this.fits(item)) {
        quantities.copyFrom(answer, this.periods);
        hasChanged = true;
      }
      this.book(item, 1);
      setStackTop(top);
    }
    return hasChanged;
  }

  /** Finds quantities that fit, and adds to `prices` by resource and period. An eager search repairs after every round. */
  solve(attempt: i32, rounds: i32, isEager: bool, prices: Doubles): void {
    const resources = this.resources;
    const periods = this.periods;
    const scale = STIFFNESS_SCALES[attempt % SCALE_COUNT];
    this.tally();
    for (let k = 0; k < resources.length; k++) resources.values[k].prices.clear(periods);
    for (let round = 0; round < rounds + SQUEEZE_ROUNDS; round++) {
      for (let k = 0; k < resources.length; k++) {
        const resource = resources.values[k];
        const first = (FIRST_STIFFNESS * resource.holding) / (resource.usual * resource.usual);
        const last = (LAST_STIFFNESS * resource.holding) / resource.squares;
        if (round >= rounds) resource.stiffness *= SQUEEZE;
        else resource.stiffness = scale * first * Math.pow(last / first, <f64>round / <f64>(rounds - 1));
      }
      this.priceRound(attempt);
      if (isEager) this.settle(attempt + round, false);
      if (round >= rounds || round < rounds - AVERAGED_ROUNDS) continue;
      for (let k = 0; k < resources.length * periods; k++) {
        prices[k] += resources.values[k / periods].prices[k % periods] / <f64>AVERAGED_ROUNDS;
      }
    }
    this.settle(attempt, isEager);
  }

  /** Repairs a copy of the quantities, and keeps it if it is the best so far. */
  private settle(turn: i32, mayTrade: bool): void {
    const top = stackTop();
    const count = this.count;
    const priced = this.quantities;
    this.quantities = listOf<f64>(priced, count * this.periods).values;
    for (let round = 0; round < REPAIR_ROUNDS; round++) if (!this.repairRound(turn)) break;
    for (let pair = 0; mayTrade && pair < count * count; pair++) {
      if (pair / count !== pair % count) this.trade(pair / count, pair % count, 0, this.periods);
    }
    const cost = this.cost();
    if (!isCheaper(this.least, cost)) {
      this.least = cost;
      this.best.copyFrom(this.quantities, count * this.periods);
    }
    this.quantities = priced;
    this.tally();
    setStackTop(top);
  }
}
