// The policy along one good's stock, with the other goods held at the inventory.

import { parse } from "../../check/parse.js";
import { wholeNumber } from "../../check/schemas.js";
import { forGood } from "../../continuous/model/per-good.js";
import { checkWithinLimit } from "../../continuous/model/position.js";
import { type Plan, planState } from "../../continuous/plan/plan.js";
import { roundStep } from "../../report/numbers.js";
import type { Summary } from "./summary.js";

export interface PolicyFlags {
  good?: number;
  rows?: number;
  at?: number[];
}

export interface PolicyTable {
  good: number;
  stocks: number[];
  regimes: { regime: string; production: number[]; value: number[] }[];
}

const MOST_ROWS = 100_000;
/** Between the round stocks that are shown when no rows are asked for. */
const MOST_STEPS = 12;

/** Three standard deviations of stock to either side of where the policy steers it. */
function likelyRange(plan: Plan, point: number[], good: number): [number, number] {
  const { regimes } = planState(plan).problem;
  const ends = plan.levels(good).flatMap(({ steersTo }, index) => {
    const { volatility, discount } = regimes[index] as (typeof regimes)[number];
    const noise = forGood(volatility, good);
    const centre = steersTo ?? (point[good] as number);
    const rateAt = (stock: number) => plan.production(point.with(good, stock), index)[good] as number;
    const pull = Math.max(discount, (rateAt(centre - noise) - rateAt(centre + noise)) / (2 * noise));
    const reach = (3 * noise) / Math.sqrt(2 * pull);
    return [centre - reach, centre + reach];
  });
  return [Math.min(...ends), Math.max(...ends)];
}

function allowedRange(plan: Plan, point: number[], good: number): [number, number] {
  const { shape, lower, upper } = planState(plan).problem.domain;
  if (shape === "box") return [forGood(lower, good), forGood(upper, good)];
  const others = point.reduce((sum, stock, index) => (index === good ? sum : sum + stock * stock), 0);
  const reach = Math.sqrt(Math.max(0, forGood(upper, good) ** 2 - others));
  return [-reach, reach];
}

/** About ten round numbers from `low` to `high`. */
function roundStocks(low: number, high: number): number[] {
  const step = roundStep((high - low) / MOST_STEPS);
  const first = Math.ceil(low / step);
  const stocks = Array.from({ length: MOST_STEPS + 1 }, (_, k) => Number(((first + k) * step).toPrecision(15)));
  return stocks.filter((stock) => stock >= low && stock <= high);
}

function defaultStocks(plan: Plan, point: number[], good: number, rows: number | undefined): number[] {
  const unbounded = planState(plan).problem.domain.shape === "unbounded";
  const [low, high] = (unbounded ? likelyRange : allowedRange)(plan, point, good);
  if (rows === undefined)
    return [...new Set(unbounded ? roundStocks(low, high) : [low, ...roundStocks(low, high), high])];
  const steps = parse(wholeNumber(2, MOST_ROWS), rows, "rows") - 1;
  return Array.from({ length: steps + 1 }, (_, k) =>
    Math.max(low, Math.min(high, (low * (steps - k) + high * k) / steps)),
  );
}

export function policyTable(plan: Plan, summary: Summary, flags: PolicyFlags): PolicyTable {
  const good = parse(wholeNumber(0, plan.goods - 1), flags.good ?? 0, "good");
  const point = [summary.inventory].flat();
  const stocks = flags.at ?? defaultStocks(plan, point, good, flags.rows);
  for (const stock of stocks) checkWithinLimit(planState(plan).problem, point.with(good, stock), 0, () => "at");
  const regimes = summary.regimes.map(({ regime }) => ({
    regime,
    production: stocks.map((stock) => plan.production(point.with(good, stock), regime)[good] as number),
    value: stocks.map((stock) => plan.value(point.with(good, stock), regime)),
  }));
  return { good, stocks, regimes };
}
