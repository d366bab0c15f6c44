// One good, the radial form and separated goods: each is one or more solves along a line.
import { type LineReport, lineModule } from "../../../build/line.js";
import { PlannerError } from "../../errors.js";
import { withKernel } from "../../kernel/frame.js";
import type { Problem } from "../model/problem.js";
import { sendProblem } from "../model/to-kernel.js";
import { type Policy, type Solved, sendPolicy } from "../plan/state.js";
import { type Accuracy, DEFAULT_TOLERANCE, tooMuchWork, unreachableTolerance } from "./options.js";

/** The kernel counts work in about nanoseconds. */
const WORK_PER_UNIT = 1e6;

function failure({ outcome, error }: LineReport, tolerance: number, subject: string): PlannerError {
  if (Number.isFinite(error)) return unreachableTolerance(tolerance, error, subject);
  if (outcome === "too-many-elements") {
    const message = `The mesh for ${subject} would outgrow its memory limit. Use a looser tolerance, or fewer points, regimes or table points.`;
    return new PlannerError("too-large", "model", message);
  }
  const message = `The solve did not converge for ${subject}. Its scales may lie too far apart: check the units, raise volatility, narrow limit or lower the largest cost.`;
  return new PlannerError("not-converged", "model", message);
}

const largestSize = (values: number[]) => values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);

/** The error of a sum of lines, as a share of the sum's largest size. */
function summedError(lines: LineReport[]): number {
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
    withKernel(lineModule, (frame) => {
      const sent = sendProblem(frame, problem);
      const priced = sendPolicy(frame, policy, sent);
      const lines: LineReport[] = [];
      for (let good = 0; good < count; good++) {
        const line = frame.scoped(() =>
          frame.kernel.solveLine(sent, good, form === "radial", priced, lineTolerance, points, workLeft),
        );
        workLeft -= line.work;
        if (workLeft < 0) throw tooMuchWork(maxWork);
        if (line.outcome !== "solved") throw failure(line, tolerance, count > 1 ? `good ${good}` : "this model");
        lines.push(line);
      }
      return lines;
    });

  let lines = solveAll(tolerance);
  let errorEstimate = count === 1 ? (lines[0] as LineReport).error : summedError(lines);
  if (errorEstimate > tolerance) {
    // The goods peak in different regimes or cancel, so their sum is smaller than its parts.
    const worst = lines.reduce((largest, line) => Math.max(largest, line.error), 0);
    lines = solveAll((0.5 * worst * tolerance) / errorEstimate);
    errorEstimate = summedError(lines);
    if (errorEstimate > tolerance) throw unreachableTolerance(tolerance, errorEstimate);
  }
  return {
    solution: { form, curves: lines.map(({ knots, coefficients }) => ({ knots, coefficients })) },
    diagnostics: {
      method: problem.goods === 1 ? "collocation" : form,
      iterations: lines.reduce((sum, line) => sum + line.steps, 0),
      nodes: lines.reduce((sum, line) => sum + line.knots.length, 0),
      errorEstimate,
    },
  };
}
