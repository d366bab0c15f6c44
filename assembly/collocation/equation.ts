// The Hamilton-Jacobi-Bellman equation along one line: a good's state, or the distance from zero. In each regime,
//   diffusion z'' + drift z' + running cost - discount z + sum of rate (z_other - z) = 0,
// where drift and running cost depend on the production chosen.
import { create, Slice, slice } from "../memory";
import { CostCurve, CurveType } from "../model/cost-curve";
import { Problem } from "../model/problem";
import { Policy } from "../plan/policy";

/** One regime's numbers for this line, gathered so that the hot loops chase no pointers. */
@final
@unmanaged
export class Terms {
  diffusion: f64;
  discount: f64;
  /** The discount plus the rate of leaving the regime. */
  decay: f64;
  demand: f64;
  cost: f64;
  /** Production falls by this much per unit of slope. */
  response: f64;
  target: f64;
  min: f64;
  max: f64;
  /** With several goods, noise alone carries the distance outward at this rate over the distance. */
  spread: f64;
  /** 2 c sigma^2: the value given up to noise across any thin layer. */
  layerValue: f64;
  rates: Slice<f64>;
  holding: CostCurve;

  @inline
  bestProduction(slopes: v128, least: v128, most: v128): v128 {
    const free = f64x2.sub(f64x2.splat(this.target), f64x2.mul(slopes, f64x2.splat(this.response)));
    return f64x2.pmin(f64x2.pmax(free, least), most);
  }

  @inline
  drift(production: v128, states: v128): v128 {
    const net = f64x2.sub(production, f64x2.splat(this.demand));
    return this.spread === 0 ? net : f64x2.add(net, f64x2.div(f64x2.splat(this.spread), states));
  }

  @inline
  productionCost(production: v128): v128 {
    const gap = f64x2.sub(production, f64x2.splat(this.target));
    return f64x2.mul(f64x2.mul(gap, f64x2.splat(this.cost)), gap);
  }
}

@final
@unmanaged
export class Equation {
  problem: Problem;
  good: i32;
  /** The line runs from the centre outward. */
  radial: bool;
  regimes: i32;
  terms: Slice<Terms>;
  /** Null when the best policy is sought. */
  policy: Policy | null;
  /** The limits, as states. */
  lower: f64;
  upper: f64;
  /** No element is made narrower, so that its nodes stay distinct doubles. */
  narrowest: f64;
  /** A power of two a few roundings wide. */
  private grain: f64;

  static along(problem: Problem, good: i32, radial: bool, policy: Policy | null): Equation {
    const equation = create<Equation>();
    equation.problem = problem;
    equation.good = good;
    equation.radial = radial;
    equation.policy = policy;
    equation.regimes = problem.regimeCount;
    equation.lower = radial ? 0 : problem.state(problem.lower.forGood(good));
    equation.upper = problem.state(problem.upper.forGood(good));
    equation.narrowest = 1e-14 * max(equation.length, max(abs(equation.lower), abs(equation.upper)));
    equation.grain = reinterpret<f64>(reinterpret<i64>(equation.narrowest) & 0x7ff0000000000000) / 8;
    equation.terms = slice<Terms>(problem.regimeCount);
    for (let index = 0; index < problem.regimeCount; index++) {
      const regime = problem.regimes[index];
      const terms = create<Terms>();
      terms.diffusion = 0.5 * regime.covariance(good, good);
      terms.discount = regime.discount;
      terms.decay = regime.discount + regime.leaveRate;
      terms.demand = regime.demand.forGood(good) + (problem.geometric ? terms.diffusion : 0);
      terms.cost = regime.productionCost.forGood(good);
      terms.response = 0.5 / terms.cost;
      terms.target = regime.productionTarget.forGood(good);
      terms.min = regime.productionMin.forGood(good);
      terms.max = regime.productionMax.forGood(good);
      terms.spread = radial ? terms.diffusion * <f64>(problem.goods - 1) : 0;
      terms.layerValue = 4 * terms.cost * terms.diffusion;
      terms.rates = regime.rates;
      terms.holding = regime.holding.curve(good);
      equation.terms[index] = terms;
    }
    return equation;
  }

  /** Whether the value is analytic: no bound on production, and a quadratic cost. */
  get isSmooth(): bool {
    for (let regime = 0; regime < this.regimes; regime++) {
      const terms = this.terms[regime];
      if (terms.holding.type !== CurveType.Quadratic || isFinite(terms.min) || isFinite(terms.max)) return false;
    }
    return !this.policy;
  }

  @inline
  get length(): f64 {
    return this.upper - this.lower;
  }

  /** Knots are multiples of the grain, so that the middle of even the narrowest element is exactly a double. */
  @inline
  snap(state: f64): f64 {
    return nearest(state / this.grain) * this.grain;
  }

  @inline
  holdingAt(terms: Terms, state: f64): f64 {
    return terms.holding.at(this.problem.stock(state));
  }

  @inline
  holdingPair(terms: Terms, states: v128): v128 {
    const curve = terms.holding;
    if (curve.type !== CurveType.Quadratic || this.problem.geometric) return this.holdingByLane(terms, states);
    const gaps = f64x2.sub(states, f64x2.splat(curve.target));
    return f64x2.mul(f64x2.mul(f64x2.splat(curve.weight), gaps), gaps);
  }

  private holdingByLane(terms: Terms, states: v128): v128 {
    return f64x2(
      this.holdingAt(terms, f64x2.extract_lane(states, 0)),
      this.holdingAt(terms, f64x2.extract_lane(states, 1)),
    );
  }

  @inline
  production(regime: i32, slopes: v128, states: v128): v128 {
    if (this.policy) return this.givenProduction(regime, states);
    const terms = this.terms[regime];
    return terms.bestProduction(slopes, f64x2.splat(terms.min), f64x2.splat(terms.max));
  }

  givenProduction(regime: i32, states: v128): v128 {
    const policy = changetype<Policy>(this.policy);
    return f64x2(
      policy.lineProduction(this.good, regime, f64x2.extract_lane(states, 0)),
      policy.lineProduction(this.good, regime, f64x2.extract_lane(states, 1)),
    );
  }
}
