import { addScaled } from "../algebra";
import { create, Doubles, zeros } from "../memory";
import { Level } from "./level";
import { Linear } from "./linear";
import { Scale } from "./scale";
import { Scheme } from "./scheme";

/** Newton's method on one level, which here is policy iteration. */
@final
@unmanaged
export class Newton {
  level: Level;
  scheme: Scheme;
  linear: Linear;
  scale: Scale;
  /** The last step's largest change, as a share of the scale. */
  change: f64;
  /** Free for other use between solves. */
  residuals: Doubles;
  step: Doubles;
  private scales: Doubles;

  static on(level: Level): Newton {
    const newton = create<Newton>();
    const total = level.regimes * level.count;
    newton.level = level;
    newton.scheme = Scheme.of(level);
    newton.linear = Linear.of(level);
    newton.scale = Scale.of(level);
    newton.residuals = zeros(total);
    newton.step = zeros(total);
    newton.scales = zeros(total);
    return newton;
  }

  /**
   * Steps until the change is below `goal`; false if it does not get there. `cold` is for a start that knows nothing.
   * `strict` allows for errors that fast switching hides from the preconditioner.
   */
  solve(goal: f64, cold: bool, strict: bool): bool {
    const level = this.level;
    const task = level.task;
    const total = level.regimes * level.count;
    const slack = strict ? max(task.patience, 1e-5) : 1;
    const mostSteps = cold ? 120 : 24;
    let stale = true;
    this.change = Infinity;
    level.speeds.clear(4 * total);
    this.scale.update();
    for (let step = 0; step < mostSteps && task.budget > 0; step++) {
      task.steps++;
      // Speeds and roughness from a wild iterate would stay for good.
      if (cold || this.change > 0.3) level.speeds.clear(4 * total);
      for (let regime = 0; regime < level.regimes; regime++) {
        this.scheme.linearise(regime, this.residuals.from(regime * level.count), 1);
      }
      if (stale) this.linear.factor();
      for (let k = 0; k < total; k++) {
        this.scales[k] = cold && step === 0 ? 1 : this.scale.ofShape(k / level.count, level.values[k]);
      }
      this.linear.solve(this.residuals, this.step, this.scales, 3e-3 * slack, cold ? 0 : 0.02 * goal * slack);
      addScaled(level.values, this.step, 1, total);
      this.scale.update();
      const before = this.change;
      this.change = this.largestChange();
      if (!(this.change < Infinity)) return false;
      if (this.change < goal && this.linear.converged) return true;
      if (this.change < 0.02) cold = false;
      stale = this.change > 0.02 || this.linear.products > 6 || (this.change > 0.7 * before && !stale);
    }
    return false;
  }

  private largestChange(): f64 {
    const level = this.level;
    let largest: f64 = 0;
    for (let regime = 0; regime < level.regimes; regime++) {
      const values = level.values.from(regime * level.count);
      const step = this.step.from(regime * level.count);
      const shift = step[this.scale.middle];
      for (let node = 0; node < level.count; node++) {
        const inShape = min(abs(step[node]), abs(step[node] - shift)) / this.scale.ofShape(regime, values[node]);
        largest = max(largest, max(inShape, abs(step[node]) / this.scale.ofValue(values[node])));
      }
    }
    return largest;
  }
}
