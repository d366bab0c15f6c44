// What every analysis shares: where costs are measured from, progress, and failures that do not stop the rest.
import * as v from "valibot";
import { parse } from "../../check/parse.js";
import type { RegimeKey, RegimeProbabilities } from "../../check/regimes.js";
import { callback, fields } from "../../check/schemas.js";
import type { PlannerError } from "../../errors.js";
import { checkBelief, checkInventory } from "../model/position.js";
import { checkModel, type Problem } from "../model/problem.js";
import { defaultInventory } from "../simulate/options.js";
import { checkSolveOptions, type SolveOptions } from "../solve/options.js";

export interface AnalysisOptions {
  /** The stock that costs are measured from. Default: zero, or the middle of a limit that zero is not inside. */
  inventory?: number | ArrayLike<number>;
  /** The regime that costs are measured from, or the probability of each. Default: the first. */
  regime?: RegimeKey | RegimeProbabilities;
  /** Passed to every solve. */
  tolerance?: number;
  /** Passed to every solve, so it bounds each one and not their sum. */
  maxWork?: number;
  /** Called as the work goes on. Throw from it to cancel. */
  onProgress?: (done: number, total: number) => void;
}

/** Where an analysis measured its costs from. */
export interface Start {
  /** One stock per good. */
  inventory: number[];
  /** One probability per regime. */
  probabilities: number[];
}

/** The PlannerError that stopped one part of an analysis. */
export type Failure = ReturnType<PlannerError["toJSON"]>;

export function checkStart(problem: Problem, inventory: unknown, regime: unknown = 0): Start {
  const probabilities = checkBelief(problem, regime);
  return { inventory: checkInventory(problem, inventory ?? defaultInventory(problem)), probabilities };
}

/** Checks a model and the shared options, along with the analysis's `own`. */
export function prepare<Own>(model: unknown, options: unknown, own: { [Key in keyof Own]: v.GenericSchema<Own[Key]> }) {
  const problem = checkModel(model);
  const later = v.optional(v.unknown());
  const shared = {
    inventory: later,
    regime: later,
    tolerance: later,
    maxWork: later,
    onProgress: v.optional(callback()),
  };
  const checked = parse(fields({ ...shared, ...own }), options ?? {}, "options") as AnalysisOptions & Own;
  const accuracy: SolveOptions = checkSolveOptions({ tolerance: checked.tolerance, maxWork: checked.maxWork });
  return { problem, checked, accuracy, start: checkStart(problem, checked.inventory, checked.regime) };
}
