import { riccatiModule } from "../../../build/riccati.js";
import { fieldError, PlannerError } from "../../errors.js";
import { withKernel } from "../../kernel/frame.js";
import { stationaryDistribution } from "../model/chain.js";
import type { Problem } from "../model/problem.js";
import { sendProblem } from "../model/to-kernel.js";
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
    const fault = `is ${goods}; with no limit and ${regimes} regimes the most is ${most}. Add a limit: a ball, or a reflecting box.`;
    throw fieldError("too-large", "goods", fault);
  }
  if (regimes * goods ** 3 > maxWork * WORK_PER_UNIT) throw tooMuchWork(maxWork);
  const { steps, error, ...terms } = withKernel(riccatiModule, (frame) => {
    const sent = sendProblem(frame, problem);
    return frame.kernel.solveRiccati(sent, sendPolicy(frame, policy, sent), stationaryDistribution(problem.switching));
  });
  const errorEstimate = error + ROUNDING;
  if (!(Number.isFinite(error) && Object.values(terms).every((term) => term.every(Number.isFinite)))) {
    const message =
      "The Riccati equations did not converge. The model's scales may lie too far apart: check the units of each good.";
    throw new PlannerError("not-converged", "model", message);
  }
  if (errorEstimate > tolerance) throw unreachableTolerance(tolerance, errorEstimate);
  return {
    solution: { form: "quadratic", ...terms },
    diagnostics: { method: "riccati", iterations: steps, nodes: 0, errorEstimate },
  };
}
