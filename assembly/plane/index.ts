import { multiply, transpose } from "../algebra";
import { Doubles, setStackTop, slice, stackTop, zeros } from "../memory";
import { Problem } from "../model/problem";
import { Policy } from "../plan/policy";
import { Adaptation } from "./adapt";
import { Cell } from "./mesh";
import { Patches } from "./patches";
import { stretchChart } from "./stretch";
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

/** Turns a cell's values into powers, along the axes that are not straight. */
function toPowers(patches: Patches, cell: i32, regime: i32, tolerance: f64): void {
  const size = patches.basis.size;
  const area = size * size;
  const straight: i32 = patches.straight[cell];
  const values = patches.of(cell, regime);
  const top = stackTop();
  const turned = zeros(area);
  const base = straight ? 0 : values[0];
  for (let k = 0; k < area; k++) values[k] -= base;
  for (let axis = 0; axis < 2; axis++) {
    if (!((straight >> axis) & 1)) {
      multiply(turned, patches.basis.powers, values, size, size, size);
      values.copyFrom(turned, area);
    }
    transpose(values, size);
  }
  values[0] += base;
  setStackTop(top);
  // At a disc's centre, the slope around is a difference of powers over a vanishing radius.
  if (!straight && !patches.mesh.touchesCentre(cell)) shorten(values, area, 1e-3 * min(tolerance, 1e-3));
}

/**
 * Solves two coupled goods, or prices `policy` if it is not null. Returns the tightest tolerance that was met (infinite
 * if none), the error estimate, Newton steps, nodes, cells, pointers to the cuts and the powers, each axis's stretch,
 * each axis's rim, the part of the error that comes from recording functions on grids, and a pointer to each cell's
 * straight axes.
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
  stretchChart(task);
  const run = Adaptation.run(task, leastPoints, mostCells);
  const report = zeros(13);
  report[0] = run.reached;
  report[11] = run.sampling;
  const best = run.best;
  if (!best) return report;
  const cuts = slice<f64>(2 * best.mesh.count);
  writeCuts(best.mesh.root, cuts);
  const straight = zeros(best.mesh.count);
  for (let cell = 0; cell < best.mesh.count; cell++) {
    straight[cell] = best.straight[cell];
    for (let regime = 0; regime < best.regimes; regime++) toPowers(best, cell, regime, tolerance);
  }
  report[12] = <f64>changetype<usize>(straight);
  report[1] = run.estimate;
  report[2] = task.steps;
  report[3] = run.nodes;
  report[4] = best.mesh.count;
  report[5] = <f64>changetype<usize>(cuts);
  report[6] = <f64>changetype<usize>(best.values);
  report.from(7).copyFrom(task.chart.stretch, 2);
  for (let axis = 0; axis < 2; axis++) report[9 + axis] = task.chart.rim[axis] / task.chart.half[axis];
  return report;
}
