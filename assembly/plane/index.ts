import { Doubles, slice, zeros } from "../memory";
import { Problem } from "../model/problem";
import { Policy } from "../plan/policy";
import { Adaptation } from "./adapt";
import { Cell } from "./mesh";
import { Task } from "./task";

/** Writes a tree of cells as `Surface` reads it, and returns where it ends. */
function writeCuts(cell: Cell, cuts: Doubles): Doubles {
  cuts[0] = !cell.low ? 0 : cell.axis === 0 ? cell.cut : -cell.cut;
  if (!cell.low) return cuts.from(1);
  return writeCuts(changetype<Cell>(cell.high), writeCuts(changetype<Cell>(cell.low), cuts.from(1)));
}

/** Rounds a cell's powers to the decimal digits that matter, which makes a saved plan a third of the size. */
function shorten(powers: Doubles, count: i32, accuracy: f64): void {
  let largest: f64 = 0;
  for (let k = 1; k < count; k++) largest = max(largest, abs(powers[k]));
  const step = largest * accuracy;
  if (!(step > 1e-22 && step < 1e22)) return;
  let up: f64 = 1;
  let down: f64 = 1;
  while (step * up < 1) up *= 10;
  while (down * 10 <= step) down *= 10;
  for (let k = 0; k < count; k++) powers[k] = (nearest((powers[k] * up) / down) * down) / up + 0;
}

/**
 * Solves two coupled goods, or prices `policy` if it is not null. Returns the tightest tolerance that was met (infinite
 * if none), the error estimate, Newton steps, nodes, cells, pointers to the cuts and the powers, each axis's stretch,
 * each axis's rim, and the part of the error that comes from recording functions on grids.
 */
export function solvePlane(
  problem: Problem,
  policy: usize,
  shares: Doubles,
  tolerance: f64,
  leastPoints: i32,
  mostCells: i32,
  budget: f64,
): Doubles {
  const task = Task.create(problem, changetype<Policy | null>(policy), shares, tolerance);
  task.budget = budget;
  const run = Adaptation.run(task, leastPoints, mostCells);
  const report = zeros(12);
  report[0] = run.reached;
  report[11] = run.sampling;
  const best = run.best;
  if (!best) return report;
  const cuts = slice<f64>(2 * best.mesh.count);
  writeCuts(best.mesh.root, cuts);
  const area = best.size * best.size;
  for (let patch = 0; patch < best.mesh.count * best.regimes; patch++) {
    // At a disc's centre, the slope around is a difference of powers over a vanishing radius.
    if (task.chart.polar && best.mesh.cells[patch / best.regimes].lower0 === 0) continue;
    shorten(best.powers.from(patch * area), area, 1e-3 * min(tolerance, 1e-3));
  }
  report[1] = run.estimate;
  report[2] = task.steps;
  report[3] = run.nodes;
  report[4] = best.mesh.count;
  report[5] = <f64>changetype<usize>(cuts);
  report[6] = <f64>changetype<usize>(best.powers);
  report.from(7).copyFrom(task.chart.stretch, 2);
  report.from(9).copyFrom(task.chart.rim, 2);
  return report;
}
