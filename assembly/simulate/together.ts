import { allocate, create } from "../memory";
import { Path } from "./path";
import { Setting } from "./setting";
import { Shocks } from "./shocks";
import { Tally } from "./tally";
import { POINT_BYTES, TRAIL_POINTS } from "./trail";
import { Walker } from "./walker";

/** Runs paths of goods that move together, one path at a time. */
@final
@unmanaged
export class Together {
  private setting: Setting;
  private tally: Tally;
  private walker: Walker;
  private shocks: Shocks;
  private path: Path;

  static create(setting: Setting, tally: Tally, walker: Walker): Together {
    const together = create<Together>();
    const path = Path.create(setting);
    together.setting = setting;
    together.tally = tally;
    together.walker = walker;
    together.shocks = Shocks.create(setting.size);
    together.path = path;
    const stride = <usize>((setting.goods + 3) >> 2) * POINT_BYTES;
    const rings = allocate(<f64>stride * TRAIL_POINTS);
    for (let good = 0; good < setting.goods; good++) {
      const trail = path.trails[good];
      trail.ring = rings + <usize>(good >> 2) * POINT_BYTES + <usize>(good & 3) * 4;
      trail.stride = stride;
      trail.scale = setting.parts[0].motion.volatility(setting.regime, good) * sqrt(setting.dt);
      trail.inverseScale = 1 / trail.scale;
    }
    return together;
  }

  /** Runs until all paths are done or the work left falls below `pause`. */
  run(pause: f64): void {
    const setting = this.setting;
    const path = this.path;
    while (this.tally.paths < setting.paths && setting.workLeft >= pause) {
      path.begin(this.tally.paths);
      do this.runLeg();
      while (path.endLeg() && setting.workLeft >= 0);
      this.tally.addPath(path);
    }
  }

  private runLeg(): void {
    const setting = this.setting;
    const path = this.path;
    const walker = this.walker;
    const motion = setting.parts[0].motion;
    path.beginLeg(0);
    for (let good = 0; good < setting.goods; good++) path.trails[good].origin = path.state[good];
    this.shocks.restart(path.demand, setting.factors[path.regime]);
    walker.take(path, 0, path.discount);
    for (let step = 0; ; step++) {
      for (let good = 0; good < setting.goods; good++)
        path.trails[good].write(step, path.state[good], walker.drift[good] * setting.dt);
      if (step === path.steps) break;
      const duration = setting.dt * (step + 1 < path.steps ? 1 : path.span - <f64>step);
      const rootTime = sqrt(duration);
      this.shocks.advance();
      for (let k = 0; k < motion.size; k++) {
        walker.noise[k] = motion.volatility(path.regime, k) * rootTime * this.shocks.at(k);
      }
      path.jumpRate = walker.step(step, duration);
    }
    this.tally.addLeg(path);
  }
}
