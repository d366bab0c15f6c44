// How the goods become the kernel's coordinates. Mirrors `Kind` in assembly/simulate/motion.ts.
import type { PlanState } from "../plan/state.js";
import type { Request } from "./options.js";

export const KINDS = { line: 0, radial: 1, coupled: 2 };

export interface Layout {
  kind: keyof typeof KINDS;
  /** The good of each coordinate that is one. */
  goods: number[];
  /** Goods in a ball that are followed only through their joint length, which takes two more coordinates. */
  hidden: number;
  start: number[];
  /** The coordinate of each watched good. */
  watched: number[];
}

export function layOut({ problem, solution }: PlanState, { stocks, watch }: Request): Layout {
  if (solution.form !== "radial" || problem.goods === 1) {
    const kind = solution.form === "radial" || solution.form === "separated" ? "line" : "coupled";
    return { kind, goods: stocks.map((_, good) => good), hidden: 0, start: stocks, watched: watch };
  }
  const shown = new Set(watch);
  const hidden = problem.goods - watch.length;
  const start = watch.map((good) => stocks[good] as number);
  const squared = stocks.reduce((sum, stock, good) => (shown.has(good) ? sum : sum + stock * stock), 0);
  if (hidden > 0) start.push(Math.sqrt(squared), 0);
  return { kind: "radial", goods: watch, hidden, start, watched: watch.map((_, coordinate) => coordinate) };
}
