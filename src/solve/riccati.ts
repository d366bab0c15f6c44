import { PlannerError } from "../errors.js";
import { withKernel } from "../kernel/frame.js";
import { sendProblem } from "../kernel/write-problem.js";
import { longRunShares } from "../model/chain.js";
import type { Problem } from "../model/problem.js";
import { type Policy, type Solved, sendPolicy } from "../plan/state.js";
import { type Accuracy, DEFAULT_TOLERANCE, tooMuchWork, unreachableTolerance } from "./options.js";

/** Regimes times goods cubed, which the work grows with: 400 goods in one regime, 125 in 32. */
const MOST_WORK = 400 ** 3;
const WORK_PER_UNIT = 2500;
const ROUNDING = 1e-14;

/** No limit and quadratic costs. With a policy, prices it instead of optimising. */
export function solveRiccati(problem: Problem, accuracy: Accuracy, policy?: Policy): Solved {
  const { tolerance = DEFAULT_TOLERANCE, maxWork = Infinity } = accuracy;
  const { goods } = problem;
  const regimes = problem.regimes.length;
  if (regimes * goods ** 3 > MOST_WORK) {
    const most = Math.floor(Math.cbrt(MOST_WORK / regimes) + 1e-9);
    const message = `goods is ${goods}; with no limit and ${regimes} regimes the most is ${most}. Add a limit: a ball, or a reflecting box.`;
    throw new PlannerError("too-large", "goods", message);
  }
  if (regimes * goods ** 3 > maxWork * WORK_PER_UNIT) throw tooMuchWork(maxWork);
  const result = withKernel((frame) => {
    const problemPointer = sendProblem(frame, problem);
    const policyPointer = sendPolicy(frame, policy, problemPointer);
    const pointer = frame.kernel.solveRiccati(
      problemPointer,
      policyPointer,
      frame.copyIn(longRunShares(problem.switching)),
    );
    return frame.copyOut(pointer, 2 + regimes * (goods * goods + goods + 1) + goods);
  });
  const errorEstimate = (result[1] as number) + ROUNDING;
  if (!result.every(Number.isFinite)) {
    const message =
      "The Riccati equations did not converge. The model's scales may lie too far apart: check the units of each good.";
    throw new PlannerError("not-converged", "model", message);
  }
  if (errorEstimate > tolerance) throw unreachableTolerance(tolerance, errorEstimate);
  const tiltStart = 2 + regimes * goods * goods;
  return {
    solution: {
      form: "quadratic",
      curvature: result.subarray(2, tiltStart),
      tilt: result.subarray(tiltStart, -regimes - goods),
      offset: result.subarray(-regimes - goods, -goods),
      centre: result.subarray(-goods),
    },
    diagnostics: { method: "riccati", iterations: result[0] as number, nodes: 0, errorEstimate },
  };
}
