import { create, Doubles, Slice, slice, zeros } from "../memory";
import { Motion } from "./motion";
import { Path } from "./path";
import { Service } from "./service";
import { Setting } from "./setting";
import { Shocks } from "./shocks";
import { Wall } from "./wall";

/** A Brownian bridge is taken to miss a wall when the chance that it touches is below exp(-2 * this). */
export const BRIDGE_REACH: f64 = 8;

/** What the limit does to the walker's strides: it shortens them, and ends or reflects those that reach it. */
@final
@unmanaged
export class Limit {
  private setting: Setting;
  private service: Service;
  private shocks: Shocks;
  private walls: Slice<Wall>;
  private count: i32;
  /** The gap to a stopping limit at the start, which exits must be resolved against. */
  startGap: f64;
  private path: Path;
  private motion: Motion;
  private firstGood: i32;

  static create(setting: Setting, service: Service, shocks: Shocks): Limit {
    const limit = create<Limit>();
    const motion = setting.parts[0].motion;
    limit.setting = setting;
    limit.service = service;
    limit.shocks = shocks;
    limit.count = Wall.count(motion);
    limit.walls = slice<Wall>(limit.count);
    limit.startGap = Infinity;
    for (let k = 0; k < limit.count; k++) {
      const wall = Wall.create(motion.size, k);
      limit.walls[k] = wall;
      wall.face(motion, setting.regime, setting.start, zeros(motion.size));
      if (!setting.problem.reflects) limit.startGap = min(limit.startGap, wall.gap);
    }
    return limit;
  }

  take(path: Path, part: i32): void {
    this.path = path;
    this.motion = this.setting.parts[part].motion;
    this.firstGood = part;
  }

  /** Faces the walls from the start of a stride, and returns how long they let it be. */
  longestStride(drift: Doubles): f64 {
    const setting = this.setting;
    const problem = setting.problem;
    const regime = this.path.regime;
    const point = this.path.state.from(this.firstGood);
    let longest = setting.dt;
    for (let k = 0; k < this.count; k++) {
      const wall = this.walls[k];
      wall.face(this.motion, regime, point, drift);
      const mayRepel = problem.reflects || problem.exitCost > 0 || wall.inwardDrift * wall.gap > 0.25 * wall.variance;
      const finest = min(0.2 * sqrt(wall.variance * setting.suggestedStep), 0.1 * this.startGap);
      longest = wall.longestStep(regime, point, longest, mayRepel ? 0.2 : 0.4, finest);
      wall.barred = mayRepel && wall.gap > 8 * wall.layer;
    }
    return longest;
  }

  /**
   * Brings `next` within the limit. How far the path went beyond a wall is drawn from the exact law of a Brownian
   * bridge's extreme (Lepingle). If `isFinal`, pays for that and returns the share of the stride before any exit.
   */
  meet(next: Doubles, stride: f64, discount: f64, isFinal: bool): f64 {
    const problem = this.motion.problem;
    let share: f64 = 1;
    for (let k = 0; k < this.count; k++) {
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
        if (isFinal) this.payForPush(wall, beyond, stride, discount);
      } else if (this.cannotExit(wall)) {
        wall.holdBack(next);
      } else {
        share = min(share, this.firstTouch(wall.gap, abs(gap), variance));
        wall.push(next, -gap);
      }
    }
    this.motion.confine(next);
    return share;
  }

  /**
   * When, as a share of the stride, a bridge that reaches a wall first does so. The odds are inverse Gaussian, drawn as
   * Michael, Schucany and Haas do.
   */
  private firstTouch(before: f64, after: f64, variance: f64): f64 {
    if (before <= 0) return 0;
    const square = variance * this.shocks.chiSquared(1);
    const stretched = after + (square + sqrt(square * (square + 4 * before * after))) / (2 * before);
    const isEarly = this.path.detail.uniform() * (stretched + after) <= stretched;
    return min(before / (before + (isEarly ? stretched : (after * after) / stretched)), 1 - 1e-9);
  }

  private payForPush(wall: Wall, distance: f64, stride: f64, discount: f64): void {
    const motion = this.motion;
    const midway = discount * (1 - 0.5 * stride * motion.problem.regimes[this.path.regime].discount);
    this.path.boundary += midway * distance * wall.pushCost;
    for (let k = 0; k < min(motion.size, this.setting.goods); k++) {
      this.service.addPush(this.firstGood + k, distance * wall.normal[k] * wall.unitsPerState);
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
    const excess = motion.problem.exitCost - motion.value(this.path.regime, this.path.state);
    return wall.inwardDrift > 0 && excess > 30 * width + 0.01 * abs(motion.problem.exitCost);
  }
}
