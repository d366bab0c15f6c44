import { type Books, Ledger, type Terms } from "../../../backtest/ledger.js";
import { type Policy, walk } from "../../../backtest/walk.js";
import { clamp } from "../../arithmetic.js";
import { forGood } from "../../model/per-good.js";
import type { Problem, ProblemRegime } from "../../model/problem.js";
import { holdingCosts } from "../../model/to-kernel.js";

function termsOf(plant: Problem): Terms {
  const { domain, regimes } = plant;
  const { production } = regimes[0] as ProblemRegime;
  const [least, most] = [forGood(production.min, 0), forGood(production.max, 0)];
  const [weight, normal] = [forGood(production.cost, 0), forGood(production.target, 0)];
  return {
    lower: forGood(domain.lower, 0),
    upper: forGood(domain.upper, 0),
    perLost: forGood(domain.shortageCost, 0),
    perScrapped: forGood(domain.overflowCost, 0),
    feasible: (quantity) => clamp(quantity, least, most),
    productionCost: (quantity) => weight * (quantity - normal) * (quantity - normal),
    holdingCosts: (path) => {
      const costs = holdingCosts(plant, 0, path);
      const at = (point: number) => costs[point] as number;
      // Simpson's rule, as stock moves evenly through the period.
      const periods: number[] = [];
      for (let k = 1; k < path.length; k += 2) periods.push((at(k - 1) + 4 * at(k) + at(k + 1)) / 6);
      return periods;
    },
  };
}

/** Follows a policy from `stock` through `demands`, which start at period `first`, and adds to the books. */
export function follow(
  policy: Policy,
  plant: Problem,
  demands: Float64Array,
  first: number,
  stock: number,
  books?: Books,
): Books {
  const ledger = new Ledger(termsOf(plant), stock, [], books);
  walk([{ policy, ledgers: [ledger] }], [demands], first);
  return ledger.books;
}
