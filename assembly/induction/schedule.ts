// From an item's predictive distribution and parameters to its schedule.
import { ANY_REGIME } from "../demand/forecaster";
import { Predictive } from "../demand/predictive";
import { create, List, list, zeros } from "../memory";
import { induce } from "./backward";
import { Demands } from "./demands";
import { allowForRuns, readPredictive } from "./from-predictive";
import { ItemParameters } from "./parameters";
import { Policy, State } from "./policy";
import { Projection, project } from "./projection";
import { shortageChances } from "./stock";
import { ROUNDING } from "./table";

/** The last stages feel the end of the horizon, so their quantities are never shown or measured. */
export const END_STAGES = 4;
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
  /** The standard deviation of each expected demand, as a share of it, or NaN for the default. */
  forecastError: f64;
  /** What that came to for the first of them, or 0. */
  @derived firstError: f64;
  /** Periods shown. */
  horizon: i32;
  /** The decisions that the first one looks at, itself included. */
  lookAhead: i32;
  /** The same, if the capacity turns out never to bind. */
  freeLookAhead: i32;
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
  normalProduction: f64;
  forecastError: f64;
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
    if (isNaN(request.expectedDemand.values[t])) continue;
    const error = predictive.expect(t, request.expectedDemand.values[t], request.forecastError);
    if (request.firstError === 0) request.firstError = error;
  }
  for (let t = 0; t < request.firmDemand.length; t++) {
    if (!isNaN(request.firmDemand.values[t])) predictive.fix(t, request.firmDemand.values[t]);
  }
  // To a target, a unit that is lost is no worse a miss than one that is owed.
  if (parameters.promised > 0) parameters.shortageCost = parameters.penalty;
  const demands = readPredictive(predictive, parameters, length, state);
  state.due = zeros(length + parameters.leadTime + 1);
  dropIdleCapacity(parameters, demands, request);
  allowForRuns(predictive, parameters, demands, usualDemand(demands, state, request), request.lookAhead - END_STAGES);
  return demands;
}

/** A capacity above any run that could be wanted is no limit, and must not change the lattice or the look-ahead. */
function dropIdleCapacity(parameters: ItemParameters, demands: Demands, request: Request): void {
  const least = parameters.leastCapacity;
  if (least < Infinity) {
    let highest = isNaN(parameters.normalProduction) ? 0 : parameters.normalProduction;
    for (let k = 0; k < request.lookAhead * demands.regimes; k++) {
      highest = max(highest, demands.windows[k].quantile(1 - demands.tail));
    }
    const lot = max(parameters.economicLot(highest), max(parameters.minOrder, parameters.minProduction));
    if (least < max(-request.inventory, 0) + highest + 2 * (lot + parameters.multiple)) return;
  }
  parameters.capacity.length = 1;
  parameters.capacity.values[0] = Infinity;
  request.lookAhead = request.freeLookAhead;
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
    const wanted = max(predictive.mean(t + parameters.leadTime), parameters.minProduction);
    quantities.values[t] = min(wanted, parameters.lots(t).most);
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
  const result = create<Scheduled>();
  const state = create<State>();
  const demands = readDemands(predictive, parameters, request, max(request.lookAhead, horizon + END_STAGES), state);
  const lookAhead = request.lookAhead;
  const length = max(lookAhead, horizon + END_STAGES);
  const usual = usualDemand(demands, state, request);
  if (isNaN(parameters.normalProduction)) {
    parameters.normalProduction = max(parameters.minProduction, min(usual, parameters.lots(lookAhead).most));
  }
  result.forecastError = request.firstError;
  result.normalProduction = parameters.normalProduction;

  openStock(state, request);
  // A longer horizon gets its own induction, so that it cannot move the first quantity.
  const policy = induce(parameters, demands, state, lookAhead);
  const longer = length > lookAhead ? induce(parameters, demands, state, length) : policy;
  // Only a limit can keep an item from its target.
  const isLimited = parameters.leastCapacity < Infinity || parameters.storage < Infinity;
  const judged = parameters.promised > 0 && isLimited ? lookAhead - END_STAGES : 0;
  result.rows = project(longer, state, horizon, judged, length > lookAhead ? policy.decide(state) : NaN);
  result.penalty = impliedPenalty(policy, state);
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
 * The cost of a shortage that would give about the same fill rate. Runs spread the level evenly over a lot, and the
 * newsvendor's ratio is the chance of being in stock over those levels.
 */
function impliedPenalty(policy: Policy, state: State): f64 {
  const parameters = policy.parameters;
  const stage = policy.stages[0];
  const target = stage.target;
  if (!target || parameters.fillRate === 0) return parameters.penalty;
  const own = target.own.combine(1, state.probabilities, 0, 1);
  const chances = shortageChances(stage.covered, stage.values).combine(1, state.probabilities, 0, 1);
  const width = <i32>min(max(nearest(parameters.usualLot(target.demand) / own.step), 1), <f64>own.count);
  // A window of that many levels slides down from the top for as long as it meets the target.
  const last = own.count - 1;
  let excess = <f64>width * own.values[last];
  let chance = chances.values[last];
  for (let entering = last - 1; entering >= 0; entering--) {
    const leaving = min(entering + width, last);
    excess += own.values[entering] - own.values[leaving];
    if (excess > target.tolerance) break;
    chance += (chances.values[entering] - chances.values[leaving]) / <f64>width;
  }
  return chance > ROUNDING && chance < 1 - ROUNDING
    ? (parameters.holdingCost * (1 - chance)) / chance
    : parameters.penalty;
}
