import { create, Doubles, Slice, setStackTop, slice, stackTop } from "../memory";
import { Demands } from "./demands";
import { deplete, expectation, pointMass } from "./flow";
import { ItemParameters } from "./parameters";
import { bestQuantity, bestRun, costOf, isCheaper } from "./quantity";
import { Stage, stockCosts } from "./stage";
import { Table } from "./table";
import { correlate } from "./vectors";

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

  /** The distribution of stock once `period` has passed and `arrivals` have come. */
  private carry(mass: Table, demands: Demands, period: i32, arrivals: f64): Table {
    const lowest = -this.parameters.maxBacklog;
    // The lattice goes through the one level that holds much of the probability: the bound, or a certain result.
    const demand = demands.of(demands.singles, period)[0];
    const isAtBound = demand.variance > 0 && mass.start - lowest < 1e6 * mass.step;
    const anchor = isAtBound ? lowest : this.parameters.bounded(mass.start - (demand.variance > 0 ? 0 : demand.mean));
    const left = deplete(mass, demands, period, anchor, lowest, this.parameters.storage);
    left.start += arrivals;
    return left.carriedBy(this.demands.transition);
  }

  /** The distribution of regime and stock `periods` ahead, once that period's open orders have come. */
  ahead(state: State, periods: i32): Table {
    const now = state.period;
    const step = this.stages[0].values.step;
    let mass = pointMass(this.demands.regimes, state.probabilities, state.stock + state.due[now], step);
    const demands = this.demands.over(periods);
    for (let t = now; t < now + periods; t++) mass = this.carry(mass, demands, t, state.due[t + 1]);
    return mass;
  }

  /** The quantity with the least expected cost over the regimes, which is not the mean of their own quantities. */
  decide(state: State): f64 {
    const top = stackTop();
    const stage = this.stage(state.period);
    const quantity = this.needsArrival
      ? this.decideOnArrival(state, stage)
      : bestQuantity(stage.values.combine(1, state.probabilities, 0, 1), stage.lots, this.position(state));
    const exact = this.toCertainDemand(state, stage, quantity);
    setStackTop(top);
    return exact;
  }

  /** A run for certain demand covers whole periods of it. The lattice finds how many, but may miss their total. */
  private toCertainDemand(state: State, stage: Stage, quantity: f64): f64 {
    const parameters = this.parameters;
    const lots = stage.lots;
    const step = stage.values.step;
    if (
      quantity <= lots.least ||
      parameters.isCapacitatedOrSmoothed ||
      lots.multiple >= step ||
      this.demands.isRegimeKnown
    )
      return quantity;
    let needed = -this.position(state);
    let best = quantity;
    let nearest: f64 = Infinity;
    for (let t = state.period, last = t + parameters.leadTime; t < this.length + parameters.leadTime - 1; t++) {
      const demand = this.demands.of(this.demands.singles, t)[0];
      if (this.demands.variance(this.demands.singles, t, state.probabilities) > 0) break;
      needed += demand.mean - (t > last ? this.stage(t - parameters.leadTime - 1).inflow : 0);
      const gap = abs(needed - quantity);
      if (t < last || gap >= nearest) continue;
      nearest = gap;
      if (gap <= step * <f64>(t - last + 2)) best = lots.nearestRun(needed + 0.499 * lots.multiple);
    }
    return best;
  }

  /**
   * The stages assume that each quantity is chosen on seeing the stock that it joins, which makes leftovers look
   * harmless. So the next quantity is chosen blind as well, and the search moves from the stages' answer while that pays.
   */
  private decideOnArrival(state: State, stage: Stage): f64 {
    const lots = stage.lots;
    const mass = this.ahead(state, this.parameters.leadTime);
    const after = averaged(stage.values, mass);
    // Under a service target, the cost of a shortage is searched for, which does the same job.
    if (this.parameters.serviceLevel + this.parameters.fillRate > 0) return bestQuantity(after, lots, mass.start);
    const stride = max(lots.multiple, mass.step);
    const start = bestRun(after, lots, mass.start);
    let best = start;
    let least = this.blindCost(state, stage, mass, best);
    for (let move = -stride; best === start && move <= stride; move += 2 * stride) {
      for (let run = lots.nearestRun(best + move); run !== best; run = lots.nearestRun(best + move)) {
        const cost = mass.start + run > after.end ? Infinity : this.blindCost(state, stage, mass, run);
        if (!isCheaper(cost, least)) break;
        best = run;
        least = cost;
      }
    }
    return lots.mayIdle && !isCheaper(least, this.blindCost(state, stage, mass, 0)) ? 0 : best;
  }

  /** The cost of a quantity, if the next one must be chosen now too. */
  private blindCost(state: State, stage: Stage, mass: Table, quantity: f64): f64 {
    const top = stackTop();
    const start = mass.start;
    const arrival = state.period + this.parameters.leadTime;
    const next = this.stage(state.period + 1);
    mass.start += quantity;
    const now = this.parameters.delayFactor * expectation(mass, stockCosts(this.parameters, stage.covered, mass));
    const left = this.carry(mass, this.demands.over(0), arrival, state.due[arrival + 1]);
    const after = averaged(next.values, left);
    const later = costOf(after, next.lots, left.start, bestQuantity(after, next.lots, left.start));
    mass.start = start;
    setStackTop(top);
    return stage.lots.cost(quantity) + now + this.parameters.discountFactor * later;
  }
}

/** The expectation of `values` over `mass`, by the level to which a quantity lifts the lowest point of `mass`. */
export function averaged(values: Table, mass: Table): Table {
  const below = <i32>min(max(-values.stepsTo(mass.start) + 1, 0), <f64>mass.count);
  const average = Table.open(1, values.level(-below), values.step, values.count + below);
  average.cycle = values.cycle;
  const reach = average.count + mass.count - 1;
  const extended = slice<f64>(reach);
  for (let regime = 0; regime < values.rows; regime++) {
    const row = values.row(regime);
    for (let k = 0; k < reach; k++) extended[k] = values.between(row, <f64>(k - below));
    correlate(extended, mass.row(regime), mass.count, 1, average.count, average.values);
  }
  return average;
}
