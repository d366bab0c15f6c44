// The demand history behind a fitted model.

import { checkHistory, type History, type HistoryInput, type Series } from "../calendar/series.js";
import type { Assumption } from "../catalog/types.js";
import type { Fit } from "../continuous/fit/file.js";
import type { FitOptions } from "../continuous/fit/options.js";
import { backtest } from "../continuous/recommend/backtest/backtest.js";
import type { Backtest } from "../continuous/recommend/backtest/result.js";
import type { SafetyOptions } from "../continuous/recommend/decide.js";
import type { CostOptions } from "../continuous/recommend/model/costs.js";
import { recommend } from "../continuous/recommend/recommend.js";
import type { Warning } from "../errors.js";

/** A history to fit a model to, with the options that `recommend` takes for the fit and the costs. */
export interface HistorySubject extends FitOptions, CostOptions, SafetyOptions {
  /** The demand that regimes are fitted to. */
  history: HistoryInput;
}

export interface Sales {
  subject: HistorySubject;
  series: Series;
  fit: Fit;
  /** Held on top of the levels that the plan steers to. */
  safetyStock: number;
  assumptions: Assumption[];
  /** Of reading and fitting; the plan has its own. */
  warnings: Warning[];
}

const PLAN_WARNINGS = ["policy-seeks-exit", "capacity-below-demand", "floor-above-demand"];

/** The fitted model, and how likely each regime is in the coming period. */
export function fitSales(subject: HistorySubject, inventory: number | undefined) {
  const { history, ...options } = subject;
  const { model, fit, assumptions, warnings, regimes, safetyStock } = recommend(history, { ...options, inventory });
  const ofReading = (history as Partial<History>).warnings;
  const all = [...(Array.isArray(ofReading) ? ofReading : []), ...warnings];
  const sales: Sales = {
    subject,
    series: checkHistory(history),
    fit,
    safetyStock,
    assumptions,
    warnings: all.filter(({ code }) => !PLAN_WARNINGS.includes(code)),
  };
  return { model, sales, regime: regimes.map(({ probability }) => probability) };
}

export function backtestOf({ subject: { history, ...options } }: Sales): Backtest {
  return backtest(history, options);
}

export const POLICY_NAMES: Record<Backtest["policies"][number]["name"], string> = {
  regimes: "Plan with regimes",
  "one-regime": "Plan with one regime",
  "base-stock": "Base stock",
  chase: "Chase demand",
  level: "Level production",
};
