// A catalogue's forecasts as tables.

import type { RefusedItem } from "../catalog/types.js";
import type { CatalogForecast, DemandPattern } from "../demand/types.js";
import { forPlanner, reword } from "../messages.js";
import { type Columns, ITEM, PERIOD, type Table, table } from "./table.js";

export type ForecastResult = CatalogForecast["items"][number] | RefusedItem;

/** An item's forecast in brief. One that failed has no figures, and its error among the warnings. */
export interface ForecastDigest {
  id: string | number;
  /** In the coming period. */
  mean?: number;
  /** Over the horizon. */
  total?: number;
  patterns: DemandPattern[];
  findings: string;
  warnings: string[];
}

export function digestForecast(item: ForecastResult): ForecastDigest {
  const { id } = item;
  if (item.error)
    return { id, patterns: [], findings: "", warnings: [`Not forecast: ${reword(item.error, forPlanner)}`] };
  const { periods, patterns, findings } = item;
  const warnings = item.warnings.flatMap((each) => (each.code === "gaps-as-zero" ? [] : reword(each, forPlanner)));
  const [mean, total] = [periods[0]?.mean, periods.at(-1)?.cumulative.mean];
  return { id, mean, total, patterns, findings: findings.join(" "), warnings };
}

/** `quantiles` are the names of those that were forecast, such as "p90". */
export function forecastByPeriod(items: readonly ForecastResult[], quantiles: readonly string[]): Table {
  const columns: Columns = {
    ...ITEM,
    ...PERIOD,
    mean: ["Expected demand"],
    deviation: ["Standard deviation"],
    ...Object.fromEntries(quantiles.map((name) => [name, [name]])),
    cumulativeMean: ["Running total"],
  };
  return table("Forecast", columns, function* () {
    for (const item of items) {
      for (const [k, row] of (item.error ? [] : item.periods).entries()) {
        const range = quantiles.map((name) => row.quantiles[name]);
        yield [String(item.id), k + 1, row.date, row.mean, row.deviation, ...range, row.cumulative.mean];
      }
    }
  });
}

export function findingsTable(digests: readonly ForecastDigest[]): Table {
  const columns: Columns = {
    ...ITEM,
    mean: ["Coming period"],
    total: ["Whole horizon"],
    findings: ["What the history shows", "text"],
    warnings: ["Warnings", "text"],
  };
  return table("Findings", columns, () =>
    digests.map(({ id, mean, total, findings, warnings }) => [String(id), mean, total, findings, warnings.join(" ")]),
  );
}
