import { randomInventories } from "./random-models.js";

/**
 * Solves a model, and again a hundred times tighter (five for two coupled goods, if that takes only seconds).
 * `error` is the gap between the two as a share of the value; it is absent if the tighter solve was refused.
 * Anything but a PlannerError, and any number that is not finite, is thrown.
 */
export function checkRandom({ solve, PlannerError }, model) {
  const attempt = (options) => {
    try {
      return { plan: solve(model, options) };
    } catch (error) {
      if (!(error instanceof PlannerError)) throw error;
      return { refused: error.code };
    }
  };
  const { plan, refused } = attempt();
  if (!plan) return { refused };
  const { method, errorEstimate } = plan.diagnostics;
  const tolerance = method === "plane" ? 1e-3 : 1e-6;
  const points = randomInventories(model, model.goods > 50 ? 20 : 300);
  const everywhere = (source, lookUp) => source.regimeNames.flatMap((name) => Array.from(source[lookUp](points, name)));
  const values = everywhere(plan, "values");
  if (![...values, ...everywhere(plan, "productions"), errorEstimate].every(Number.isFinite))
    throw new Error("A number is not finite.");
  if (/NaN|Infinity/.test(JSON.stringify(plan.warnings)))
    throw new Error("A warning holds a number that is not finite.");

  const tighter = attempt(
    method === "plane" ? { tolerance: tolerance / 5, maxWork: 15_000 } : { tolerance: tolerance / 100 },
  ).plan;
  if (!tighter) return { tolerance, errorEstimate };
  const exact = everywhere(tighter, "values");
  const gap = Math.max(...values.map((value, k) => Math.abs(value - exact[k])));
  return {
    tolerance,
    errorEstimate,
    error: gap === 0 ? 0 : gap / Math.max(...exact.map(Math.abs)),
    slack: tighter.diagnostics.errorEstimate,
  };
}
