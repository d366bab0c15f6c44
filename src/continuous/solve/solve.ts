import { checkModel, type Problem } from "../model/problem.js";
import type { Model } from "../model/types.js";
import { createPlan, type Plan } from "../plan/plan.js";
import type { Solved } from "../plan/state.js";
import { solveLines } from "./line.js";
import { chooseMethod } from "./method.js";
import { type Accuracy, checkSolveOptions, type SolveOptions } from "./options.js";
import { solvePicard } from "./picard/index.js";
import { solvePlane } from "./plane.js";
import { solveRiccati } from "./riccati.js";

/** The optimal production policy for a model, and its expected cost. Meets the tolerance or throws. */
export function solve(model: Model, options?: SolveOptions): Plan {
  const problem = checkModel(model);
  const checked = checkSolveOptions(options);
  const { solution, diagnostics } = (checked.method === "picard" ? solvePicard : solveByStructure)(problem, checked);
  return createPlan({ problem, solution, diagnostics, policy: undefined });
}

function solveByStructure(problem: Problem, accuracy: Accuracy): Solved {
  const method = chooseMethod(problem);
  if (method.form === "quadratic") return solveRiccati(problem, accuracy);
  if (method.form === "plane") return solvePlane(problem, accuracy);
  return solveLines(problem, method.form, method.lines, accuracy);
}
