// Theorems 3 to 6 claim that one regime costs more than the other at every stock. They do not always hold.
import { findGood } from "../model/per-good.js";
import type { Problem, ProblemRegime } from "../model/problem.js";
import { holdingCosts } from "../model/to-kernel.js";
import type { PerGood } from "../model/types.js";
import type { Plan } from "../plan/plan.js";
import { lineThrough, stockRange } from "./line.js";

/** A claim that one cost is at least another, checked along the stock of the first good. */
export interface Ordering {
  /** `held` tells the cost in a regime that lasts for ever from its cost in the switching model. */
  higher: {
    /** The regime's name. */
    regime: string;
    /** Whether it lasts for ever. */
    held: boolean;
  };
  /** The cost that should be the lower. */
  lower: {
    /** The regime's name. */
    regime: string;
    /** Whether it lasts for ever. */
    held: boolean;
  };
  /** The theorem that makes this claim for this model, or null if the model meets the premises of none. */
  theorem: 3 | 4 | 5 | 6 | null;
  /** Whether the order holds at every stock. */
  holds: boolean;
  /** The ranges of stock where it fails by more than the solver's error. */
  failures: {
    /** The stock at which the range starts. */
    from: number;
    /** The stock at which it ends. */
    to: number;
  }[];
  /** Where it fails by most, and the two costs there. */
  worst: {
    /** The stock. */
    inventory: number;
    /** The cost that should have been the higher. */
    higher: number;
    /** The cost that should have been the lower. */
    lower: number;
  } | null;
}

const CHECKED_STOCKS = 4001;

/** By which of volatility, patience and holding cost the first regime exceeds the second, all else being equal. */
const THEOREMS: Record<string, Ordering["theorem"]> = { "1,0,0": 3, "0,1,0": 4, "0,0,1": 5, "1,1,1": 6 };

/** 1 if `left` is above `right` somewhere and nowhere below it, 0 if they are equal, and else -1. */
function exceeds(left: PerGood, right: PerGood): number {
  if (findGood(left, right, (x, y) => x < y) >= 0) return -1;
  return findGood(left, right, (x, y) => x > y) >= 0 ? 1 : 0;
}

/** Whether the model has only the paper's fields. */
export function isPaperModel({ domain, geometric, regimes }: Problem): boolean {
  const centred = typeof domain.upper === "number" && domain.lower === -domain.upper && domain.shape !== "unbounded";
  const plain = ({ demand, correlation, volatility, production: { cost, target, min, max } }: ProblemRegime) =>
    !demand &&
    !target &&
    !correlation &&
    typeof volatility === "number" &&
    cost === 1 &&
    min === -Infinity &&
    max === Infinity;
  return centred && !domain.reflects && !domain.exitCost && !geometric && regimes.every(plain);
}

/** For two regimes, given the plan of each held for ever where it could be solved. */
export function checkOrderings(problem: Problem, plan: Plan, held: (Plan | undefined)[], start: number[]): Ordering[] {
  const through = problem.domain.shape === "ball" ? start.map(() => 0) : start;
  const { stocks, inventories } = lineThrough(through, 0, stockRange(problem, plan, through, 0), CHECKED_STOCKS);

  const theoremFor = (first: number) => {
    const [a, b] = [problem.regimes[first], problem.regimes[1 - first]] as [ProblemRegime, ProblemRegime];
    const costsIn = (regime: number) => Array.from(holdingCosts(problem, regime, inventories));
    const [dearer, cheaper] = [costsIn(first), costsIn(1 - first)];
    const signs = [exceeds(a.volatility, b.volatility), exceeds(b.discount, a.discount), exceeds(dearer, cheaper)];
    return (isPaperModel(problem) && THEOREMS[signs.join()]) || null;
  };
  const theorems = [theoremFor(0), theoremFor(1)];
  // The regime that a theorem calls the dearer, or else the one that is dearer at the start.
  const claimed = theorems.findIndex(Boolean);
  const first = claimed >= 0 ? claimed : Number(plan.value(start, 1) > plan.value(start, 0));
  const theorem = theorems[first] ?? null;

  const curve = (regime: number, forEver: boolean) => {
    const source = forEver ? held[regime] : plan;
    const values = source?.values(inventories, forEver ? 0 : regime);
    const name = { regime: plan.regimeNames[regime] as string, held: forEver };
    return source && values && { name, values, error: Math.max(source.diagnostics.errorEstimate, 1e-9) };
  };
  const chain = [curve(first, true), curve(first, false), curve(1 - first, false), curve(1 - first, true)];
  const size = Math.max(...chain.map((each) => each?.values.reduce((most, z) => Math.max(most, Math.abs(z)), 0) ?? 0));

  // The link between the two switching costs comes first, as it is the one that every theorem claims.
  return [1, 0, 2].flatMap((link) => {
    const [higher, lower] = [chain[link], chain[link + 1]];
    if (!higher || !lower) return [];
    const slack = 2 * size * (higher.error + lower.error);
    const shortfall = (k: number) => (lower.values[k] as number) - (higher.values[k] as number) - slack;
    const crossing = (k: number) => {
      const [left, right] = [stocks[k - 1], stocks[k]];
      if (left === undefined || right === undefined) return (left ?? right) as number;
      return left + ((right - left) * shortfall(k - 1)) / (shortfall(k - 1) - shortfall(k));
    };
    const failures: Ordering["failures"] = [];
    let [from, worst] = [0, 0];
    for (let k = 0; k <= stocks.length; k++) {
      const [failed, fails] = [shortfall(k - 1) > 0, shortfall(k) > 0];
      if (fails && !failed) from = crossing(k);
      if (failed && !fails) failures.push({ from, to: crossing(k) });
      if (shortfall(k) >= shortfall(worst)) worst = k;
    }
    const holds = failures.length === 0;
    const at = { inventory: stocks[worst], higher: higher.values[worst], lower: lower.values[worst] };
    return {
      higher: higher.name,
      lower: lower.name,
      theorem: link === 1 || theorem === 6 ? theorem : null,
      holds,
      failures,
      worst: holds ? null : (at as Ordering["worst"]),
    };
  });
}
