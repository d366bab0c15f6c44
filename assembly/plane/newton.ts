import { addScaled } from "../algebra";
import { create, Doubles, zeros } from "../memory";
import { Level } from "./level";
import { Linear } from "./linear";
import { Scale } from "./scale";
import { Scheme } from "./scheme";

/** A cold start takes this many steps in time, each twice as long as the last. */
const TIME_STEPS = 9;
/** A change in shape below which the factors can be kept, and full steps taken. */
const CALM: f64 = 0.02;
/** A goal this loose is only for deciding where to refine. */
export const ROUGH_GOAL: f64 = 0.02;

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
  stalled: bool;
  /** Free for other use between solves. */
  residuals: Doubles;
  step: Doubles;
  /** What an error in each unknown is measured against. */
  scales: Doubles;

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
   * Steps until the change is below `goal`; false if it does not get there. `cold` is for a start that may be far off.
   * `strict` allows for errors that fast switching hides from the preconditioner.
   */
  solve(goal: f64, cold: bool, strict: bool): bool {
    const level = this.level;
    const task = level.task;
    const total = level.regimes * level.count;
    const slack = strict ? max(task.patience, 1e-5) : 1;
    const pace = task.pace();
    let stale = true;
    let unrest = 4 * goal;
    this.change = Infinity;
    this.scale.update();
    const size = this.scale.largest;
    const mostSteps = cold ? 30 : 16;
    for (let step = 0; step < mostSteps && task.budget > 0; step++) {
      task.steps++;
      // A policy that is far off may trap stock where it costs f / discount. Taking a finite step back in time, and
      // not going straight for the steady state, bounds that overshoot.
      let inertia = unrest > max(CALM, goal) ? pace * min(10 * unrest, 2) : 0;
      if (cold) inertia = step < TIME_STEPS ? (4 * pace) / <f64>(1 << step) : step > 16 ? inertia : 0;
      if (inertia !== level.inertia) stale = true;
      level.inertia = inertia;
      // Speeds from a wild iterate would stay for good.
      const speedKept = unrest > 0.3 || step === 0 ? 0 : cold ? 0.9 : 1;
      this.scheme.roughness.usualSize = this.scale.usual;
      for (let regime = 0; regime < level.regimes; regime++) {
        this.scheme.linearise(regime, this.residuals.from(regime * level.count), speedKept);
      }
      if (stale) this.linear.factor();
      for (let k = 0; k < total; k++) {
        this.scales[k] = cold && step === 0 ? 1 : this.scale.ofShape(k / level.count, level.values[k]);
      }
      this.linear.solve(
        this.residuals,
        this.step,
        this.scales,
        cold ? 1e-6 : 1e-2 * slack,
        cold ? 0 : 0.02 * goal * slack,
      );
      addScaled(level.values, this.step, 1, total);
      // A ripple on a mesh that is still too coarse must not become a reward that the policy steers for.
      const floor = 2 * task.lowestValue - this.scale.usual;
      for (let k = 0; k < total && task.problem.exitCost > 0; k++) level.values[k] = max(level.values[k], floor);
      this.scale.update();
      const before = this.change;
      unrest = this.measureChange();
      if (!(this.change < Infinity) || (!cold && this.scale.largest > 1e3 * size)) return false;
      this.stalled = false;
      const left = step === 0 || cold ? this.change : this.change * max(0.2, min((3 * this.change) / before, 1));
      if (left < goal && inertia === 0 && this.linear.converged) return true;
      // A few nodes can flip between two policies for ever. The last step then counts as error.
      this.stalled = step + 10 >= mostSteps && inertia === 0 && this.change > 0.5 * before && this.change < CALM;
      if (this.stalled && this.linear.converged) return true;
      // While the mesh is far too coarse, an iterate shows where to refine as well as a solution would.
      const isUseful = unrest < 0.1 || (this.scale.isSteep && this.scale.largest < 1.2 * size);
      if (goal >= ROUGH_GOAL && step + 12 >= mostSteps && isUseful) return true;
      stale = cold || unrest > CALM || this.linear.products > 6 || (this.change > 0.7 * before && !stale);
    }
    return false;
  }

  /** Sets `change`, and returns the part of it that is not a constant. */
  private measureChange(): f64 {
    const level = this.level;
    let inValue: f64 = 0;
    let inShape: f64 = 0;
    for (let regime = 0; regime < level.regimes; regime++) {
      const values = level.values.from(regime * level.count);
      const step = this.step.from(regime * level.count);
      const shift = step[this.scale.middle];
      for (let node = 0; node < level.count; node++) {
        inShape = max(
          inShape,
          min(abs(step[node]), abs(step[node] - shift)) / this.scale.ofShape(regime, values[node]),
        );
        inValue = max(inValue, abs(step[node]) / this.scale.ofValue(values[node]));
      }
    }
    this.change = max(inValue, inShape);
    return inShape;
  }
}
