import type { Command } from "commander";
import { backtestSchedule, checkBacktest } from "../../backtest/schedule.js";
import { totalsOf } from "../../backtest/totals.js";
import { flagOf } from "../../check/wording.js";
import { blocksOf } from "../../demand/blocks.js";
import { futureDates } from "../../demand/dates.js";
import { PlannerError } from "../../errors.js";
import type { Catalog } from "../../files/history/catalog.js";
import { checkHistory, type History } from "../../files/history/history.js";
import type { CatalogReadOptions } from "../../files/history/options.js";
import type { JoinedCatalog } from "../../files/items/join.js";
import { joinNotes, type Note } from "../../report/catalog/notes.js";
import { allWarnings, mergeReviews, reviewCatalog } from "../../report/catalog/review.js";
import { catalogDecision, describeSales, summaryOf } from "../../report/catalog/summary.js";
import { scheduleByPeriod, scheduleTables } from "../../report/catalog/tables.js";
import { itemCount, spelt } from "../../report/catalog/words.js";
import { schedule } from "../../schedule/schedule.js";
import type { CatalogItem, ScheduleOptions } from "../../schedule/types.js";
import { inFlags } from "../failure.js";
import { describeAssumptions } from "../history/text.js";
import { emit, isFile } from "../output.js";
import { paragraphs } from "../table.js";
import { progress, warn } from "../terminal.js";
import { shareBlocks } from "../threads/pool.js";
import {
  exceptionsText,
  joinText,
  largestRuns,
  loadText,
  resourcesText,
  sharedAssumptionsText,
} from "./catalog-text.js";
import { jsonLines } from "./encode.js";
import { FILE_FLAGS, type FileFlags, type PlantFlags } from "./flags.js";
import { joinTables, readSales } from "./input.js";
import { backtestText, decisionText, lengthOf, scheduleTable } from "./item-text.js";
import { scheduleOptions } from "./options.js";
import { type Destination, destinationOf, emitCatalog, type TableFlags } from "./output.js";

type Flags = PlantFlags & FileFlags & CatalogReadOptions & TableFlags & { backtest?: number };

function scheduleItem(catalog: Catalog, options: ScheduleOptions, flags: Flags, command: Command) {
  const { history } = catalog.items[0] as { history: History };
  const result = schedule(history, options);
  const { backtest: periods } = flags;
  const backtest = periods && backtestSchedule(history, { ...options, periods, onProgress: progress("periods") });
  const own = allWarnings(result, { warnings: [...catalog.warnings, ...history.warnings] });
  const warnings = [...own.filter((each) => !catalog.warnings.includes(each)), ...(backtest ? backtest.warnings : [])];
  warn(warnings.map(({ code, message }) => ({ code, message: inFlags({ message }, command) })));
  const sales = summaryOf(catalog);
  const arrival = futureDates(checkHistory(history), 1, result.leadTime)?.[0];
  return {
    text: () =>
      paragraphs(
        decisionText(result, arrival),
        [describeSales(sales), ...result.findings].join("\n"),
        scheduleTable(result),
        backtest ? backtestText(backtest.policies, `the last ${lengthOf(backtest.demand.length, result.period)}`) : "",
        describeAssumptions(result.assumptions),
      ),
    json: () => ({
      ...result,
      warnings: own,
      history: sales,
      backtest,
    }),
  };
}

async function scheduleItems(
  catalog: Catalog,
  joined: JoinedCatalog,
  options: ScheduleOptions,
  flags: Flags,
  to: Destination,
) {
  const { items, refused, headings, withoutData, withoutSales, resources } = joined;
  const { encoding } = to;
  // Items that compete for a line must be scheduled together.
  const blocks = resources ? [items] : blocksOf(items);
  const defaults = { ...options, ...(resources && { resources }) };
  // A lone block stays on this thread, and can show how far its replay has come.
  const onProgress = blocks.length === 1 ? progress("periods") : undefined;
  const replay = flags.backtest === undefined ? undefined : { periods: flags.backtest, onProgress };
  const tasks = blocks.map((block) => ({ items: block, options: defaults, encoding, backtest: replay }));
  const parts = await shareBlocks("schedule", tasks, flags.threads);
  const review = mergeReviews([...parts.map((part) => part.review), reviewCatalog({ items: refused })]);
  const tested = parts.flatMap((part) => part.tested);
  const backtest = flags.backtest === undefined ? undefined : { policies: totalsOf(tested), items: tested };

  const sales = summaryOf(catalog);
  const warnings = [...catalog.warnings, ...joined.warnings];
  const notes: Note[] = [
    ...Object.entries(options).map(
      ([name, value]): Note =>
        typeof value === "number"
          ? [spelt(name), `Given as ${flagOf(name)}`, value]
          : [
              spelt(name),
              `Given as ${flagOf(name)}, by period: ${value.join(", ").replaceAll("Infinity", "no limit")}`,
            ],
    ),
    ["sales file", describeSales(sales)],
    ...warnings.map(({ message }): Note => ["warning", message]),
    ...joinNotes(joined),
  ];
  const lengths = tested.flatMap((item) => (item.error ? [] : item.demand.length));
  const scope = `${itemCount(lengths.length)} over the last ${lengthOf(Math.max(...new Set(lengths)), catalog.period)}`;
  const { exceptions, load, assumptions } = review;
  const isSaved = isFile(to.out) && to.format !== "text";
  return {
    text: () =>
      paragraphs(
        `${catalogDecision(review, catalog.period)}\n${describeSales(sales)}`,
        joinText(joined),
        !isSaved && largestRuns(review),
        load.length > 0 && loadText(review),
        resourcesText(review),
        exceptionsText(exceptions),
        backtest && backtestText(backtest.policies, scope),
        sharedAssumptionsText(assumptions),
        !isSaved && "For every item and period, add --out schedule.xlsx.",
      ),
    json: () => ({
      history: sales,
      headings,
      withoutData,
      withoutSales,
      warnings,
      assumptions,
      load,
      resources: resources && review.resources,
      exceptions,
      backtest,
    }),
    refused: exceptions.filter(({ kind }) => kind === "not-scheduled"),
    tables: scheduleTables(review, scheduleByPeriod({ items: [] }), notes, backtest),
    blocks: [...parts.map(({ rows }) => rows), ...(encoding === "json" ? [jsonLines(refused)] : [])],
  };
}

export async function runSchedule(file: string, flags: Flags, command: Command): Promise<void> {
  const to = destinationOf(flags, "schedule");
  if (flags.table === "backtest" && flags.backtest === undefined) {
    throw new PlannerError("missing-field", "table", "--table backtest needs the periods to replay, as --backtest 12.");
  }
  const catalog = await readSales(file, flags);
  if (flags.backtest !== undefined) checkBacktest(flags.backtest, catalog.items.length, "backtest");
  const options = scheduleOptions(flags, (catalog.items[0] as CatalogItem).history);
  const isAlone =
    catalog.items.length + catalog.refused.length === 1 && !Object.keys(FILE_FLAGS).some((name) => name in flags);
  const item = isAlone ? scheduleItem(catalog, options, flags, command) : undefined;
  if (item && (to.format === "text" || to.format === "json")) return emit(flags, item);
  const output = await scheduleItems(catalog, await joinTables(catalog, flags), options, flags, to);
  await emitCatalog(to, { ...output, ...item });
}
