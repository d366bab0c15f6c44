import * as v from "valibot";
import { type DemandSummary, scheduleModule } from "../../build/schedule.js";
import { futureDates, periodOf } from "../calendar/future.js";
import type { HistoryInput } from "../calendar/series.js";
import { checkItemList } from "../catalog/check.js";
import { checkCatalogSize } from "../catalog/limits.js";
import { parse } from "../check/parse.js";
import { fields, isRecord, list, wholeNumber } from "../check/schemas.js";
import { rounded } from "../check/wording.js";
import { PlannerError } from "../errors.js";
import { withKernel } from "../kernel/frame.js";
import { findingsOf } from "./findings.js";
import {
  checkDemand,
  type DemandModel,
  historyOf,
  isSeries,
  learn,
  modelOf,
  predict,
  summaryOfDemand,
} from "./predictive.js";
import type { CatalogForecast, DemandRange, Forecast, ForecastItem, ForecastOptions, ModelWeight } from "./types.js";

const MAX_HORIZON = 400;
const QUANTILES = [0.025, 0.05, 0.1, 0.5, 0.9, 0.95, 0.975];

const BETWEEN = "must be a probability above 0 and below 1";
const optionsSchema = fields({
  horizon: v.optional(wholeNumber(1, MAX_HORIZON), 12),
  quantiles: v.optional(
    list(v.pipe(v.number(BETWEEN), v.gtValue(0, BETWEEN), v.ltValue(1, BETWEEN)), 0, 99),
    QUANTILES,
  ),
});

export const checkForecastOptions = (options: unknown): Required<ForecastOptions> =>
  parse(optionsSchema, options, "options");

const quantileName = (probability: number) => `p${rounded(100 * probability, 12)}`;

/** The keys of a range's quantiles, such as "p90". */
export const quantileNames = ({ quantiles }: Required<ForecastOptions>) => [...new Set(quantiles.map(quantileName))];

function modelsOf({ trending, autoregressive, weights: [smoothing = 0, markov = 0] }: DemandSummary): ModelWeight[] {
  const models: ModelWeight[] = [
    { name: "level", weight: smoothing * Math.max(0, 1 - trending - autoregressive) },
    { name: "trend", weight: smoothing * trending },
    { name: "swings", weight: smoothing * autoregressive },
    { name: "regimes", weight: markov },
  ];
  return models.sort((a, b) => b.weight - a.weight);
}

/** Gives the function that forecasts one item. */
export function forecasterFor({ horizon, quantiles }: Required<ForecastOptions>): (model: DemandModel) => Forecast {
  const names = quantiles.map(quantileName);
  const rangeIn = (table: Float64Array, row: number): DemandRange => {
    let at = row * (2 + names.length);
    const range: DemandRange = { mean: table[at++] as number, deviation: table[at++] as number, quantiles: {} };
    for (const name of names) range.quantiles[name] = table[at++] as number;
    return range;
  };
  return (model) => {
    const { history } = model;
    const { table, summary } = withKernel(scheduleModule, ({ kernel }) => {
      const predictive = predict(kernel, model, horizon);
      return { table: kernel.tabulate(predictive, quantiles), summary: summaryOfDemand(kernel, history, predictive) };
    });
    const { regimeChange, patterns, findings, warnings } = findingsOf(history, summary);
    const dates = futureDates(history, horizon);
    return {
      periods: Array.from({ length: horizon }, (_, h) => {
        const { mean, deviation, quantiles } = rangeIn(table, 2 * h);
        return { date: dates?.[h] ?? null, mean, deviation, quantiles, cumulative: rangeIn(table, 2 * h + 1) };
      }),
      period: periodOf(history),
      regimes: summary.regimes.map(({ mean, probability, leaving }, regime) => ({
        name: regime === 0 ? "low" : "high",
        mean,
        probability,
        duration: 1 / leaving,
      })),
      regimeChange,
      models: modelsOf(summary),
      seasonWeight: summary.seasonal,
      patterns,
      findings,
      warnings,
    };
  };
}

/** The distribution of demand in each coming period and of its running total, with what the history shows. */
export function forecast(history: HistoryInput, options: ForecastOptions = {}): Forecast {
  const series = checkDemand(history);
  return forecasterFor(checkForecastOptions(options))(modelOf(series));
}

/**
 * Forecasts many items at once. Those that end on one date share what they show about the season and about which
 * models work. An item with a bad history gets an `error`, and the rest are still forecast.
 */
export function forecastCatalog(items: readonly ForecastItem[], options: ForecastOptions = {}): CatalogForecast {
  const checked = checkForecastOptions(options);
  checkItemList(items);
  checkCatalogSize(items.length, items.length * checked.horizon);
  const bad = items.findIndex((item) => !isRecord(item) || !["string", "number"].includes(typeof item.id));
  if (bad >= 0) {
    const message = `items[${bad}] must be an object with a history and an id, which is a name or a number.`;
    throw new PlannerError("invalid-value", `items[${bad}]`, message);
  }
  const forecastItem = forecasterFor(checked);
  const histories = items.map(historyOf);
  const learnt = learn(histories.filter(isSeries));
  return {
    items: histories.map((history, k) => {
      const { id } = items[k] as ForecastItem;
      return isSeries(history) ? { id, ...forecastItem(modelOf(history, learnt)) } : { id, error: history };
    }),
  };
}
