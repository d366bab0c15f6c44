import { futureDates } from "../../calendar/future.js";
import type { History } from "../../calendar/series.js";
import { pick } from "../../collections.js";
import { checkForecastOptions, forecast, quantileNames } from "../../demand/forecast.js";
import type { ForecastOptions } from "../../demand/types.js";
import type { Catalog } from "../../files/history/catalog.js";
import type { CatalogReadOptions } from "../../files/history/options.js";
import { findingsTable, forecastByPeriod } from "../../job/forecasts.js";
import { salesNotes } from "../../job/notes.js";
import { describeSales, summaryOf } from "../../job/summary.js";
import { assumptionList } from "../../job/tables.js";
import { allWarnings } from "../../planning/review.js";
import { prepare, split } from "../../planning/run.js";
import { spanOf } from "../../planning/words.js";
import { finish } from "../../steps.js";
import { emit } from "../output.js";
import { paragraphs } from "../table.js";
import { warn } from "../terminal.js";
import { sharePartitions } from "../threads/pool.js";
import { forecastsText } from "./catalog-text.js";
import { withEncodings } from "./encode.js";
import { readSalesFile } from "./input.js";
import { forecastHeadline, forecastTable, lengthOf } from "./item-text.js";
import { destinationOf, emitCatalog, type TableFlags } from "./output.js";

type Flags = ForecastOptions & CatalogReadOptions & TableFlags;

function forecastItem(catalog: Catalog, options: ForecastOptions) {
  const { history } = catalog.items[0] as { history: History };
  const result = forecast(history, options);
  const sales = summaryOf(catalog);
  const warnings = allWarnings(result, [...catalog.warnings, ...history.warnings]);
  warn(warnings.filter((each) => !catalog.warnings.includes(each)));
  return {
    text: () =>
      paragraphs(
        forecastHeadline(result),
        [describeSales(sales), ...result.findings].join("\n"),
        forecastTable(result),
      ),
    json: () => ({ ...result, warnings, history: sales }),
  };
}

export async function runForecast(file: string, flags: Flags): Promise<void> {
  const to = destinationOf(flags, "forecast");
  const options = checkForecastOptions(pick(flags, "horizon", "quantiles"));
  const catalog = await readSalesFile(file, flags);
  const { items, refused, period, warnings, descriptions } = catalog;
  const item = items.length + refused.length === 1 ? forecastItem(catalog, options) : undefined;
  if (item && (to.format === "text" || to.format === "json")) return emit(flags, item);

  const sales = summaryOf(catalog);
  const partitions = withEncodings(split(finish(prepare(catalog, {}))), to.encoding, options.horizon, descriptions);
  const tasks = partitions.map((partition) => ({ ...partition, options }));
  const parts = await sharePartitions("forecast", tasks, flags.threads);
  const digests = parts.flatMap((part) => part.digests);
  const [when, horizon] = [
    spanOf(period, futureDates(items[0]?.history as History, 1)?.[0]),
    lengthOf(options.horizon, period),
  ];
  await emitCatalog(to, {
    text: item?.text ?? (() => forecastsText(digests, when, horizon, describeSales(sales))),
    json: () => ({ history: sales, warnings }),
    refused: digests.flatMap((each) =>
      each.mean === undefined ? { id: each.id, message: each.warnings.join(" ") } : [],
    ),
    tables: {
      forecast: forecastByPeriod([], quantileNames(options)),
      findings: findingsTable(digests),
      assumptions: assumptionList(salesNotes(sales, warnings)),
    },
    blocks: parts.flatMap(({ rows }) => rows),
    descriptions,
  });
}
