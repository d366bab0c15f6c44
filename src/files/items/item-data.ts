// From a row of the items file to an item's options.

import { YEAR_DAYS } from "../../calendar/periods.js";
import { MAX_PERIODS } from "../../catalog/limits.js";
import { describe, rounded } from "../../check/wording.js";
import { attempt, PlannerError } from "../../errors.js";
import { SITE, says, wordsOf } from "../history/headings.js";
import { codeOf } from "../history/labels.js";
import type { Column } from "../history/layout.js";
import { isMissing } from "../history/numbers.js";
import { invalidFile } from "../history/refusals.js";
import { type Cell, cellAt, comparable, type Row } from "../history/table.js";
import type { Future } from "./dated.js";
import { type NumberReader, numberReader, type SideTable } from "./side-table.js";
import { daysIn, type Field, isOfResource, type Meaning, meaningOf, minutesIn, rowOf, SLACK } from "./vocabulary.js";

export interface Context {
  /** The history's period, and the periods to come if it has dates. */
  period: string | null;
  future: Future | undefined;
  /** The resources that have a capacity, and the minutes in its unit if its heading names one. */
  resources: string[];
  minutes: number | undefined;
  hasOrders: boolean;
}

/** Gives a column's figures in the option's own unit. `note` tells the planner how. */
interface Converter {
  note: string;
  read: NumberReader;
}

type ItemColumn = Meaning & Converter & { column: Column };

const BIN = /^(bin|lot|batch|storage location)( no| number)?$/;
const UNIT_AFTER = /(?<=\d) ?(%|\p{L}[\p{L} ]{0,14})$/u;
const unitAfter = (cell: Cell | undefined) => UNIT_AFTER.exec(String(cell ?? ""))?.[1]?.toLowerCase() ?? "";
const withoutUnit = (cell: Cell) => String(cell).replace(UNIT_AFTER, "");

function daysPerPeriod({ future }: Context, { name }: Column): number {
  if (future) return future.days;
  const message = `${describe(name)} cannot be turned into periods, since the sales have no dates. Give it in periods, under a heading that names no unit.`;
  throw new PlannerError("invalid-value", "history", message);
}

/** What turns a figure for `days` into one for a period. Costs run on over a weekend, but quantities do not. */
export function perPeriod(days: number | undefined, column: Column, context: Context, isCost = false) {
  if (Number.isNaN(days))
    throw invalidFile(`${describe(column.name)} cannot be turned into periods. Give it per day, week or month.`);
  const isWeekday = days === 1 && context.period === "weekday" && !isCost;
  const scale = days === undefined || isWeekday ? 1 : daysPerPeriod(context, column) / days;
  return { scale, note: days === undefined ? "" : `times ${rounded(scale)} for one ${context.period}` };
}

function leadTimeColumn(table: SideTable, column: Column, context: Context): Converter {
  const words = wordsOf(column.name);
  const read = numberReader(table, column, (cell) => (daysIn(unitAfter(cell)) ? withoutUnit(cell) : cell));
  let days = daysIn(words) ?? (/delay|delivery time|production time|zeit/.test(words) ? 1 : undefined);
  const bare = column.cells
    .map(Number)
    .filter((value) => value > 0)
    .sort((a, b) => a - b);
  const periodDays = context.future?.days ?? 1;
  const hasUnit = days !== undefined || /period/.test(words) || column.name === "leadTime";
  if (!hasUnit && bare.length > 0 && periodDays > 1) {
    // Few things take more than half a year.
    if ((bare[bare.length >> 1] as number) * periodDays > YEAR_DAYS / 2 + 1) days = 1;
    const message = `${describe(column.name)} names no unit, and was read as ${days ? "days" : `periods (${context.period})`}. To be sure, head it "Lead time (days)" or "Lead time (periods)".`;
    table.warnings.push({ code: "unit-guessed", message });
  }
  const scale = days ? days / daysPerPeriod(context, column) : 1;
  const divided = `divided by ${rounded(1 / scale)} and rounded up to whole periods (${context.period})`;
  return {
    note: Math.abs(scale - 1) > 1e-9 ? divided : "in periods, rounded up",
    read(row) {
      const value = read(row);
      const own = daysIn(unitAfter(row.cells[column.index]));
      if (value === undefined || value < 0) return value;
      return Math.max(Math.ceil(value * (own ? own / daysPerPeriod(context, column) : scale) - SLACK), 0);
    },
  };
}

/** A rate of 1 beside a rate of 2 is 1%, not 100%, so the whole column is read one way. */
function holdsPercentages({ warnings }: SideTable, column: Column, rates: number[]): boolean {
  const isPercent = rates.some((rate) => rate > 1);
  const small = rates.find((rate) => rate > 0 && rate <= 1);
  if (isPercent && small !== undefined) {
    const message = `${describe(column.name)} has values above 1, so ${small} was read as ${small}% too. To be sure, write each with a % sign.`;
    warnings.push({ code: "unit-guessed", message });
  }
  return isPercent;
}

function readerFor(table: SideTable, column: Column, { field, rank }: Meaning, context: Context): Converter {
  if (field === "resource")
    return { note: "the resource that the row's use and set-up time are on", read: () => undefined };
  if (field === "leadTime") return leadTimeColumn(table, column, context);
  const words = wordsOf(column.name);
  const isShare = rowOf(field)?.unit === "share" || field === "holdingRate";
  const read = numberReader(table, column, (cell) => (isShare && unitAfter(cell) === "%" ? withoutUnit(cell) : cell));
  const converted = (note: string, convert: (value: number, row: Row) => number | undefined) => ({
    note,
    read(row: Row) {
      const value = read(row);
      return value === undefined ? value : convert(value, row);
    },
  });
  const hasSign = (row: Row) => unitAfter(row.cells[column.index]) === "%";
  const share = (value: number, isPercent: boolean) => (isPercent ? Number(`${value.toFixed(12)}e-2`) : value);
  if (field === "holdingRate") {
    const scale = daysPerPeriod(context, column) / (daysIn(words) ?? YEAR_DAYS);
    const note = `a share of the unit cost, times ${rounded(scale)} for one ${context.period}`;
    // A bad cell is refused later, with its own item.
    const bare = table.rows.filter((row) => !hasSign(row)).map((row) => attempt(() => read(row)));
    const isPercent = holdsPercentages(
      table,
      column,
      bare.filter((rate) => typeof rate === "number"),
    );
    return converted(note, (value, row) => scale * share(value, isPercent || hasSign(row)));
  }
  if (isShare) {
    const note = "a share, or above 1 a percentage";
    return converted(note, (value, row) => share(value, value > 1 || hasSign(row)) || undefined);
  }
  if (isOfResource(field)) {
    const own = minutesIn(words);
    context.minutes ??= own;
    const scale = own && context.minutes ? own / context.minutes : 1;
    const note = scale === 1 ? "" : `times ${rounded(scale)}, into the resource's unit of time`;
    return converted(note, (value) => scale * value);
  }
  const { scale, note } = perPeriod(daysIn(words), column, context, field !== "capacity");
  if (rank >= (rowOf(field)?.zeroIsNoneFrom ?? Infinity)) {
    return converted(`${note && `${note}; `}0 means none`, (value) => scale * value || undefined);
  }
  if (note) return converted(note, (value) => scale * value);
  return { note: rowOf(field)?.headingNote ?? "", read };
}

/** The columns that give options. Of several that mean one thing, the surest heading is used. */
export function understand(table: SideTable, context: Context): ItemColumn[] {
  const found = table.layout.columns.flatMap((column) => {
    const meaning = meaningOf(column.name, column.kind === "text" ? [] : context.resources);
    const isNumbered =
      meaning?.field === "resource" &&
      column.cells.some((cell) => /[.,]\d/.test(String(cell)) && !/\p{L}/u.test(String(cell)));
    if (isNumbered) return { column, field: "uses" as const, rank: 0, resource: column.name };
    const isRate = meaning?.field === "holdingCost" && column.cells.some((cell) => unitAfter(cell) === "%");
    return meaning ? { column, ...meaning, ...(isRate && { field: "holdingRate" as const }) } : [];
  });
  const has = (field: Field) => found.some((each) => each.field === field && each.resource === undefined);
  const isResourceKnown = has("resource") || context.resources.length === 1;
  const isUseful: Partial<Record<Field, boolean>> = {
    uses: isResourceKnown,
    setupTimes: isResourceKnown,
    onOrder: !context.hasOrders,
    unitCost: has("holdingRate") && !has("holdingCost"),
    holdingRate: has("unitCost") && !has("holdingCost"),
    resource: has("uses") || has("setupTimes") || context.resources.length > 0,
  };
  const surest = found.toSorted((a, b) => a.rank - b.rank);
  return found
    .filter((each) => surest.find(({ field, resource }) => field === each.field && resource === each.resource) === each)
    .filter(({ field, resource }) => resource !== undefined || (isUseful[field] ?? true))
    .map((each) => ({ ...each, ...readerFor(table, each.column, each, context) }));
}

/** An item may have several rows, for its resources or its places of storage, as long as they agree. */
export function itemOptions(rows: Row[], columns: ItemColumn[], table: SideTable, { resources }: Context) {
  const plain = new Map<string, number>();
  const byResource = { uses: new Map<string, number>(), setupTimes: new Map<string, number>() };
  const byPlace = { inventory: new Map<string, number>(), onOrder: new Map<string, number>() };
  const resourceColumn = columns.find(({ field }) => field === "resource")?.column;
  const places = rows.length === 1 ? [] : table.layout.columns.filter((column) => says(column, SITE, BIN));
  const spelled = (name: string) => resources.find((each) => wordsOf(each) === wordsOf(name)) ?? name;
  for (const row of rows) {
    const named = resourceColumn ? codeOf(cellAt(row.cells, resourceColumn)) : (resources[0] ?? "");
    for (const { field, resource = isMissing(named) ? "" : named, column, read } of columns) {
      const value = field === "resource" && !columns.some((each) => each.field === "uses") ? 1 : read(row);
      if (value === undefined) continue;
      let [target, key] = [plain, field as string];
      if (field === "inventory" || field === "onOrder")
        [target, key] = [byPlace[field], places.map(({ index }) => comparable(row.cells[index])).join()];
      else if (isOfResource(field) || field === "resource") {
        if (resource === "" || value === 0) continue;
        [target, key] = [byResource[field === "resource" ? "uses" : field], spelled(resource)];
      }
      if ((target.get(key) ?? value) !== value) {
        throw invalidFile(
          `Lines ${rows[0]?.line} and ${row.line} give the item different values under ${describe(column.name)}. Keep one.`,
        );
      }
      target.set(key, value);
    }
  }
  for (const [name, values] of Object.entries(byPlace))
    for (const value of values.values()) plain.set(name, (plain.get(name) ?? 0) + value);
  const { holdingRate, unitCost, onOrder, ...options }: Record<string, unknown> = Object.fromEntries(plain);
  if (holdingRate && unitCost) options.holdingCost = Number(holdingRate) * Number(unitCost);
  if (onOrder) {
    // With no date, it arrives one period before a new order could.
    const wait = Math.min(Math.max((plain.get("leadTime") ?? 0) - 1, 0), MAX_PERIODS);
    options.onOrder = [...new Array(wait).fill(0), onOrder];
  }
  for (const [name, values] of Object.entries(byResource))
    if (values.size > 0) options[name] = Object.fromEntries(values);
  return options;
}
