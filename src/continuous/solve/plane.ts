import { LOOSEST_TOLERANCE, planeModule } from "../../../build/plane.js";
import { fieldError, PlannerError } from "../../errors.js";
import { withKernel } from "../../kernel/frame.js";
import { clamp } from "../arithmetic.js";
import { stationaryDistribution } from "../model/chain.js";
import type { Problem } from "../model/problem.js";
import { sendProblem } from "../model/to-kernel.js";
import { type Policy, type Solved, sendPolicy } from "../plan/state.js";
import { type Accuracy, tooMuchWork } from "./options.js";

const DEFAULT_TOLERANCE = 1e-3;

/** Cells times sets of factors (one per regime, and one more): about 500 MB. */
const MOST_FACTORED_CELLS = 20_000;
const CELLS_ALWAYS_ALLOWED = 1024;
/** In multiplications, roughly; doubled at most for many regimes. */
const MOST_WORK = 1e11;
const WORK_PER_UNIT = 2e6;
const MOST_POINTS = 129;

function refusal({ domain, regimes }: Problem, tolerance: number, reached: number, sampling: number): PlannerError {
  const isBounded = regimes.some(({ production }) => production.min !== -Infinity || production.max !== Infinity);
  const easier =
    domain.exitCost > 0 && isBounded
      ? 'A steep boundary.cost is hard to price when production is bounded: lower it, or set boundary.type to "reflect".'
      : `More volatility${domain.reflects ? " or a narrower limit" : ', a narrower limit or boundary.type "reflect"'} would make the model easier.`;
  const looser = `Use a tolerance of ${Math.min(Number((2 * reached).toPrecision(1)), LOOSEST_TOLERANCE)} or more`;
  if (sampling > Math.max(tolerance / 2, Math.min(reached / 3, 0.1))) {
    const path = `regimes[${regimes.findIndex(({ holding }) => holding.form === "grid")}].holding`;
    const message = `A holding function (${path}) bends too sharply to be recorded to a tolerance of ${tolerance}. ${reached <= LOOSEST_TOLERANCE ? looser : "Smooth it"}, narrow the limit, or use a built-in cost.`;
    return new PlannerError("unreachable-tolerance", path, message);
  }
  if (!(reached <= LOOSEST_TOLERANCE)) {
    return new PlannerError("not-converged", "model", `The solve for two coupled goods did not converge. ${easier}`);
  }
  const message = `Two coupled goods cannot be solved to a tolerance of ${tolerance} within the work allowed. ${looser}. ${easier}`;
  return new PlannerError("unreachable-tolerance", "tolerance", message);
}

/** Two coupled goods on a disc or a box. With a policy, prices it instead of optimising. */
export function solvePlane(problem: Problem, accuracy: Accuracy, policy?: Policy): Solved {
  const { points = 0, maxWork = Infinity } = accuracy;
  const tolerance = Math.min(accuracy.tolerance ?? DEFAULT_TOLERANCE, LOOSEST_TOLERANCE);
  const regimes = problem.regimes.length;
  if (points > MOST_POINTS) {
    const fault = `is ${points}, and two coupled goods start from at most ${MOST_POINTS} along each axis. Leave it out, and set tolerance to refine further.`;
    throw fieldError("too-large", "points", fault);
  }
  const mostCells = Math.max(Math.floor(MOST_FACTORED_CELLS / (regimes + 1)), CELLS_ALWAYS_ALLOWED);
  const mostWork = MOST_WORK * clamp(regimes / 4, 1, 2);
  const work = Math.min(mostWork, maxWork * WORK_PER_UNIT);
  const { reached, sampling, surface, iterations, nodes, errorEstimate } = withKernel(planeModule, (frame) => {
    const sent = sendProblem(frame, problem);
    const priced = sendPolicy(frame, policy, sent);
    const shares = stationaryDistribution(problem.switching);
    return frame.kernel.solvePlane(sent, priced, shares, tolerance, points, mostCells, work);
  });
  if (!surface || !(reached <= tolerance)) {
    throw work < mostWork ? tooMuchWork(maxWork) : refusal(problem, tolerance, reached, sampling);
  }
  return {
    solution: { form: "plane", ...surface },
    diagnostics: { method: "plane", iterations, nodes, errorEstimate },
  };
}
