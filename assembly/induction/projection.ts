// What a policy leads to: the path on which demand meets its mean, and the service in each period.
import { Distribution } from "../demand/distribution";
import { ANY_REGIME } from "../demand/forecaster";
import { create, Doubles, List, list, Slice, setStackTop, slice, stackTop } from "../memory";
import { deplete, expectation, pointMass } from "./flow";
import { minimise } from "./minimum";
import { Outlook } from "./outlook";
import { Policy, State } from "./policy";
import { bestRun } from "./quantity";
import { shortageChances, shortfalls } from "./stock";
import { ROUNDING, Table } from "./table";

/** Service is judged over at least this many periods, since one run may cover several. */
const FEWEST_JUDGED = 12;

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
   * Where a limit holds an item with a target back: its service from the first arrival on, over the number of periods
   * that makes it worst. Otherwise NaN.
   */
  service: f64;
  servicePeriods: i32;
}

/** Quantities by period that take the place of a policy's. */
@final
@unmanaged
export class Allotment {
  quantities: Doubles;
  /** The most that could be made to get back to the planned level. If it is no more, the quantity is fixed. */
  limits: Doubles;
}

/** Follows a policy one decision at a time, on the path and in distribution. */
@final
@unmanaged
class Walk {
  policy: Policy;
  allotted: Allotment | null;
  state: State;
  /** The distribution of the level after the latest decision. */
  mass: Table;
  /** Of the demand so far. */
  variance: f64;
  /** In the period in which the latest quantity arrives. Units are measured only for a fill rate. */
  shortageChance: f64;
  shortfall: f64;

  /** Measures the service that follows the decision in `state`, whose quantity is not yet due. */
  measure(quantity: f64, outlook: Outlook | null): void {
    const policy = this.policy;
    const state = this.state;
    const stage = policy.stage(state.period);
    const step = stage.values.step;
    const level = outlook ? outlook.level : policy.position(state);
    // While the level is known more closely than the lattice can hold it, the path itself is the better guide.
    const isOnPath = this.variance <= 0.25 * step * step;
    this.mass = isOnPath
      ? pointMass(policy.demands.regimes, state.probabilities, level + quantity, step)
      : this.follow(level, quantity, outlook);
    this.variance += policy.demands.variance(policy.demands.singles, state.period, state.probabilities);

    const isFill = policy.parameters.fillRate > 0;
    const covered = outlook ? outlook.covered : stage.covered;
    if (outlook && !isOnPath) {
      const grid = outlook.rowsOn(stage.values);
      this.shortageChance = expectedAt(this.mass, outlook.expected(shortageChances(covered, grid)));
      if (isFill) this.shortfall = expectedAt(this.mass, outlook.expected(shortfalls(covered, null, grid)));
      return;
    }
    const mass = outlook ? outlook.plus(quantity).mass : this.mass;
    let before: Slice<Distribution> | null = null;
    if (!policy.isOnHand) before = policy.demands.of(policy.demands.leads, state.period);
    this.shortageChance = expectation(mass, shortageChances(covered, mass));
    if (isFill) this.shortfall = expectation(mass, shortfalls(covered, before, mass));
  }

  /**
   * From the distribution of the level after one decision, the distribution after the next, which makes `quantity` from
   * `level` on the path. With an outlook, a level is the expected stock on arrival, around which the stock keeps the
   * spread that it has on the path.
   */
  private follow(level: f64, quantity: f64, outlook: Outlook | null): Table {
    const demands = this.policy.demands;
    const period = this.state.period;
    const before = this.policy.stage(period - 1);
    const stage = before.next;
    const lots = stage.lots;
    const values = outlook ? outlook.expected(stage.values) : before.nextValues();
    let target = before.nextTarget();
    if (outlook && target) target = outlook.expectedTarget(stage.target!);
    // A policy without a target corrects the stages' quantity for choosing blind.
    if (outlook && !target && quantity > lots.least && quantity < lots.most) {
      values.start += quantity - bestRun(values, lots, level + stage.hedge);
    }

    const inflow = before.inflow;
    const anchor = values.start - inflow;
    const left = deplete(this.mass, demands, before.period, anchor, before.lowest - inflow, before.highest - inflow);
    left.start += inflow;
    const quantities = left.blank(values.rows);
    const allotted = this.allotted;
    if (allotted) {
      const limit = allotted.limits[period];
      const least = lots.mayIdle ? 0 : lots.least;
      for (let k = 0; k < quantities.rows * left.count; k++) {
        const wanted = level + quantity - left.level(k % left.count);
        quantities.values[k] = limit > quantity ? min(max(wanted, least), limit) : quantity;
      }
    } else if (target) target.minimise(values, lots, left.blank(values.rows), quantities);
    else minimise(values, lots, left.blank(values.rows), quantities);

    let low: f64 = Infinity;
    let high: f64 = -Infinity;
    const size = quantities.rows * left.count;
    const reached = quantities.values;
    for (let k = 0; k < size; k++) {
      reached[k] += left.level(k % left.count);
      low = min(low, reached[k]);
      high = max(high, reached[k]);
    }
    const start = left.start + left.step * (left.stepsTo(low) - 1);
    const after = Table.open(left.rows, start, left.step, <i32>((high - start) / left.step) + 2);
    for (let k = 0; k < left.rows * left.count; k++) after.deposit(k / left.count, reached[k % size], left.values[k]);
    return after.carriedBy(demands.transition);
  }
}

/** The expectation of a table of one row, which need not share the levels of `mass`. */
function expectedAt(mass: Table, values: Table): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < mass.rows * mass.count; k++) sum += mass.values[k] * values.at(0, mass.level(k % mass.count));
  return sum;
}

/** The chance of a shortage in a period before the first quantity arrives. */
function chanceBeforeArrival(policy: Policy, start: State, period: i32): f64 {
  const top = stackTop();
  let chance: f64;
  if (policy.isOnHand) {
    const outlook = policy.ahead(start, period);
    chance = expectation(outlook.mass, shortageChances(outlook.covered, outlook.mass));
  } else {
    let supply = start.stock;
    for (let t = 0; t <= period; t++) supply += start.due[t];
    chance = 1 - policy.demands.predictive!.total(0, period + 1, ANY_REGIME).cdf(supply);
  }
  setStackTop(top);
  return chance;
}

function probability(chance: f64): f64 {
  return min(max(chance, 0), 1);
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
    const quantity = allotted ? allotted.quantities[t] : t === 0 && !isNaN(first) ? first : policy.decide(state, outlook);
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
    if (t + 1 < FEWEST_JUDGED || asked === 0 || 1 - missed / asked >= rows.service) continue;
    rows.service = probability(1 - missed / asked);
    rows.servicePeriods = t + 1;
  }
}
