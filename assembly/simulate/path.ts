import { create, Doubles, Slice, slice } from "../memory";
import { Stream } from "./random";
import { Setting } from "./setting";
import { TRAIL_POINTS, Trail } from "./trail";
import { lesser } from "./vector";

/** Steps in a leg, whose points must all fit in a trail. */
const LONGEST_LEG: f64 = TRAIL_POINTS - 1;

/** exp(-x), to 1e-7. */
export function decay(x: f64): f64 {
  return x < 0.04 ? 1 - x * (1 - x * (0.5 - x * (1.0 / 6))) : Math.exp(-x);
}

/**
 * One path. It is a chain of legs: runs of whole steps in one regime, of which the last is cut short if a switch or
 * the horizon comes first. Its clock counts steps.
 */
@final
@unmanaged
export class Path {
  setting: Setting;
  /** Counted from the call's first path. */
  index: i32;
  // Separate streams, so that two policies meet the same regimes and demand even if their steps are cut differently.
  private chain: Stream;
  demand: Stream;
  detail: Stream;

  state: Doubles;
  trails: Slice<Trail>;
  regime: i32;
  private nextSwitch: f64;
  hasExited: bool;

  // The current leg: its start and end, its length, and the number of its first point on the trails.
  clock: f64;
  discount: f64;
  private legEnd: f64;
  span: f64;
  steps: i32;
  firstPoint: u32;

  // Discounted costs so far.
  production: f64;
  holding: f64;
  boundary: f64;
  /** The control variate: the unforeseeable changes in the plan's value along the path. Its mean is exactly 0. */
  surprise: f64;
  /** The discounted jump rate, per step, at the start of the latest step. */
  jumpRate: f64;

  nextBand: i32;

  static create(setting: Setting): Path {
    const path = create<Path>();
    path.setting = setting;
    path.chain = Stream.create();
    path.demand = Stream.create();
    path.detail = Stream.create();
    path.state = slice<f64>(setting.size);
    path.trails = slice<Trail>(setting.goods);
    for (let good = 0; good < setting.goods; good++) path.trails[good] = create<Trail>();
    return path;
  }

  begin(index: i32): void {
    const setting = this.setting;
    const streams = 3 * <u64>(setting.firstPath + <f64>index);
    this.index = index;
    this.chain.open(setting.key, streams);
    this.demand.open(setting.key, streams + 1);
    this.detail.open(setting.key, streams + 2);
    for (let k = 0; k < setting.size; k++) this.state[k] = setting.start[k];
    this.hasExited = false;
    this.clock = 0;
    this.discount = 1;
    this.production = 0;
    this.holding = 0;
    this.boundary = 0;
    this.surprise = 0;
    this.nextBand = 1;
    this.enter(setting.regime);
  }

  @inline
  private enter(regime: i32): void {
    this.regime = regime;
    this.nextSwitch = this.clock + this.chain.exponential() * this.setting.meanStays[regime];
  }

  @inline
  beginLeg(firstPoint: u32): void {
    this.legEnd = lesser(lesser(this.clock + LONGEST_LEG, this.setting.end), this.nextSwitch);
    this.span = lesser(this.legEnd - this.clock, LONGEST_LEG);
    this.steps = <i32>ceil(this.span);
    this.firstPoint = firstPoint;
    this.jumpRate = 0;
  }

  /** The discount after this many whole steps of the leg. */
  @inline
  discountAt(steps: i32): f64 {
    return this.discount * this.setting.decays[this.regime * TRAIL_POINTS + steps];
  }

  /** Stops the path after `span` of its leg, during step number `steps`. */
  exit(steps: i32, span: f64, inLastStride: bool): void {
    // A switch that would have ended this step still counts, or the control variate's mean would not be 0.
    if (inLastStride && steps === this.steps && this.legEnd === this.nextSwitch) this.addJump();
    this.hasExited = true;
    this.steps = steps;
    this.span = span;
  }

  @inline
  private addJump(): void {
    this.surprise += this.jumpRate * this.setting.meanStays[this.regime];
  }

  /** Moves to the end of the leg, where `state` must stand. Returns whether the path goes on. */
  endLeg(): bool {
    const setting = this.setting;
    this.clock = this.hasExited ? this.clock + this.span : this.legEnd;
    if (this.hasExited) return false;
    const whole = <i32>this.span;
    const fade = setting.problem.regimes[this.regime].discount * setting.dt * (this.span - <f64>whole);
    this.discount = this.discountAt(whole) * decay(fade);
    if (this.clock === this.nextSwitch) this.switchRegime();
    return this.clock < setting.end;
  }

  private switchRegime(): void {
    const setting = this.setting;
    const count = setting.problem.regimeCount;
    const own = setting.problem.regimes[this.regime];
    let next = 1 - this.regime;
    if (count > 2) {
      let rest = this.chain.uniform() * own.leaveRate;
      for (let to = 0; to < count && rest >= 0; to++) {
        if (own.rates[to] > 0) next = to;
        rest -= own.rates[to];
      }
    }
    if (setting.isControlled) {
      // The surprise of when the switch came, then of where it led.
      this.addJump();
      for (let to = 0; to < count && own.rates[next] < own.leaveRate; to++) {
        const weight = (to === next ? 1 : 0) - own.rates[to] / own.leaveRate;
        if (weight !== 0) this.surprise += this.discount * weight * setting.value(to, this.state);
      }
    }
    setting.workLeft -= setting.switchWork;
    this.enter(next);
  }
}
