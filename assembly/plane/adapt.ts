// Solves, finds where the error is, refines there, and solves again. A result is accepted only when a second solve, of
// a lower degree and with more viscosity, agrees with it.
import { create, Doubles, Slice, setStackTop, slice, stackTop } from "../memory";
import { Basis } from "./basis";
import { Errors } from "./errors";
import { samplingError } from "./holding-errors";
import { Level, Patches } from "./level";
import { Mesh } from "./mesh";
import { Newton, ROUGH_GOAL } from "./newton";
import { Task } from "./task";

const DEGREE = 4;
const MOST_ROUNDS = 60;
/** Cells whose own error is above this share of the tolerance are halved. */
const LOCAL_SHARE: f64 = 0.6;
/** The gap between the two degrees is about the error of the lower; this allows for the higher being little better. */
const GAP_SAFETY: f64 = 2;
/** The bound on the error carried from cell to cell ignores cancellation, and may exceed the tolerance this much. */
const CARRIED_SLACK: f64 = 10;
/** How far the stricter scale for values may be missed when there is no room left to refine. */
const LAST_RESORT: f64 = 10;
/** A solve whose cells are within this many times the tolerance is given more work to finish with. */
const NEAR: f64 = 4;
/** Before an exit cost, an error above this with half the work spent will not come down to any tolerance. */
const LOST: f64 = 0.1;
/**
 * On a mesh that is too coarse, viscosity can carry every path to an exit that the policy could avoid. Both degrees then
 * agree on the exit cost as the value, and only an error in its shape above this gives that away.
 */
const TRUSTED_SHAPE: f64 = 0.02;
/** Cells, above which a round costs more than halving a few cells that may not need it. */
const LARGE_MESH = 500;

@final
@unmanaged
export class Adaptation {
  /** The best result that has been checked, with its estimated error and its nodes. */
  best: Patches | null;
  estimate: f64;
  nodes: i32;
  /** The tightest tolerance that `best` meets. */
  reached: f64;
  /** The part of the last estimate that comes from recording functions on grids. */
  sampling: f64;
  private task: Task;
  private basis: Basis;
  private checkBasis: Basis;
  private mostCells: i32;
  private latest: Patches;
  private latestNodes: i32;
  private errors: Errors;
  /** Set once a check has failed: the linear solves are then held to the standard of the check. */
  private strict: bool;

  static run(task: Task, leastPoints: i32, mostCells: i32): Adaptation {
    const run = create<Adaptation>();
    run.task = task;
    run.basis = Basis.ofDegree(DEGREE);
    run.checkBasis = Basis.ofDegree(DEGREE - 1);
    run.mostCells = mostCells;
    run.reached = Infinity;
    run.adapt(run.firstMesh(leastPoints));
    return run;
  }

  private firstMesh(leastPoints: i32): Mesh {
    const chart = this.task.chart;
    let mesh = Mesh.single(chart.polar, this.task.kinks());
    this.latest = Patches.on(mesh, this.task.problem.regimeCount, 1);
    for (let cells = 1; ; cells *= 2) {
      let mark = 0;
      for (let axis = 0; axis < 2; axis++) {
        const wanted = (chart.polar ? (axis === 0 ? 2 : 8) : 4) * max<f64>(1, chart.stretch[axis] / 3);
        if (<f64>cells < wanted || cells * DEGREE + 1 < leastPoints) mark |= 1 << axis;
      }
      if (mark === 0) break;
      const marks = slice<u8>(mesh.count);
      memory.fill(changetype<usize>(marks), <u8>mark, mesh.count);
      mesh = mesh.refined(marks);
    }
    return mesh;
  }

  private adapt(mesh: Mesh): void {
    const task = this.task;
    const tolerance = task.tolerance;
    const reserve = 0.12 * task.budget;
    const lateBudget = 0.4 * task.budget;
    let extension = 1.5 * task.budget;
    task.budget -= reserve;
    if (!this.solve(mesh, ROUGH_GOAL, true)) return;
    let goal = ROUGH_GOAL;
    let isChecked = true;
    let wildRounds = 0;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const before = task.budget;
      if (!this.solve(mesh, max(goal, min(0.2 * tolerance, 0.01)), false)) break;
      const errors = this.errors;
      const carriedExcess = errors.totalCarried / (CARRIED_SLACK * tolerance);
      const settled = errors.worst <= tolerance && carriedExcess <= 1;
      isChecked = settled;
      if (settled) {
        this.check();
        const estimate = max(GAP_SAFETY * errors.gap, errors.worstInValue);
        // No mesh wins back what the recording of a function lost.
        if (estimate <= tolerance && (estimate + this.sampling <= tolerance || this.sampling > 0.7 * tolerance)) return;
        this.strict = true;
      }
      const spent = before - task.budget;
      const isLate = task.budget < max(lateBudget, 4 * spent);
      if (isLate && max(errors.worst, errors.worstInValue) < NEAR * tolerance && carriedExcess < 1) {
        task.budget += extension;
        extension = 0;
      }
      const isLost = max(errors.worstOverall, errors.totalCarried) > LOST;
      if (task.problem.exitCost > 0 && isLost && task.budget < lateBudget) break;
      // What is left must pay for one more solve, on more cells.
      const affordable = (<f64>mesh.count * task.budget) / (1.3 * spent);
      const isHopeless = this.sampling > 10 * max(tolerance, errors.worst) && this.sampling > errors.totalCarried;
      // Refining does not tame an exit cost that keeps spilling over the value inside.
      if (task.problem.exitCost > 0 && errors.worstInValue > 10) wildRounds++;
      const marks = this.mark(carriedExcess, isHopeless || wildRounds > 2 ? 0 : <i32>min(affordable, this.mostCells));
      if (!marks) break;
      mesh = this.cutAgain(mesh.refined(marks));
      goal = errors.worst < 3 * tolerance ? 0 : 0.5 * min(errors.worst, 0.05);
    }
    // A last check, on work held back for it, finds the tolerance that can be had.
    task.budget = max(task.budget, 0) + reserve;
    const exitCost = task.problem.exitCost;
    const mayHaveSpilled =
      exitCost > 0 && this.errors.worst > TRUSTED_SHAPE && this.latest.at(0, 0.5, 0.5) > exitCost / 2;
    if (!isChecked && this.errors.worstInValue < 1 && !mayHaveSpilled) this.check();
  }

  /** Runs Newton's method, again with more viscosity if it fails. */
  private converge(newton: Newton, goal: f64, cold: bool, isCheck: bool): bool {
    for (let attempt = cold ? 1 : 0; attempt < 4; attempt++) {
      newton.level.start(this.latest, isCheck, attempt === 0 ? 0 : <f64>(1 << (2 * attempt)) / 4);
      if (cold) newton.level.addLayers();
      if (newton.solve(goal, cold || attempt > 1, isCheck || this.strict)) return true;
    }
    return false;
  }

  private solve(mesh: Mesh, goal: f64, cold: bool): bool {
    const regimes = this.task.problem.regimeCount;
    const patches = Patches.on(mesh, regimes, DEGREE + 1);
    const errors = Errors.forCells(mesh.count, regimes);
    const top = stackTop();
    const newton = Newton.on(Level.on(this.task, mesh, this.basis));
    const converged = this.converge(newton, goal, cold, false);
    if (converged) {
      newton.level.record(patches);
      patches.usedRoughness.copyFrom(newton.level.roughness, 2 * mesh.count * regimes);
      errors.measure(newton, patches.roughness);
      this.sampling = samplingError(newton);
      this.latest = patches;
      this.latestNodes = newton.level.count;
      this.errors = errors;
    }
    setStackTop(top);
    return converged;
  }

  /** Solves the latest mesh at the lower degree, and keeps the latest result if it is the best so far. */
  private check(): void {
    const task = this.task;
    const errors = this.errors;
    const mesh = this.latest.mesh;
    const top = stackTop();
    const coarse = Patches.on(mesh, task.problem.regimeCount, DEGREE);
    const newton = Newton.on(Level.on(task, mesh, this.checkBasis));
    errors.gap = Infinity;
    if (this.converge(newton, min(0.15 * task.tolerance, 0.01), false, true)) {
      errors.gap = errors.gapOverall = newton.stalled ? newton.change : 0;
      newton.level.record(coarse);
      errors.compare(newton, this.latest, coarse);
      const inValue = max(GAP_SAFETY * errors.gap, errors.worstInValue);
      const overall = max(GAP_SAFETY * errors.gapOverall, errors.worstOverall) + this.sampling;
      const reached = max(overall, inValue / LAST_RESORT);
      if (reached <= max(this.reached, task.tolerance)) {
        this.best = this.latest;
        this.estimate = overall;
        this.reached = reached;
        this.nodes = this.latestNodes;
      }
      if (max(GAP_SAFETY * errors.gap, errors.worstInValue) + this.sampling > task.tolerance)
        errors.assignBlame(newton, errors.blame);
    }
    setStackTop(top);
  }

  /**
   * Rounds are dear, so this cuts again where that takes few cells: in a layer at the limit that was far from resolved,
   * and wherever the error was too large if a large mesh has hardly grown.
   */
  private cutAgain(mesh: Mesh): Mesh {
    const errors = this.errors;
    const marks = slice<u8>(mesh.count);
    marks.clear(mesh.count);
    const isSmallStep = mesh.count > LARGE_MESH && 5 * mesh.count < 6 * this.latest.mesh.count;
    for (let k = 0; k < 2 * mesh.count; k++) {
      const cell = mesh.cells[k >> 1];
      const axis = k & 1;
      const onWall = mesh.polar ? axis === 0 && cell.upper0 === 1 : cell.lower(axis) === 0 || cell.upper(axis) === 1;
      const local = errors.local.from(2 * this.latest.mesh.root.find(cell.lower0, cell.lower1, 3).first);
      const isLayer = onWall && local[axis] > max(4 * this.task.tolerance, 3 * local[1 - axis]);
      if (isLayer || (isSmallStep && local[axis] > 1.2 * this.task.tolerance)) marks[k >> 1] |= <u8>(axis + 1);
    }
    const count = mesh.balance(marks);
    return count > mesh.count && count <= this.mostCells ? mesh.refined(marks) : mesh;
  }

  /** Which cells to halve along which axes; null if there is no room to. */
  private mark(carriedExcess: f64, mostCells: i32): Slice<u8> | null {
    const errors = this.errors;
    const mesh = this.latest.mesh;
    const marks = slice<u8>(mesh.count);
    // Far from the tolerance, a large error spoils the cells around it, which may need nothing themselves.
    let localCut = max(LOCAL_SHARE * this.task.tolerance, 0.02 * min(errors.worst, 1));
    let blameCut = cutAtShare(errors.blame, 2 * mesh.count, 0.8);
    let carriedCut =
      carriedExcess > 0.7 ? cutAtShare(errors.carried, 2 * mesh.count, 1 - max(0.5 / carriedExcess, 0.15)) : Infinity;
    for (let attempt = 0; attempt < 5; attempt++) {
      marks.clear(mesh.count);
      for (let k = 0; k < 2 * mesh.count; k++) {
        if (errors.local[k] > localCut || errors.blame[k] > blameCut || errors.carried[k] > carriedCut)
          marks[k >> 1] |= <u8>((k & 1) + 1);
      }
      const count = mesh.balance(marks);
      if (count === mesh.count) break;
      if (count <= mostCells) return marks;
      localCut *= 1.5;
      blameCut *= 1.5;
      carriedCut *= 1.5;
    }
    return null;
  }
}

/** A level above which the entries hold at least the given share of their sum. */
function cutAtShare(entries: Doubles, count: i32, share: f64): f64 {
  let total: f64 = 0;
  for (let k = 0; k < count; k++) total += entries[k];
  let cut = total;
  for (let held: f64 = 0; held < share * total; ) {
    cut *= 0.7;
    held = 0;
    for (let k = 0; k < count; k++) if (entries[k] > cut) held += entries[k];
  }
  return cut;
}
