// Checks of a regime, or of a belief about the regime, for the continuous and the periodic model alike.

import { fieldError, PlannerError } from "../errors.js";
import { isNumberList, isRecord } from "./schemas.js";
import { describe, suggest } from "./wording.js";

export const MAX_REGIMES = 32;

/** A regime's name, or its index from 0. */
export type RegimeKey = string | number;

/** How likely each regime is: a list in the model's order, or an object keyed by name. */
export type RegimeProbabilities = ArrayLike<number> | Readonly<Record<string, number>>;

type Named = { regimes: readonly { name: string }[] };

/** The regime's index. With one regime it may be left out. */
export function checkRegimeKey({ regimes }: Named, regime: unknown, path = "regime"): number {
  if (typeof regime === "number" && regimes[regime]) return regime;
  if (regime === undefined && regimes.length === 1) return 0;
  if (typeof regime === "string") {
    const names = regimes.map(({ name }) => name);
    if (names.includes(regime)) return names.indexOf(regime);
    throw fieldError("invalid-value", path, `${describe(regime)} is not in the model. ${suggest(regime, names)}`);
  }
  const fault = `must be a regime's name or an index from 0 to ${regimes.length - 1}; got ${describe(regime)}.`;
  throw fieldError(regime === undefined ? "missing-field" : "invalid-value", path, fault);
}

/** One probability per regime, summing to 1. */
export function checkProbabilities(problem: Named, given: unknown, path = "regime"): number[] {
  let weights: unknown[] = [];
  if (isNumberList(given)) {
    if (given.length === problem.regimes.length) weights = Array.from(given);
  } else if (isRecord(given)) {
    weights = problem.regimes.map(() => 0);
    for (const [name, weight] of Object.entries(given)) weights[checkRegimeKey(problem, name, path)] = weight;
  }
  if (weights.every((weight): weight is number => typeof weight === "number" && weight >= 0)) {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    // Room for probabilities printed to three decimals.
    if (Math.abs(total - 1) <= 5e-4 * weights.length) return weights.map((weight) => weight / total);
  }
  const fault = `probabilities must be ${problem.regimes.length} numbers, each 0 or more, that sum to 1.`;
  throw fieldError("invalid-value", path, fault);
}

export function checkRegimeNames(regimes: Named["regimes"]): void {
  regimes.forEach(({ name }, index) => {
    if (regimes.findIndex((other) => other.name === name) === index) return;
    const path = `regimes[${index}].name`;
    throw new PlannerError("invalid-value", path, `${path} repeats ${describe(name)}; give each regime its own name.`);
  });
}
