import { PlannerError } from "../errors.js";
import { checkModel, type Problem } from "../model/problem.js";
import type { Model } from "../model/types.js";
import { createPlan, type Plan } from "../plan/plan.js";
import type { Solved } from "../plan/state.js";
import { solveLines } from "./line.js";
import { type Accuracy, checkSolveOptions, type SolveOptions } from "./options.js";
import { solvePicard } from "./picard/index.js";
import { solvePlane } from "./plane/index.js";
import { solveRiccati } from "./riccati.js";
import {
  goodsAreAlike,
  isSymmetric,
  type Obstacle,
  radialObstacle,
  riccatiObstacle,
  separationObstacle,
} from "./structure.js";

/** The optimal production policy for a model, and its expected cost. Meets the tolerance or throws. */
export function solve(model: Model, options?: SolveOptions): Plan {
  const problem = checkModel(model);
  const checked = checkSolveOptions(options);
  const { solution, diagnostics } = (checked.method === "picard" ? solvePicard : solveByStructure)(problem, checked);
  return createPlan({ problem, solution, diagnostics, policy: undefined });
}

function unsupported({ path, remedy }: Obstacle, situation: string, alternative: string): PlannerError {
  return new PlannerError(
    "unsupported-model",
    path,
    `${path} rules out every method for ${situation}: ${remedy}, or ${alternative}.`,
  );
}

function solveByStructure(problem: Problem, accuracy: Accuracy): Solved {
  const { goods, domain } = problem;
  if (domain.shape === "unbounded") {
    const obstacle = riccatiObstacle(problem);
    if (!obstacle) return solveRiccati(problem, accuracy);
    const limit = goods > 2 ? 'a reflecting box (limit { lower, upper } and boundary { type: "reflect" })' : "a limit";
    throw unsupported(obstacle, "a model with no limit", `add ${limit}`);
  }
  if (goods === 1) return solveLines(problem, isSymmetric(problem) ? "radial" : "separated", 1, accuracy);

  const isBall = domain.shape === "ball";
  const obstacle = isBall ? radialObstacle(problem) : separationObstacle(problem);
  if (!obstacle) {
    return solveLines(problem, isBall ? "radial" : "separated", isBall || goodsAreAlike(problem) ? 1 : goods, accuracy);
  }
  if (goods === 2) return solvePlane(problem, accuracy);
  const unlimited = "remove limit and use quadratic costs without production bounds";
  const alternative = isBall ? `use a reflecting box with one holding cost per good, or ${unlimited}` : unlimited;
  throw unsupported(obstacle, `${goods} goods ${isBall ? "on a ball" : "in a box"}`, alternative);
}
