import { create, Doubles, slice } from "../memory";
import { Motion, norm } from "./motion";

/** The share of the way to a wall that a lane's step may cover with one standard deviation; no shock exceeds 5.65. */
export const LANE_SHARE: f64 = 0.14;
/** A step may not end closer than this share of its starting gap to a wall that it cannot really reach. */
const CLOSEST_SHARE: f64 = 0.2;

/**
 * The nearest part of the limit, as seen from the start of a step: the sphere of a ball, or the nearer side of a box
 * along one coordinate.
 */
@final
@unmanaged
export class Wall {
  private motion: Motion;
  private coordinate: i32;
  /** The unit vector that points inward. */
  normal: Doubles;
  private scratch: Doubles;
  gap: f64;
  /** Of the noise along the normal, per unit of time. */
  variance: f64;
  inwardDrift: f64;
  /** The length over which the policy may change near the wall: steps resolve it, and go no finer. */
  layer: f64;
  /** Whether a step that crosses does so only for being too long. */
  barred: bool;
  /** An exponential draw times the step's variance, or -1 until it is needed. */
  excursion: f64;

  static create(size: i32, coordinate: i32): Wall {
    const wall = create<Wall>();
    wall.coordinate = coordinate;
    wall.normal = slice<f64>(size);
    wall.scratch = slice<f64>(2 * size);
    return wall;
  }

  static count(motion: Motion): i32 {
    return motion.isUnbounded ? 0 : motion.isRound ? 1 : motion.size;
  }

  private along(vector: Doubles): f64 {
    let sum: f64 = 0;
    for (let k = 0; k < this.motion.size; k++) sum += this.normal[k] * vector[k];
    return sum;
  }

  @inline
  get isLower(): bool {
    return this.normal[this.coordinate] > 0;
  }

  /** Negative outside. */
  gapAt(point: Doubles): f64 {
    const motion = this.motion;
    const own = this.coordinate;
    if (motion.isRound) return motion.upper[0] - norm(point, motion.size);
    return this.isLower ? point[own] - motion.lower[own] : motion.upper[own] - point[own];
  }

  /** Moves a point inward by `distance`. */
  push(point: Doubles, distance: f64): void {
    const motion = this.motion;
    const length = motion.isRound ? norm(point, motion.size) : 0;
    for (let k = 0; k < motion.size; k++) point[k] += distance * (length > 0 ? -point[k] / length : this.normal[k]);
  }

  /** Turns to the part of the limit nearest to `point`. */
  face(motion: Motion, regime: i32, point: Doubles, drift: Doubles): void {
    const own = this.coordinate;
    const normal = this.normal;
    const length = motion.isRound ? norm(point, motion.size) : 0;
    this.motion = motion;
    for (let k = 0; k < motion.size; k++) normal[k] = length > 0 ? -point[k] / length : 0;
    if (length === 0) normal[own] = 2 * point[own] < motion.lower[own] + motion.upper[own] ? 1 : -1;
    const volatility = motion.volatility(regime, own);
    this.variance = volatility * volatility;
    if (motion.isRound && motion.section === motion) {
      const rates = motion.problem.regimes[regime];
      const cross = normal[0] * this.variance + 2 * normal[1] * rates.covariance(0, 1);
      this.variance = max(normal[0] * cross + normal[1] * normal[1] * rates.covariance(1, 1), 1e-9 * this.variance);
    }
    this.gap = this.gapAt(point);
    this.inwardDrift = this.along(drift);
    this.excursion = -1;
  }

  /**
   * The longest step, up to `longest`, that covers about `share` of the way to the wall. Before a dear limit the
   * drift grows like variance / gap, so steps must shrink with the gap. At a stopping limit they shrink until the gap
   * is `finest`, to time the exit. At a reflecting one they shrink only if the drift changes on the way.
   */
  longestStep(regime: i32, point: Doubles, longest: f64, share: f64, finest: f64): f64 {
    const motion = this.motion;
    const reach = share * this.gap;
    this.layer = Infinity;
    if (this.variance * longest <= reach * reach && -this.inwardDrift * longest <= reach) return longest;
    if (motion.problem.reflects) {
      const nearest = this.scratch;
      const drift = nearest.from(motion.size);
      nearest.copyFrom(point, motion.size);
      this.push(nearest, -this.gap);
      motion.drift(regime, nearest, drift);
      this.layer = this.variance / abs(this.along(drift) - this.inwardDrift);
    } else {
      this.layer = this.inwardDrift > 0 ? min(finest, (0.1 * this.variance) / this.inwardDrift) : finest;
    }
    const length = reach + 0.3 * max(this.layer, this.resolution);
    const step = min(longest, (length * length) / this.variance);
    return this.inwardDrift < 0 ? min(step, length / -this.inwardDrift) : step;
  }

  /** The least gap that rounding leaves meaningful. */
  get resolution(): f64 {
    return 1e-14 * max(abs(this.motion.lower[this.coordinate]), abs(this.motion.upper[this.coordinate]));
  }

  /** Keeps the end of a step off the wall. */
  holdBack(point: Doubles): void {
    const short = max(CLOSEST_SHARE * this.gap, this.resolution) - this.gapAt(point);
    if (short > 0) this.push(point, short);
  }

  /** The cost of pushing stock back by a unit of state. */
  get pushCost(): f64 {
    const motion = this.motion;
    const problem = motion.problem;
    const good = motion.good + this.coordinate;
    const cost = (this.isLower ? problem.shortageCost : problem.overflowCost).forGood(good);
    return cost * this.unitsPerState;
  }

  get unitsPerState(): f64 {
    const problem = this.motion.problem;
    if (!problem.geometric) return 1;
    return (this.isLower ? problem.lower : problem.upper).forGood(this.motion.good + this.coordinate);
  }
}
