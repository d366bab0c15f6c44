import { ln } from "../logarithm";
import { create, Doubles, Slice, slice } from "../memory";
import { List, Packet } from "../packet";
import { Holding } from "./holding";

export enum Shape {
  Unbounded = 0,
  /** Only with several goods: one good's ball arrives as a box. */
  Ball = 1,
  Box = 2,
}

@final
@unmanaged
export class Regime {
  discount: f64;
  /** The sum of the rates out of this regime. */
  leaveRate: f64;
  /** The rate to each regime, 0 for this one. */
  rates: Doubles;
  volatility: List;
  /** Row by row; empty where the goods are independent. */
  correlation: List;
  demand: List;
  productionCost: List;
  productionTarget: List;
  productionMin: List;
  productionMax: List;
  holding: Holding;

  /** The cheapest production of a good, given the value's slope in that good's stock (in its log, if geometric). */
  bestProduction(good: i32, slope: f64): f64 {
    const free = this.productionTarget.forGood(good) - slope / (2 * this.productionCost.forGood(good));
    return this.withinBounds(good, free);
  }

  withinBounds(good: i32, production: f64): f64 {
    return max(this.productionMin.forGood(good), min(production, this.productionMax.forGood(good)));
  }

  covariance(good: i32, other: i32): f64 {
    const product = this.volatility.forGood(good) * this.volatility.forGood(other);
    if (good === other) return product;
    return this.correlation.length === 0 ? 0 : product * this.correlation.values[good * this.holding.goods + other];
  }
}

/** The kernel's view of a checked model. */
@final
@unmanaged
export class Problem {
  goods: i32;
  geometric: bool;
  shape: Shape;
  /** The bounding box: minus and plus the radius for a ball, infinite where there is no limit. */
  lower: List;
  upper: List;
  reflects: bool;
  exitCost: f64;
  /** On a ball the two are one number: the cost per unit of distance pushed back. */
  shortageCost: List;
  overflowCost: List;
  regimeCount: i32;
  regimes: Slice<Regime>;

  static read(packet: Packet): Problem {
    const problem = create<Problem>();
    problem.goods = packet.integer();
    problem.geometric = packet.integer() !== 0;
    problem.shape = packet.integer();
    problem.lower = packet.list();
    problem.upper = packet.list();
    problem.reflects = packet.integer() !== 0;
    problem.exitCost = packet.number();
    problem.shortageCost = packet.list();
    problem.overflowCost = packet.list();
    const switching = packet.list().values;
    const count = packet.integer();
    problem.regimeCount = count;
    problem.regimes = slice<Regime>(count);
    for (let index = 0; index < count; index++) {
      const regime = create<Regime>();
      regime.rates = switching.from(index * count);
      for (let to = 0; to < count; to++) regime.leaveRate += regime.rates[to];
      regime.discount = packet.number();
      regime.volatility = packet.list();
      regime.correlation = packet.list();
      regime.demand = packet.list();
      regime.productionCost = packet.list();
      regime.productionTarget = packet.list();
      regime.productionMin = packet.list();
      regime.productionMax = packet.list();
      regime.holding = Holding.read(packet, problem.goods, problem.lower, problem.upper);
      problem.regimes[index] = regime;
    }
    return problem;
  }

  @inline
  get isBall(): bool {
    return this.shape === Shape.Ball;
  }

  /** The coordinate in which noise is additive: the stock, or its log if geometric. */
  @inline
  state(stock: f64): f64 {
    return this.geometric ? ln(stock) : stock;
  }

  @inline
  stock(state: f64): f64 {
    return this.geometric ? Math.exp(state) : state;
  }
}

export function readProblem(packet: Doubles): Problem {
  return Problem.read(Packet.open(packet));
}
