import * as v from "valibot";
import { parse } from "../../check/parse.js";
import { fields, oneOf, positive, wholeNumber } from "../../check/schemas.js";
import { rounded } from "../../check/wording.js";
import { fieldError, PlannerError } from "../../errors.js";
import { field, say } from "../../messages.js";

/** What every method is told. Each has its own defaults. */
export interface Accuracy {
  /** The largest error allowed in the value, as a share of its largest size. Default 1e-6; 1e-3 for two coupled goods. */
  tolerance?: number;
  /** Grid points for "picard"; for the adaptive methods, the fewest to use along each axis. */
  points?: number;
  /** Refuses a solve that needs more work than this. It is counted, in units that take about a millisecond. */
  maxWork?: number;
}

export interface SolveOptions extends Accuracy {
  /** "auto" picks the method that suits the model; "picard" is the paper's monotone iteration. */
  method?: "auto" | "picard";
}

export const DEFAULT_TOLERANCE = 1e-6;
const TIGHTEST_TOLERANCE = 1e-12;

const optionsSchema = fields({
  tolerance: v.optional(v.pipe(positive, v.maxValue(0.5, "is a share of the value and must be at most 0.5"))),
  method: v.optional(oneOf(["auto", "picard"])),
  points: v.optional(wholeNumber(5, 20_001)),
  maxWork: v.optional(positive),
});

export function checkSolveOptions(options: unknown): SolveOptions {
  if (options === undefined) return {};
  const checked = parse(optionsSchema, options, "options");
  if (checked.tolerance !== undefined && checked.tolerance < TIGHTEST_TOLERANCE) {
    const fault = `${checked.tolerance} is finer than double precision can certify. Use ${TIGHTEST_TOLERANCE} or more.`;
    throw fieldError("unreachable-tolerance", "tolerance", fault);
  }
  return checked;
}

export function tooMuchWork(maxWork: number): PlannerError {
  const message = say`The solve needs more than ${field("maxWork")} (${maxWork}). Use a looser tolerance or a simpler model, or raise ${field("maxWork")}.`;
  return new PlannerError("too-large", "maxWork", message);
}

export function unreachableTolerance(tolerance: number, bestError: number, subject = "this model"): PlannerError {
  const fault = `${tolerance} cannot be reached for ${subject}; the smallest error found was ${rounded(bestError, 2)}. Use a tolerance above that.`;
  return fieldError("unreachable-tolerance", "tolerance", fault);
}
