// Numbering the file's own periods: by its dates, by its counter, or by the order of its rows.

import { type Calendar, calendarOf, dateOf } from "../../calendar/calendar.js";
import { detectCalendar, sortedSteps } from "../../calendar/detect.js";
import { DAY, toDate, WEEK } from "../../calendar/instants.js";
import { describe } from "../../check/wording.js";
import { fieldError, type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { totalsBy } from "./amounts.js";
import { coverage, readDates } from "./date-order.js";
import { parseNumericDate } from "./dates.js";
import { dateNumberedPeriods, followFiscalYear, placeWeek53 } from "./fiscal.js";
import { isItemColumn, says } from "./headings.js";
import { toNumber } from "./numbers.js";
import type { Reading, ReadOptions } from "./options.js";
import type { Records } from "./records.js";
import { hintAtSeveralSeries, type Label, type RowsByItem } from "./repeats.js";
import type { Selection } from "./select.js";

/** The rows that count, with their demand as numbers. */
export interface Sales {
  selection: Selection;
  records: Records;
  amounts: Float64Array;
  byItem: RowsByItem;
}

export interface Indexes {
  /** The period of each of the file's times. A fraction marks a part that is added to its period, and is no repeat. */
  indexes: Float64Array;
  calendar?: Calendar;
  label: Label;
  /** Whether each item's rows were taken in order, so that items have no period in common. */
  isByRow?: boolean;
  /** Whether the dates are too far apart to be days, but fall anywhere in their months, as rare orders do. */
  isScattered?: boolean;
}

/** For each of these rows, the figure of its time. */
const atRows = (byTime: Float64Array, rows: Uint32Array, { timeOf }: Records) =>
  Float64Array.from(rows, (row) => byTime[timeOf[row] as number] as number);

/** A total with no label shows only by being the sum of the rest. */
export function dropBareTotal(amounts: Float64Array, records: Records, warnings: Warning[]): Float64Array {
  if (records.items.keys.length > 1) return amounts;
  const rest = amounts.subarray(0, -1);
  const sum = rest.reduce((total, amount) => total + (amount || 0), 0);
  const isTotal = rest.filter(Boolean).length >= 4 && Math.abs((amounts.at(-1) as number) / sum - 1) < 1e-6;
  if (!isTotal) return amounts;
  const [line, time] = [records.lines.at(-1), records.timeOf.at(-1) as number];
  records.timeOf = records.timeOf.subarray(0, -1);
  records.itemOf = records.itemOf.subarray(0, -1);
  records.isActive[time] &&= records.timeOf.includes(time);
  warnings.push({ code: "rows-skipped", message: `Skipped line ${line}, which is the total of the others.` });
  return rest;
}

/** Undefined if the counter does not number the periods, as when it starts again each year. */
function byCounter({ selection, records, byItem }: Sales, options: ReadOptions): Indexes | undefined {
  const { timeColumn, isWide, layout } = selection;
  const numbers = Float64Array.from(records.times, (time) => toNumber(time, "point"));
  const series = byItem.map((rows) => atRows(numbers, rows, records));
  if (!series.every((own) => own.every(Number.isInteger))) return undefined;
  const steps = sortedSteps(numbers.filter(Number.isInteger));
  const step = options.dateColumn === undefined ? 1 : (steps[0] ?? 1);
  const runs = (own: Float64Array) =>
    [1, -1].some((sign) => own.every((number, k) => sign * (number - (own[k - 1] ?? number)) >= 0));
  const isUnique = (own: Float64Array) => new Set(own).size === own.length;
  const hasItems = layout.columns.some(isItemColumn);
  const isTrusted =
    options.dateColumn !== undefined ||
    hasItems ||
    (isWide && layout.columns.length > 2 && !layout.columns.some((column) => says(column, /year|jahr/)));
  const isOfItems = isTrusted && (isWide || options.repeats !== undefined || timeColumn?.columns[0]?.kind === "text");
  const isOrdered = isOfItems || series.every((own) => runs(own) || (isTrusted && isUnique(own)));
  if (!isOrdered || (steps[0] ?? step) !== step || steps.some((size) => size % step !== 0)) return undefined;
  const offset = (series.find(({ length }) => length > 0)?.[0] ?? 0) % step;
  const indexes = numbers.map((number) => (Number.isInteger(number) ? (number - offset) / step : Number.NaN));
  return { indexes, label: (index) => `period ${index * step + offset}` };
}

export function numberUndated(sales: Sales, { options, warnings }: Reading): Indexes {
  const { selection, records, amounts, byItem } = sales;
  if (options.period) throw fieldError("invalid-value", "period", "needs a column of dates, and none was found.");
  const counted = selection.timeColumn && byCounter(sales, options);
  if (counted) return counted;
  if (selection.timeColumn && options.dateColumn !== undefined) {
    const fault = say`${describe(selection.timeColumn.columns[0]?.name)} holds neither dates nor one whole number for each period; it starts with ${describe(records.times[0])}. Write dates like 2024-01-31, or take the rows in order with ${option("dateColumn", "none")}.`;
    throw fieldError("invalid-value", "dateColumn", fault);
  }
  if (options.dateColumn !== "none") {
    const several = hintAtSeveralSeries(records, selection.keys.length > 0, true);
    const message = say`No dates were found, so each row counts as one period, oldest first.${several ? say` The file may hold several series: ${several}.` : ""}`;
    warnings.push(warning("no-dates", message));
  }
  const longest = byItem.reduce((most, { length }) => Math.max(most, length), 0);
  records.isActive = new Array(longest).fill(false);
  for (const rows of byItem) {
    rows.forEach((row, position) => {
      records.timeOf[row] = position;
      records.isActive[position] ||= !Number.isNaN(amounts[row]);
    });
  }
  const label = (index: number) => (byItem.length > 1 ? `period ${index + 1}` : `line ${records.lines[index]}`);
  return { indexes: new Float64Array(longest).map((_, k) => k), label, isByRow: true };
}

/** `busiest` is the item with the most rows. `extras` gets the times that are added to another period. */
function readInstants(sales: Sales, busiest: Uint32Array, extras: Set<number>, { options, warnings }: Reading) {
  const { records, amounts } = sales;
  const { timeColumn } = sales.selection;
  if (timeColumn?.kind === "numeric") return Float64Array.from(records.times, parseNumericDate);
  const times = dateNumberedPeriods(records.times, extras, warnings);
  const instants = readDates(times, records.timeLines, options.dateOrder, warnings);
  if (timeColumn?.hasYearApart)
    followFiscalYear(instants, atRows(instants, busiest, records), options.yearStart, warnings);
  const totals = totalsBy(amounts, times.length, (row) => records.timeOf[row] as number);
  placeWeek53(times, instants, totals, extras, warnings);
  return instants;
}

export function numberDated(sales: Sales, reading: Reading): Indexes {
  const { selection, records, byItem } = sales;
  const { options } = reading;
  const extras = new Set<number>();
  const busiest = byItem.reduce((most, rows) => (rows.length > most.length ? rows : most));
  const instants = readInstants(sales, busiest, extras, reading);
  const areEnds = selection.timeColumn?.columns.some((column) => says(column, /\b(end|ending|ended|close)\b/));
  let calendar = detectCalendar(instants, areEnds);
  if (calendar.length <= DAY && (records.hasOthers || byItem.length > 1)) {
    // Items that are each reported on a day of their own make the file look daily.
    const own = atRows(instants, busiest, records);
    const its = detectCalendar(own, areEnds);
    const isRegular = own.length >= 4 && its.length >= WEEK && coverage(own) > 0.9;
    if (isRegular && !options.period && new Set(own.map(its.indexOf)).size === own.length) calendar = its;
  }
  const days = calendar.period === "month" ? [...new Set(instants.map((each) => toDate(each).getUTCDate()))] : [];
  const isScattered = days.filter((day) => day > 7 && day < 25).length > 2;
  const wanted = options.period && calendarOf(options.period);
  if (wanted && wanted.length < calendar.length) {
    if (options.gaps !== "zero") {
      const fault = say`cannot be ${describe(wanted.period)}: the file has one row per ${calendar.period}. If the days between had no demand, set ${option("gaps", "zero")}.`;
      throw fieldError("invalid-value", "period", fault);
    }
    calendar = calendarOf("day");
  }
  const indexes = instants.map(calendar.indexOf);
  for (const [k, time] of [...extras].entries())
    indexes[time] = (indexes[time] as number) + (k + 1) / (extras.size + 1);
  return { indexes, calendar, label: (index) => dateOf(calendar, Math.floor(index)), isScattered };
}
