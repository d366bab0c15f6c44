import type { Command } from "commander";
import { checkPeriods, replayAll } from "../../backtest/replay.js";
import { backtestSchedule } from "../../backtest/schedule.js";
import { withTotals } from "../../backtest/totals.js";
import type { CatalogBacktest } from "../../backtest/types.js";
import { futureDates } from "../../calendar/future.js";
import type { History } from "../../calendar/series.js";
import type { ScheduleOptions } from "../../catalog/types.js";
import { PlannerError } from "../../errors.js";
import type { Catalog } from "../../files/history/catalog.js";
import type { CatalogReadOptions } from "../../files/history/options.js";
import { type Inputs, withResources } from "../../job/inputs.js";
import { backtestOf, headOf } from "../../job/plan.js";
import { catalogDecision, describeSales, summaryOf } from "../../job/summary.js";
import { scheduleTables } from "../../job/tables.js";
import { notesOf } from "../../job/workbook.js";
import { field, reword, say } from "../../messages.js";
import { allWarnings, mergeReviews } from "../../planning/review.js";
import { prepare, split } from "../../planning/run.js";
import { schedule } from "../../planning/schedule.js";
import { itemCount } from "../../planning/words.js";
import { finish } from "../../steps.js";
import { forCommand } from "../failure.js";
import { assumptionsText } from "../history/text.js";
import { emit, isFile } from "../output.js";
import { paragraphs } from "../table.js";
import { progress, warn } from "../terminal.js";
import { sharePartitions } from "../threads/pool.js";
import { exceptionsText, joinText, loadText, resourcesText, runsText, sharedAssumptionsText } from "./catalog-text.js";
import { withEncodings } from "./encode.js";
import { FILE_FLAGS, type FileFlags, type ItemFlags } from "./flags.js";
import { readSalesFile, readTableFiles } from "./input.js";
import { backtestText, decisionText, lengthOf, scheduleTable } from "./item-text.js";
import { scheduleOptions } from "./options.js";
import { type CatalogOutput, type Destination, destinationOf, emitCatalog, type TableFlags } from "./output.js";

type Flags = ItemFlags & FileFlags & CatalogReadOptions & TableFlags & { backtest?: number };

function scheduleItem(catalog: Catalog, options: ScheduleOptions, flags: Flags, command: Command) {
  const { history } = catalog.items[0] as { history: History };
  const result = schedule(history, options);
  const { backtest: periods } = flags;
  const backtest = periods && backtestSchedule(history, { ...options, periods, onProgress: progress("periods") });
  const own = allWarnings(result, [...catalog.warnings, ...history.warnings]);
  const warnings = [...own.filter((each) => !catalog.warnings.includes(each)), ...(backtest ? backtest.warnings : [])];
  warn(warnings.map((each) => ({ ...each, message: reword(each, forCommand(command)) })));
  const sales = summaryOf(catalog);
  const arrival = futureDates(history, 1, result.leadTime)?.[0];
  return {
    text: () =>
      paragraphs(
        decisionText(result, arrival),
        [describeSales(sales), ...result.findings].join("\n"),
        scheduleTable(result),
        backtest ? backtestText(backtest.policies, `the last ${lengthOf(backtest.demand.length, result.period)}`) : "",
        assumptionsText(result.assumptions),
      ),
    json: () => ({
      ...result,
      warnings: own,
      history: sales,
      backtest,
    }),
  };
}

async function backtestItems(inputs: Inputs, options: ScheduleOptions, periods: number, threads?: number) {
  const replays = backtestOf(inputs, options, periods);
  // A lone partition stays on this thread, and can show how far its replay has come.
  if (replays.length <= 1) return withTotals(replayAll(replays, progress("periods")));
  return withTotals((await sharePartitions("backtest", replays, threads)).flat());
}

function backtestScope({ items }: CatalogBacktest, period: string | null): string {
  const lengths = items.flatMap((item) => (item.error ? [] : item.demand.length));
  return `${itemCount(lengths.length)} over the last ${lengthOf(Math.max(...new Set(lengths)), period)}`;
}

async function scheduleItems(
  inputs: Inputs,
  options: ScheduleOptions,
  flags: Flags,
  to: Destination,
): Promise<CatalogOutput> {
  const { history, descriptions } = inputs;
  const run = finish(prepare(inputs, withResources(options, inputs)));
  const tasks = withEncodings(split(run), to.encoding, run.horizon, descriptions);
  const parts = await sharePartitions("schedule", tasks, flags.threads);
  const review = mergeReviews(parts.map((part) => part.review));
  const backtest = flags.backtest ? await backtestItems(inputs, options, flags.backtest, flags.threads) : undefined;
  const head = headOf(inputs, options, review, backtest);
  const isSaved = isFile(to.out) && to.format !== "text";
  return {
    text: () =>
      paragraphs(
        `${catalogDecision(review, history.period)}\n${describeSales(history)}`,
        joinText(head),
        !isSaved && runsText(review),
        review.load.length > 0 && loadText(review),
        resourcesText(review),
        exceptionsText(review.exceptions),
        backtest && backtestText(backtest.policies, backtestScope(backtest, history.period)),
        sharedAssumptionsText(review.assumptions),
        !isSaved && "For every item and period, add --out schedule.xlsx.",
      ),
    json: () => head,
    refused: review.exceptions.filter(({ kind }) => kind === "not-scheduled"),
    tables: scheduleTables(review, notesOf(head), backtest),
    blocks: parts.flatMap(({ rows }) => rows),
    descriptions,
  };
}

export async function runSchedule(file: string, flags: Flags, command: Command): Promise<void> {
  const to = destinationOf(flags, "schedule");
  if (flags.table === "backtest" && flags.backtest === undefined) {
    throw new PlannerError(
      "missing-field",
      "table",
      say`${field("table")} backtest needs the periods to replay, as --backtest 12.`,
    );
  }
  const catalog = await readSalesFile(file, flags);
  if (flags.backtest !== undefined) checkPeriods(flags.backtest, catalog.items.length, "backtest");
  const options = scheduleOptions(flags, catalog);
  const isAlone =
    catalog.items.length + catalog.refused.length === 1 && !Object.keys(FILE_FLAGS).some((name) => name in flags);
  const item = isAlone ? scheduleItem(catalog, options, flags, command) : undefined;
  if (item && (to.format === "text" || to.format === "json")) return emit(flags, item);
  const output = await scheduleItems(await readTableFiles(catalog, flags), options, flags, to);
  await emitCatalog(to, { ...output, ...item });
}
