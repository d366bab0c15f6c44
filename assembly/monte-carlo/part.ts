import { create, Doubles, slice, zeros } from "../memory";
import { steeringLevels } from "../plan/levels";
import { Dynamics } from "./dynamics";
import { StepSize } from "./step-size";
import { Wall, WHOLE_SHARE } from "./wall";

const DEFAULT_SLACK: f64 = 0.5;

/** Goods that move together, with the scales that the policy gives them. Goods that are alike share one. */
@final
@unmanaged
export class Part {
  dynamics: Dynamics;
  /** Where the stock rests: a point per regime. */
  rest: Doubles;
  /** How far from there the drift overcomes the noise: a distance per regime and coordinate. */
  spread: Doubles;
  /** The size of this part's expected cost. */
  costScale: f64;
  /** A step that is accurate around the resting point of every regime. */
  step: f64;
  /** Roughly the share of one good's steps that have a wall within reach. `roughShare` sets it. */
  nearShare: f64;
  private probe: Doubles;
  private drift: Doubles;

  static measure(dynamics: Dynamics, startRegime: i32, start: Doubles): Part {
    const part = create<Part>();
    const regimes = dynamics.problem.regimeCount;
    const size = dynamics.size;
    const sizer = StepSize.create(size);
    part.dynamics = dynamics;
    part.probe = slice<f64>(size);
    part.drift = slice<f64>(size);
    part.rest = zeros(regimes * size);
    part.spread = zeros(regimes * size);
    part.costScale = abs(dynamics.value(startRegime, start));
    part.step = Infinity;
    for (let regime = 0; regime < regimes; regime++) {
      if (dynamics.isUnbounded) {
        part.rest.from(regime * size).copyFrom(start, size);
        part.step = min(part.step, sizer.everywhere(dynamics, regime, DEFAULT_SLACK));
        continue;
      }
      if (!part.isRadial) part.findRest(regime);
      for (let k = 0; k < size; k++) part.spread[regime * size + k] = part.findSpread(regime, k);
      const spread = part.spread[regime * size];
      for (let side: f64 = -1; side <= 1; side++) {
        // Steps shrink by themselves near the limit.
        if (part.probeAt(regime, 0, 0.7 * side * spread) < spread && side !== 0) continue;
        part.step = sizer.at(dynamics, regime, part.probe, part.step, DEFAULT_SLACK, part.costScale);
      }
    }
    return part;
  }

  @inline
  get isRadial(): bool {
    return this.dynamics.isLine && this.dynamics.problem.isBall;
  }

  /** Sets the probe and its drift this far from the resting point along an axis. Returns its gap to the limit. */
  private probeAt(regime: i32, axis: i32, offset: f64): f64 {
    const dynamics = this.dynamics;
    const probe = this.probe;
    probe.copyFrom(this.rest.from(regime * dynamics.size), dynamics.size);
    probe[axis] += offset;
    const gap = min(probe[axis] - dynamics.lower[axis], dynamics.upper[axis] - probe[axis]);
    dynamics.confine(probe);
    dynamics.drift(regime, probe, this.drift);
    return gap;
  }

  /** The level that the policy steers to, or else the reflecting limit that it leans on, or else the middle. */
  private findRest(regime: i32): void {
    const dynamics = this.dynamics;
    const drift = this.drift;
    const rest = this.rest.from(regime * dynamics.size);
    for (let k = 0; k < dynamics.size; k++) rest[k] = 0.5 * (dynamics.lower[k] + dynamics.upper[k]);
    dynamics.drift(regime, rest, drift);
    for (let k = 0; k < dynamics.size; k++) {
      const level = steeringLevels(dynamics.plan, regime, dynamics.good + k).steersTo;
      if (!isNaN(level)) rest[k] = dynamics.problem.state(level);
      else if (dynamics.problem.reflects && drift[k] !== 0)
        rest[k] = drift[k] < 0 ? dynamics.lower[k] : dynamics.upper[k];
    }
    dynamics.confine(rest);
  }

  private findSpread(regime: i32, axis: i32): f64 {
    const dynamics = this.dynamics;
    const volatility = dynamics.volatility(regime, axis);
    const noise = volatility * volatility * (this.isRadial ? 0.5 * <f64>dynamics.problem.goods : 1);
    let high = 0.25 * (dynamics.upper[axis] - dynamics.lower[axis]);
    let low = high * 1e-11;
    for (let halving = 0; halving < 8; halving++) {
      const spread = sqrt(low) * sqrt(high);
      let pull: f64 = Infinity;
      for (let side: f64 = -1; side <= 1; side += 2) {
        if (this.probeAt(regime, axis, side * spread) > 0) pull = min(pull, abs(this.drift[axis]));
      }
      if (pull * spread > noise) high = spread;
      else low = spread;
    }
    return high;
  }

  /** Roughly the share of one good's steps that are too near a wall to be taken whole. */
  roughShare(dt: f64, wall: Wall): f64 {
    const regimes = this.dynamics.problem.regimeCount;
    let rough: f64 = 0;
    this.nearShare = 0;
    for (let regime = 0; regime < regimes; regime++) {
      for (let spreads: f64 = -2; spreads <= 2; spreads++) {
        this.probeAt(regime, 0, 0.75 * spreads * this.spread[regime]);
        wall.face(this.dynamics, regime, 0, this.probe, this.drift);
        if (!wall.isWithinReach(dt)) continue;
        const weight = (4.5 - spreads * spreads) / (12.5 * <f64>regimes);
        this.nearShare += weight;
        const layer = this.dynamics.problem.reflects ? wall.variance / abs(wall.driftOnWall() - wall.inwardDrift) : 0;
        if (wall.longestStride(WHOLE_SHARE, layer) < dt) rough += weight;
      }
    }
    return rough;
  }
}
