// The distribution of stock under a policy that decides anew each period, and the service that it gives.
import { Distribution } from "../demand/distribution";
import { copyOf, Doubles, listOf, Slice } from "../memory";
import { Demands } from "./demands";
import { deplete, expectation, pointMass } from "./flow";
import { minimise } from "./minimum";
import { Outlook } from "./outlook";
import { Policy, State } from "./policy";
import { bestRun } from "./quantity";
import { shortageChances, shortfalls } from "./stock";
import { ROUNDING, Table } from "./table";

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
export class Walk {
  policy: Policy;
  allotted: Allotment | null;
  state: State;
  /** The distribution of the level after the latest decision. */
  mass: Table;
  /** Of the demand so far. */
  variance: f64;
  /** In the period in which the latest quantity arrives. Units are measured for a fill rate or with an outlook. */
  shortageChance: f64;
  shortfall: f64;

  /** Measures the service that follows the decision in `state`, whose quantity is not yet due. */
  measure(quantity: f64, outlook: Outlook | null): void {
    const policy = this.policy;
    const state = this.state;
    const stage = policy.stage(state.period);
    const step = stage.values.step;
    const level = outlook ? outlook.level : policy.position(state);
    // While the level is known more closely than the lattice can hold it, the path itself is the better guide. That
    // is not so where it stands for the mean of the regimes' levels.
    const isOnPath = this.variance <= 0.25 * step * step && abs(stage.hedge) <= ROUNDING * step;
    this.mass = isOnPath
      ? pointMass(policy.demands.regimes, state.probabilities, level + quantity, step)
      : this.follow(level, quantity, outlook);
    this.variance += policy.demands.variance(policy.demands.singles, state.period, state.probabilities);

    if (outlook && !isOnPath) {
      const covered = outlook.covered;
      const grid = outlook.rowsOn(stage.values);
      this.shortageChance = expectedAt(this.mass, outlook.expected(shortageChances(covered, grid)));
      this.shortfall = expectedAt(this.mass, outlook.expected(shortfalls(covered, null, grid)));
      return;
    }
    if (!outlook && isOnPath && policy.isBounded && !policy.isOnHand) {
      outlook = policy.ahead(state, policy.parameters.leadTime);
    }
    const mass = outlook ? outlook.plus(quantity).mass : this.mass;
    const covered = outlook ? outlook.covered : stage.covered;
    let before: Slice<Distribution> | null = null;
    if (!outlook && !policy.isOnHand) before = policy.demands.of(policy.demands.leads, state.period);
    this.shortageChance = expectation(mass, shortageChances(covered, mass));
    if (outlook || policy.parameters.fillRate > 0)
      this.shortfall = expectation(mass, shortfalls(covered, before, mass));
  }

  /**
   * What moves the expected stock on arrival from one decision to the next: the mean demand that the lead time takes
   * in, and the surprise in the period that has passed. Lost sales lessen both, since a shortage wipes out what went before.
   */
  private drawn(passed: i32): Demands {
    const demands = this.policy.demands;
    const parameters = this.policy.parameters;
    const isLost = parameters.maxBacklog === 0;
    const drawn = Demands.open(demands.regimes, demands.transition, 1);
    drawn.tail = demands.tail;
    let kept: f64 = 1;
    for (let k = 0; k <= parameters.leadTime && isLost; k++) kept *= Math.sqrt(probability(1 - this.shortageChance));
    for (let regime = 0; regime < demands.regimes; regime++) {
      const surprise = copyOf(demands.of(demands.singles, passed)[regime]);
      surprise.values = listOf(surprise.values, surprise.size).values;
      const mean = demands.of(demands.singles, passed + parameters.leadTime)[regime].mean;
      drawn.singles[regime] = surprise.stretch(kept, mean - kept * surprise.mean - (isLost ? this.shortfall : 0));
    }
    return drawn;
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
    let target = stage.target;
    if (target) target = outlook ? outlook.expectedTarget(target) : before.nextTarget();
    // A policy without a target corrects the stages' quantity for choosing blind.
    if (outlook && !target && quantity > lots.least && quantity < lots.most) {
      values.start += quantity - bestRun(values, lots, level + stage.hedge);
    }

    const drawn = outlook ? this.drawn(period - 1) : demands;
    const inflow = before.inflow;
    const anchor = values.start - inflow;
    const left = deplete(this.mass, drawn, before.period, anchor, before.lowest - inflow, before.highest - inflow);
    left.start += inflow;
    const quantities = left.blank(values.rows);
    const allotted = this.allotted;
    if (allotted) {
      const limit = allotted.limits[period];
      for (let k = 0; k < quantities.rows * left.count; k++) {
        const wanted = level + quantity - left.level(k % left.count);
        quantities.values[k] = limit > quantity ? min(max(wanted, lots.forced), limit) : quantity;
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

/** Rounding may take a sum of chances past either end. */
export function probability(chance: f64): f64 {
  return min(max(chance, 0), 1);
}
