import { create, Doubles, zeros } from "../memory";
import { Regime } from "../model/problem";
import { diffusionAlong, layerHeight } from "./chart";
import { Site } from "./site";
import { Task } from "./task";

/** One good's production terms, read out of their lists once. */
@final
@unmanaged
class Line {
  cost: f64;
  target: f64;
  least: f64;
  most: f64;
  /** The production at which the state holds still. */
  demand: f64;

  static of(regime: Regime, good: i32, geometric: bool): Line {
    const line = create<Line>();
    line.cost = regime.productionCost.forGood(good);
    line.target = regime.productionTarget.forGood(good);
    line.least = regime.productionMin.forGood(good);
    line.most = regime.productionMax.forGood(good);
    line.demand = regime.demand.forGood(good) + (geometric ? 0.5 * regime.covariance(good, good) : 0);
    return line;
  }

  @inline
  best(slope: f64): f64 {
    return max(this.least, min(this.target - (0.5 * slope) / this.cost, this.most));
  }

  @inline
  costOf(production: f64): f64 {
    return this.cost * (production - this.target) * (production - this.target);
  }
}

/** One regime's motion at a site, along the chart's axes. Methods leave their results in its fields. */
@final
@unmanaged
export class Dynamics {
  drift0: f64;
  drift1: f64;
  /** Half the covariance. */
  diffusion0: f64;
  diffusion1: f64;
  mixed: f64;
  productionCost: f64;
  /** The value's outward slope that the limit asks for, and how fast that falls as the value rises. */
  wallSlope: f64;
  wallGive: f64;
  regime: Regime;
  index: i32;
  private task: Task;
  private first: Line;
  private second: Line;
  private noise: Doubles;

  static of(task: Task, index: i32): Dynamics {
    const dynamics = create<Dynamics>();
    const regime = task.problem.regimes[index];
    dynamics.task = task;
    dynamics.index = index;
    dynamics.regime = regime;
    dynamics.first = Line.of(regime, 0, task.problem.geometric);
    dynamics.second = Line.of(regime, 1, task.problem.geometric);
    dynamics.noise = zeros(3);
    for (let k = 0; k < 3; k++) dynamics.noise[k] = 0.5 * regime.covariance(k >> 1, (k + 1) >> 1);
    return dynamics;
  }

  @inline
  drift(axis: i32): f64 {
    return changetype<Doubles>(this)[axis];
  }

  @inline
  diffusion(axis: i32): f64 {
    return changetype<Doubles>(this)[2 + axis];
  }

  diffuse(site: Site): void {
    const noise = this.noise;
    const both = site.cos * site.sin;
    const coses = site.cos * site.cos;
    const sines = site.sin * site.sin;
    this.diffusion0 = abs(noise[0] * coses + 2 * noise[1] * both + noise[2] * sines);
    this.diffusion1 = abs(noise[0] * sines - 2 * noise[1] * both + noise[2] * coses);
    this.mixed = (noise[2] - noise[0]) * both + noise[1] * (coses - sines);
  }

  /** Follows the best production for the given slopes. */
  steer(site: Site, slope0: f64, slope1: f64): void {
    const first = this.first.best(site.cos * slope0 - site.sin * slope1);
    this.produce(site, first, this.second.best(site.sin * slope0 + site.cos * slope1));
  }

  produce(site: Site, first: f64, second: f64): void {
    this.productionCost = this.first.costOf(first) + this.second.costOf(second);
    first -= this.first.demand;
    second -= this.second.demand;
    this.drift0 = site.cos * first + site.sin * second;
    this.drift1 = site.cos * second - site.sin * first;
  }

  /** At the lower (-1) or upper (1) end of an axis that reflects or has a rim. Call it after `steer` or `produce`. */
  meetWall(site: Site, axis: i32, side: f64, value: f64): void {
    const problem = this.task.problem;
    this.wallGive = 0;
    if (problem.reflects) {
      const cost = (side > 0 ? problem.overflowCost : problem.shortageCost).forGood(axis);
      this.wallSlope = problem.geometric ? cost * site.stocks[axis] : cost;
      return;
    }
    const rim = this.task.chart.rim[axis];
    const first = side * (axis === 0 ? site.cos : 0);
    const second = side * (axis === 0 ? site.sin : 1);
    const height = layerHeight(this.regime, first, second);
    const rise = problem.exitCost - value;
    this.wallSlope = rise / rim;
    this.wallGive = 1 / rim;
    if (!isFinite(height)) return;
    if (this.task.policy) {
      this.followAcrossRim(site, axis, side, rise, first, second);
    } else if (rise > 0) {
      this.wallSlope = (-height * Math.expm1(-rise / height)) / rim;
      this.wallGive = Math.exp(-rise / height) / rim;
    }
  }

  /**
   * A borrowed policy pushes back across the rim as one over the distance to a point just outside the limit. The cost
   * of following it there is a logarithm plus a power of that distance.
   */
  private followAcrossRim(site: Site, axis: i32, side: f64, rise: f64, first: f64, second: f64): void {
    const policy = this.task.policy;
    if (!policy || policy.guide.problem.reflects) return;
    const guide = policy.guide;
    const regime = policy.guideRegime(this.index);
    const height = layerHeight(guide.problem.regimes[regime], first, second);
    const folds = (guide.problem.exitCost - guide.value(regime, site.stocks)) / height;
    if (!(folds > 1e-3)) return;
    const distance = -this.task.chart.rim[axis] / Math.expm1(-folds);
    const diffusion = diffusionAlong(this.regime, first, second);
    let power = (-side * this.drift(axis) * distance) / diffusion - 1;
    if (abs(power) < 1e-6) power = 1e-6;
    const ownHeight = (this.productionCost * distance * distance) / (diffusion * power);
    this.wallGive = power / (Math.expm1(power * folds) * distance);
    this.wallSlope = ownHeight / distance + this.wallGive * (rise - ownHeight * folds);
  }
}
