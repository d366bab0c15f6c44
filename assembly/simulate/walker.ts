// One path at a time in double precision, straight from the plan: for goods that move together, and for the steps
// that the lanes cannot take.
import { create, Doubles, Slice, slice } from "../memory";
import { Motion, norm } from "./motion";
import { Part } from "./part";
import { decay, Path } from "./path";
import { Setting } from "./setting";
import { Factor, Shocks } from "./shocks";
import { StepSize } from "./step-size";
import { Tally } from "./tally";
import { Wall } from "./wall";

/** A Brownian bridge is taken to miss a wall when the chance that it touches is below exp(-2 * this). */
export const BRIDGE_REACH: f64 = 8;

/**
 * Takes a step in as many strides as accuracy needs, filling in the noise between with a Brownian bridge. A stride is
 * the trapezoid rule with one predictor (weak order 2). Its length never depends on the noise within it, which keeps
 * the control variate a martingale.
 */
@final
@unmanaged
export class Walker {
  private setting: Setting;
  private tally: Tally;
  private sizer: StepSize;
  private shocks: Shocks;
  private walls: Slice<Wall>;
  private wallCount: i32;
  /** Per regime, where the step does not depend on the point. */
  private fixedStrides: Doubles;
  /** The gap to a stopping limit at the start, which exits must be resolved against. */
  private startGap: f64;

  private path: Path;
  private part: Part;
  private motion: Motion;
  private firstGood: i32;
  private point: Doubles;
  drift: Doubles;
  private production: f64;
  private holding: f64;
  private discount: f64;
  /** The latest accurate stride, and for how many more strides it is trusted. */
  private accurate: f64;
  private trusted: i32;

  /** Each coordinate's noise over the step, which the caller sets. */
  noise: Doubles;
  private shock: Doubles;
  private next: Doubles;
  private nextDrift: Doubles;
  private bends: Doubles;

  static create(setting: Setting, tally: Tally): Walker {
    const walker = create<Walker>();
    const motion = setting.parts[0].motion;
    const size = motion.size;
    walker.setting = setting;
    walker.tally = tally;
    walker.sizer = StepSize.create(size);
    walker.shocks = Shocks.create(size);
    walker.drift = slice<f64>(size);
    walker.noise = slice<f64>(size);
    walker.shock = slice<f64>(size);
    walker.next = slice<f64>(size);
    walker.nextDrift = slice<f64>(size);
    walker.bends = slice<f64>(size);
    walker.wallCount = Wall.count(motion);
    walker.walls = slice<Wall>(walker.wallCount);
    walker.startGap = Infinity;
    walker.drift.clear(size);
    for (let k = 0; k < walker.wallCount; k++) {
      const wall = Wall.create(size, k);
      walker.walls[k] = wall;
      wall.face(motion, setting.regime, setting.start, walker.drift);
      if (!setting.problem.reflects) walker.startGap = min(walker.startGap, wall.gap);
    }
    walker.fixedStrides = slice<f64>(setting.problem.regimeCount);
    for (let regime = 0; motion.isUnbounded && regime < setting.problem.regimeCount; regime++) {
      walker.fixedStrides[regime] = walker.sizer.everywhere(motion, regime, 1);
    }
    return walker;
  }

  /** Takes over one part of a path, at `path.state` and the given discount. */
  take(path: Path, part: i32, discount: f64): void {
    const setting = this.setting;
    this.path = path;
    this.part = setting.parts[part];
    this.motion = this.part.motion;
    this.firstGood = part;
    this.point = path.state.from(part);
    this.discount = discount;
    this.trusted = 0;
    this.shocks.restart(path.detail, this.motion.size > 1 ? setting.factors[path.regime] : changetype<Factor>(0));
    this.evaluate();
  }

  private evaluate(): void {
    this.motion.drift(this.path.regime, this.point, this.drift);
    this.production = this.motion.production;
    this.holding = this.motion.holding;
  }

  /** Takes step number `step` of the leg, counted from 0. Returns the discounted jump rate at its last stride. */
  step(step: i32, duration: f64): f64 {
    const setting = this.setting;
    const path = this.path;
    if (this.startGap <= 0) {
      path.boundary = setting.problem.exitCost;
      path.exit(1, 0, false);
      return 0;
    }
    let jumpRate: f64 = 0;
    for (let left = duration; left > 0 && setting.workLeft >= 0; ) {
      const stride = min(left, this.longestStride());
      const isLast = stride >= left * (1 - 1e-9);
      this.drawShock(isLast ? left : stride, left);
      if (setting.isControlled) jumpRate = this.addSurprise(stride);
      setting.workLeft -= setting.walkWork;
      const lasted = this.stride(stride);
      if (lasted < stride) {
        path.jumpRate = jumpRate;
        path.exit(step + 1, <f64>step + (duration - left + lasted) / setting.dt, isLast);
        break;
      }
      if (!isLast && setting.partCount === 1) this.tally.steps++;
      left = isLast ? 0 : left - stride;
    }
    return jumpRate;
  }

  private longestStride(): f64 {
    const motion = this.motion;
    const regime = this.path.regime;
    if (motion.isUnbounded) return this.fixedStrides[regime];
    const problem = motion.problem;
    let longest = this.setting.dt;
    for (let k = 0; k < this.wallCount; k++) {
      const wall = this.walls[k];
      wall.face(motion, regime, this.point, this.drift);
      const mayRepel = problem.reflects || problem.exitCost > 0 || wall.inwardDrift * wall.gap > 0.25 * wall.variance;
      const finest = min(0.03 * sqrt(wall.variance * this.setting.suggestedStep), 0.1 * this.startGap);
      longest = wall.longestStep(regime, this.point, longest, mayRepel ? 0.2 : 0.4, finest);
      wall.barred = mayRepel && wall.gap > 8 * wall.layer;
    }
    if (--this.trusted <= 0) {
      const ample = 1.5 * longest;
      const accurate = this.sizer.at(motion, regime, this.point, ample, 1, this.part.costScale);
      this.accurate = accurate < ample ? accurate : Infinity;
      this.trusted = accurate < ample ? 1 : 4;
    }
    return min(longest, this.accurate);
  }

  /** Splits the noise of the first `stride` off that of the time `left`. */
  private drawShock(stride: f64, left: f64): void {
    const motion = this.motion;
    const regime = this.path.regime;
    const share = stride / left;
    const bridge = sqrt(stride * (1 - share));
    if (share < 1) this.shocks.advance();
    for (let k = 0; k < motion.size; k++) {
      const shock = share * this.noise[k] + (share < 1 ? bridge * motion.volatility(regime, k) * this.shocks.at(k) : 0);
      this.shock[k] = shock;
      this.noise[k] -= shock;
    }
    if (motion.hidden === 0) return;
    const across = this.shocks.chiSquared(motion.hidden - 1);
    this.shock[motion.size - 1] = motion.volatility(regime, 0) * sqrt(stride * across);
  }

  /** The first two terms of the value's response to the shock, less the drift that switches give it. */
  private addSurprise(stride: f64): f64 {
    const motion = this.motion;
    const regime = this.path.regime;
    const slopes = this.nextDrift;
    motion.slopes(regime, this.point, sqrt(stride), slopes, this.bends);
    let change: f64 = 0;
    for (let k = 0; k < motion.size; k++) {
      const shock = this.shock[k];
      const volatility = motion.volatility(regime, k);
      const shocks = motion.hidden > 0 && k === motion.size - 1 ? <f64>(motion.hidden - 1) : 1;
      const square = shock * (shock + this.drift[k] * stride) - shocks * volatility * volatility * stride;
      change += slopes[k] * shock + 0.5 * this.bends[k] * square;
    }
    const jumpRate = this.discount * motion.jumpRate(regime, this.point);
    this.path.surprise += this.discount * change - jumpRate * stride;
    return jumpRate * this.setting.dt;
  }

  /** Returns how long the stride lasted, which is less than asked if the path stopped at the limit. */
  private stride(stride: f64): f64 {
    const motion = this.motion;
    const path = this.path;
    const size = motion.size;
    const point = this.point;
    const drift = this.drift;
    const next = this.next;
    for (let k = 0; k < size; k++) next[k] = point[k] + drift[k] * stride + this.shock[k];
    this.meetWalls(stride, false);
    motion.drift(path.regime, next, this.nextDrift);

    // Damping by the secant makes the rule implicit along the stride, and exact in variance for a linear drift.
    let response: f64 = 0;
    let travel: f64 = 1e-300;
    for (let k = 0; k < size; k++) {
      const volatility = motion.volatility(path.regime, k);
      const moved = (next[k] - point[k]) / volatility;
      response += (moved * (this.nextDrift[k] - drift[k])) / volatility;
      travel += moved * moved;
    }
    const half = (0.5 * stride) / max(0.5, 1 - (0.5 * stride * response) / travel);
    for (let k = 0; k < size; k++) {
      next[k] = point[k] + drift[k] * stride + this.shock[k] + half * (this.nextDrift[k] - drift[k]);
    }
    const lasted = stride * this.meetWalls(stride, true);

    point.copyFrom(next, size);
    if (motion.hidden > 0) {
      point[size - 2] = norm(next.from(size - 2), 2);
      point[size - 1] = 0;
    }
    const stopped = lasted < stride;
    const weight = (stopped ? 1 : 0.5) * lasted * this.discount;
    path.production += weight * this.production;
    path.holding += weight * this.holding;
    this.discount *= decay(motion.problem.regimes[path.regime].discount * lasted);
    if (stopped) {
      path.boundary += this.discount * motion.problem.exitCost;
      return lasted;
    }
    this.evaluate();
    path.production += 0.5 * stride * this.discount * this.production;
    path.holding += 0.5 * stride * this.discount * this.holding;
    return stride;
  }

  /**
   * Brings `next` within the limit. How far the path went beyond a wall is drawn from the exact law of a Brownian
   * bridge's extreme (Lepingle). If `isFinal`, pays for that and returns the share of the stride before any exit.
   */
  private meetWalls(stride: f64, isFinal: bool): f64 {
    const next = this.next;
    const problem = this.motion.problem;
    let share: f64 = 1;
    for (let k = 0; k < this.wallCount; k++) {
      const wall = this.walls[k];
      if (wall.barred) {
        wall.holdBack(next);
        continue;
      }
      const gap = wall.gapAt(next);
      const variance = wall.variance * stride;
      if (max(wall.gap, 0) * gap >= BRIDGE_REACH * variance || !(problem.reflects || isFinal)) continue;
      if (wall.excursion < 0) wall.excursion = variance * this.path.detail.exponential();
      const moved = gap - wall.gap;
      const beyond = 0.5 * (sqrt(moved * moved + 2 * wall.excursion) - wall.gap - gap);
      if (beyond <= 0) continue;
      if (problem.reflects) {
        wall.push(next, beyond);
        if (isFinal) this.payForPush(wall, beyond, stride);
      } else if (this.cannotExit(wall)) {
        wall.holdBack(next);
      } else {
        share = min(share, wall.gap > 0 ? min(wall.gap / (wall.gap + abs(gap)), 0.999) : 0);
        wall.push(next, -gap);
      }
    }
    this.motion.confine(next);
    return share;
  }

  private payForPush(wall: Wall, distance: f64, stride: f64): void {
    const motion = this.motion;
    const midway = this.discount * (1 - 0.5 * stride * motion.problem.regimes[this.path.regime].discount);
    this.path.boundary += midway * distance * wall.pushCost;
    for (let k = 0; k < min(motion.size, this.setting.goods); k++) {
      this.tally.service.addPush(this.firstGood + k, distance * wall.normal[k] * wall.unitsPerState);
    }
  }

  /**
   * With unbounded production, the chance of paying an exit cost that exceeds the value by x is of the order of
   * exp(-x / (2 c variance)). Where that is nil, a crossing only shows that the plan's resolution has run out.
   */
  private cannotExit(wall: Wall): bool {
    const motion = this.motion;
    const own = motion.problem.regimes[this.path.regime];
    let width: f64 = 0;
    for (let k = 0; k < motion.size; k++) {
      const inward = wall.normal[k];
      if (inward === 0) continue;
      if (isFinite((inward > 0 ? own.productionMax : own.productionMin).forGood(k))) return false;
      width = max(width, 2 * own.productionCost.forGood(k) * own.covariance(k, k));
    }
    const excess = motion.problem.exitCost - motion.value(this.path.regime, this.point);
    return wall.inwardDrift > 0 && excess > 30 * width + 0.01 * abs(motion.problem.exitCost);
  }
}
