// A service target, as a constraint on each stage of the induction: no quantity may leave an excess of misses above 0.
import { Distribution } from "../demand/distribution";
import { copyOf, create, Doubles, Slice } from "../memory";
import { Demands } from "./demands";
import { minimise } from "./minimum";
import { chargeByShortfall, excessMisses, isKnown } from "./misses";
import { ItemParameters, Lots } from "./parameters";
import { bestRun, isCheaper } from "./quantity";
import { ROUNDING, Table } from "./table";

/** A run may be put off until that would leave an excess of this share of a period's demand. */
const SLACK = 0.75;
/** About the most safety stock that must fit in storage beside a run. */
const SAFETY_DEVIATIONS: f64 = 3;
/** Under a quadratic cost, a decision answers for later periods too: each by this share of the one before. */
const FADING = 0.9;
/** An excess of this share of a period's demand, or of a step, is put down to rounding. */
const TOLERANCE = 1e-6;
/** In steps: the least quantity that counts as a run. */
const TRACE = 1e-6;

/**
 * Whether the quantity chosen in `period` lasts several. A lot is measured against the demand of a period that has
 * any, or every sparse item would have runs.
 */
export function hasRuns(parameters: ItemParameters, demands: Demands, period: i32): bool {
  const singles = demands.of(demands.singles, period + parameters.leadTime);
  let mean: f64 = 0;
  let variance: f64 = 0;
  for (let regime = 0; regime < demands.regimes; regime++) {
    mean += singles[regime].mean / <f64>demands.regimes;
    variance += singles[regime].variance / <f64>demands.regimes;
  }
  const lot = min(parameters.usualLot(mean), parameters.lastCapacity);
  return variance > 0 && lot * mean > mean * mean + variance;
}

@final
@unmanaged
export class Target {
  /** By the level after the decision: the excess in the period of its arrival. */
  own: Table;
  /** The same, plus that of later periods until a run can make up for it. */
  excess: Table;
  /** The mean in the period of arrival. */
  demand: f64;
  isCertain: bool;
  /** Whether stock serves only in whole steps. */
  isCounted: bool;
  /** Whether `own` may cross 0 between two points. Otherwise the lattice goes through the level at which it does. */
  isInterpolated: bool;
  /** Whether one run lasts several periods, which then meet the target on average. */
  private hasRuns: bool;
  /** The excess up to which a run may be put off. */
  slack: f64;
  /** Whether a quadratic cost spreads each correction over several periods, which meet it on average too. */
  isSmoothed: bool;
  /** The levels at which the period is expected to open with no stock, and to close with its storage full. */
  private empty: f64;
  private full: f64;
  /** The row in hand, and the least level that meets the target in the period of arrival. */
  private row: i32;
  private least: f64;
  /** The last answer of `lift`, which holds for all levels from the one asked about. */
  private asked: f64;
  private lifted: f64;

  /** For the decision in `period`. It also brings that stage's `costs` into line with a fill rate. */
  static open(parameters: ItemParameters, demands: Demands, period: i32, isOnHand: bool, costs: Table): Target {
    const target = create<Target>();
    const singles = demands.of(demands.singles, period + parameters.leadTime);
    const covered = isOnHand ? singles : demands.of(demands.windows, period);
    let before: Slice<Distribution> | null = null;
    if (!isOnHand) before = demands.of(demands.leads, period);
    if (parameters.fillRate > 0) chargeByShortfall(parameters, covered, before, costs);

    let demand: f64 = 0;
    let total: f64 = 0;
    for (let regime = 0; regime < demands.regimes; regime++) {
      demand += singles[regime].mean / <f64>demands.regimes;
      total += covered[regime].mean / <f64>demands.regimes;
    }
    target.demand = demand;
    target.own = excessMisses(parameters, covered, before, demand, costs);
    target.excess = costs.blank(costs.rows);
    target.excess.values.copyFrom(target.own.values, costs.rows * costs.count);
    target.isCertain = isKnown(covered, demands.regimes) && demand > 0;
    target.isCounted = demands.lot >= costs.step * (1 - ROUNDING);
    target.hasRuns = hasRuns(parameters, demands, period);
    if (target.hasRuns) {
      const lot = parameters.usualLot(demand);
      // A run that storage cuts short cannot be made longer to earn what the wait before it cost.
      const isCramped = lot + SAFETY_DEVIATIONS * Math.sqrt(covered[0].variance) > parameters.storage;
      const earned = (1 - parameters.promised) * min(lot, parameters.storage);
      target.slack = isCramped ? min(earned, SLACK * demand) : SLACK * demand;
    }
    target.isSmoothed = parameters.productionCost > 0 && !target.isCertain;
    target.empty = total - demand;
    target.full = total + parameters.storage;
    return target;
  }

  get tolerance(): f64 {
    return TOLERANCE * max(this.demand, this.own.step);
  }

  /** The same target, with its tables as a decision sees them. */
  with(own: Table, excess: Table): Target {
    const target = copyOf(this);
    target.own = own;
    target.excess = excess;
    return target;
  }

  /** As expected over regimes with these probabilities. */
  over(probabilities: Doubles): Target {
    return this.with(this.own.combine(1, probabilities, 0, 1), this.excess.combine(1, probabilities, 0, 1));
  }

  /** The least level that the first row is content with, if later periods can look after themselves. */
  get reorderLevel(): f64 {
    const least = this.myopicLevel(0);
    return this.hasRuns ? min(least, this.empty + this.demand - this.slack) : least;
  }

  /** The least level that leaves no excess in the period of arrival. */
  private myopicLevel(row: i32): f64 {
    const own = this.own;
    const values = own.row(row);
    let k = own.count - 1;
    while (k >= 0 && values[k] <= this.tolerance) k--;
    if (k < 0) return -Infinity;
    return this.isInterpolated && k + 1 < own.count ? crossing(own, row, k) : own.level(k + 1);
  }

  private select(row: i32): void {
    this.row = row;
    this.least = this.isSmoothed ? min(this.myopicLevel(row), this.empty + this.own.step) : this.myopicLevel(row);
    this.lifted = -Infinity;
  }

  /** The first level from this one up that leaves no excess, as far as storage and the table go. */
  private lift(level: f64): f64 {
    level = max(level, this.least);
    if (level >= this.asked && level <= this.lifted) return this.lifted;
    const excess = this.excess;
    const tolerance = this.tolerance;
    if (level >= min(this.full, excess.end) || excess.at(this.row, level) <= tolerance) return level;
    let k = <i32>max(floor((level - excess.start) / excess.step), 0);
    while (k + 2 < excess.count && excess.row(this.row)[k + 1] > tolerance) k++;
    this.asked = level;
    this.lifted = min(this.isCounted ? excess.level(k + 1) : max(crossing(excess, this.row, k), level), this.full);
    return this.lifted;
  }

  private mayWait(level: f64): bool {
    const reached = level + ROUNDING * this.own.step;
    const isEmpty = level <= this.empty + ROUNDING * this.own.step;
    if (reached < this.least && (isEmpty || !this.hasRuns)) return false;
    return reached >= this.full || this.excess.at(this.row, reached) <= this.slack + this.tolerance;
  }

  /** Writes the row in hand of `after` to `out`, with no level cheaper than the one that the target would lift it to. */
  private price(after: Table, out: Table): void {
    for (let k = 0; k < after.count; k++) {
      const lifted = this.lift(after.level(k));
      const value = after.row(this.row)[k];
      out.row(this.row)[k] = lifted > after.level(k) ? max(value, after.at(this.row, lifted)) : value;
    }
  }

  /** The cheaper of waiting, if the target lets the item wait, and of `run` made large enough for the target. */
  private amend(after: Table, lots: Lots, level: f64, run: f64): f64 {
    const wanted = this.lift(level + run) - level;
    if (wanted > run + ROUNDING * after.step) run = lots.covering(wanted);
    if (!lots.mayIdle || !this.mayWait(level)) return run;
    const cost = lots.cost(run) + after.at(this.row, level + run);
    return isCheaper(cost, lots.cost(0) + after.at(this.row, level)) ? run : 0;
  }

  /** As `bestQuantity`, among the quantities that keep the target. */
  bestQuantity(after: Table, lots: Lots, level: f64): f64 {
    this.select(0);
    const priced = after.blank(1);
    this.price(after, priced);
    const quantity = this.amend(after, lots, level, bestRun(priced, lots.withoutIdling(TRACE * after.step), level));
    return quantity > TRACE * after.step ? quantity : min(quantity, lots.least);
  }

  /** As `minimise`, among the quantities that keep the target. Returns the excess that each level passes back. */
  minimise(after: Table, lots: Lots, costs: Table, quantities: Table): Table {
    const passed = costs.blank(costs.rows);
    const priced = after.blank(after.rows);
    for (let row = 0; row < costs.rows; row++) {
      this.select(row);
      this.price(after, priced);
    }
    minimise(priced, lots.withoutIdling(TRACE * after.step), costs, quantities);
    for (let row = 0; row < costs.rows; row++) {
      this.select(row);
      for (let k = 0; k < costs.count; k++) {
        const level = costs.level(k);
        const quantity = this.amend(after, lots, level, quantities.row(row)[k]);
        quantities.row(row)[k] = quantity;
        costs.row(row)[k] = lots.cost(quantity) + after.at(row, level + quantity);
        // A run starts a new account, and only what it could not make up for is owed by the one before.
        const excess = this.excess.at(row, level + quantity);
        passed.row(row)[k] = this.isSmoothed ? FADING * excess : quantity > 0 ? max(excess, 0) : excess;
      }
    }
    return passed;
  }
}

/** Where a row falls to 0 between points `k` and `k + 1`, or the second if it does not. */
function crossing(table: Table, row: i32, k: i32): f64 {
  const above = table.row(row)[k];
  const next = table.row(row)[k + 1];
  return next < 0 && above > 0 ? table.level(k) + (table.step * above) / (above - next) : table.level(k + 1);
}
