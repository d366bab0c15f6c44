// One path at a time in double precision, straight from the plan: for goods that move together, and for the steps
// that the lanes cannot take.
import { create, Doubles, slice } from "../memory";
import { Limit } from "./limit";
import { Motion, norm } from "./motion";
import { Part } from "./part";
import { decay, Path } from "./path";
import { Setting } from "./setting";
import { Factor, Shocks } from "./shocks";
import { StepSize } from "./step-size";
import { Tally } from "./tally";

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
  private limit: Limit;
  /** Per regime, where the step does not depend on the point. */
  private fixedStrides: Doubles;

  private path: Path;
  private part: Part;
  private motion: Motion;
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
    walker.limit = Limit.create(setting, tally.service, walker.shocks);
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
    this.limit.take(path, part);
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
    if (this.limit.startGap <= 0) {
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
    const longest = this.limit.longestStride(this.drift);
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
    this.limit.meet(next, stride, this.discount, false);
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
    const lasted = stride * this.limit.meet(next, stride, this.discount, true);

    point.copyFrom(next, size);
    if (motion.hidden > 0) {
      point[size - 2] = norm(next.from(size - 2), 2);
      point[size - 1] = 0;
    }
    this.addCosts(0.5 * lasted);
    this.discount *= decay(motion.problem.regimes[path.regime].discount * lasted);
    this.evaluate();
    this.addCosts(0.5 * lasted);
    if (lasted < stride) path.boundary += this.discount * motion.problem.exitCost;
    return lasted;
  }

  private addCosts(time: f64): void {
    this.path.production += time * this.discount * this.production;
    this.path.holding += time * this.discount * this.holding;
  }
}
