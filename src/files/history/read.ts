// The one path from a file to its series. A history is a catalogue of one item.

import { DAY } from "../../calendar/instants.js";
import { type History, orNull } from "../../calendar/series.js";
import { parse } from "../../check/parse.js";
import { counted, describe } from "../../check/wording.js";
import { attempt, PlannerError, type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { markStockOuts, readAmounts, totalsBy } from "./amounts.js";
import { collect } from "./collect.js";
import { closingZeros, doubtfulEnd, stoppedSelling } from "./ends.js";
import { dropBareTotal, numberDated, numberUndated } from "./indexes.js";
import { MAX_CATALOG_VALUES } from "./limits.js";
import { type FileContent, openTable } from "./open.js";
import { type Reading, type ReadOptions, readSchema } from "./options.js";
import type { Records } from "./records.js";
import { invalidFile, tooLarge } from "./refusals.js";
import { chooseRule, findRepeats, groupRows, hintAtSeveralSeries, MANY_REPEATS, sortRows } from "./repeats.js";
import { type Selection, select } from "./select.js";
import { findSpan, STRAY } from "./span.js";
import { arrange, type Setting } from "./timeline.js";

const SALES_SHEET = /sales|demand|history|shipments|absatz|verkauf|ventes|ventas/i;

function prepare(records: Records, selection: Selection, reading: Reading) {
  const { options, isCatalog, warnings } = reading;
  const isDated = selection.timeColumn !== undefined && selection.timeColumn.kind !== "counter";
  let amounts: Float64Array = readAmounts(records, selection, reading);
  if (!isDated) amounts = dropBareTotal(amounts, records, warnings);
  markStockOuts(amounts, records, selection, reading);
  const byItem = groupRows(records);
  const sales = { selection, records, amounts, byItem };
  const numbering = isDated ? numberDated(sales, reading) : numberUndated(sales, reading);
  const { indexes, calendar, isByRow = false } = numbering;
  const { timeOf } = records;
  const indexOf = (row: number) => indexes[timeOf[row] as number] as number;
  sortRows(byItem, indexOf);

  const isShared = !isByRow && (records.hasOthers || byItem.length > 1);
  const span = findSpan(numbering, records.isActive, isShared, reading);
  if (span.sizes.length * byItem.length > MAX_CATALOG_VALUES) {
    const message = say`${counted(byItem.length, "item")} over ${counted(span.sizes.length, "period")} are more than ${MAX_CATALOG_VALUES} values. Sum into longer periods with ${option("period", "month")}, or split the file.`;
    throw tooLarge(message);
  }
  const repeats = findRepeats(byItem, indexOf, amounts);
  const isDaily = calendar !== undefined && calendar.length <= DAY;
  const ownPeriods = span.sizes.reduce((sum, size) => sum + size);
  const isThin = (isShared || ownPeriods > span.sizes.length) && amounts.length < 0.5 * ownPeriods * byItem.length;
  const hasManyADay = repeats.share > MANY_REPEATS && !repeats.areCopies;
  const isLines = !selection.isWide && (numbering.isScattered === true || (isDaily && (isThin || hasManyADay)));
  // Two like orders on one day are two orders, unless the whole file was pasted twice.
  repeats.areCopies &&= !isLines || repeats.share > 0.3;
  const isKeyed = selection.keys.length > 0;
  const several = isKeyed && isLines ? undefined : hintAtSeveralSeries(records, isCatalog);
  const setting: Setting = {
    span,
    indexOf,
    amounts,
    isShared,
    isDaily,
    isLines,
    isByRow,
    gaps: options.gaps,
    dropLast: options.dropLast ?? 0,
    placeOf: (row) => span.places[timeOf[row] as number] as number,
    isBlank: (row) => isShared && selection.isWide && records.demandCells[row] === "",
    rule: chooseRule(repeats, several, numbering.label, reading),
  };
  return { setting, byItem };
}

/** Looks at the end of all the items together. Many items do not stop at once, so such periods are yet to come. */
function checkTotals(setting: Setting, items: number, warnings: Warning[]): void {
  const { span, amounts, placeOf } = setting;
  const totals = totalsBy(amounts, span.sizes.length, placeOf);
  const run = items > 2 ? closingZeros(totals) : 0;
  if (run > 0) {
    setting.dropLast = run;
    const message = say`Every item is zero in the last ${counted(run, "period")}, from ${span.label(totals.length - run)}. They were left out as not yet reached. To keep them, set ${option("dropLast", "0")}.`;
    warnings.push(warning("closing-zeros", message));
  }
  warnings.push(...doubtfulEnd(totals.subarray(0, totals.length - run), span.period, span.label));
}

/** Each item's history, or why it has none. */
export function readSeries(file: FileContent, reading: Reading) {
  const { options, isCatalog, warnings } = reading;
  const selection = select(openTable(file, options, warnings, isCatalog ? SALES_SHEET : undefined), reading);
  const records = collect(selection, warnings);
  const { setting, byItem } = prepare(records, selection, reading);
  const { span, isShared } = setting;
  const { items } = records;
  const isEndOpen = options.dropLast === undefined;
  if (isEndOpen && isShared && byItem.length > 1) checkTotals(setting, byItem.length, warnings);
  const column = selection.demand?.name ?? "rows";
  // Items that start together share one list of dates.
  const datesFrom = new Map<number, string[]>();
  const allDates = span.period === null ? null : Array.from(span.sizes, (_, place) => span.label(place));

  function toHistory(rows: Uint32Array, item: number): History {
    const stray = rows.find((row) => setting.placeOf(row) === STRAY);
    if (stray !== undefined) {
      const date = records.times[records.timeOf[stray] as number];
      throw invalidFile(
        `Line ${records.lines[stray]} has ${describe(date)}, which is far from all the other dates. Correct it.`,
      );
    }
    const own: Warning[] = [];
    const { start, values } = arrange(rows, setting, own);
    const label = (at: number) => span.label(start + at);
    const stopped = isShared ? stoppedSelling(values, label) : undefined;
    if (stopped) own.push(stopped);
    else if (isEndOpen && byItem.length === 1) own.push(...doubtfulEnd(values, span.period, label));
    if (items.otherUnits.has(item)) {
      const message = `${describe(selection.unit?.name)} has both ${describe(items.units[item])} and ${describe(items.otherUnits.get(item))}, whose quantities were taken as they stand. Convert them to one unit.`;
      own.push({ code: "mixed-units", message });
    }
    if (allDates && !datesFrom.has(start)) datesFrom.set(start, allDates.slice(start, start + values.length));
    const known: History["values"] = [];
    for (const value of values) known.push(orNull(value));
    return { values: known, dates: datesFrom.get(start) ?? null, period: span.period, column, warnings: own };
  }

  const histories = byItem.map((rows, item) => items.faults.get(item) ?? attempt(() => toHistory(rows, item)));
  if (histories.every((history) => history instanceof PlannerError)) throw histories[0];
  const keyNames = selection.keys.map(({ name }) => name);
  return { histories, items, keyNames, column, period: span.period, isLines: setting.isLines };
}

/** Reads one series from a CSV, TSV or xlsx file. Whatever it had to guess or leave out is in `warnings`. */
export function readHistory(file: FileContent, options: ReadOptions = {}): History {
  const warnings: Warning[] = [];
  const reading = { options: parse(readSchema, options, "options"), isCatalog: false, warnings };
  const history = readSeries(file, reading).histories[0] as History;
  return { ...history, warnings: [...warnings, ...history.warnings] };
}
