// The whole job: from a planner's files to a plan.

import * as v from "valibot";
import { checkPeriods, type Replay, replayAll, replaysOf } from "../backtest/replay.js";
import { withTotals } from "../backtest/totals.js";
import type { CatalogBacktest } from "../backtest/types.js";
import { checkDefaults, checkShared } from "../catalog/check.js";
import { OPTION_ROWS } from "../catalog/options.js";
import { optionEntries } from "../catalog/schemas.js";
import type { RefusedItem, ScheduleOptions } from "../catalog/types.js";
import { parse } from "../check/parse.js";
import { fields } from "../check/schemas.js";
import { pick } from "../collections.js";
import { attempt, errorOf, PlannerError, refusalOf, type Warning } from "../errors.js";
import type { FileContent } from "../files/history/open.js";
import { READ_ROWS } from "../files/history/option-table.js";
import { type CatalogReadOptions, readEntries } from "../files/history/options.js";
import { sourceOf, type TableSource } from "../files/items/side-table.js";
import type { CatalogTables, JoinedCatalog } from "../files/items/types.js";
import { inFlags } from "../messages.js";
import type { Exception } from "../planning/exceptions.js";
import { type PeriodTotals, plan, type Review, type SharedAssumption } from "../planning/review.js";
import { prepare } from "../planning/run.js";
import type { ResourceLoad, ScheduledItem } from "../schedule/types.js";
import { finish } from "../steps.js";
import { type Inputs, joinTables, readSales, withResources } from "./inputs.js";
import type { SalesSummary } from "./summary.js";

/** Each is a CSV, TSV or xlsx file: its bytes, its text, or `{ file }` with options for reading it. */
export interface PlanTables extends Omit<CatalogTables, "capacity"> {
  /** The demand of each item in each past period. */
  sales: FileContent | TableSource;
  /** Lines that the items share: resource, capacity and, where it varies, date. */
  resources?: FileContent | TableSource;
}

/** How to read the sales, and the defaults for whatever the items file leaves out. */
export interface PlanOptions extends CatalogReadOptions, ScheduleOptions {
  /** Also replays this many past periods, beside two simple rules. */
  backtest?: number;
}

/** What `schedule --json` prints for a catalogue. */
export interface CatalogPlan extends Pick<JoinedCatalog, "headings" | "withoutData" | "withoutSales" | "descriptions"> {
  /** What was read from the sales. */
  history: SalesSummary;
  /** What was guessed or left out in the files. */
  warnings: Warning[];
  /** The figures that nobody gave. */
  assumptions: SharedAssumption[];
  /** All items together, by period. */
  load: PeriodTotals[];
  /** Absent without a table of resources. */
  resources?: ResourceLoad[];
  /** Items that were not scheduled, and then the dearest first. */
  exceptions: Exception[];
  /** Absent unless it was asked for. */
  backtest?: CatalogBacktest;
  /** The options that were given for all items; absent if none was. */
  defaults?: ScheduleOptions;
  /** In the order of the sales. Those that were refused in reading come last. */
  items: (ScheduledItem | RefusedItem)[];
}

export type PlanHead = Omit<CatalogPlan, "items">;

/** All of a plan but its items, which the command writes as they come. */
export function headOf(
  inputs: Inputs,
  defaults: ScheduleOptions,
  review: Review,
  backtest?: CatalogBacktest,
): PlanHead {
  const { history, headings, withoutData, withoutSales, warnings, descriptions } = inputs;
  return {
    history,
    headings,
    withoutData,
    withoutSales,
    warnings,
    assumptions: review.assumptions,
    load: review.load,
    ...(inputs.resources && { resources: review.resources }),
    exceptions: review.exceptions,
    ...(backtest && { backtest }),
    ...(Object.keys(defaults).length > 0 && { defaults }),
    ...(descriptions && { descriptions }),
  };
}

export function backtestOf(inputs: Inputs, defaults: ScheduleOptions, periods: number): Replay[] {
  return replaysOf(inputs, checkShared(withResources(defaults, inputs), ""), periods);
}

const later = v.optional(v.unknown());
const tablesSchema = fields({
  sales: v.unknown(),
  ...{ items: later, orders: later, resources: later, expectedDemand: later, firmDemand: later },
});
const isFile = (file: unknown) =>
  typeof file === "string" || (typeof file === "object" && file !== null && "byteLength" in file);
const salesSchema = fields({
  file: v.custom<FileContent>(isFile, "must be a file's bytes or its text"),
  ...readEntries,
});
const planSchema = fields({ ...readEntries, ...optionEntries, backtest: later });

/** The readers have other names for two of the tables. */
const OWN_NAMES: Record<string, string> = { history: "sales", capacity: "resources" };

function inOwnNames<Result>(read: () => Result): Result {
  const result = attempt(read);
  if (!(result instanceof PlannerError)) return result;
  const [table = "", ...rest] = result.path.split(".");
  throw errorOf({ ...refusalOf(result), path: [OWN_NAMES[table] ?? table, ...rest].join(".") });
}

/**
 * Reads a catalogue's files, schedules every item, and lists the exceptions, as the command `schedule` does. A bad item
 * gets an `error` of its own, and a bad file or option throws.
 */
export function planCatalog(tables: PlanTables, options: PlanOptions = {}): CatalogPlan {
  const { sales, resources, ...others } = parse(tablesSchema, tables, "tables") as PlanTables;
  const checked = parse(planSchema, options, "options");
  const reading = pick(checked, ...READ_ROWS.map(([name]) => name));
  const defaults = checkDefaults(pick(checked, ...OPTION_ROWS.map(([name]) => name)));
  const { file, ...own } = parse(salesSchema, sourceOf(sales), "sales", "sales");
  const catalog = inOwnNames(() => readSales(file, { ...reading, ...own }, defaults.horizon));
  const periods = checked.backtest === undefined ? 0 : checkPeriods(checked.backtest, catalog.items.length, "backtest");
  const inputs = inOwnNames(() => joinTables(catalog, { ...others, capacity: resources }, reading, inFlags));
  const { items, review } = finish(plan(finish(prepare(inputs, withResources(defaults, inputs)))));
  const backtest = periods > 0 ? withTotals(replayAll(backtestOf(inputs, defaults, periods))) : undefined;
  return { ...headOf(inputs, defaults, review, backtest), items: items.map(({ result }) => result) };
}
