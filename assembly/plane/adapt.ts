// Solves, finds where the error is, refines there, and solves again. A result is accepted only when a second solve, of
// a lower degree and with more viscosity, agrees with it.
import { create, Doubles, Slice, setStackTop, slice, stackTop } from "../memory";
import { Basis } from "./basis";
import { Errors } from "./errors";
import { Level, Patches } from "./level";
import { Mesh } from "./mesh";
import { Newton } from "./newton";
import { Task } from "./task";

export const DEGREE = 4;
const MOST_ROUNDS = 60;
/** Cells whose own error is above this share of the tolerance are halved. */
const LOCAL_SHARE: f64 = 0.6;
/** The gap between the two degrees is about the error of the lower; this allows for the higher being little better. */
const GAP_SAFETY: f64 = 1.3;
/** How far the stricter scale for values may be missed when there is no room left to refine. */
const LAST_RESORT: f64 = 10;

@final
@unmanaged
export class Adaptation {
  /** The best result that has been checked, with its estimated error and its nodes. */
  best: Patches | null;
  estimate: f64;
  nodes: i32;
  /** The tightest tolerance that `best` meets. */
  reached: f64;
  private task: Task;
  private basis: Basis;
  private checkBasis: Basis;
  private mostCells: i32;
  private latest: Patches;
  private latestNodes: i32;
  private errors: Errors;
  /** Set once a check has failed: the error then comes from afar, and every round is checked. */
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
    if (!this.solve(mesh, 1e-2, true)) return;
    let goal = 1e-2;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const before = task.budget;
      if (!this.solve(mesh, max(goal, 0.1 * tolerance), false)) return;
      const errors = this.errors;
      const settled = errors.worst <= tolerance;
      if (settled && goal > 0.3 * tolerance) {
        goal = 0;
        continue;
      }
      const checked = settled || this.strict;
      if (checked) {
        this.check();
        if (settled && max(GAP_SAFETY * errors.gap, errors.worstInValue) <= tolerance) return;
        this.strict = true;
      }
      const marks = this.mark(checked);
      const cost = before - task.budget;
      if (!marks || task.budget < 2.5 * cost) {
        if (!checked) this.check();
        return;
      }
      mesh = mesh.refined(marks);
      goal = this.strict ? 0 : 0.03 * min(errors.worst, 0.3);
    }
  }

  /** Runs Newton's method, again with more viscosity if it fails. */
  private converge(newton: Newton, goal: f64, cold: bool, strict: bool): bool {
    for (let attempt = cold ? 1 : 0; attempt < 4; attempt++) {
      newton.level.start(this.latest, attempt === 0 ? 0 : <f64>(1 << (2 * attempt)) / 4);
      if (newton.solve(goal, cold, strict)) return true;
    }
    return false;
  }

  private solve(mesh: Mesh, goal: f64, cold: bool): bool {
    const regimes = this.task.problem.regimeCount;
    const patches = Patches.on(mesh, regimes, DEGREE + 1);
    const errors = Errors.forCells(mesh.count, regimes);
    const top = stackTop();
    const newton = Newton.on(Level.on(this.task, mesh, this.basis));
    const converged = this.converge(newton, goal, cold, this.strict);
    if (converged) {
      newton.level.record(patches);
      errors.measure(newton, patches.roughness);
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
    if (this.converge(newton, 0.1 * task.tolerance, false, true)) {
      errors.gap = 0;
      newton.level.record(coarse);
      errors.compare(newton, this.latest, coarse);
      const inValue = max(GAP_SAFETY * errors.gap, errors.worstInValue);
      const overall = max(GAP_SAFETY * errors.gapOverall, errors.worstOverall);
      const reached = max(overall, inValue / LAST_RESORT);
      if (reached <= max(this.reached, task.tolerance)) {
        this.best = this.latest;
        this.estimate = overall;
        this.reached = reached;
        this.nodes = this.latestNodes;
      }
      if (GAP_SAFETY * errors.gap > task.tolerance) errors.assignBlame(newton);
    }
    setStackTop(top);
  }

  /** Which cells to halve along which axes; null if there is no room to. */
  private mark(blamed: bool): Slice<u8> | null {
    const errors = this.errors;
    const mesh = this.latest.mesh;
    const marks = slice<u8>(mesh.count);
    // Far from the tolerance, a large error spoils the cells around it, which may need nothing themselves.
    let localCut = max(LOCAL_SHARE * this.task.tolerance, 0.02 * errors.worst);
    let blameCut = blamed ? cutAtShare(errors.blame, 2 * mesh.count, 0.75) : Infinity;
    for (let attempt = 0; attempt < 12; attempt++) {
      marks.clear(mesh.count);
      for (let k = 0; k < 2 * mesh.count; k++) {
        if (errors.local[k] > localCut || errors.blame[k] > blameCut) marks[k >> 1] |= <u8>((k & 1) + 1);
      }
      const count = mesh.balance(marks);
      if (count === mesh.count) break;
      if (count <= this.mostCells) return marks;
      localCut *= 1.5;
      blameCut *= 1.5;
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
