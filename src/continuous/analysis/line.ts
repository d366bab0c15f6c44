import { tabulate } from "../arithmetic.js";
import { forGood } from "../model/per-good.js";
import type { Problem, ProblemRegime } from "../model/problem.js";
import type { Plan } from "../plan/plan.js";

/** Evenly spaced stocks of one good, with the other goods held still. */
export interface Line {
  stocks: number[];
  /** Every good's stock at each point, end to end. */
  inventories: Float64Array;
}

/** Keeps a line through very many goods within one lookup. */
const MOST_NUMBERS = 5e6;

/** The stocks that one good can take while the others stay at `through`; with no limit, those it is likely to. */
export function stockRange(problem: Problem, plan: Plan, through: readonly number[], good: number): [number, number] {
  const { shape, lower, upper } = problem.domain;
  const own = through[good] as number;
  if (shape === "box") return [forGood(lower, good), forGood(upper, good)];
  if (shape === "ball") {
    const taken = through.reduce((sum, stock, other) => (other === good ? sum : sum + stock * stock), 0);
    const reach = Math.sqrt(Math.max(0, forGood(upper, 0) ** 2 - taken));
    return [-reach, reach];
  }
  const ends = plan.levels(good).flatMap(({ steersTo }, index) => {
    const { volatility, discount } = problem.regimes[index] as ProblemRegime;
    const noise = forGood(volatility, good);
    const rate = (stock: number) => plan.production(through.with(good, stock), index)[good] as number;
    // The policy is linear, and the harder it pulls the less stock strays.
    const reach = (4 * noise) / Math.sqrt(discount + Math.abs(rate(own + noise) - rate(own)) / noise);
    return [(steersTo ?? own) - reach, (steersTo ?? own) + reach];
  });
  return [Math.min(own, ...ends), Math.max(own, ...ends)];
}

export function lineThrough(
  through: readonly number[],
  good: number,
  [low, high]: [number, number],
  points: number,
): Line {
  const last = Math.min(points, Math.floor(MOST_NUMBERS / through.length)) - 1;
  const stocks = tabulate(last + 1, (k) => (k === last ? high : low + ((high - low) * k) / last));
  const inventories = new Float64Array(stocks.length * through.length);
  stocks.forEach((stock, k) => {
    inventories.set(through, k * through.length);
    inventories[k * through.length + good] = stock;
  });
  return { stocks, inventories };
}
