// Tables of quantities by date: open orders, demand overrides and capacity.

import { sortedSteps } from "../../calendar/detect.js";
import { futureStarts, periodAt } from "../../calendar/future.js";
import { DAY } from "../../calendar/instants.js";
import { daysPer } from "../../calendar/periods.js";
import { MAX_PERIODS } from "../../catalog/limits.js";
import { counted, describe, listed } from "../../check/wording.js";
import { option, say } from "../../messages.js";
import type { Catalog } from "../history/catalog.js";
import { readDates } from "../history/date-order.js";
import { isDate, isPartOfYear, parseNumericDate, spanOf } from "../history/dates.js";
import {
  IDENTIFIER,
  isCalendar,
  isItemColumn,
  MONEY,
  quotedNames,
  SITE,
  says,
  UNITS_SOLD,
  wordsOf,
} from "../history/headings.js";
import { type Column, findColumn } from "../history/layout.js";
import { ambiguous, invalidFile } from "../history/refusals.js";
import { type Cell, cellAt, checkCalculated, type Row } from "../history/table.js";
import type { NumberReader, SideTable } from "./side-table.js";
import { daysIn, SLACK } from "./vocabulary.js";

/** The periods after a catalogue's last. */
export interface Future {
  /** The instants at which they start, from the coming one on. */
  starts: number[];
  days: number;
  period: string;
}

export function futureOf({ items, period }: Catalog): Future | undefined {
  let dates: string[] = [];
  for (const { history } of items) if (history.dates && history.dates.length > dates.length) dates = history.dates;
  const starts = futureStarts({ dates, period }, MAX_PERIODS + 1);
  return period === null || starts === null ? undefined : { starts, days: daysPer(period) as number, period };
}

type Test = (column: Column) => boolean;

/** The only column that fits the first of these tests that any fits. */
function choose(columns: Column[], tests: Test[], path: string, what: string): Column | undefined {
  const [only, ...others] = tests.map((test) => columns.filter(test)).find(({ length }) => length > 0) ?? [];
  if (!only || others.length === 0) return only;
  const message = say`Several columns may hold the ${what}: ${quotedNames([only, ...others])}. Keep one, or choose with ${option(path)}.`;
  throw ambiguous(path, message);
}

const DUE = /\b(due|deliver\w*|expected|eta|arriv\w*|receipt|promised?|required|need\w*|finish|end|liefer\w*)\b/;
const STILL_OPEN = /\b(open|remaining|outstanding|balance|offen\w*)\b/;

export function findDateColumn({ layout, source }: SideTable): Column | undefined {
  if (source.dateColumn !== undefined) return findColumn(layout, source.dateColumn, "dateColumn");
  const isDated = (column: Column) => column.kind === "date" || isCalendar(column) || says(column, /^(due|eta)$/);
  const dated = layout.columns.filter((column) => isDated(column) && !isItemColumn(column));
  const tests: Test[] = [(column) => says(column, DUE), ({ kind }) => kind === "date", () => true];
  return choose(dated, tests, "dateColumn", "date");
}

export function findQuantityColumn({ layout, source, isWide }: SideTable, taken: (Column | undefined)[]): Column {
  if (source.column !== undefined) return findColumn(layout, source.column, "column");
  if (isWide) return layout.columns.at(-1) as Column;
  const isCode = (column: Column) => isItemColumn(column) || says(column, IDENTIFIER, SITE);
  const free = layout.columns.filter((column) => !taken.includes(column) && column.kind !== "date" && !isCode(column));
  const isCount = (column: Column) => column.kind === "number" && !says(column, MONEY);
  const tests: Test[] = [
    (column) => isCount(column) && says(column, STILL_OPEN),
    (column) => says(column, UNITS_SOLD, /\b(demand|forecast|override|capacity|hours)\b/),
    isCount,
    ({ kind }) => kind === "number",
  ];
  const column = choose(free, tests, "column", "quantity");
  if (column) return column;
  throw invalidFile('The file has no column of quantities. Head one "Quantity".');
}

/** A row's period is 0 for the coming one, and below 0 for any before it. A numbered period has no instant. */
type WhenOf = (row: Row) => { period: number; instant?: number } | undefined;

/** The days between the two closest of these rows' dates. */
export function shortestStep(rows: Row[], whenOf: WhenOf): number {
  return (sortedSteps(Float64Array.from(rows.flatMap((row) => whenOf(row)?.instant ?? [])))[0] ?? Infinity) / DAY;
}

const exceedsPeriod = (days: number, future: Future) => days > (1 + SLACK) * future.days;

/** Columns such as "M1" or "Jan" are only counted off, which is wrong unless they are the sales' own periods. */
function checkNumbering({ firstLabel = "" }: SideTable, future: Future): void {
  const unit = future.period === "weekday" ? 1 : future.days;
  if (!isPartOfYear(firstLabel) && (daysIn(wordsOf(String(firstLabel).replace(/\d+/, ""))) ?? unit) === unit) return;
  throw invalidFile(
    `The heading ${describe(firstLabel)} does not say which period (${future.period}) it is. Head the columns with dates like 2024-01-31.`,
  );
}

/** Gives undefined for a row with no date. */
export function periodReader(table: SideTable, column: Column, future: Future | undefined): WhenOf {
  const lines = new Map<Cell, number>();
  for (const { cells, line } of table.rows) {
    const cell = cellAt(cells, column);
    if (!lines.has(cell)) lines.set(cell, line);
  }
  const texts = [...lines.keys()].filter(isDate);
  const firstLines = texts.map((text) => lines.get(text) as number);
  const read = readDates(texts, firstLines, table.source.dateOrder, table.warnings);
  const instants = new Map(texts.map((text, k) => [text, read[k] as number]));
  const isNumbered = says(column, /^period$/);
  if (isNumbered && future) checkNumbering(table, future);
  // A spreadsheet turns "2024-02" into 1 February, and then only the heading tells. "MO date" names no month.
  const headed = daysIn(wordsOf(column.name).replace(/\b\w\w?\b/g, "")) ?? 0;
  const periods = new Map<Cell, ReturnType<WhenOf>>();
  return ({ cells, line }) => {
    const cell = cellAt(cells, column);
    if (cell === "" || periods.has(cell)) return periods.get(cell);
    checkCalculated(cell, line);
    if (isNumbered && /^[1-9]\d{0,2}$/.test(String(cell))) return { period: Number(cell) - 1 };
    const instant = instants.get(cell) ?? parseNumericDate(cell);
    if (Number.isNaN(instant))
      throw invalidFile(`Line ${line} has ${describe(cell)} where a date belongs. Write it like 2024-01-31.`);
    if (!future)
      throw invalidFile(
        `Line ${line} has a date, but the sales have none. Number the periods from 1 under the heading "Period".`,
      );
    if (exceedsPeriod(daysIn(spanOf(cell) ?? "") ?? (headed > 2 ? headed : 0), future)) {
      throw invalidFile(
        `Line ${line} has ${describe(cell)} under ${describe(column.name)}, which holds several periods. Give a row for each period (${future.period}), with a day like 2024-01-31 under the heading "Date".`,
      );
    }
    periods.set(cell, { period: periodAt(future.starts, instant), instant });
    return periods.get(cell);
  };
}

/** Days that are a week, a month, a quarter or a year apart may each stand for all of it. */
export function warnIfSparse({ warnings }: SideTable, rows: Row[], whenOf: WhenOf, future: Future | undefined): void {
  const code = "sparse-dates";
  const step = shortestStep(rows, whenOf);
  const span = ["week", "month", "quarter", "year"].find((name) => Math.abs(step / (daysIn(name) ?? 0) - 1) < 0.1);
  if (!span || !future || !exceedsPeriod(step, future) || warnings.some((each) => each.code === code)) return;
  const message = `The dates from line ${rows[0]?.line} on are a ${span} apart, but each figure was read as one period's (${future.period}). If it is for the whole ${span}, give a row for each period.`;
  warnings.push({ code, message });
}

/** Sums rows into a list by period, with null where there is none, and counts the rows that fall outside it. */
export class ByPeriod {
  #early = 0;
  #late = 0;
  readonly #empty: number[] = [];
  readonly #whenOf: WhenOf;
  readonly #keepsOverdue: boolean;

  constructor(whenOf: WhenOf, keepsOverdue: boolean) {
    this.#whenOf = whenOf;
    this.#keepsOverdue = keepsOverdue;
  }

  sum(rows: Row[], quantityOf: NumberReader): (number | null)[] {
    const sums: (number | null)[] = [];
    for (const row of rows) {
      const quantity = quantityOf(row);
      if (quantity === undefined) {
        if (this.#keepsOverdue) this.#empty.push(row.line);
        continue;
      }
      const period = this.#whenOf(row)?.period;
      if (period === undefined) throw invalidFile(`Line ${row.line} has no date. Give it one.`);
      if (quantity < 0) throw invalidFile(`Line ${row.line} has a quantity below 0. Correct it, or remove the row.`);
      this.#early += Number(period < 0);
      this.#late += Number(period >= MAX_PERIODS);
      if (period >= MAX_PERIODS || (period < 0 && !this.#keepsOverdue)) continue;
      const at = Math.max(period, 0);
      while (sums.length <= at) sums.push(null);
      sums[at] = (sums[at] ?? 0) + quantity;
    }
    return sums;
  }

  warn({ warnings, isWide }: SideTable): void {
    if (this.#empty.length > 0 && !isWide) {
      warnings.push({ code: "rows-skipped", message: `Skipped rows with no quantity: line ${listed(this.#empty)}.` });
    }
    const early = `${counted(this.#early, "row")} dated before the coming period`;
    const message = this.#keepsOverdue ? `Counted ${early} as due in it.` : `Left out ${early}.`;
    if (this.#early > 0) warnings.push({ code: "past-dates", message });
    const late = `Left out ${counted(this.#late, "row")} dated more than ${MAX_PERIODS} periods ahead.`;
    if (this.#late > 0) warnings.push({ code: "far-dates", message: late });
  }
}
