// What a policy leads to: the path on which demand meets its mean, and the service in each period.
import { create, Doubles, List, list, setStackTop, stackTop } from "../memory";
import { Demands } from "./demands";
import { deplete, expectation, pointMass, shortageChances, shortfalls } from "./flow";
import { minimise } from "./minimum";
import { Policy, State } from "./policy";
import { Table } from "./table";

/** Every list is by period. */
@final
@record
@unmanaged
export class Projection {
  means: List;
  arrivals: List;
  quantities: List;
  closingStocks: List;
  /** The chance that some demand finds no stock. */
  shortageChances: List;
  /** The expected units that find none. It is filled only for a fill rate. */
  shortfalls: List;
}

/** Quantities by period that take the place of a policy's. */
@final
@unmanaged
export class Allotment {
  quantities: Doubles;
  /** The most that could be made to get back to the planned level. If it is no more, the quantity is fixed. */
  limits: Doubles;
}

/**
 * Follows `policy` for some periods from `start`. Service is measured in as many periods, from `delay` on, which is 0
 * or the lead time. The first quantity is `first`, unless that is NaN. Demand meets its mean, unless `path` numbers one
 * of SAMPLE_PATHS.
 */
export function project(
  policy: Policy,
  start: State,
  delay: i32,
  periods: i32,
  first: f64,
  allotted: Allotment | null = null,
  path: i32 = -1,
): Projection {
  const parameters = policy.parameters;
  const demands = policy.demands;
  const lead = parameters.leadTime;
  const rows = create<Projection>();
  rows.means = list<f64>(periods);
  rows.quantities = list<f64>(periods);
  rows.closingStocks = list<f64>(periods);
  rows.shortageChances = list<f64>(periods);
  rows.shortfalls = list<f64>(periods);
  rows.arrivals = list<f64>(periods + lead + 1);
  rows.arrivals.length = periods;
  const state = create<State>();
  state.stock = start.stock;
  state.probabilities = start.probabilities;
  state.due = rows.arrivals.values;
  state.due.copyFrom(start.due, periods + lead + 1);

  // Until the first quantity arrives, nothing that is chosen matters.
  for (let t = 0; t < min(lead - delay, periods); t++) measureAhead(policy, rows, t, state, t);
  let mass = policy.ahead(state, 0);
  let variance: f64 = 0;
  for (let t = 0; t < periods; state.period = ++t) {
    const quantity = allotted ? allotted.quantities[t] : t === 0 && !isNaN(first) ? first : policy.decide(state);
    rows.quantities.values[t] = quantity;
    state.due[t + lead] += quantity;
    const row = t + lead - delay;
    if (row < periods) {
      if (policy.needsArrival) {
        measureAhead(policy, rows, row, state, lead);
      } else {
        // While the level is known more closely than the lattice can hold it, the path itself is the better guide.
        mass =
          variance > 0.25 * mass.step * mass.step
            ? follow(policy, state, mass, allotted)
            : pointMass(mass.rows, state.probabilities, policy.position(state), mass.step);
        variance += demands.variance(demands.singles, t, state.probabilities);
        measure(policy, rows, row, t + lead, mass, policy.isOnHand);
      }
    }
    const mean = demands.mean(demands.singles, t, state.probabilities);
    rows.means.values[t] = mean;
    const demand = path < 0 ? mean : sampleDemand(demands, state, path);
    state.stock = rows.closingStocks.values[t] = parameters.bounded(state.stock + state.due[t] - demand);
    state.probabilities = demands.advance(state.probabilities);
  }
  return rows;
}

export const SAMPLE_PATHS = 16;

/** A Latin hypercube: in each period the paths take evenly spaced quantiles, in an order that a hash shuffles. */
function sampleDemand(demands: Demands, state: State, path: i32): f64 {
  const hash = (<u32>(state.period + 1) * 0x9e3779b9) >> 16;
  const rank = ((path ^ (hash >> 8)) * (hash | 1) + (hash >> 4)) & (SAMPLE_PATHS - 1);
  const demand = demands.mixture(demands.of(demands.singles, state.period), state.probabilities);
  return demand.quantile((<f64>rank + 0.5) / SAMPLE_PATHS);
}

/** From the distribution of the level after one decision, the distribution after the next, which `state` has just made. */
function follow(policy: Policy, state: State, mass: Table, allotted: Allotment | null): Table {
  const period = state.period;
  const before = policy.stage(period - 1);
  const stage = before.next;
  const inflow = before.inflow;
  const anchor = stage.values.start - inflow;
  const left = deplete(mass, policy.demands, before.period, anchor, before.lowest - inflow, before.highest - inflow);
  left.start += inflow;
  const quantities = left.blank(left.rows);
  if (allotted) {
    const quantity = allotted.quantities[period];
    const limit = allotted.limits[period];
    const planned = policy.position(state);
    const least = stage.lots.mayIdle ? 0 : stage.lots.least;
    for (let k = 0; k < left.rows * left.count; k++) {
      quantities.values[k] = limit > quantity ? min(max(planned - left.level(k % left.count), least), limit) : quantity;
    }
  } else minimise(before.nextValues(), stage.lots, left.blank(left.rows), quantities);
  let low: f64 = Infinity;
  let high: f64 = -Infinity;
  const reached: Doubles = quantities.values;
  for (let k = 0; k < left.rows * left.count; k++) {
    reached[k] += left.level(k % left.count);
    low = min(low, reached[k]);
    high = max(high, reached[k]);
  }
  const start = left.start + left.step * (left.stepsTo(low) - 1);
  const after = Table.open(left.rows, start, left.step, <i32>((high - start) / left.step) + 2);
  for (let k = 0; k < left.rows * left.count; k++) after.deposit(k / left.count, reached[k], left.values[k]);
  return after.carriedBy(policy.demands.transition);
}

function measureAhead(policy: Policy, rows: Projection, row: i32, state: State, periods: i32): void {
  const top = stackTop();
  measure(policy, rows, row, state.period + periods, policy.ahead(state, periods), true);
  setStackTop(top);
}

/** The service in `period`, from the distribution of its opening stock, or of the position a lead time before. */
function measure(policy: Policy, rows: Projection, row: i32, period: i32, mass: Table, isOnHand: bool): void {
  const demands = policy.demands;
  const from = isOnHand ? period : period - policy.parameters.leadTime;
  const covered = demands.of(isOnHand ? demands.singles : demands.windows, from);
  rows.shortageChances.values[row] = min(max(expectation(mass, shortageChances(covered, mass)), 0), 1);
  rows.shortfalls.values[row] =
    policy.parameters.fillRate > 0
      ? expectation(mass, shortfalls(covered, isOnHand ? null : demands.of(demands.leads, from), mass))
      : 0;
}
