import * as v from "valibot";
import { checkHistory, type HistoryInput, type Series } from "../../calendar/series.js";
import type { Assumption } from "../../catalog/types.js";
import { parse } from "../../check/parse.js";
import { fields, finite, positive } from "../../check/schemas.js";
import { rounded } from "../../check/wording.js";
import { fieldError, PlannerError, type Warning } from "../../errors.js";
import { restorePattern } from "../filter/pattern.js";
import { type Fit, loadFit } from "../fit/file.js";
import { fitSeries } from "../fit/fit.js";
import { type FitOptions, fitEntries } from "../fit/options.js";
import type { Model } from "../model/types.js";
import { planState } from "../plan/plan.js";
import type { Accuracy } from "../solve/options.js";
import { solve } from "../solve/solve.js";
import { pointToSchedule } from "./advice.js";
import { tuneSafetyStock } from "./backtest/safety-stock.js";
import { checkStock, type Decision, decide, filterAfter, type SafetyOptions, safetyEntries } from "./decide.js";
import { type CostOptions, costEntries, describePlant } from "./model/costs.js";
import { buildModel, demandScale } from "./model/model.js";
import { checkStillFits } from "./stale-fit.js";

export interface RecommendOptions extends FitOptions, CostOptions, SafetyOptions, Pick<Accuracy, "maxWork"> {
  /** Stock on hand now; below 0 it is a backlog. */
  inventory?: number;
  /** A fit of the history so far, to use instead of a new one. */
  fit?: Fit;
}

/** For the period after the history's last. */
export interface Recommendation extends Decision {
  /** The stock that it starts from. */
  inventory: number;
  /** How likely each regime is in that period, and its mean demand then. */
  regimes: {
    /** The regime's name. */
    name: string;
    /** The chance that the coming period is in this regime. */
    probability: number;
    /** Its mean demand in that period. */
    demand: number;
  }[];
  /** The length of a period, such as "month"; null without dates. */
  period: string | null;
  /** The start of the history's last period. */
  lastDate: string | null;
  /** The model that was solved. */
  model: Model;
  /** The regimes that were fitted to the history. */
  fit: Fit;
  /** Every figure that was not given, and so was assumed. */
  assumptions: Assumption[];
  /** What to know before acting on it. */
  warnings: Warning[];
}

const optionsSchema = fields({
  inventory: v.optional(finite),
  maxWork: v.optional(positive),
  ...safetyEntries,
  ...fitEntries,
  ...costEntries,
  fit: v.optional(v.unknown()),
});

/** The values that came after those which the fit has seen. */
function valuesSince(fit: Fit, { values, dates, period }: Series): Float64Array {
  if (fit.period && period && fit.period !== period) {
    const fault = `has one value per ${fit.period}, and the history one per ${period}. Fit this history again.`;
    throw fieldError("invalid-value", "fit", fault);
  }
  const seen = fit.lastDate && dates ? dates.indexOf(fit.lastDate) + 1 : fit.periods;
  if (seen > 0 && seen <= values.length) return values.subarray(seen);
  const fault = `ends at ${fit.lastDate ?? `period ${fit.periods}`}, which the history does not include. Use a history that goes on from there, or fit this one again.`;
  throw fieldError("invalid-value", "fit", fault);
}

/** How much to produce next period, given the demand so far, the costs and the stock on hand. */
export function recommend(history: HistoryInput, options: RecommendOptions = {}): Recommendation {
  const checked = parse(optionsSchema, options, "options");
  const series = checkHistory(history);
  const unused = Object.keys(fitEntries).find((name) => checked[name as keyof FitOptions] !== undefined);
  if (checked.fit !== undefined && unused) {
    const message = `${unused} has no effect on a saved fit. Leave out one of the two.`;
    throw new PlannerError("invalid-value", unused, message);
  }
  const fit = checked.fit === undefined ? fitSeries(series, checked, true) : loadFit(checked.fit);
  const later = checked.fit === undefined ? new Float64Array() : valuesSince(fit, series);
  const filter = filterAfter(fit, later);
  const leastDemand = series.values.some((value) => value < 0) ? -Infinity : 0;

  const { inventory = 0 } = checked;
  const { model, assumptions, warnings } = buildModel(fit, describePlant(checked, demandScale(fit, inventory)));
  if (checked.inventory === undefined)
    assumptions.unshift({ option: "inventory", value: 0, reason: "no stock on hand" });
  const plan = solve(model, { maxWork: checked.maxWork });
  const state = planState(plan);
  checkStock(state.problem, inventory);
  const { safetyStock = "auto" } = checked;
  const buffer = safetyStock === "auto" ? tuneSafetyStock(plan, fit, series.values, filter.periods) : safetyStock;
  if (checked.safetyStock === undefined) {
    const reason = "stock held on top of the plan's; this much would have cost least in the past";
    assumptions.push({ option: "safetyStock", value: buffer, reason });
  }
  const decision = decide(state, fit, filter, inventory, buffer, leastDemand);
  warnings.push(...checkStillFits(fit, later));
  if (decision.seasonalReserve > 0) {
    const message = `Seasonal demand will exceed capacity, so the plan is building ${rounded(decision.seasonalReserve)} units ahead of it.`;
    warnings.push({ code: "season-above-capacity", message });
  }
  return {
    ...decision,
    inventory,
    regimes: filter.nextProbabilities.map((probability, regime) => ({
      name: fit.regimeNames[regime] as string,
      probability,
      demand: Math.max(restorePattern(fit.pattern, filter.periods, fit.means[regime] as number), leastDemand),
    })),
    period: series.period ?? fit.period,
    lastDate: series.dates?.at(-1) ?? null,
    model,
    fit,
    assumptions,
    warnings: [...fit.warnings, ...warnings, ...plan.warnings, ...pointToSchedule(history)],
  };
}
