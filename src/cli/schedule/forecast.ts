import { blocksOf } from "../../demand/blocks.js";
import { forecast } from "../../demand/forecast.js";
import type { ForecastOptions } from "../../demand/types.js";
import type { History } from "../../files/history/history.js";
import type { CatalogReadOptions } from "../../files/history/options.js";
import { digestForecast, findingsTable, forecastByPeriod } from "../../report/catalog/forecasts.js";
import type { Note } from "../../report/catalog/notes.js";
import { allWarnings } from "../../report/catalog/review.js";
import { describeSales, summaryOf } from "../../report/catalog/summary.js";
import { assumptionList } from "../../report/catalog/tables.js";
import { spanOf } from "../../report/catalog/words.js";
import { pick } from "../flags.js";
import { emit } from "../output.js";
import { paragraphs } from "../table.js";
import { warn } from "../terminal.js";
import { shareBlocks } from "../threads/pool.js";
import { forecastsText } from "./catalog-text.js";
import { jsonLines } from "./encode.js";
import { readSales } from "./input.js";
import { forecastHeadline, forecastTable, lengthOf } from "./item-text.js";
import { destinationOf, emitCatalog, type TableFlags } from "./output.js";

export async function runForecast(
  file: string,
  flags: ForecastOptions & CatalogReadOptions & TableFlags,
): Promise<void> {
  const to = destinationOf(flags, "forecast");
  const options = pick(flags, "horizon", "quantiles");
  const catalog = await readSales(file, flags);
  const { items, refused, period, warnings } = catalog;
  const { history } = items[0] as { history: History };
  const sales = summaryOf(catalog);
  const isAlone = items.length + refused.length === 1;
  // For a catalogue this only checks the options, and finds the dates and the names of the quantiles.
  const first = forecast(isAlone ? history : { ...history, values: history.values.map(() => 0) }, options);
  const itemText = () =>
    paragraphs(forecastHeadline(first), [describeSales(sales), ...first.findings].join("\n"), forecastTable(first));
  if (isAlone) {
    const own = allWarnings(first, { warnings: [...warnings, ...history.warnings] });
    warn(own.filter((each) => !warnings.includes(each)));
    const json = () => ({ ...first, warnings: own, history: sales });
    if (to.format === "text" || to.format === "json") return emit(flags, { text: itemText, json });
  }

  const quantiles = Object.keys(first.periods[0]?.quantiles ?? {});
  const tasks = blocksOf(items).map((block) => ({ items: block, options, encoding: to.encoding, quantiles }));
  const parts = await shareBlocks("forecast", tasks, flags.threads);
  const digests = [...parts.flatMap((part) => part.digests), ...refused.map(digestForecast)];
  const notes: Note[] = [
    ["sales file", describeSales(sales)],
    ...warnings.map(({ message }): Note => ["warning", message]),
  ];
  const [when, horizon] = [spanOf(period, first.periods[0]?.date), lengthOf(first.periods.length, period)];
  await emitCatalog(to, {
    text: isAlone ? itemText : () => forecastsText(digests, when, horizon, describeSales(sales)),
    json: () => ({ history: sales, warnings }),
    refused: digests.flatMap((each) =>
      each.mean === undefined ? { id: each.id, message: each.warnings.join(" ") } : [],
    ),
    tables: {
      forecast: forecastByPeriod([], quantiles),
      findings: findingsTable(digests),
      assumptions: assumptionList(notes),
    },
    blocks: [...parts.map(({ rows }) => rows), ...(to.encoding === "json" ? [jsonLines(refused)] : [])],
  });
}
