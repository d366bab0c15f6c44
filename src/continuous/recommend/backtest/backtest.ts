// A walk forward through a history. All that is fitted, assumed or tuned for a period comes from the periods before it.

import * as v from "valibot";
import { type Books, emptyBooks } from "../../../backtest/ledger.js";
import { summarise } from "../../../backtest/summary.js";
import {
  checkHistory,
  type HistoryInput,
  orNull,
  periodLabel,
  type Series,
  seriesUntil,
} from "../../../calendar/series.js";
import { parse } from "../../../check/parse.js";
import { callback, fields, finite, positive, wholeNumber } from "../../../check/schemas.js";
import { listed } from "../../../check/wording.js";
import { moments } from "../../../demand/statistics.js";
import { fieldError, PlannerError, type Warning } from "../../../errors.js";
import { option, say, textOf } from "../../../messages.js";
import { clamp } from "../../arithmetic.js";
import type { Fit } from "../../fit/file.js";
import { fitSeries } from "../../fit/fit.js";
import { type FitOptions, fitEntries } from "../../fit/options.js";
import { findOutliers } from "../../fit/outliers.js";
import { cyclesFor } from "../../fit/pattern.js";
import { planState } from "../../plan/plan.js";
import type { Accuracy } from "../../solve/options.js";
import { solve } from "../../solve/solve.js";
import { checkStock, filterAfter, type SafetyOptions, safetyEntries } from "../decide.js";
import { type CostOptions, costEntries, describePlant, type Plant, type RegimeCosts } from "../model/costs.js";
import { buildModel, demandScale } from "../model/model.js";
import { withinLimit } from "../period.js";
import { RIVALS, tuneRival } from "./baselines.js";
import type { Backtest } from "./result.js";
import { planPolicy, tuneSafetyStock, usualStock } from "./safety-stock.js";
import { follow } from "./terms.js";

const MAX_BACKTEST_PERIODS = 20_000;

export interface BacktestOptions extends FitOptions, CostOptions, SafetyOptions, Pick<Accuracy, "maxWork"> {
  /** Stock at the start of the test. */
  inventory?: number;
  /** Periods to learn from before the test starts. */
  warmUp?: number;
  /** Periods between fits. By default 6, and more as the history lengthens. */
  refitEvery?: number;
  /** Called as the work goes on. Throw from it to cancel. */
  onProgress?: (done: number, total: number) => void;
}

const optionsSchema = fields({
  inventory: v.optional(finite),
  maxWork: v.optional(positive),
  warmUp: v.optional(wholeNumber(8, MAX_BACKTEST_PERIODS)),
  refitEvery: v.optional(wholeNumber(1, MAX_BACKTEST_PERIODS)),
  onProgress: v.optional(callback<(done: number, total: number) => void>()),
  ...safetyEntries,
  ...fitEntries,
  ...costEntries,
});

const NAMES = ["regimes", "one-regime", ...RIVALS] as const;
const USUAL_WARM_UP = 36;
const FEWEST_TESTED = 6;
/** Periods whose mean demand is the normal rate of production, unless that is given. */
const RECENT = 24;

function chooseWarmUp({ values, period }: Series, options: BacktestOptions): number {
  if (values.length > MAX_BACKTEST_PERIODS) {
    const message = `A backtest takes at most ${MAX_BACKTEST_PERIODS} periods; there are ${values.length}. Sum them into longer ones, or leave out the oldest.`;
    throw new PlannerError("too-large", "history", message);
  }
  const needsSeason = options.remove === "season" || options.remove === "both";
  const cycle = needsSeason ? (cyclesFor(period, options.seasonLength)[0] ?? 0) : 0;
  const usual = values.length >= USUAL_WARM_UP + 12 ? USUAL_WARM_UP : 12 * Math.max(Math.floor(values.length / 18), 1);
  const warmUp = options.warmUp ?? Math.max(usual, 2 * cycle);
  if (moments(values, warmUp).count >= FEWEST_TESTED) return warmUp;
  const message = say`A backtest needs ${FEWEST_TESTED} periods with known demand after a warm-up of ${warmUp}, and the history has ${values.length} in all. Use a longer one, or lower ${option("warmUp")}.`;
  throw new PlannerError("too-little-data", "warmUp", message);
}

function fitUntil(series: Series, periods: number, options: FitOptions): Fit {
  try {
    return fitSeries(seriesUntil(series, periods), options);
  } catch (cause) {
    if (!(cause instanceof PlannerError) || cause.code !== "too-little-data") throw cause;
    const message = say`The first ${periods} periods cannot be fitted; raise ${option("warmUp")}. ${textOf(cause)}`;
    throw new PlannerError(cause.code, "warmUp", message, { cause });
  }
}

function planFor(fit: Fit, plant: Plant, past: Float64Array, { safetyStock = "auto", maxWork }: BacktestOptions) {
  const plan = solve(buildModel(fit, plant).model, { maxWork });
  const state = planState(plan);
  const buffer = safetyStock === "auto" ? tuneSafetyStock(plan, fit, past, past.length) : safetyStock;
  const policy = planPolicy(state, fit, filterAfter(fit), buffer);
  return { plan, problem: state.problem, policy, stock: withinLimit(state.problem, usualStock(plan, fit) + buffer) };
}

/** The true regime is never known, so one set of costs must score every period. */
function checkScorable({ costs, boundary, limit }: Plant): RegimeCosts {
  if (new Set(costs.map(({ holding, production }) => JSON.stringify([holding, production]))).size > 1) {
    const fault = "must have the same holding and production costs in every regime, for a backtest to price a period.";
    throw fieldError("unsupported-model", "base", fault);
  }
  if (limit !== undefined && boundary?.type !== "reflect") {
    const fault = say`ends at its limit, and a backtest must go on. Set its boundary.type to "reflect", or give ${option("shortageCost")}.`;
    throw fieldError("unsupported-model", "base", fault);
  }
  return costs[0] as RegimeCosts;
}

/** Compares the plan with simpler rules on what the history would have cost under each. */
export function backtest(history: HistoryInput, options: BacktestOptions = {}): Backtest {
  const checked = parse(optionsSchema, options, "options");
  const series = checkHistory(history);
  const { values } = series;
  const warmUp = chooseWarmUp(series, checked);

  // The scale of the default costs does not depend on the fit's options, so that runs with different ones compare.
  const scale = demandScale(fitUntil(series, warmUp, { regimes: 1 }), checked.inventory);
  const firstPlant = describePlant(checked, scale);
  const costs = checkScorable(firstPlant);
  const assumptions = firstPlant.assumptions.map((assumption) =>
    assumption.option === "normalProduction"
      ? { ...assumption, reason: `at first; then mean demand over the latest ${RECENT} periods` }
      : assumption,
  );
  const followsDemand = assumptions.some(({ option }) => option === "normalProduction");

  const books = NAMES.map(emptyBooks);
  const refits: Backtest["refits"] = [];
  let warnings: Warning[] = [];
  let inventory = checked.inventory ?? 0;
  for (let now = warmUp; now < values.length; ) {
    const past = values.subarray(0, now);
    const fit = fitUntil(series, now, checked);
    const { min = -Infinity, max = Infinity, target: given } = costs.production;
    const usual = past.filter((value, period) => !Number.isNaN(value) && !fit.outliers.includes(period));
    const recent = moments(usual.slice(-RECENT));
    const target = followsDemand && now > warmUp ? clamp(recent.mean, min, max) : given;
    const plant = { ...firstPlant, costs: [{ ...costs, production: { ...costs.production, target } }] };

    const withRegimes = planFor(fit, plant, past, checked);
    const single = fitUntil(series, now, { ...checked, regimes: 1 });
    const { problem, policy, stock } = planFor(single, plant, past, checked);
    if (now === warmUp && checked.inventory === undefined) {
      inventory = stock;
      assumptions.unshift({
        option: "inventory",
        value: stock,
        reason: "the stock that the one-regime plan steers to",
      });
    }
    checkStock(problem, inventory);

    const policies = [withRegimes.policy, policy, ...RIVALS.map((name) => tuneRival(name, past, fit, problem, stock))];
    const demands = values.subarray(now, now + (checked.refitEvery ?? 6 * Math.ceil(now / 120)));
    policies.forEach((each, index) => {
      const own = books[index] as Books;
      follow(each, problem, demands, now, own.stock.at(-1) ?? inventory, own);
    });
    refits.push({ periods: now, regimes: fit.means.length });
    warnings = [...fit.warnings, ...withRegimes.plan.warnings];
    now += demands.length;
    checked.onProgress?.(now - warmUp, values.length - warmUp);
  }

  const charged = findOutliers(values).periods.filter((period) => period >= warmUp);
  if (charged.length > 0) {
    const message = `Every policy had to meet the huge demand of ${listed(charged.map((period) => periodLabel(series, period)))}, whose cost hides their differences. If that is a fault in the data, leave it empty.`;
    warnings.push({ code: "outliers-charged", message });
  }
  const tested = values.subarray(warmUp);
  return {
    policies: NAMES.map((name, index) => summarise(name, books[index] as Books, books[0] as Books, tested)),
    warmUp,
    inventory,
    demand: Array.from(tested, orNull),
    dates: series.dates?.slice(warmUp) ?? null,
    period: series.period,
    refits,
    assumptions,
    warnings,
  };
}
