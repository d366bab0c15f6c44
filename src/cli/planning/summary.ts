import { checkRegimeKey } from "../../check/regimes.js";
import { MAX_LISTED_GOODS } from "../../continuous/model/limits.js";
import { checkInventory } from "../../continuous/model/position.js";
import type { PolicyLevels } from "../../continuous/plan/levels.js";
import { type Plan, planState } from "../../continuous/plan/plan.js";
import { defaultInventory } from "../../continuous/simulate/options.js";

/** What `solve` and `batch` say of a plan. Stock and production are numbers for one good, and lists for several. */
export interface Summary {
  inventory: number | number[];
  regimes: { regime: string; value: number; production: number | number[] }[];
  levels: ({ good: number } & PolicyLevels)[];
}

/** Where the goods are all alike, the first stands for the rest. */
export function distinctGoods(plan: Plan): number {
  return plan.diagnostics.method === "radial" || plan.goods > MAX_LISTED_GOODS ? 1 : plan.goods;
}

/** The plan at one inventory, in one regime or in all. */
export function summarize(plan: Plan, inventory: unknown, regime: unknown): Summary {
  const { problem } = planState(plan);
  const stocks = checkInventory(problem, inventory ?? defaultInventory(problem));
  const point = plan.goods === 1 ? (stocks[0] as number) : stocks;
  const names = regime === undefined ? plan.regimeNames : [plan.regimeNames[checkRegimeKey(problem, regime)] as string];
  const levels = Array.from({ length: distinctGoods(plan) }, (_, good) =>
    plan.levels(good).flatMap((level) => (names.includes(level.regime) ? { good, ...level } : [])),
  );
  return {
    inventory: point,
    regimes: names.map((name) => ({
      regime: name,
      value: plan.value(stocks, name),
      // The two calls are to different overloads.
      production: typeof point === "number" ? plan.production(point, name) : plan.production(point, name),
    })),
    levels: levels.flat(),
  };
}
