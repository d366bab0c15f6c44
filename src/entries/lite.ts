// The entry that starts quickest: the models that come down to one dimension, on one kernel module.

import { checkModel } from "../continuous/model/problem.js";
import type { Model } from "../continuous/model/types.js";
import { createPlan, type Plan, planState } from "../continuous/plan/plan.js";
import { solveLines } from "../continuous/solve/line.js";
import { chooseMethod } from "../continuous/solve/method.js";
import { checkSolveOptions, type SolveOptions } from "../continuous/solve/options.js";
import { PlannerError } from "../errors.js";

export type { RegimeKey, RegimeProbabilities } from "../check/regimes.js";
export type { Boundary, HoldingCost, Model, PerGood, Regime } from "../continuous/model/types.js";
export type { SavedPlan } from "../continuous/plan/file.js";
export type { PolicyLevels } from "../continuous/plan/levels.js";
export type { Plan } from "../continuous/plan/plan.js";
export type { Diagnostics } from "../continuous/plan/state.js";
export type { Accuracy, SolveOptions } from "../continuous/solve/options.js";
export { type ErrorCode, PlannerError, type Warning } from "../errors.js";

const SUBJECTS = { plane: "two coupled goods", quadratic: "models with no limit" };

function refuse(path: string, subject: string, name: string): never {
  const message = `${path}: regime-planner/lite leaves out ${subject}. Import ${name} from the full entry, "regime-planner".`;
  throw new PlannerError("unsupported-model", path, message);
}

/** The optimal policy within a limit: one good, or goods that are radial or separate. Meets the tolerance or throws. */
export function solve(model: Model, options?: SolveOptions): Plan {
  const problem = checkModel(model);
  const checked = checkSolveOptions(options);
  if (checked.method === "picard") refuse("method", 'the method "picard"', "solve");
  const method = chooseMethod(problem);
  if (!("lines" in method)) refuse("model", SUBJECTS[method.form], "solve");
  return createPlan({ problem, policy: undefined, ...solveLines(problem, method.form, method.lines, checked) });
}

/** Opens what `JSON.stringify(plan)` saved, as parsed JSON or as its text, for the models that this entry solves. */
export function loadPlan(saved: unknown): Plan {
  const state = planState(saved);
  const { form } = state.solution;
  if (form === "plane" || form === "quadratic") refuse("plan", SUBJECTS[form], "loadPlan");
  return createPlan(state);
}
