import { create, Doubles, Slice, setStackTop, slice, stackTop } from "../memory";
import { Demands } from "./demands";
import { expectation, pointMass } from "./flow";
import { Outlook } from "./outlook";
import { ItemParameters } from "./parameters";
import { bestQuantity, bestRun, costOf, isCheaper } from "./quantity";
import { Stage } from "./stage";
import { stockCosts } from "./stock";
import { ROUNDING } from "./table";

/** Where things stand before a period's arrivals. */
@final
@unmanaged
export class State {
  period: i32;
  stock: f64;
  /** What arrives in each period, counted from period 0. */
  due: Doubles;
  /** Of the regimes in this period. */
  probabilities: Doubles;

  /** A copy that can move on through so many periods. */
  fork(parameters: ItemParameters, periods: i32): State {
    const state = create<State>();
    state.stock = this.stock;
    state.probabilities = this.probabilities;
    state.due = slice<f64>(periods + parameters.leadTime + 1);
    state.due.copyFrom(this.due, periods + parameters.leadTime + 1);
    return state;
  }

  /** Moves on a period in which `quantity` is chosen and demand meets its mean. */
  advance(parameters: ItemParameters, demands: Demands, quantity: f64): void {
    const t = this.period++;
    this.due[t + parameters.leadTime] += quantity;
    this.stock = parameters.bounded(this.stock + this.due[t] - demands.mean(demands.singles, t, this.probabilities));
    this.probabilities = demands.advance(this.probabilities);
  }
}

/** Solved stages, and the way from a state to a quantity. */
@final
@unmanaged
export class Policy {
  parameters: ItemParameters;
  demands: Demands;
  /** The last one holds from then on. */
  stages: Slice<Stage>;
  length: i32;
  /** Whether a level is stock on hand, rather than the inventory position. With no lead time they are the same. */
  isOnHand: bool;
  /** Whether stock often meets a bound, whatever a level is. */
  isBounded: bool;

  static open(parameters: ItemParameters, demands: Demands, length: i32, isOnHand: bool): Policy {
    const policy = create<Policy>();
    policy.parameters = parameters;
    policy.demands = demands;
    policy.stages = slice<Stage>(length);
    policy.length = length;
    policy.isOnHand = isOnHand || parameters.leadTime === 0;
    return policy;
  }

  stage(period: i32): Stage {
    return this.stages[min(period, this.length - 1)];
  }

  /** Whether the stock that a quantity will join must be worked out as a distribution. */
  get needsArrival(): bool {
    return this.isOnHand && this.parameters.leadTime > 0;
  }

  /** Stock and open orders up to the lead time, without what a bound would remove if demand met its mean. */
  position(state: State): f64 {
    const demands = this.demands;
    let probabilities = state.probabilities;
    let position = state.stock + state.due[state.period];
    let stock = position;
    for (let period = state.period; period < state.period + this.parameters.leadTime; period++) {
      stock -= demands.mean(demands.singles, period, probabilities);
      const closing = this.parameters.bounded(stock);
      position += closing - stock + state.due[period + 1];
      stock = closing + state.due[period + 1];
      probabilities = demands.advance(probabilities);
    }
    return position;
  }

  /** The stock `periods` ahead, once that period's open orders have come. */
  ahead(state: State, periods: i32): Outlook {
    const now = state.period;
    const step = this.stages[0].values.step;
    const start = pointMass(this.demands.regimes, state.probabilities, state.stock + state.due[now], step);
    const outlook = Outlook.open(this.parameters, this.demands, now, periods, start);
    for (let t = now; t < now + periods; t++) outlook.carry(t, state.due[t + 1]);
    return outlook;
  }

  /** The stock that the quantity chosen in `state` will join, where that must be a distribution. */
  arrival(state: State): Outlook | null {
    return this.needsArrival ? this.ahead(state, this.parameters.leadTime) : null;
  }

  /**
   * The quantity with the least expected cost over the regimes, which is not the mean of their own quantities. `known`
   * spares the work of `arrival`.
   */
  decide(state: State, known: Outlook | null = null): f64 {
    const top = stackTop();
    const stage = this.stage(state.period);
    const outlook = known ? known : this.arrival(state);
    const quantity = outlook ? this.decideOnArrival(state, stage, outlook) : this.decideOnPosition(state, stage);
    const exact = this.toCertainDemand(state, stage, quantity);
    setStackTop(top);
    return exact;
  }

  private decideOnPosition(state: State, stage: Stage): f64 {
    const level = this.position(state) + stage.hedge;
    const after = stage.values.combine(1, state.probabilities, 0, 1);
    const target = stage.target;
    if (!target) return bestQuantity(after, stage.lots, level);
    return target.over(state.probabilities).bestQuantity(after, stage.lots, level);
  }

  /**
   * A run for certain demand covers whole periods of it, and what later capacity is too small for. The lattice finds how
   * many periods, but may miss their total.
   */
  private toCertainDemand(state: State, stage: Stage, quantity: f64): f64 {
    const parameters = this.parameters;
    const lots = stage.lots;
    const step = stage.values.step;
    const isSmoothed = parameters.productionCost > 0 || parameters.minProduction > 0;
    if (quantity === 0 || isSmoothed || lots.multiple >= step || this.demands.isRegimeKnown) return quantity;
    const last = state.period + parameters.leadTime;
    let end = state.period;
    while (end < this.length + parameters.leadTime - 1 && this.isCertain(end, state)) end++;
    let needed = -this.position(state);
    for (let t = state.period; t < min(last, end); t++) needed += this.netDemand(t, last);
    const room = min(needed + this.netDemand(last, last) + parameters.storage, lots.most);
    const isCapacitated = parameters.leastCapacity < Infinity;
    let best = quantity;
    let nearest: f64 = Infinity;
    for (let t = last; t < end; t++) {
      needed += this.netDemand(t, last);
      let total = needed;
      let until = t;
      for (let k = t + 1, short = needed; k < end && isCapacitated; k++) {
        short += this.netDemand(k, last) - this.stage(k - parameters.leadTime).lots.most;
        if (short <= total) continue;
        total = short;
        until = k;
      }
      total = min(total, room);
      const gap = abs(total - quantity);
      // Each period that the run answers for may have blurred its end by a step.
      if (gap < nearest && gap <= step * <f64>(until - last + 2))
        best = total > ROUNDING * step ? lots.covering(total) : 0;
      nearest = min(nearest, gap);
      if (total > quantity + step) break;
    }
    return best;
  }

  private isCertain(period: i32, state: State): bool {
    return this.demands.variance(this.demands.singles, period, state.probabilities) === 0;
  }

  /** A certain period's demand, less its open orders if they come after period `last`. */
  private netDemand(period: i32, last: i32): f64 {
    const inflow = period > last ? this.stage(period - this.parameters.leadTime - 1).inflow : 0;
    return this.demands.of(this.demands.singles, period)[0].mean - inflow;
  }

  /**
   * The stages assume that each quantity is chosen on seeing the stock that it joins, which makes leftovers look
   * harmless. So the next quantity is chosen blind as well, and the search moves from the stages' answer while that pays.
   */
  private decideOnArrival(state: State, stage: Stage, outlook: Outlook): f64 {
    const lots = stage.lots;
    const level = outlook.level + stage.hedge;
    const after = outlook.expected(stage.values);
    const target = stage.target;
    if (target) return outlook.expectedTarget(target).bestQuantity(after, lots, level);
    // A stationary policy has its cost of a shortage searched for, which does the same job.
    if (this.parameters.promised > 0) return bestQuantity(after, lots, level);
    const stride = max(lots.multiple, after.step);
    const start = bestRun(after, lots, level);
    let best = start;
    let least = this.blindCost(state, stage, outlook, best);
    for (let move = -stride; best === start && move <= stride; move += 2 * stride) {
      for (let run = lots.nearestRun(best + move); run !== best; run = lots.nearestRun(best + move)) {
        const cost = level + run > after.end ? Infinity : this.blindCost(state, stage, outlook, run);
        if (!isCheaper(cost, least)) break;
        best = run;
        least = cost;
      }
    }
    return lots.mayIdle && !isCheaper(least, this.blindCost(state, stage, outlook, 0)) ? 0 : best;
  }

  /** The cost of a quantity, if the next one must be chosen now too. */
  private blindCost(state: State, stage: Stage, outlook: Outlook, quantity: f64): f64 {
    const top = stackTop();
    const arrival = state.period + this.parameters.leadTime;
    const next = this.stage(state.period + 1);
    const joined = outlook.plus(quantity + stage.hedge);
    const now = expectation(joined.mass, stockCosts(this.parameters, joined.covered, joined.mass));
    joined.carry(arrival, state.due[arrival + 1]);
    const after = joined.expected(next.values);
    const level = joined.level;
    const later = costOf(after, next.lots, level, bestQuantity(after, next.lots, level));
    setStackTop(top);
    return stage.lots.cost(quantity) + this.parameters.delayFactor * now + this.parameters.discountFactor * later;
  }
}
