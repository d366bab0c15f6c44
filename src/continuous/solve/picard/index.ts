// The paper's own method, second order in the grid's spacing (Covei 2025, Algorithm 3).
import { CURVE_TERMS } from "../../../../build/line.js";
import { rounded } from "../../../check/wording.js";
import { fieldError, PlannerError } from "../../../errors.js";
import { tabulate } from "../../arithmetic.js";
import type { Problem } from "../../model/problem.js";
import { lookUpMany } from "../../plan/lookup.js";
import type { PlanState, Solution, Solved } from "../../plan/state.js";
import { COARSE_ERROR } from "../../plan/warnings.js";
import { solveLines } from "../line.js";
import { type Accuracy, tooMuchWork } from "../options.js";
import { Sweep } from "./sweep.js";
import { type PaperSystem, paperSystem } from "./system.js";

const FIRST_POINTS = 101;
/** Grid points times regimes times passes: a few seconds. */
const MOST_WORK = 4e9;
const WORK_PER_UNIT = 3e5;
/** Below exp(-700), u loses digits and then vanishes. */
const DEEPEST_LOG = 690;
const USE_DEFAULT = 'Use the default method, "auto", which works on z itself and adapts its mesh.';

function checkUnderflow({ regimes }: PaperSystem, values: (regime: number) => Iterable<number>): void {
  regimes.forEach(({ layerValue }, regime) => {
    for (const value of values(regime)) {
      if (value <= DEEPEST_LOG * layerValue) continue;
      const fault = `is so low that the paper's u = exp(-z / 2 sigma^2) underflows. ${USE_DEFAULT}`;
      throw fieldError("underflow", `regimes[${regime}].volatility`, fault);
    }
  });
}

/** Sweeps until what remains of a geometric decline in the changes is below `share` of the value. */
function converge(sweep: Sweep, share: number, maxWork: number) {
  const history: { iteration: number; change: number }[] = [];
  for (;;) {
    const before = sweep.change;
    const passes = Math.ceil((sweep.passes + 1) / 10);
    sweep.advance(passes);
    history.push({ iteration: sweep.passes, change: sweep.change });
    // The fall per pass is at least this, which needs no logarithm.
    const fall = (1 - sweep.change / before) / passes;
    if (sweep.change <= Math.max(share * fall, 1e-15) * sweep.largest || sweep.change === 0) return history;
    const work = sweep.passes * sweep.points * sweep.system.regimes.length;
    if (work > maxWork * WORK_PER_UNIT) throw tooMuchWork(maxWork);
    if (Number.isNaN(sweep.change) || work > MOST_WORK) {
      const message = `The monotone iteration has not converged in ${sweep.passes} passes on ${sweep.points} points. Use fewer points, or the default method, "auto".`;
      throw new PlannerError("not-converged", "method", message);
    }
  }
}

/** Cubic pieces through the grid's values, with slopes from second-order differences. */
function interpolate(sweep: Sweep): Solution {
  const { points, spacing, system } = sweep;
  const knots = tabulate(points, (k) => (k === points - 1 ? system.radius : k * spacing - system.radius));
  const coefficients = new Float64Array(system.regimes.length * (points - 1) * CURVE_TERMS);
  system.regimes.forEach((_, regime) => {
    const values = sweep.values(regime);
    const z = (k: number) => values[k] as number;
    const edge = (4 * z(1) - z(2)) / 4;
    const slope = (k: number) => (k === 0 ? edge : k === points - 1 ? -edge : (z(k + 1) - z(k - 1)) / 4);
    for (let k = 0; k + 1 < points; k++) {
      const rise = (z(k + 1) - z(k)) / 2;
      const bend = (slope(k + 1) - slope(k)) / 4;
      const twist = ((slope(k + 1) + slope(k)) / 2 - rise) / 2;
      coefficients.set([z(k) + rise - bend, rise - twist, bend, twist], (regime * (points - 1) + k) * CURVE_TERMS);
    }
  });
  return { form: "separated", curves: [{ knots, coefficients }] };
}

/** The grid's error can hide from a finer grid in a thin layer, so it is measured against the adaptive solution. */
function errorAgainst(exact: PlanState, solution: Solution, stocks: number[]): number {
  const swept = { ...exact, solution };
  let gap = 0;
  let largest = Number.MIN_VALUE;
  exact.problem.regimes.forEach((_, regime) => {
    const values = lookUpMany(swept, "value", stocks, regime);
    lookUpMany(exact, "value", stocks, regime).forEach((value, k) => {
      gap = Math.max(gap, Math.abs(value - (values[k] as number)));
      largest = Math.max(largest, value);
    });
  });
  // The margin covers the peak of the gap falling between samples.
  return (1.1 * gap) / largest + exact.diagnostics.errorEstimate;
}

/** With `points`, solves on that grid. Without, refines the grid until it meets the tolerance. */
export function solvePicard(problem: Problem, accuracy: Accuracy): Solved {
  const system = paperSystem(problem);
  const tolerance = accuracy.tolerance ?? (accuracy.points ? Infinity : COARSE_ERROR);
  const { maxWork = Infinity } = accuracy;
  const exact = { ...solveLines(problem, "radial", 1, { tolerance: 1e-7, maxWork }), problem, policy: undefined };
  const samples = (count: number) => tabulate(count + 1, (k) => (system.radius * k) / count);
  checkUnderflow(system, (regime) => lookUpMany(exact, "value", samples(200), regime));

  for (let points = accuracy.points ?? FIRST_POINTS; ; ) {
    // Passes grow with the square of the points; even the quickest models need a fiftieth of that many.
    if ((points ** 3 / 50) * system.regimes.length > MOST_WORK) {
      const message = `points is ${points}, and the sweep's work grows with its cube. Use fewer, or the default method, "auto".`;
      throw new PlannerError("too-large", "points", message);
    }
    const sweep = new Sweep(system, points);
    const history = converge(sweep, Number.isFinite(tolerance) ? tolerance / 50 : 1e-7, maxWork);
    checkUnderflow(system, (regime) => sweep.values(regime));
    const solution = interpolate(sweep);
    const errorEstimate = errorAgainst(exact, solution, samples(4 * (points - 1)));
    if (errorEstimate <= tolerance) {
      const iterations = sweep.passes;
      return { solution, diagnostics: { method: "picard", iterations, nodes: points, errorEstimate, history } };
    }
    const growth = 1.06 * Math.sqrt(errorEstimate / tolerance);
    if (accuracy.points || growth * growth * growth * sweep.passes * points * system.regimes.length > 4 * MOST_WORK) {
      const message = `tolerance ${tolerance} is out of the monotone iteration's reach: on ${points} points its error is ${rounded(errorEstimate, 2)}. ${USE_DEFAULT}`;
      throw new PlannerError("unreachable-tolerance", "tolerance", message);
    }
    points = 2 * Math.ceil((Math.min(growth, 3) * points) / 2) + 1;
  }
}
