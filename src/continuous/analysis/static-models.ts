import { isRecord } from "../../check/schemas.js";
import { tabulate } from "../arithmetic.js";
import { longRunMean } from "../model/chain.js";
import type { Holding } from "../model/holding.js";
import { forGood } from "../model/per-good.js";
import type { Problem, ProblemRegime } from "../model/problem.js";
import { holdingCosts } from "../model/to-kernel.js";
import type { Model, PerGood, Regime } from "../model/types.js";

export const heldModel = ({ model }: Problem, regime: Regime): Model => ({
  ...model,
  switching: undefined,
  regimes: [regime],
});

/** A quadratic cost in one spelling, however it was written. */
function asQuadratic(holding: Holding): object | undefined {
  if (holding.form === "matrix") return { type: "quadratic", weight: holding.weight, target: holding.target };
  if (holding.form !== "sum" || holding.curves.some(({ type }) => type !== "quadratic")) return undefined;
  const each = (key: string) => {
    const numbers = holding.curves.map((curve) => (curve as Record<string, unknown>)[key]);
    return numbers.length > 1 ? numbers : numbers[0];
  };
  return { type: "quadratic", weight: each("weight"), target: each("target") };
}

/** One regime whose every number is the long-run mean of the regimes'. Noise is averaged as covariance. */
export function averagedModel(problem: Problem): Model {
  const mean = longRunMean(problem);
  const eachGood = <Item>(item: (good: number) => Item) => tabulate(problem.goods, item);
  const meanPerGood = (pick: (regime: ProblemRegime) => PerGood, power = 1) => {
    const at = (good: number) => mean((regime) => forGood(pick(regime), good) ** power) ** (1 / power);
    // A bound that some regime lacks averages to none.
    if (!Number.isFinite(at(0))) return undefined;
    return problem.regimes.every((regime) => typeof pick(regime) === "number") ? at(0) : eachGood(at);
  };

  const volatility = meanPerGood((regime) => regime.volatility, 2) as PerGood;
  const share = (regime: ProblemRegime, good: number) => forGood(regime.volatility, good) / forGood(volatility, good);
  const correlationOf = (a: number, b: number) =>
    a === b ? 1 : mean((regime) => (regime.correlation?.[a]?.[b] ?? 0) * (share(regime, a) * share(regime, b)));
  const production = (["cost", "target", "min", "max"] as const).map((field) => [
    field,
    meanPerGood((regime) => regime.production[field]),
  ]);

  /** The mean of like-shaped parameters; NaN where their shapes differ. */
  function blend(parts: unknown[]): unknown {
    const [first] = parts;
    if (parts.every((part) => JSON.stringify(part) === JSON.stringify(first))) return first;
    if (parts.every((part) => typeof part === "number")) return mean((_, index) => parts[index] as number);
    const list = parts.find(Array.isArray);
    const entry = (part: unknown, k: number) => (Array.isArray(part) ? part[k] : part);
    // Beside a matrix, a weight or a list of weights is its diagonal.
    const row = (part: unknown, k: number) =>
      Array.isArray(entry(part, k)) ? entry(part, k) : eachGood((column) => (column === k ? entry(part, k) : 0));
    const pick = parts.flat().some(Array.isArray) ? row : entry;
    if (list && !parts.some(isRecord)) return list.map((_, k) => blend(parts.map((part) => pick(part, k))));
    if (!parts.every(isRecord) || parts.some((part) => !("weight" in part || "excess" in part))) return NaN;
    const keys = Object.keys(Object.assign({}, ...parts));
    return Object.fromEntries(keys.map((key) => [key, blend(parts.map((part) => part[key] ?? 0))]));
  }

  /** Costs of unlike forms have no mean parameters, so the costs themselves are averaged. */
  function meanCost(): Regime["holding"] {
    const costIn = (each: Problem) => (stock: number | number[]) =>
      mean((_, index) => holdingCosts(each, index, [stock].flat())[0] as number);
    if (problem.regimes.some(({ holding }) => holding.form !== "sum")) return costIn(problem);
    return eachGood((good) => {
      const ofGood = (holding: Holding): Holding =>
        holding.form === "sum" && holding.curves.length > 1
          ? { form: "sum", curves: holding.curves.slice(good, good + 1) }
          : holding;
      const regimes = problem.regimes.map((regime) => ({
        ...regime,
        correlation: undefined,
        holding: ofGood(regime.holding),
      }));
      return costIn({ ...problem, goods: 1, regimes });
    });
  }

  const blended = blend(
    problem.regimes.map(({ holding }, index) => asQuadratic(holding) ?? problem.model.regimes[index]?.holding),
  );
  // JSON writes NaN as null.
  const alike = !JSON.stringify(blended).includes("null");
  return heldModel(problem, {
    name: "averaged",
    volatility,
    correlation: problem.regimes.some((regime) => regime.correlation)
      ? eachGood((a) => eachGood((b) => correlationOf(a, b)))
      : undefined,
    discount: mean((regime) => regime.discount),
    demand: meanPerGood((regime) => regime.demand),
    production: Object.fromEntries(production),
    holding: alike ? (blended as Regime["holding"]) : meanCost(),
  });
}
