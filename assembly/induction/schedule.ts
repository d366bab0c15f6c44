// From an item's predictive distribution and parameters to its schedule.
import { ANY_REGIME } from "../demand/forecaster";
import { Predictive } from "../demand/predictive";
import { create, List, list, setStackTop, stackTop, zeros } from "../memory";
import { induce } from "./backward";
import { Demands } from "./demands";
import { allowForRuns, readPredictive } from "./from-predictive";
import { ItemParameters } from "./parameters";
import { Policy, State } from "./policy";
import { Projection, project, SAMPLE_PATHS } from "./projection";
import { ServiceSearch } from "./service";

/** The last stages feel the end of the horizon, so their quantities are never shown or measured. */
export const END_STAGES = 4;
/** The fewest periods over which service is measured. */
const MEASURED = 12;
/** The share of demand that falls below the range shown, and the share above it. */
const OUTSIDE_RANGE = 0.1;

@final
@record
@unmanaged
export class Request {
  inventory: f64;
  onOrder: List;
  /** By period, with NaN where the forecast stands. */
  expectedDemand: List;
  firmDemand: List;
  /** Periods shown. */
  horizon: i32;
  /** The decisions that the first one looks at, itself included. */
  lookAhead: i32;
}

@final
@record
@unmanaged
export class Scheduled {
  rows: Projection;
  lows: List;
  highs: List;
  /** Quantities for as many periods as were asked for, to show whether a shared line will be tight. */
  foreseen: List;
  /** As given, or as a service target implies. */
  penalty: f64;
  /** The service reached, where the target is beyond it; otherwise NaN. */
  bestService: f64;
  normalProduction: f64;
}

/** The demand that `length` decisions meet, with the planner's own figures. It sets up `state`, with no stock yet. */
export function readDemands(
  predictive: Predictive,
  parameters: ItemParameters,
  request: Request,
  length: i32,
  state: State,
): Demands {
  for (let t = 0; t < request.expectedDemand.length; t++) {
    if (!isNaN(request.expectedDemand.values[t])) predictive.expect(t, request.expectedDemand.values[t], NaN);
  }
  for (let t = 0; t < request.firmDemand.length; t++) {
    if (!isNaN(request.firmDemand.values[t])) predictive.fix(t, request.firmDemand.values[t]);
  }
  const demands = readPredictive(predictive, parameters, length, state);
  state.due = zeros(length + parameters.leadTime + 1);
  allowForRuns(predictive, parameters, demands, usualDemand(demands, state, request), request.lookAhead - END_STAGES);
  return demands;
}

function usualDemand(demands: Demands, state: State, request: Request): f64 {
  let usual: f64 = 0;
  for (let t = 0, chances = state.probabilities; t < request.lookAhead; t++, chances = demands.advance(chances)) {
    usual += demands.mean(demands.singles, t, chances) / <f64>request.lookAhead;
  }
  return usual;
}

export function openStock(state: State, request: Request): void {
  state.stock = request.inventory;
  state.due.copyFrom(request.onOrder.values, request.onOrder.length);
}

/** The quantities shown, then the policy's while it is sound, and then the mean demand that each would meet. */
function foresee(predictive: Predictive, policy: Policy, start: State, shown: List, periods: i32): List {
  const parameters = policy.parameters;
  const quantities = list<f64>(periods);
  const decided = min(periods, policy.length - END_STAGES);
  const state = start.fork(parameters, decided);
  for (let t = 0; t < decided; t++) {
    quantities.values[t] = t < shown.length ? shown.values[t] : policy.decide(state);
    state.advance(parameters, policy.demands, quantities.values[t]);
  }
  for (let t = decided; t < periods; t++) {
    quantities.values[t] = max(predictive.mean(t + parameters.leadTime), parameters.minProduction);
  }
  return quantities;
}

/**
 * The distribution must cover `max(lookAhead, horizon + END_STAGES, foreseen) + leadTime` periods. NaN asks for a normal
 * production.
 */
export function planSchedule(
  predictive: Predictive,
  parameters: ItemParameters,
  request: Request,
  foreseen: i32,
): Scheduled {
  const horizon = request.horizon;
  const lookAhead = request.lookAhead;
  const length = max(lookAhead, horizon + END_STAGES);
  const result = create<Scheduled>();
  const state = create<State>();
  const demands = readDemands(predictive, parameters, request, length, state);
  const usual = usualDemand(demands, state, request);
  if (isNaN(parameters.normalProduction)) {
    parameters.normalProduction = max(parameters.minProduction, min(usual, parameters.lots(lookAhead).most));
  }
  const isSearched = parameters.serviceLevel + parameters.fillRate > 0 && !parameters.isServiceLevelExact;
  result.bestService = isSearched ? meetTarget(parameters, demands, state, lookAhead, usual) : NaN;
  result.penalty = parameters.penalty;
  result.normalProduction = parameters.normalProduction;

  openStock(state, request);
  // A longer horizon gets its own induction, so that it cannot move the first quantity.
  const policy = induce(parameters, demands, state, lookAhead);
  const longer = length > lookAhead ? induce(parameters, demands, state, length) : policy;
  result.rows = project(longer, state, 0, horizon, length > lookAhead ? policy.decide(state) : NaN);
  result.foreseen = foresee(predictive, longer, state, result.rows.quantities, foreseen);

  result.lows = list<f64>(horizon);
  result.highs = list<f64>(horizon);
  for (let t = 0; t < horizon; t++) {
    const demand = predictive.total(t, 1, ANY_REGIME);
    result.lows.values[t] = demand.quantile(OUTSIDE_RANGE);
    result.highs.values[t] = demand.quantile(1 - OUTSIDE_RANGE);
  }
  return result;
}

/**
 * Sets the item's cost of a shortage. Service is measured from an ordinary start, so that the cost does not swing
 * with today's stock. Returns the service reached if that is short of the target, and otherwise NaN.
 */
function meetTarget(parameters: ItemParameters, demands: Demands, state: State, length: i32, usual: f64): f64 {
  const lead = parameters.leadTime;
  const periods = length - END_STAGES;
  const window = demands.mixture(demands.of(demands.windows, 0), state.probabilities);
  state.stock = parameters.bounded(window.quantile(parameters.criticalRatio) - window.mean);
  // On the mean path, every run would start from the same stock.
  const hasRuns = parameters.setupCost > 0 || parameters.minOrder > usual || parameters.multiple > usual;
  // Where there are periods to spare, the first only let stock settle.
  const first = min(max(periods - MEASURED, 0), MEASURED);
  let later = state.probabilities;
  for (let t = 0; t < lead; t++, later = demands.advance(later)) state.due[t] = demands.mean(demands.singles, t, later);
  const search = ServiceSearch.open(parameters, usual);
  let service: f64;
  do {
    const top = stackTop();
    const policy = induce(parameters, demands, state, length);
    const paths = hasRuns && policy.needsArrival ? SAMPLE_PATHS : 1;
    let missed: f64 = 0;
    let total: f64 = 0;
    for (let path = 0; path < paths; path++) {
      const mark = stackTop();
      const rows = project(policy, state, lead, periods, NaN, null, paths > 1 ? path : -1);
      for (let t = 0, chances = later; t < periods; t++, chances = demands.advance(chances)) {
        if (t < first) continue;
        missed += parameters.fillRate > 0 ? rows.shortfalls.values[t] : rows.shortageChances.values[t];
        total += parameters.fillRate > 0 ? demands.mean(demands.singles, t + lead, chances) : 1;
      }
      setStackTop(mark);
    }
    service = total > 0 ? 1 - missed / total : 1;
    setStackTop(top);
  } while (search.advance(service));
  state.due.clear(lead);
  return search.isMet ? NaN : service;
}
