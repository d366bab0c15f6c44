// One period's decision, shared by a recommendation and by every period of a backtest.

import * as v from "valibot";
import { orNull } from "../../calendar/series.js";
import { byLook, finite, oneOf } from "../../check/schemas.js";
import { fieldError } from "../../errors.js";
import { option, say } from "../../messages.js";
import { weightedSum } from "../arithmetic.js";
import { createFilter, type RegimeFilter } from "../filter/filter.js";
import { restorePattern } from "../filter/pattern.js";
import type { Fit } from "../fit/file.js";
import { forGood } from "../model/per-good.js";
import type { Problem } from "../model/problem.js";
import type { PlanState } from "../plan/state.js";
import { type PeriodPlan, periodPlan, withinBounds, withinLimit } from "./period.js";

export interface SafetyOptions {
  /** Stock to hold on top of what the plan steers to, or "auto" (the default) for what would have cost least in the past. */
  safetyStock?: number | "auto";
}

export const safetyEntries = {
  safetyStock: v.optional(byLook([finite, oneOf(["auto"])], (input) => Number(typeof input === "string"))),
};

export interface Decision extends PeriodPlan {
  /** Stock that is held on top of what the plan aims for. */
  safetyStock: number;
  /** Stock that is being built for coming periods whose seasonal demand is above capacity. */
  seasonalReserve: number;
}

/** A filter that has taken the fitted history and then `later`. */
export function filterAfter(fit: Fit, later: Iterable<number> = []): RegimeFilter {
  const filter = createFilter(fit, { resume: true });
  for (const value of later) filter.update(orNull(value));
  return filter;
}

export function checkStock(problem: Problem, inventory: number): void {
  const nearest = withinLimit(problem, inventory);
  if (nearest === inventory) return;
  const fix = option(inventory > nearest ? "storage" : "maxBacklog");
  throw fieldError("out-of-range", "inventory", say`${inventory} is past the limit of ${nearest}. Raise ${fix}.`);
}

/** The stock needed at the end of `period` to get through the coming cycle at full capacity. */
function seasonalReserve({ pattern, shares, means }: Fit, { regimes }: Problem, period: number): number {
  const capacity = Math.max(...regimes.map(({ production }) => forGood(production.max, 0)));
  const level = weightedSum(shares, means);
  let shortfall = 0;
  let most = 0;
  for (let ahead = 1; ahead < (pattern?.season.length ?? 0); ahead++) {
    // The plan itself provides for a level that is above capacity.
    shortfall += restorePattern(pattern, period + ahead, level) - Math.max(capacity, level);
    most = Math.max(most, shortfall);
  }
  return most;
}

/**
 * Trend, season and the growth of the reserve move demand and the rate that the policy works from, but not the
 * capacity or the floor.
 */
function inPeriod(state: PlanState, { pattern }: Fit, period: number, toReserve: number, least: number): PlanState {
  if (!pattern) return state;
  const regimes = state.problem.regimes.map((regime) => {
    const level = forGood(regime.demand, 0);
    const demand = Math.max(restorePattern(pattern, period, level), least) + toReserve;
    const target = forGood(regime.production.target, 0) + demand - level;
    return { ...regime, demand, production: { ...regime.production, target } };
  });
  return { ...state, problem: { ...state.problem, regimes } };
}

/**
 * `state` is the plan for the fit's model, which has no trend or season and sees only stock that is not set aside.
 * No trend or season takes a regime's demand below `leastDemand`.
 */
export function decide(
  state: PlanState,
  fit: Fit,
  filter: RegimeFilter,
  inventory: number,
  safetyStock: number,
  leastDemand = -Infinity,
): Decision {
  const { problem } = state;
  const { nextProbabilities, periods } = filter;
  const lifts = fit.means.map((mean) => Math.max(leastDemand - restorePattern(fit.pattern, periods, mean), 0));
  const expectedDemand = Math.max(filter.expectedDemand + weightedSum(nextProbabilities, lifts), leastDemand);
  const [before, after] = [seasonalReserve(fit, problem, periods - 1), seasonalReserve(fit, problem, periods)];
  const free = inventory - before - safetyStock;
  const start = withinLimit(problem, free);
  const planned = periodPlan(inPeriod(state, fit, periods, after - before, leastDemand), start, nextProbabilities);
  // The plan knows no stock beyond its limits, so what lies beyond is made up at once.
  const quantity = withinBounds(problem, planned.quantity + (start - free));
  const expectedStock = withinLimit(problem, inventory + quantity - expectedDemand);
  return { quantity, expectedDemand, expectedStock, safetyStock, seasonalReserve: after };
}
