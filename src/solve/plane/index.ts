import { PlannerError } from "../../errors.js";
import { withKernel } from "../../kernel/frame.js";
import { sendProblem } from "../../kernel/write-problem.js";
import { longRunShares } from "../../model/chain.js";
import type { Problem } from "../../model/problem.js";
import { type Policy, type Solved, sendPolicy } from "../../plan/state.js";
import type { Accuracy } from "../options.js";

const DEFAULT_TOLERANCE = 1e-3;
const DEGREE = 4;

function refusal(tolerance: number, reached: number): PlannerError {
  const easier = "More volatility, a narrower limit or a milder boundary cost makes the model easier.";
  if (!(reached < 0.2)) {
    return new PlannerError("not-converged", "model", `The solve for two coupled goods did not converge. ${easier}`);
  }
  const message = `Two coupled goods could not be solved to a tolerance of ${tolerance} within the work allowed. Use a tolerance of ${Number((2 * reached).toPrecision(1))} or more. ${easier}`;
  return new PlannerError("unreachable-tolerance", "tolerance", message);
}

/** Two coupled goods on a disc or a box. With a policy, prices it instead of optimising. */
export function solvePlane(problem: Problem, accuracy: Accuracy, policy?: Policy): Solved {
  const { tolerance = DEFAULT_TOLERANCE, points = 0 } = accuracy;
  const regimes = problem.regimes.length;
  const mostCells = Math.floor(24000 / (regimes + 1));
  return withKernel((frame) => {
    const sent = sendProblem(frame, problem);
    const priced = policy ? sendPolicy(frame, policy, sent) : 0;
    const shares = frame.copyIn(longRunShares(problem.switching));
    const report = frame.kernel.solvePlane(sent, priced, shares, tolerance, points, mostCells, 1.5e10);
    const [reached = Infinity, errorEstimate = 0, iterations = 0, nodes = 0, cells = 0, cuts = 0, powers = 0] =
      frame.readList(report, 7);
    if (!(reached <= tolerance)) throw refusal(tolerance, reached);
    return {
      solution: {
        form: "plane",
        stretch: frame.readList(report + 7 * 8, 2),
        rims: frame.readList(report + 9 * 8, 2).map((rim) => Number(rim > 0)),
        degree: DEGREE,
        cuts: frame.copyOut(cuts, 2 * cells - 1),
        coefficients: frame.copyOut(powers, cells * regimes * (DEGREE + 1) ** 2),
      },
      diagnostics: { method: "plane", iterations, nodes, errorEstimate },
    };
  });
}
