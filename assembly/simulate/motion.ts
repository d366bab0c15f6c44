import { create, Doubles, slice } from "../memory";
import { Problem, Shape } from "../model/problem";
import { Plan } from "../plan/plan";
import { Form } from "../plan/solution";

export enum Kind {
  /** One good that moves by itself, given the regime. */
  Line = 0,
  /** Goods alike in a ball. Those not watched are two coordinates: their length, and a direction across it. */
  Radial = 1,
  /** A coordinate per good. */
  Coupled = 2,
}

export function norm(point: Doubles, size: i32): f64 {
  let squared: f64 = 0;
  for (let k = 0; k < size; k++) squared += point[k] * point[k];
  return sqrt(squared);
}

/**
 * Goods that must be stepped together, and what the plan does with them. Points are states. The drift and the costs
 * come from the policy and the model alone; `value`, `slopes` and `jumpRate` read the plan's expected cost.
 */
@final
@unmanaged
export class Motion {
  plan: Plan;
  problem: Problem;
  kind: Kind;
  /** The good of coordinate 0. */
  good: i32;
  size: i32;
  /** How many goods the last two coordinates stand for. */
  hidden: i32;
  lower: Doubles;
  upper: Doubles;
  /** The cost rates at the point last given to `drift`. */
  production: f64;
  holding: f64;
  /** For a radial motion, the line through the centre; otherwise this motion. */
  section: Motion;
  private stocks: Doubles;
  private probe: Doubles;
  private nearby: Doubles;

  static create(plan: Plan, kind: Kind, good: i32, size: i32): Motion {
    const motion = create<Motion>();
    const problem = plan.problem;
    motion.plan = plan;
    motion.problem = problem;
    motion.kind = kind;
    motion.good = good;
    motion.size = size;
    motion.lower = slice<f64>(size);
    motion.upper = slice<f64>(size);
    motion.stocks = slice<f64>(size);
    motion.probe = slice<f64>(size);
    motion.nearby = slice<f64>(size);
    for (let k = 0; k < size; k++) {
      motion.lower[k] = problem.state(problem.lower.forGood(good + k));
      motion.upper[k] = problem.state(problem.upper.forGood(good + k));
    }
    motion.section = kind === Kind.Radial ? Motion.create(plan, Kind.Line, 0, 1) : motion;
    return motion;
  }

  @inline
  get isRound(): bool {
    return this.problem.isBall && this.kind !== Kind.Line;
  }

  @inline
  get isUnbounded(): bool {
    return this.problem.shape === Shape.Unbounded;
  }

  volatility(regime: i32, coordinate: i32): f64 {
    return this.problem.regimes[regime].volatility.forGood(this.good + coordinate);
  }

  /** The production at which a coordinate has no drift. */
  balance(regime: i32, coordinate: i32): f64 {
    const own = this.problem.regimes[regime];
    const good = this.good + coordinate;
    return own.demand.forGood(good) + (this.problem.geometric ? 0.5 * own.covariance(good, good) : 0);
  }

  /** Moves a point to the nearest one within the limit. */
  confine(point: Doubles): void {
    const shrink = this.isRound ? min(1, this.upper[0] / norm(point, this.size)) : 1;
    for (let k = 0; k < this.size; k++) point[k] = max(this.lower[k], min(point[k] * shrink, this.upper[k]));
  }

  private stocksAt(point: Doubles): Doubles {
    if (!this.problem.geometric) return point;
    for (let k = 0; k < this.size; k++) this.stocks[k] = Math.exp(point[k]);
    return this.stocks;
  }

  /** Writes the drift, and sets `production` and `holding`. */
  drift(regime: i32, point: Doubles, drift: Doubles): void {
    const own = this.problem.regimes[regime];
    if (this.kind === Kind.Radial) {
      const section = this.section;
      const distance = norm(point, this.size);
      this.probe[0] = distance;
      section.drift(regime, this.probe, drift);
      const pull = distance > 0 ? drift[0] / distance : 0;
      for (let k = 0; k < this.size; k++) drift[k] = pull * point[k];
      this.production = section.production;
      this.holding = section.holding;
      return;
    }
    const stocks = this.stocksAt(point);
    if (this.kind === Kind.Line) {
      drift[0] = this.plan.policy.lineProduction(this.good, regime, point[0]);
      this.holding = own.holding.curve(this.good).at(stocks[0]);
    } else {
      this.plan.policy.production(regime, stocks, drift);
      this.holding = own.holding.at(stocks);
    }
    let production: f64 = 0;
    for (let k = 0; k < this.size; k++) {
      const off = drift[k] - own.productionTarget.forGood(this.good + k);
      production += own.productionCost.forGood(this.good + k) * off * off;
      drift[k] -= this.balance(regime, k);
    }
    this.production = production;
  }

  value(regime: i32, point: Doubles): f64 {
    const solution = this.plan.solution;
    if (this.kind === Kind.Coupled) return solution.value(regime, this.stocksAt(point));
    return solution.lineValue(this.good, regime, this.kind === Kind.Line ? point[0] : norm(point, this.size));
  }

  /** How fast switches change the expected value: the sum of rate times (value there - value here). */
  jumpRate(regime: i32, point: Doubles): f64 {
    const own = this.problem.regimes[regime];
    if (own.leaveRate === 0) return 0;
    const here = this.value(regime, point);
    let sum: f64 = 0;
    for (let to = 0; to < this.problem.regimeCount; to++) {
      if (own.rates[to] > 0) sum += own.rates[to] * (this.value(to, point) - here);
    }
    return sum;
  }

  gradient(regime: i32, point: Doubles, slopes: Doubles): void {
    const solution = this.plan.solution;
    if (this.kind === Kind.Line) slopes[0] = solution.lineSlope(this.good, regime, point[0]);
    else solution.gradient(regime, this.stocksAt(point), slopes);
  }

  /** Writes the value's slope, and roughly its second derivative over a step of `rootTime` squared, per coordinate. */
  slopes(regime: i32, point: Doubles, rootTime: f64, slopes: Doubles, bends: Doubles): void {
    const solution = this.plan.solution;
    const size = this.size;
    if (this.kind === Kind.Radial) {
      const distance = norm(point, size);
      const bend = distance > 0 ? solution.lineSlope(0, regime, distance) / distance : 0;
      for (let k = 0; k < size; k++) {
        slopes[k] = bend * point[k];
        bends[k] = bend;
      }
      return;
    }
    this.gradient(regime, point, slopes);
    if (solution.form === Form.Quadratic) {
      for (let k = 0; k < size; k++) bends[k] = 2 * solution.curvature[(regime * size + k) * size + k];
      return;
    }
    const probe = this.probe;
    for (let k = 0; k < size; k++) {
      probe.copyFrom(point, size);
      const inward = copysign(
        0.5 * rootTime * this.volatility(regime, k),
        this.lower[k] + this.upper[k] - 2 * point[k],
      );
      probe[k] += inward;
      this.confine(probe);
      this.gradient(regime, probe, this.nearby);
      bends[k] = (this.nearby[k] - slopes[k]) / inward;
    }
  }
}
