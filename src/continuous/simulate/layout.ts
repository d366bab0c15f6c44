// How the goods become the kernel's coordinates.
import type { Family } from "../../../build/simulation.js";
import type { PlanState } from "../plan/state.js";
import type { Request } from "./options.js";

export interface Layout {
  family: Family;
  /** The good of each coordinate that is one. */
  goods: number[];
  /** Goods in a ball that are followed only through their joint length, which takes one more coordinate. */
  hidden: number;
  stocks: number[];
  /** The coordinate of each watched good. */
  watched: number[];
}

const FAMILIES = { radial: "line", separated: "line", plane: "plane", quadratic: "linear" } as const;

export function layOut({ problem, solution }: PlanState, { stocks, watch }: Request): Layout {
  if (solution.form !== "radial" || problem.goods === 1) {
    return { family: FAMILIES[solution.form], goods: stocks.map((_, good) => good), hidden: 0, stocks, watched: watch };
  }
  const shown = new Set(watch);
  const hidden = problem.goods - watch.length;
  const start = watch.map((good) => stocks[good] as number);
  const squared = stocks.reduce((sum, stock, good) => (shown.has(good) ? sum : sum + stock * stock), 0);
  if (hidden > 0) start.push(Math.sqrt(squared));
  return { family: "radial", goods: watch, hidden, stocks: start, watched: watch.map((_, coordinate) => coordinate) };
}
