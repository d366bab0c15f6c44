import { type Plan, solve } from "../../entries/index.js";
import { asksForAccuracy, type SolveFlags, solveOptions } from "../flags.js";
import { readModel } from "../model-input.js";

/** The plan for a file. A saved plan is used as it is, unless a flag asks for another accuracy. */
export async function readPlan(file: string, flags: SolveFlags): Promise<Plan> {
  const { model, plan } = await readModel(file);
  const options = solveOptions(flags);
  return plan && !asksForAccuracy(options) ? plan : solve(model, options);
}
