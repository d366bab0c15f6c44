import { PlannerError } from "../../errors.js";
import type { Problem } from "../../model/problem.js";
import type { Policy, Solved } from "../../plan/state.js";
import type { Accuracy } from "../options.js";

/** Two coupled goods on a disc or a box. With a policy, prices it instead of optimising. */
export function solvePlane(_problem: Problem, _accuracy: Accuracy, _policy?: Policy): Solved {
  throw new PlannerError("unsupported-model", "goods", "Two coupled goods cannot be solved; give each its own cost.");
}
