// What a policy leads to: the path on which demand meets its mean, and the service in each period.
import { ANY_REGIME } from "../demand/forecaster";
import { Predictive } from "../demand/predictive";
import { create, Doubles, List, list, setStackTop, slice, stackTop } from "../memory";
import { expectation } from "./flow";
import { Policy, State } from "./policy";
import { shortageChances } from "./stock";
import { ROUNDING } from "./table";
import { Target } from "./target";
import { Allotment, probability, Walk } from "./walk";

/** Service is judged over at least this many periods, since one run may cover several. */
const FEWEST_JUDGED = 12;
/** A target counts as missed once shortages are this many times what it allows. */
const TOLERATED_MISSES = 1.25;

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
  /**
   * Where a limit keeps an item from its target: its service from the first arrival on, over the number of periods that
   * makes it worst. Otherwise NaN.
   */
  service: f64;
  servicePeriods: i32;
}

/** The chance of a shortage in a period before the first quantity arrives. */
function chanceBeforeArrival(policy: Policy, start: State, period: i32): f64 {
  const top = stackTop();
  let chance: f64;
  if (policy.isBounded) {
    const outlook = policy.ahead(start, period);
    chance = expectation(outlook.mass, shortageChances(outlook.covered, outlook.mass));
  } else {
    const predictive = policy.demands.predictive as Predictive;
    let supply = start.stock;
    for (let t = 0; t <= period; t++) supply += start.due[t];
    chance = 1 - predictive.total(0, period + 1, ANY_REGIME).cdf(supply);
  }
  setStackTop(top);
  return chance;
}

/**
 * Follows `policy` from `start` for the periods `shown`, and for at least `judged` decisions, over which a target's
 * service is measured. The first quantity is `first`, unless that is NaN.
 */
export function project(
  policy: Policy,
  start: State,
  shown: i32,
  judged: i32,
  first: f64,
  allotted: Allotment | null = null,
): Projection {
  const parameters = policy.parameters;
  const demands = policy.demands;
  const lead = parameters.leadTime;
  const periods = max(shown, judged);
  const rows = create<Projection>();
  rows.means = list<f64>(periods);
  rows.quantities = list<f64>(periods);
  rows.closingStocks = list<f64>(periods);
  rows.shortageChances = list<f64>(shown);
  rows.arrivals = list<f64>(shown);
  for (let t = 0; t < min(lead, shown); t++) {
    rows.shortageChances.values[t] = probability(chanceBeforeArrival(policy, start, t));
  }

  const walk = create<Walk>();
  const state = start.fork(parameters, periods);
  walk.policy = policy;
  walk.allotted = allotted;
  walk.state = state;
  const misses = slice<f64>(judged);
  let isHeldBack = allotted !== null;
  for (let t = 0; t < periods; t++) {
    const isMeasured = t + lead < shown || t < judged;
    const outlook = isMeasured ? policy.arrival(state) : null;
    let quantity = t === 0 ? first : NaN;
    if (allotted) quantity = allotted.quantities[t];
    else if (isNaN(quantity)) quantity = policy.decide(state, outlook);
    if (isMeasured) walk.measure(quantity, outlook);
    if (t + lead < shown) rows.shortageChances.values[t + lead] = probability(walk.shortageChance);
    if (t < judged) misses[t] = parameters.fillRate > 0 ? walk.shortfall : walk.shortageChance;
    rows.quantities.values[t] = quantity;
    rows.means.values[t] = demands.mean(demands.singles, t, state.probabilities);
    state.advance(parameters, demands, quantity);
    rows.closingStocks.values[t] = state.stock;
    const isFull = state.stock >= parameters.storage * (1 - ROUNDING);
    if (t < judged && (isFull || quantity >= policy.stage(t).lots.most)) isHeldBack = true;
  }
  rows.arrivals.values.copyFrom(state.due, shown);
  rows.means.length = rows.quantities.length = rows.closingStocks.length = shown;
  rows.service = NaN;
  if (isHeldBack) judge(policy, start, misses, judged, rows);
  return rows;
}

/** `misses` has the expected units short, or the chance of a shortage, in each period from the first arrival on. */
function judge(policy: Policy, start: State, misses: Doubles, count: i32, rows: Projection): void {
  const demands = policy.demands;
  const lead = policy.parameters.leadTime;
  let chances = start.probabilities;
  for (let t = 0; t < lead; t++) chances = demands.advance(chances);
  let missed: f64 = 0;
  let asked: f64 = 0;
  for (let t = 0; t < count; t++, chances = demands.advance(chances)) {
    const demand = demands.mean(demands.singles, t + lead, chances);
    if (demand > 0) {
      missed += misses[t];
      asked += policy.parameters.fillRate > 0 ? demand : 1;
    }
    // The periods may take in the end of a run, without its start.
    const target = policy.stage(t).target as Target;
    const slack = target.slack > 0 ? target.slack / target.demand / <f64>(t + 1) : 0;
    const isMissed = missed > (TOLERATED_MISSES * (1 - policy.parameters.promised) + slack) * asked;
    if (t + 1 < FEWEST_JUDGED || !isMissed || 1 - missed / asked >= rows.service) continue;
    rows.service = probability(1 - missed / asked);
    rows.servicePeriods = t + 1;
  }
}
