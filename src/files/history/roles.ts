// Which columns say how much, and of what.

import { describe, quoted } from "../../check/wording.js";
import { type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import * as words from "./headings.js";
import { isCalendar, isItemColumn, quotedNames, says } from "./headings.js";
import { type Column, countDistinct, findColumn, type Layout } from "./layout.js";
import { readFlag } from "./numbers.js";
import type { CatalogReadOptions } from "./options.js";
import { ambiguous, invalidFile } from "./refusals.js";
import type { Cell } from "./table.js";
import { holdsNumericDates, isCounter, isWholeUpTo, mostly, type TimeColumn } from "./time-column.js";

/** Receipt numbers go by their heading, or by creeping upward through rows that share their dates. */
function isIdentifier(column: Column, layout: Layout, timeColumn: TimeColumn | undefined): boolean {
  if (isItemColumn(column) || says(column, words.SITE)) return true;
  if (says(column, words.UNITS_SOLD)) return false;
  const values = column.sample.map(Number);
  if (!values.every(Number.isInteger)) return false;
  const steps = values.slice(1).map((value, k) => (value - (values[k] as number)) / value);
  const creeps = (sign: number) => steps.every((step) => sign * step >= 0 && sign * step < 0.05);
  const isLines = timeColumn !== undefined && countDistinct(layout, timeColumn.read) < 0.8 * layout.rows.length;
  // "Visitor number" is a count.
  if (says(column, words.IDENTIFIER)) return isLines || says(column, words.DOCUMENT) || creeps(1) || creeps(-1);
  return isLines && new Set(values).size >= Math.max(10, values.length / 10) && (creeps(1) || creeps(-1));
}

export function refuseSeveralColumns(columns: Column[]): never {
  const message = say`Several columns hold numbers: ${quotedNames(columns)}. Say which is demand with ${option("column")}.`;
  throw ambiguous("column", message);
}

/** The one column of numbers that is not a date, a row number, a code or a filter. */
export function findDemand(
  layout: Layout,
  timeColumn: TimeColumn | undefined,
  taken: Column[],
  warnings: Warning[],
): Column {
  const { columns, header } = layout;
  // Fields past the last heading are the ends of values that a separator split.
  const headed = header && header.cells.length > 1 ? columns.slice(0, header.cells.length) : columns;
  const free = headed.filter((column) => column.kind === "number" && !taken.includes(column));
  const numbers = free.filter((column) => !isIdentifier(column, layout, timeColumn));
  const isBookkeeping = (column: Column) =>
    (isCounter(column) && (says(column, words.ROW_NUMBER) || isCalendar(column))) ||
    (isCalendar(column) && (mostly(column.sample, isWholeUpTo(366)) || holdsNumericDates(column)));
  const likely = numbers.filter((column) => !isBookkeeping(column));
  const [only, ...others] = likely.length > 0 ? likely : numbers.filter((column) => !isCalendar(column));
  if (others.length > 2 && only?.sample.length === 1) {
    throw invalidFile("The history has one row of numbers. Put one period on each line, or a date above each number.");
  }
  if (only && others.length === 0) {
    const message = say`${describe(only.name)} was taken as demand, though it looks like a price. If each row is one unit, set ${option("countRows")}.`;
    if (says(only, /\b(price|preis|prix|precio)\b/)) warnings.push(warning("column-guessed", message));
    return only;
  }
  if (only) {
    const [units, rival] = [only, ...others].filter((column) => !says(column, words.MONEY, /^(num|no|nr|#)$/));
    if (!units || rival || !says(units, words.UNITS_SOLD)) refuseSeveralColumns([only, ...others]);
    const message = say`${describe(units.name)} was taken as demand, since the other numbers look like money or codes. To choose, set ${option("column")}.`;
    warnings.push(warning("column-guessed", message));
    return units;
  }
  const code = free.find((column) => !numbers.includes(column));
  if (code) {
    const message = say`${describe(code.name)} holds codes or serial numbers, and no other column holds quantities. If each row is one unit, set ${option("countRows")}; if it is the demand, set ${option("column", describe(code.name))}.`;
    throw ambiguous("column", message);
  }
  // Its values may start after the rows that were sampled.
  const [blank, otherBlank] = headed.filter(({ kind, headings }) => kind === "empty" && headings.length > 0);
  if (blank && !otherBlank && taken.length > 0) return blank;
  const starts = quoted(columns.flatMap(({ sample }) => sample.slice(0, 1).map(String)).filter(Boolean), 5);
  const hint =
    starts &&
    say` Its first row reads ${starts}; leave units and notes out of the cells, or if the row is split wrongly, set ${option("separator")}.`;
  throw invalidFile(say`The history has no column of numbers to take as demand.${hint}`);
}

/** The columns of a table that gives each product one of its own; none if any heading names a measure. */
export function productColumns({ columns }: Layout, taken: Column[]): Column[] {
  const free = columns.filter(
    (column) => !taken.includes(column) && !isCalendar(column) && !says(column, /^(grand )?total$/),
  );
  const numbers = free.filter(({ kind, headings }) => kind === "number" || (kind === "empty" && headings.length > 0));
  const isMeasure = (column: Column) => says(column, words.MEASURE, words.MONEY, words.UNITS_SOLD, words.ROW_NUMBER);
  const isWide = numbers.filter(({ kind }) => kind === "number").length > 1 && !columns.some(isItemColumn);
  return isWide && !numbers.some(isMeasure) ? numbers : [];
}

export interface StockFlag {
  column: Column;
  /** Whether "yes" means a stock-out. */
  marksOut: boolean;
  isGiven: boolean;
}

export function findStockFlag(layout: Layout, options: CatalogReadOptions): StockFlag | undefined {
  if (options.stockOutColumn === "none") return undefined;
  for (const name of ["stockOutColumn", "inStockColumn"] as const) {
    const key = options[name];
    if (key !== undefined)
      return { column: findColumn(layout, key, name), marksOut: name === "stockOutColumn", isGiven: true };
  }
  const isFlag = (cell: Cell) => readFlag(cell) !== undefined && !(Number(cell) > 1);
  const headed = layout.columns.filter((column) => says(column, words.STOCK_OUT, words.IN_STOCK));
  const column = headed.find(({ cells }) => cells.length === 0 || mostly(cells, isFlag));
  return column && { column, marksOut: says(column, words.STOCK_OUT), isGiven: false };
}

/** The columns that the option names as telling one item from another; undefined if it is not set. */
export function givenKeys(layout: Layout, { itemColumn }: CatalogReadOptions): Column[] | undefined {
  if (itemColumn === undefined) return undefined;
  return itemColumn === "none" ? [] : [itemColumn].flat().map((key) => findColumn(layout, key, "itemColumn"));
}

/** The columns that seem to tell one item from another; none if the file holds one series. */
export function findKeys(
  layout: Layout,
  options: CatalogReadOptions,
  timeColumn: TimeColumn | undefined,
  taken: Column[],
): Column[] {
  const free = layout.columns.filter((column) => !taken.includes(column));
  const site = options.repeats ? undefined : free.find((column) => says(column, words.SITE));
  const named = words.itemColumnOf(free);
  if (named) return site ? [named, site] : [named];

  const isLabel = (column: Column) =>
    column.cells.length > 0 && !isCalendar(column) && !says(column, words.NOT_AN_ITEM, words.SCENARIO, words.UNIT);
  const labels = free.filter((column) => isLabel(column) && column.kind !== "date");
  const texts = labels.filter(({ kind }) => kind !== "number");
  const candidates = texts.length > 0 ? texts : labels.filter(({ cells }) => new Set(cells).size <= cells.length / 2);
  const [first] = candidates;
  if (!first || !timeColumn) return [];
  const count = (columns: Column[]) =>
    countDistinct(layout, (cells) => columns.map(({ index }) => cells[index]).join("\n"));
  // One long series may fill all the rows that were sampled.
  if (countDistinct(layout, timeColumn.read) > 0.9 * layout.rows.length)
    return candidates.length === 1 && count([first]) === 1 ? [first] : [];
  // A code beside its description.
  if (candidates.every((column) => count([column]) === count(candidates))) return [first];
  const message = say`Several columns may name the item: ${quotedNames(candidates)}. Choose with ${option("itemColumn", describe(first.name))}; give it twice for an item and a site.`;
  throw ambiguous("itemColumn", message);
}
