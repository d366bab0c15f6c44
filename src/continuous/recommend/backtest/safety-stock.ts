// The plan assumes that production can change at any moment and that the regime is known. Deciding once a period,
// on a guess of the regime, lets stock stray further, and a buffer pays for that.

import type { Policy } from "../../../backtest/walk.js";
import { orNull } from "../../../calendar/series.js";
import { weightedSum } from "../../arithmetic.js";
import { createFilter, loadFilter, type RegimeFilter } from "../../filter/filter.js";
import type { Fit } from "../../fit/file.js";
import { forGood } from "../../model/per-good.js";
import { type Plan, planState } from "../../plan/plan.js";
import type { PlanState } from "../../plan/state.js";
import { decide } from "../decide.js";
import { withinLimit } from "../period.js";
import { follow } from "./terms.js";
import { cheapestShift, tuningWindow } from "./tuning.js";

export function planPolicy(state: PlanState, fit: Fit, filter: RegimeFilter, safetyStock: number): Policy {
  return {
    decide: (_period, positions) =>
      positions.map(({ stock }) => decide(state, fit, filter, stock, safetyStock).quantity),
    observe: (_period, demands) => void filter.update(orNull(demands[0] as number)),
  };
}

/** The level that the plan steers to, averaged over the regimes. */
export function usualStock(plan: Plan, { shares }: Fit): number {
  const levels = plan.levels().map(({ steersTo }) => steersTo ?? 0);
  return withinLimit(planState(plan).problem, weightedSum(shares, levels));
}

/** The buffer with which the plan would have cost least over the end of `past`, whose last period is `periods - 1`. */
export function tuneSafetyStock(plan: Plan, fit: Fit, past: Float64Array, periods: number): number {
  const state = planState(plan);
  const stock = usualStock(plan, fit);
  const window = tuningWindow(past, periods, fit);
  const saved = { ...createFilter(fit).toJSON(), periods: window.first };
  const buffered = (start: number) => planPolicy(state, fit, loadFilter(saved), start - stock);
  const books = follow(buffered(stock), state.problem, window.demands, window.first, stock);
  // Away from the limits, a buffer lifts the whole path of stock and leaves production as it was.
  const { lower, upper } = state.problem.domain;
  const meetsLimit = books.stock.some((level) => level <= forGood(lower, 0) || level >= forGood(upper, 0));
  const replay: Policy = { decide: (period) => [books.production[period - window.first] as number] };
  return cheapestShift(meetsLimit ? buffered : () => replay, state.problem, window, stock).stock - stock;
}
