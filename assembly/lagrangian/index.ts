// Items that share resources: capacitated lot sizing by an augmented Lagrangian.
import { Predictive } from "../demand/predictive";
import { induce } from "../induction/backward";
import { ItemParameters } from "../induction/parameters";
import { Policy, State } from "../induction/policy";
import { Projection, project } from "../induction/projection";
import { openStock, Request, readDemands } from "../induction/schedule";
import { ROUNDING } from "../induction/table";
import { Allotment } from "../induction/walk";
import { create, Doubles, List, list, listOf, setStackTop, slice, stackTop, zeros } from "../memory";
import { DualProblem } from "./dual-problem";
import { meetFirmDemand } from "./firm-demand";
import { roomFor } from "./piecewise-cost";
import { Load, Resource } from "./resource";
import { Subproblem } from "./subproblem";

/** Resources are planned this far past the periods that matter, which then do not feel that later capacity is free. */
export const OVERHANG = 6;
/** A resource with room for a smallest run below this share of its capacity has no shadow price. */
const FULL = 0.999;
/** In periods of demand. The items that are cheapest to hold move several times as far as a resource's load does. */
const LEAST_LEEWAY: f64 = 3;
const LEEWAY_RATIO: f64 = 4;
/** Under a service target, firm demand that is not met costs this many times the dearest other shortage, or set-up. */
const FIRM_PRIORITY: f64 = 1000;
const PRICE_ROUNDS = 20;
/** Fewer items than this get more effort each, up to a limit: their errors do not average out. */
const FEW_ITEMS = 32;
/** Beyond this many periods, the effort falls in proportion. */
const FEW_PERIODS = 60;
const MOST_EFFORT = 8;
/** Groups small enough for this many fresh starts also repair after every round, and then swap runs in pairs. */
const EAGER_ATTEMPTS = 3;
const SWAPPING_ATTEMPTS = 5;
const SWAPPED_PERIODS = 12;

/** An item on shared resources. Its parameters have no figure left to settle. */
@final
@record
@unmanaged
export class SharedItem {
  predictive: Predictive;
  parameters: ItemParameters;
  request: Request;
  loads: List<Load>;
}

@final
@record
@unmanaged
export class Shares {
  /** By item, then by period, as in an `Allotment`. */
  quantities: List;
  limits: List;
  /** By resource, then by period. */
  prices: List;
}

/** Over `periods` decisions, or over the item's own look-ahead if that is longer and `isWhole`. */
function solve(shared: SharedItem, state: State, periods: i32, isWhole: bool): Policy {
  const request = shared.request;
  const demands = readDemands(shared.predictive, shared.parameters, request, max(periods, request.lookAhead), state);
  openStock(state, request);
  return induce(shared.parameters, demands, state, isWhole ? max(periods, request.lookAhead) : periods);
}

function isLumpy(parameters: ItemParameters, loads: List<Load>): bool {
  let hasSetups = parameters.setupCost > 0;
  for (let k = 0; k < loads.length; k++) hasSetups = hasSetups || loads.values[k].perRun > 0;
  return hasSetups || parameters.minOrder > parameters.multiple;
}

/** Infinite if there is none. */
function leastFirmDemand(request: Request): f64 {
  let least: f64 = Infinity;
  for (let t = 0; t < request.firmDemand.length; t++) {
    if (request.firmDemand.values[t] > 0) least = min(least, request.firmDemand.values[t]);
  }
  return least;
}

function loadPerUnit(shared: SharedItem): f64 {
  let load: f64 = 0;
  for (let k = 0; k < shared.loads.length; k++) load += shared.loads.values[k].perUnit;
  return load > 0 ? load : 1;
}

/** Adds an item at the quantities that it would choose alone. `dearest` is the highest cost of a shortage per unit of load. */
function enter(dual: DualProblem, item: i32, shared: SharedItem, dearest: f64): void {
  const periods = dual.periods;
  const parameters = shared.parameters;
  const loads = shared.loads;
  let displacement: f64 = 0;
  for (let k = 0; k < loads.length; k++) {
    displacement = max(displacement, dual.resources.values[loads.values[k].resource].displacement);
  }
  parameters.leeway = <i32>min(LEAST_LEEWAY + LEEWAY_RATIO * displacement, <f64>periods);
  const subproblem = Subproblem.open(parameters, periods);
  const quantities = dual.quantities.from(item * periods);
  const top = stackTop();
  const state = create<State>();
  const firmPenalty =
    FIRM_PRIORITY * (dearest * loadPerUnit(shared) + parameters.setupCost / leastFirmDemand(shared.request));
  subproblem.trace(solve(shared, state, periods, true), state, firmPenalty, quantities);
  subproblem.keep(top);
  dual.subproblems[item] = subproblem;
  dual.loads[item] = loads;

  let made: f64 = 0;
  let demand: f64 = 0;
  for (let t = 0; t < periods; t++) {
    made += quantities[t] / <f64>periods;
    demand += subproblem.legs[t].demand / <f64>periods;
  }
  const usual = max(made, demand);
  for (let k = 0; k < loads.length; k++) {
    const load = loads.values[k];
    const resource = dual.resources.values[load.resource];
    const usualLoad = load.of(usual);
    resource.usual += usualLoad;
    resource.squares += usualLoad * usualLoad;
    resource.holding += parameters.holdingCost * usual;
    resource.grain = max(resource.grain, load.perRun + load.perUnit * max(parameters.minOrder, parameters.multiple));
  }
}

/** What each item could make if it had all of the spare capacity. A run that is not planned is not started. */
function limitsOf(dual: DualProblem): List {
  const periods = dual.periods;
  const limits = listOf<f64>(dual.quantities, dual.count * periods);
  for (let item = 0; item < dual.count; item++) {
    const top = stackTop();
    const parameters = dual.subproblems[item].parameters;
    const loads = dual.loads[item];
    dual.book(item, -1);
    for (let t = 0, k = item * periods; t < periods; t++, k++) {
      if (limits.values[k] === 0 && isLumpy(parameters, loads)) continue;
      const most = parameters.lots(t, roomFor(parameters, loads, dual.resources, t)).most;
      if (most > limits.values[k] * (1 + ROUNDING)) limits.values[k] = most;
    }
    dual.book(item, 1);
    setStackTop(top);
  }
  return limits;
}

/** The items' floors must fit the resources, and each predictive distribution must cover `periods` and the lead time. */
export function shareResources(items: List<SharedItem>, resources: List<Resource>, periods: i32): Shares {
  const count = items.length;
  const dual = create<DualProblem>();
  dual.periods = periods;
  dual.resources = resources;
  dual.count = count;
  dual.subproblems = slice<Subproblem>(count);
  dual.loads = slice<List<Load>>(count);
  dual.quantities = slice<f64>(count * periods);
  let dearest: f64 = 0;
  for (let k = 0; k < count; k++)
    dearest = max(dearest, items.values[k].parameters.penalty / loadPerUnit(items.values[k]));
  for (let item = 0; item < count; item++) enter(dual, item, items.values[item], dearest);
  for (let k = 0; k < resources.length; k++) {
    const resource = resources.values[k];
    resource.used = zeros(periods);
    resource.prices = zeros(periods);
    resource.quotes = zeros(periods);
    if (resource.squares === 0) resource.usual = resource.squares = resource.holding = 1;
  }

  const shares = create<Shares>();
  const alone = listOf<f64>(dual.quantities, count * periods);
  shares.quantities = list<f64>(count * periods);
  shares.prices = list<f64>(resources.length * periods);
  shares.prices.values.clear(shares.prices.length);
  const effort = min(max((FEW_ITEMS * FEW_PERIODS) / max(periods, FEW_PERIODS) / count, 1), MOST_EFFORT);
  let hasLots = false;
  for (let k = 0; k < count; k++) {
    hasLots = hasLots || items.values[k].parameters.multiple > 0 || isLumpy(items.values[k].parameters, dual.loads[k]);
  }
  // Lots fit together by luck as much as by price, so they gain from fresh starts; a convex problem, from more rounds.
  const attempts = hasLots ? effort : 1;
  dual.best = shares.quantities.values;
  dual.least = Infinity;
  for (let attempt = 0; attempt < attempts; attempt++) {
    dual.quantities.copyFrom(alone.values, alone.length);
    dual.solve(attempt, (PRICE_ROUNDS * effort) / attempts, attempts >= EAGER_ATTEMPTS, shares.prices.values);
  }
  if (attempts >= SWAPPING_ATTEMPTS) dual.swapRuns(min(periods - OVERHANG, SWAPPED_PERIODS));
  dual.quantities = shares.quantities.values;
  meetFirmDemand(dual);
  dual.tally();
  for (let k = 0; k < shares.prices.length; k++) {
    const resource = resources.values[k / periods];
    const capacity = resource.capacities.values[k % periods];
    shares.prices.values[k] /= <f64>attempts;
    if (resource.used[k % periods] + resource.grain < capacity * FULL) shares.prices.values[k] = 0;
  }
  shares.limits = limitsOf(dual);
  return shares;
}

/** The rows of an item's schedule, for the quantities and limits that `shareResources` gave it in `span` periods. */
export function allottedRows(shared: SharedItem, quantities: Doubles, limits: Doubles, span: i32): Projection {
  const allotment = create<Allotment>();
  allotment.quantities = quantities;
  allotment.limits = limits;
  const state = create<State>();
  const horizon = shared.request.horizon;
  shared.parameters.leeway = 1;
  const judged = shared.parameters.promised > 0 ? span : 0;
  return project(solve(shared, state, max(horizon, judged) + 1, false), state, horizon, judged, NaN, allotment);
}
