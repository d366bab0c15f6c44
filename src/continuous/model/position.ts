// Checks of an inventory and a regime against a problem.

import { checkProbabilities, checkRegimeKey } from "../../check/regimes.js";
import { isNumberList } from "../../check/schemas.js";
import { describe } from "../../check/wording.js";
import { fieldError } from "../../errors.js";
import { checkOnePerGood, forGood } from "./per-good.js";
import type { Problem } from "./problem.js";

/** A point on the limit that was computed, not typed, may land just outside it. */
const ROUNDING = 4 * Number.EPSILON;

/** Refuses unless the `goods` numbers from `stocks[start]` on are a point within the limit. */
export function checkWithinLimit(
  problem: Problem,
  stocks: ArrayLike<unknown>,
  start: number,
  path: () => string,
): void {
  const { goods, domain } = problem;
  const pathOf = (good: number) => (goods > 1 ? `${path()}[${good}]` : path());
  let squared = 0;
  for (let good = 0; good < goods; good++) {
    const stock = stocks[start + good];
    const lower = forGood(domain.lower, good);
    const upper = forGood(domain.upper, good);
    if (typeof stock !== "number" || !Number.isFinite(stock)) {
      throw fieldError("invalid-value", pathOf(good), `must be a finite number; got ${describe(stock)}.`);
    }
    if (stock < lower - ROUNDING * Math.abs(lower) || stock > upper + ROUNDING * Math.abs(upper)) {
      const fault = `${stock} is outside the limit. Use a level from ${lower} to ${upper}, or widen limit.`;
      throw fieldError("out-of-range", pathOf(good), fault);
    }
    squared += stock * stock;
  }
  const radius = forGood(domain.upper, 0);
  if (domain.shape === "ball" && Math.sqrt(squared) > radius * (1 + goods * ROUNDING)) {
    const fault = `is ${Math.sqrt(squared)} from zero, outside the limit of ${radius}. Move it inside, or widen limit.`;
    throw fieldError("out-of-range", path(), fault);
  }
}

/** One number per good. A plain number stands for the same stock of every good. */
export function checkInventory(problem: Problem, inventory: unknown, path = "inventory"): number[] {
  const stocks = isNumberList(inventory) ? Array.from(inventory) : new Array(problem.goods).fill(inventory);
  checkOnePerGood(stocks, problem.goods, path);
  checkWithinLimit(problem, stocks, 0, () => path);
  return stocks;
}

/** One probability per regime, from probabilities or from a regime that is certain. */
export function checkBelief(problem: Problem, regime: unknown): number[] {
  if (typeof regime === "object") return checkProbabilities(problem, regime);
  const known = checkRegimeKey(problem, regime);
  return problem.regimes.map((_, index) => Number(index === known));
}
