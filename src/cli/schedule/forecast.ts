import { futureDates } from "../../calendar/future.js";
import type { History } from "../../calendar/series.js";
import { blocksOf } from "../../catalog/blocks.js";
import { pick } from "../../collections.js";
import { checkForecastOptions, forecast, quantileNames } from "../../demand/forecast.js";
import { learnCatalog } from "../../demand/predictive.js";
import type { ForecastOptions } from "../../demand/types.js";
import { PlannerError, refusalOf } from "../../errors.js";
import type { Catalog } from "../../files/history/catalog.js";
import type { CatalogReadOptions } from "../../files/history/options.js";
import { findingsTable, forecastByPeriod } from "../../job/forecasts.js";
import { salesNotes } from "../../job/notes.js";
import { describeSales, summaryOf } from "../../job/summary.js";
import { assumptionList } from "../../job/tables.js";
import { allWarnings } from "../../planning/review.js";
import { spanOf } from "../../planning/words.js";
import { finish } from "../../steps.js";
import { emit } from "../output.js";
import { paragraphs } from "../table.js";
import { warn } from "../terminal.js";
import { sharePartitions } from "../threads/pool.js";
import { forecastsText } from "./catalog-text.js";
import { type Encoding, encodingsOf } from "./encode.js";
import { readSalesFile } from "./input.js";
import { forecastHeadline, forecastTable, lengthOf } from "./item-text.js";
import { destinationOf, emitCatalog, type TableFlags } from "./output.js";
import type { ForecastPartition } from "./partitions.js";

function entriesOf({ items, refused }: Catalog): ForecastPartition["entries"] {
  const entries = finish(learnCatalog(items)).map((model, k) => {
    const { id, history } = items[k] as Catalog["items"][number];
    return model instanceof PlannerError
      ? { id, refusal: refusalOf(model) }
      : { id, model, readerWarnings: history.warnings };
  });
  return [...entries, ...refused.map(({ id, error }) => ({ id, refusal: refusalOf(error) }))];
}

export async function runForecast(
  file: string,
  flags: ForecastOptions & CatalogReadOptions & TableFlags,
): Promise<void> {
  const to = destinationOf(flags, "forecast");
  const options = checkForecastOptions(pick(flags, "horizon", "quantiles"));
  const catalog = await readSalesFile(file, flags);
  const { items, refused, period, warnings, descriptions } = catalog;
  const { history } = items[0] as { history: History };
  const sales = summaryOf(catalog);
  const alone = items.length + refused.length === 1 && forecast(history, options);
  const itemText =
    alone &&
    (() =>
      paragraphs(forecastHeadline(alone), [describeSales(sales), ...alone.findings].join("\n"), forecastTable(alone)));
  if (alone && itemText) {
    const own = allWarnings(alone, [...warnings, ...history.warnings]);
    warn(own.filter((each) => !warnings.includes(each)));
    const json = () => ({ ...alone, warnings: own, history: sales });
    if (to.format === "text" || to.format === "json") return emit(flags, { text: itemText, json });
  }

  const partitions = blocksOf(entriesOf(catalog));
  const encodings = encodingsOf(to.encoding, partitions, options.horizon, descriptions);
  const tasks = partitions.map((entries, k) => ({ entries, options, encoding: encodings[k] as Encoding }));
  const parts = await sharePartitions("forecast", tasks, flags.threads);
  const digests = parts.flatMap((part) => part.digests);
  const [when, horizon] = [spanOf(period, futureDates(history, 1)?.[0]), lengthOf(options.horizon, period)];
  await emitCatalog(to, {
    text: itemText || (() => forecastsText(digests, when, horizon, describeSales(sales))),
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
