// Which levels each stage of a schedule tabulates. `Table.beyond` extends costs past them.
import { Distribution } from "../demand/distribution";
import { create, Doubles, Slice, slice, zeros } from "../memory";
import { levelFilling } from "./misses";
import { Policy, State } from "./policy";
import { ROUNDING, Table } from "./table";

/** Points to a standard deviation of one period's demand. The nearest point then costs about 0.1% more than the best level. */
const POINTS_PER_DEVIATION = 6;
/** The step is widened until a Bellman step takes about this many products for each regime. */
const MOST_WORK = 30000;
/** An item on a tight line is solved at many prices, so it gets fewer levels, unless certain demand can be followed exactly. */
const MOST_SHARED_LEVELS = 160;
/** What choosing a quantity costs at each level, counted in products. */
const CHOICE_WORK = 24;

/** The largest amount that goes evenly into both, up to rounding. */
function commonUnit(one: f64, other: f64): f64 {
  const noise = ROUNDING * max(one, other);
  while (other > noise) {
    const rest = abs(one - other * nearest(one / other));
    one = other;
    other = rest;
  }
  return one;
}

@final
@unmanaged
export class Lattice {
  private policy: Policy;
  /** Each of these is by stage. The level that suits one period alone is always a point, so that a plain item's answer is exact. */
  targets: Doubles;
  /** How far each lies above the mean of the levels that knowing the previous period's regime would give. */
  hedges: Doubles;
  /** Of the period whose demand lowers the level. */
  means: Doubles;
  private deviations: Doubles;
  private lows: Doubles;
  private highs: Doubles;
  /** The standard deviation of the first demand that is uncertain, over one period and over all that a level covers. */
  private deviation: f64;
  private coveredDeviation: f64;
  /** The highest of `means`. */
  private busiest: f64;
  /** The widest range of any period's demand. */
  private spread: f64;
  /** A unit that goes into every certain demand, and into capacity in those periods; 0 if none is certain. */
  private certainUnit: f64;
  private certainStages: i32;

  static open(policy: Policy, state: State): Lattice {
    const lattice = create<Lattice>();
    const length = policy.length;
    lattice.policy = policy;
    lattice.targets = zeros(length);
    lattice.hedges = zeros(length);
    lattice.means = zeros(length);
    lattice.deviations = zeros(length);
    lattice.lows = zeros(length);
    lattice.highs = zeros(length);
    lattice.surroundTargets(state.probabilities);
    if (policy.demands.regimes > 1) lattice.measureHedges(state.probabilities);
    if (policy.parameters.isCapacitatedOrSmoothed) lattice.allowBuildingAhead();
    if (policy.parameters.leeway > 0) lattice.allowSharing();
    lattice.follow(state);
    return lattice;
  }

  /** The level that suits the decision in period `t` alone. `covered` is its demand, mixed by these probabilities. */
  private myopicLevel(t: i32, covered: Distribution, probabilities: Doubles): f64 {
    const parameters = this.policy.parameters;
    const demands = this.policy.demands;
    if (parameters.fillRate === 0) return covered.quantile(parameters.criticalRatio);
    const before = this.policy.isOnHand
      ? Distribution.certain(0)
      : demands.mixture(demands.of(demands.leads, t), probabilities);
    return levelFilling(parameters.fillRate, covered, before);
  }

  private measureHedges(previous: Doubles): void {
    const demands = this.policy.demands;
    const delay = this.policy.isOnHand ? this.policy.parameters.leadTime : 0;
    for (let t = 1; t < this.policy.length; t++, previous = demands.advance(previous)) {
      const each = demands.of(this.policy.isOnHand ? demands.singles : demands.windows, t + delay);
      this.hedges[t] = this.targets[t];
      for (let regime = 0; regime < demands.regimes; regime++) {
        let chances = demands.transition.from(regime * demands.regimes);
        for (let k = 0; k < delay; k++) chances = demands.advance(chances);
        const level = this.myopicLevel(t, demands.mixture(each, chances), chances);
        this.hedges[t] -= previous[regime] * level;
        this.highs[t] = max(this.highs[t], level);
      }
    }
  }

  /** Room around each regime's newsvendor level for the demand's spread, and for a lot. */
  private surroundTargets(probabilities: Doubles): void {
    const parameters = this.policy.parameters;
    const demands = this.policy.demands;
    const delay = this.policy.isOnHand ? parameters.leadTime : 0;
    let earlier = probabilities;
    for (let k = 0; k < delay; k++) probabilities = demands.advance(probabilities);
    for (let t = 0; t < this.policy.length; t++, probabilities = demands.advance(probabilities)) {
      const singles = demands.of(demands.singles, t + delay);
      const each = this.policy.isOnHand ? singles : demands.of(demands.windows, t);
      const covered = demands.mixture(each, probabilities);
      const deviation = Math.sqrt(covered.variance);
      let low = this.myopicLevel(t, covered, probabilities);
      this.targets[t] = low;
      let high = low;
      let least: f64 = Infinity;
      const mean = demands.mean(demands.singles, t + delay, probabilities);
      this.means[t] = mean;
      for (let regime = 0; regime < demands.regimes; regime++) {
        const single = singles[regime];
        low = min(low, each[regime].quantile(min(parameters.criticalRatio, 0.01)));
        high = max(high, each[regime].quantile(parameters.criticalRatio));
        least = min(least, single.quantile(demands.tail));
        this.spread = max(this.spread, demands.widening * (single.quantile(1 - demands.tail) - least));
      }
      this.deviations[t] = Math.sqrt(demands.variance(demands.singles, t + delay, probabilities));
      this.lows[t] = low - deviation;
      // What is on hand when a quantity arrives is uncertain too.
      const window = delay > 0 ? max(deviation, Math.sqrt(demands.variance(demands.windows, t, earlier))) : deviation;
      this.highs[t] = high + 2 * window;
      earlier = demands.advance(earlier);
      this.busiest = max(this.busiest, mean);
      if (deviation <= ROUNDING * mean) {
        const most = parameters.lots(t).most;
        this.certainStages++;
        this.certainUnit = commonUnit(commonUnit(mean, this.certainUnit), most < Infinity ? most : 0);
      } else if (this.coveredDeviation === 0) {
        this.deviation = this.deviations[t];
        this.coveredDeviation = window;
      }
    }
    const economic = parameters.economicLot(this.busiest);
    const lot = max(1.5 * economic, parameters.minOrder) + parameters.multiple;
    for (let t = 0; t < this.policy.length; t++) {
      // The lowest pack's worth of levels stands for all below it, so none of them may be a target.
      this.lows[t] -= lot * (1 - parameters.criticalRatio) + parameters.multiple;
      // A least run that starts above the target must be costed too, or it may look cheap.
      this.highs[t] += max(lot, 2 * parameters.minOrder + parameters.multiple);
    }
  }

  /** Room for the stock that later periods need made earlier, and for the wandering of stock that is slow to correct. */
  private allowBuildingAhead(): void {
    const parameters = this.policy.parameters;
    const length = this.policy.length;
    let average: f64 = 0;
    for (let t = 0; t < length; t++) average += this.means[t] / <f64>length;
    let needed: f64 = -Infinity;
    for (let t = length - 1; t >= 0; t--) {
      const lots = parameters.lots(t);
      const rate = parameters.productionCost > 0 ? min(lots.most, average) : lots.most;
      const deviation = this.deviations[t];
      // A random walk with this drift seldom strays further than four times its variance over the drift.
      const drift = max(0, min(rate - this.means[t], lots.mayIdle ? Infinity : this.means[t] - lots.least));
      const wander = deviation > 0 ? deviation * min(2 * Math.sqrt(<f64>length), (4 * deviation) / drift) : 0;
      this.lows[t] -= wander;
      this.highs[t] = max(this.highs[t] + wander, needed + this.means[t]);
      needed = this.highs[t] - rate;
    }
  }

  /** Room for making later periods' demand now, and for owing earlier periods'. */
  private allowSharing(): void {
    const length = this.policy.length;
    const leeway = this.policy.parameters.leeway;
    for (let t = 0; t < length; t++) {
      for (let k = t + 1; k <= min(t + leeway, length - 1); k++) this.highs[t] += this.means[k];
      for (let k = max(t - leeway / 2, 0); k <= t; k++) this.lows[t] -= this.means[k];
    }
  }

  /** Room for where the present stock and each stage's levels lead, and none for what cannot be reached. */
  private follow(state: State): void {
    const policy = this.policy;
    const parameters = policy.parameters;
    const lowest = policy.isOnHand ? -parameters.maxBacklog : -Infinity;
    let level = policy.position(state);
    if (policy.isOnHand) {
      for (let k = 0; k < parameters.leadTime; k++)
        level -= policy.demands.mean(policy.demands.singles, k, state.probabilities);
    }
    // Far from its target, the best quantity is the least or the most, unless production has a rising cost.
    const isSmoothed = parameters.productionCost > 0;
    let low = isSmoothed || parameters.leeway > 0 ? level : Infinity;
    let high = isSmoothed ? level : -Infinity;
    let reach = level + 4 * this.coveredDeviation;
    for (let t = 0; t < policy.length; t++) {
      const lots = parameters.lots(t);
      const inflow = t > 0 ? state.due[t + parameters.leadTime] : 0;
      const slowest = max(0, this.means[t] - this.deviations[t]);
      reach += inflow + lots.most;
      // What is sure to be made from the lowest level, and from the highest.
      let fromLow = parameters.leeway > 0 && t === 0 ? 0 : lots.most;
      let fromHigh = lots.forced;
      if (isSmoothed) {
        // A rising cost clears a backlog or a surplus only by degrees.
        fromHigh = min(fromLow, this.means[t]);
        fromLow = t > 0 ? fromHigh : 0;
      }
      low = min(this.lows[t], low + inflow + fromLow);
      high = max(this.highs[t], high + inflow + fromHigh);
      high = min(high, max(reach, this.targets[t] + 2 * this.coveredDeviation));
      high = min(
        high,
        this.highs[t] + 2 * this.spread + min(parameters.storage, 2 * <f64>policy.length * this.busiest),
      );
      this.lows[t] = low = max(low, lowest);
      this.highs[t] = high;
      low -= this.means[t];
      high -= this.means[t];
      reach = max(reach - slowest, lowest);
    }
  }

  /** One table for each stage. */
  tables(): Slice<Table> {
    const policy = this.policy;
    const pack = policy.parameters.multiple;
    let range: f64 = 0;
    let scale: f64 = 0;
    for (let t = 0; t < policy.length; t++) {
      range = max(range, this.highs[t] - this.lows[t]);
      scale = max(scale, this.targets[t]);
    }
    if (range <= ROUNDING * scale && this.spread === 0) range = scale > 0 ? scale : 1;
    // The root of (range + spread) / step * (taps / step + CHOICE_WORK) = MOST_WORK.
    const half = (0.5 * CHOICE_WORK * (range + this.spread)) / MOST_WORK;
    // Certain demand has no spread to work through.
    const taps = this.spread * (1 - <f64>this.certainStages / <f64>policy.length);
    const finest = half + Math.sqrt(half * half + ((range + this.spread) * taps) / MOST_WORK);
    let step = finest;
    // It has corners instead, which a run or a capacity must find however wide the other periods' demand is.
    const hasCorners =
      this.certainUnit > 0 && (policy.parameters.setupCost > 0 || policy.parameters.leastCapacity < Infinity);
    if (!hasCorners) step = max(step, max(this.deviation, this.coveredDeviation / 4) / POINTS_PER_DEVIATION);
    if (policy.parameters.leeway > 0 && this.spread + pack + policy.parameters.setupCost > 0)
      step = max(step, range / MOST_SHARED_LEVELS);
    // Costs have corners at whole units and at certain demands, so a lattice through those is exact.
    const unit = commonUnit(commonUnit(pack, this.certainUnit), policy.demands.lot);
    if (unit >= (this.certainUnit > 0 ? finest : step / 2))
      step = policy.demands.lot > 0 ? unit : unit / ceil(unit / step);
    else if (pack >= step / 2) step = pack / ceil(pack / step);

    const tables = slice<Table>(policy.length);
    for (let t = 0; t < policy.length; t++) {
      const below = ceil((this.targets[t] - this.lows[t]) / step - ROUNDING) + 1;
      const above = max(0, ceil((this.highs[t] - this.targets[t]) / step - ROUNDING)) + 1;
      tables[t] = Table.open(policy.demands.regimes, this.targets[t] - below * step, step, <i32>(below + above) + 1);
      tables[t].setCycle(pack);
    }
    return tables;
  }
}
