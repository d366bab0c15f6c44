// Which columns say when.

import { DAY } from "../../calendar/instants.js";
import { describe } from "../../check/wording.js";
import { fieldError } from "../../errors.js";
import { option, say } from "../../messages.js";
import { isMonthName, isNumericDate, isQuarter, isYear, monthNumber, parseNumericDate } from "./dates.js";
import { fiscalPeriodOf, isPlainlyFiscal, yearOf } from "./fiscal.js";
import { type CalendarPart, isCalendar, isCalled, isItemColumn, quotedNames, ROW_NUMBER, says } from "./headings.js";
import { type Column, countDistinct, findColumn, type Layout } from "./layout.js";
import type { ReadOptions } from "./options.js";
import { ambiguous } from "./refusals.js";
import { type Cell, cellAt } from "./table.js";

/** How a row says when it is. */
export interface TimeColumn {
  /** Dates in text, dates that look like numbers, or periods that are only numbered. */
  kind: "text" | "numeric" | "counter";
  columns: Column[];
  read(cells: Cell[]): Cell;
  /** Whether the months have their year in another column, which may then be a fiscal one. */
  hasYearApart?: boolean;
}

/** A row of totals or a slip does not change what a column is. */
export function mostly(items: readonly Cell[], test: (cell: Cell) => boolean): boolean {
  return items.length > 0 && items.filter(test).length >= Math.min(0.9 * items.length, Math.max(items.length - 1, 1));
}

export const isWholeUpTo = (most: number) => (cell: Cell) =>
  Number.isInteger(Number(cell)) && Number(cell) >= 0 && Number(cell) <= most;

export const differences = (values: number[]) => values.slice(1).map((value, k) => value - (values[k] as number));

function movesBy(values: number[], isStep: (size: number) => boolean): boolean {
  const moves = differences(values).filter((step) => step !== 0);
  return moves.length >= 3 && [1, -1].some((sign) => mostly(moves, (step) => isStep(sign * Number(step))));
}

export const isCounter = ({ kind, sample }: Column) =>
  kind === "number" && movesBy(sample.map(Number), (size) => size === 1);

export function holdsNumericDates(column: Column): boolean {
  if (column.kind !== "number" || !mostly(column.sample, isNumericDate)) return false;
  if (isCalendar(column)) return true;
  const days = column.sample.map((cell) => parseNumericDate(cell) / DAY);
  const isCalendarStep = (size: number) => [1, 3, 7, 28, 29, 30, 31, 90, 91, 92, 365, 366].includes(size);
  // Consecutive numbers under another heading are more likely invoices than days.
  return !(says(column, ROW_NUMBER) && column.headings.length > 0) && movesBy(days, isCalendarStep);
}

const findWorded = (columns: Column[], test: (cell: Cell) => boolean) =>
  columns.find(({ kind, sample }) => kind === "text" && mostly(sample, test));

/** A date in parts: a year, with a month, a quarter or a week beside it. */
function timeFromParts(columns: Column[]): TimeColumn | undefined {
  const called = (part: CalendarPart) => columns.filter((column) => isCalled(column, part));
  const numbered = (part: CalendarPart, most: number) =>
    called(part).find(({ kind, sample }) => kind === "number" && mostly(sample, isWholeUpTo(most)));
  const year = columns.find((column) =>
    isCalled(column, "year")
      ? mostly(column.cells, (cell) => yearOf(cell) > 0)
      : /^column \d+$/.test(column.name) && mostly(column.sample, isYear),
  );
  // A "month" that runs to 13 is a period.
  const thirteen = called("month").find(({ sample }) => sample.filter((cell) => Number(cell) === 13).length > 1);
  const month = (thirteen ? undefined : numbered("month", 12)) ?? findWorded(columns, isMonthName);
  const isPeriodNumber = (cell: Cell) => /^(p ?)?0?[0-5]?\d$/i.test(String(cell));
  const period = thirteen ?? called("period").find(({ cells }) => mostly(cells, isPeriodNumber));
  const day = month && called("day").find((column) => !says(column, /week/) && mostly(column.sample, isWholeUpTo(31)));
  const week = day ? undefined : numbered("week", 53);
  const isWeekly = week && !says(week, /month/);
  const part = isWeekly ? week : (month ?? period ?? numbered("quarter", 4) ?? findWorded(columns, isQuarter));
  if (!year || !part) return undefined;
  const mark = part === month ? "" : isWeekly ? "W" : part === period ? "P" : "Q";
  const whole = (cell: Cell | undefined) => String(cell ?? "").replace(/^(q|qtr|p) ?(?=\d)|\.0+$/gi, "");
  // A pivot table names each year once.
  let latestYear = "";
  const read = (cells: Cell[]) => {
    const named = cellAt(cells, year);
    if (named !== "") latestYear = String(yearOf(named) || named);
    const within = whole(cells[part.index]);
    if (!/^\d/.test(within) && !monthNumber(within)) return within;
    return `${latestYear} ${mark}${within}${day ? ` ${whole(cells[day.index])}` : ""}`;
  };
  return { kind: "text", columns: day ? [year, part, day] : [year, part], read, hasYearApart: part === month };
}

const plainTimeColumn = (column: Column, kind: TimeColumn["kind"]): TimeColumn => ({
  kind,
  columns: [column],
  read: (cells) => cellAt(cells, column),
});

const YEAR_AND_NUMBER = /^((?:19|20)\d\d)[-/. ]?(\d\d?)$/;

/** Labels that only the whole column explains: 2024-05 may be a week or a period, and 2003-04 a fiscal year. */
function spelledTimeColumn(column: Column): TimeColumn | undefined {
  const { cells } = column;
  const rewriting = (rewrite: (cell: Cell) => Cell | undefined): TimeColumn => ({
    kind: "text",
    columns: [column],
    read: (row) => rewrite(cellAt(row, column)) ?? cellAt(row, column),
  });
  if (mostly(cells, (cell) => YEAR_AND_NUMBER.test(String(cell)))) {
    const numbered = (mark: string) => rewriting((cell) => String(cell).replace(YEAR_AND_NUMBER, `$1 ${mark}$2`));
    if (isCalled(column, "week")) return numbered("W");
    const has = (ending: string) => cells.some((cell) => String(cell).endsWith(ending) && !yearOf(cell));
    if (isCalled(column, "period") && has("13")) return numbered("P");
  }
  const isFiscal = isCalendar(column) ? (cell: Cell) => fiscalPeriodOf(cell) !== undefined : isPlainlyFiscal;
  if (mostly(cells, isFiscal)) return rewriting(fiscalPeriodOf);
  const years = cells.filter((cell) => /\d/.test(String(cell)));
  const areYears = years.every((cell) => yearOf(cell) && !isYear(cell)) && new Set(years).size > 1;
  return areYears ? rewriting((cell) => (yearOf(cell) ? `${yearOf(cell)}-01` : undefined)) : undefined;
}

/** Names of months with no year number the periods, if each item has each of them once. */
function monthNamesColumn(columns: Column[], layout: Layout): TimeColumn | undefined {
  const month = findWorded(columns, isMonthName);
  const item = layout.columns.find(isItemColumn);
  if (!month || !item) return undefined;
  const pairs = countDistinct(layout, (cells) => `${cells[item.index]}\n${cells[month.index]}`);
  const first = monthNumber(month.sample[0] as Cell);
  const read = (cells: Cell[]) => {
    const number = monthNumber(cellAt(cells, month));
    return number ? ((number - first + 12) % 12) + 1 : "";
  };
  return pairs === layout.rows.length ? { kind: "counter", columns: [month], read } : undefined;
}

function givenTimeColumn(layout: Layout, key: string | number): TimeColumn {
  const column = findColumn(layout, key, "dateColumn");
  const spelled = spelledTimeColumn(column);
  if (spelled) return spelled;
  const inParts = column.kind === "date" || isCalled(column, "year") ? undefined : timeFromParts(layout.columns);
  if (inParts?.columns.includes(column)) return inParts;
  if (column.kind === "date") return plainTimeColumn(column, "text");
  const areDates = mostly(column.sample, isNumericDate);
  if (column.kind === "number") return plainTimeColumn(column, areDates ? "numeric" : "counter");
  const fault = `${describe(column.name)} holds no dates that can be read; it starts with ${describe(column.sample[0])}. Write them like 2024-01-31.`;
  throw fieldError("invalid-value", "dateColumn", fault);
}

export function findTimeColumn(
  layout: Layout,
  { dateColumn }: ReadOptions,
  demand: Column | undefined,
): TimeColumn | undefined {
  if (dateColumn === "none") return undefined;
  if (dateColumn !== undefined) return givenTimeColumn(layout, dateColumn);
  const numbers = layout.columns.filter(({ kind }) => kind === "number");
  const amounts = demand ?? (numbers.length === 1 ? numbers[0] : undefined);
  const columns = layout.columns.filter((column) => column !== amounts && !isItemColumn(column));
  const inText = columns.filter(({ kind }) => kind === "date");
  const explainsDates = (timeColumn: TimeColumn | undefined) =>
    timeColumn && inText.every((column) => timeColumn.columns.includes(column));
  const spelled = columns.map(spelledTimeColumn).filter(explainsDates);
  const finest = spelled.find((timeColumn) => !timeColumn?.columns.some((column) => isCalled(column, "year")));
  const inParts = timeFromParts(columns);
  if (explainsDates(inParts) && !(finest && !inParts?.columns.includes(finest.columns[0] as Column))) return inParts;
  if (spelled.length > 0) return finest ?? spelled[0];
  const dated = inText.length > 0 ? inText : columns.filter(holdsNumericDates);
  const changing = dated.filter(({ sample }) => sample.some((cell) => cell !== sample[0]));
  if (changing.length > 1) {
    const message = say`Several columns hold dates: ${quotedNames(changing)}. Choose one with ${option("dateColumn")}.`;
    throw ambiguous("dateColumn", message);
  }
  const column = changing[0] ?? dated[0];
  if (column) return plainTimeColumn(column, column.kind === "date" ? "text" : "numeric");
  const counter = columns.find((each) => isCalendar(each) && isCounter(each));
  return counter ? plainTimeColumn(counter, "counter") : monthNamesColumn(columns, layout);
}
