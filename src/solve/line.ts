// One good, the radial form and separated goods: each is one or more solves along a line.
import { PlannerError } from "../errors.js";
import { type Frame, withKernel } from "../kernel/frame.js";
import { sendProblem } from "../kernel/write-problem.js";
import type { Problem } from "../model/problem.js";
import { CURVE_TERMS, type Policy, type Solved, sendPolicy, type ValueCurve } from "../plan/state.js";
import { type Accuracy, DEFAULT_TOLERANCE, tooMuchWork, unreachableTolerance } from "./options.js";

const SOLVED = 0;
const TOO_MANY_ELEMENTS = 2;
/** The kernel counts work in about nanoseconds. */
const WORK_PER_UNIT = 1e6;

interface Line {
  curve: ValueCurve;
  steps: number;
  error: number;
  /** Each regime's lowest value, then each one's highest. */
  extremes: number[];
}

function failure(outcome: number, bestError: number, tolerance: number, subject: string): PlannerError {
  if (Number.isFinite(bestError)) return unreachableTolerance(tolerance, bestError, subject);
  if (outcome === TOO_MANY_ELEMENTS) {
    const message = `The mesh for ${subject} would outgrow its memory limit. Use a looser tolerance, or fewer points, regimes or table points.`;
    return new PlannerError("too-large", "model", message);
  }
  const message = `The solve did not converge for ${subject}. Its scales may lie too far apart: check the units, raise volatility, narrow limit or lower the largest cost.`;
  return new PlannerError("not-converged", "model", message);
}

/** Reads the layout that `report` in assembly/line/index.ts writes, from the outcome on. */
function readLine(frame: Frame, pointer: number, regimes: number, tolerance: number, subject: string): Line {
  const [outcome, steps, error, elements] = frame.readList(pointer, 4) as [number, number, number, number];
  if (outcome !== SOLVED) throw failure(outcome, error, tolerance, subject);
  const numbers = frame.copyOut(pointer + 8 * (4 + 2 * regimes), 1 + elements * (1 + CURVE_TERMS * regimes));
  return {
    curve: { knots: numbers.subarray(0, elements + 1), coefficients: numbers.subarray(elements + 1) },
    steps,
    error,
    extremes: frame.readList(pointer + 32, 2 * regimes),
  };
}

const largestSize = (values: number[]) => values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);

/** The error of a sum of lines, as a share of the sum's largest size. */
function summedError(lines: Line[]): number {
  const error = lines.reduce((sum, line) => sum + line.error * largestSize(line.extremes), 0);
  const extremes = lines
    .map((line) => line.extremes)
    .reduce((sums, next) => sums.map((sum, k) => sum + (next[k] as number)));
  return error === 0 ? 0 : error / largestSize(extremes);
}

/** `count` is the number of lines to solve: 1 for the radial form, or where every good is alike. */
export function solveLines(
  problem: Problem,
  form: "radial" | "separated",
  count: number,
  accuracy: Accuracy,
  policy?: Policy,
): Solved {
  const { tolerance = DEFAULT_TOLERANCE, points = 0, maxWork = Infinity } = accuracy;
  let workLeft = maxWork * WORK_PER_UNIT;
  const solveAll = (lineTolerance: number) =>
    withKernel((frame) => {
      const { kernel } = frame;
      const problemPointer = sendProblem(frame, problem);
      const policyPointer = sendPolicy(frame, policy, problemPointer);
      const top = kernel.stackTop();
      const lines: Line[] = [];
      for (let good = 0; good < count; good++) {
        const result = kernel.solveLine(
          problemPointer,
          good,
          Number(form === "radial"),
          policyPointer,
          lineTolerance,
          points,
          workLeft,
        );
        workLeft -= frame.doubles[result / 8] as number;
        if (workLeft < 0) throw tooMuchWork(maxWork);
        lines.push(
          readLine(frame, result + 8, problem.regimes.length, tolerance, count > 1 ? `good ${good}` : "this model"),
        );
        kernel.setStackTop(top);
      }
      return lines;
    });

  let lines = solveAll(tolerance);
  let errorEstimate = count === 1 ? (lines[0] as Line).error : summedError(lines);
  if (errorEstimate > tolerance) {
    // The goods peak in different regimes or cancel, so their sum is smaller than its parts.
    const worst = lines.reduce((largest, line) => Math.max(largest, line.error), 0);
    lines = solveAll((0.5 * worst * tolerance) / errorEstimate);
    errorEstimate = summedError(lines);
    if (errorEstimate > tolerance) throw unreachableTolerance(tolerance, errorEstimate);
  }
  return {
    solution: { form, curves: lines.map((line) => line.curve) },
    diagnostics: {
      method: problem.goods === 1 ? "collocation" : form,
      iterations: lines.reduce((sum, line) => sum + line.steps, 0),
      nodes: lines.reduce((sum, line) => sum + line.curve.knots.length, 0),
      errorEstimate,
    },
  };
}
