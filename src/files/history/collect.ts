// One pass over the whole table, keeping only the item, the date and the demand of the rows that count.

import { counted, describe, listed } from "../../check/wording.js";
import { type Warning, warning } from "../../errors.js";
import { option, type Sentence, say } from "../../messages.js";
import { isDate, isNumericDate, NUMBERED_PERIOD } from "./dates.js";
import { descriptionColumnOf, isCalendar, SCENARIO, SCENARIO_LABEL, says } from "./headings.js";
import { Filter, fillDown, groupedColumns } from "./labels.js";
import { type Column, splitFault } from "./layout.js";
import { isMissing, isNumber, readFlag, smallInteger } from "./numbers.js";
import { Items, labelOf, type Records, WholeNumbers } from "./records.js";
import { badNumber, invalidFile } from "./refusals.js";
import { refuseSeveralColumns } from "./roles.js";
import type { Selection } from "./select.js";
import { type Cell, cellAt, checkCalculated, comparable, isOnlyTotal, isTotal } from "./table.js";

export const MOST_LABELS = 200;
const LABEL_COLUMNS = 30;
const LABELLED_ROWS = 200_000;

/** Such as "lines 2, 5". A line of a wide sheet may have given many rows. */
function nameLines(all: number[]): string {
  const lines = [...new Set(all)];
  return `${lines.length === 1 ? "line" : "lines"} ${listed(lines)}`;
}

export function collect(selection: Selection, warnings: Warning[]): Records {
  const { table, layout, demand, timeColumn, filters, keys, siblings, unit, stockFlag } = selection;
  const filtered = filters.map(({ column }) => column);
  const chosen = [...keys, ...filtered];
  const taken = [demand, ...(timeColumn?.columns ?? []), ...chosen];
  const others = layout.columns.filter((column) => !taken.includes(column));
  const labelled = others.filter(({ kind }) => kind === "text" || kind === "number").slice(0, LABEL_COLUMNS);
  const texts = labelled.filter(({ kind, sample }) => kind === "text" && !sample.every(isOnlyTotal));
  // A row that says just "Total" in one of these is no data, even with a date.
  const totalled = [...texts, ...keys].filter((column) => !filtered.includes(column));
  // A column that is empty in the first rows may yet prove a rival for the demand.
  const startsLate = selection.isGuessed && demand ? others.filter(({ kind }) => kind === "empty") : [];
  const isLabel = (column: Column) =>
    chosen.includes(column) || (column.kind !== "number" && column.index < (demand?.index ?? Infinity));
  const grouped = selection.isWide ? [] : groupedColumns(layout, layout.columns.filter(isLabel));
  const fill = fillDown(grouped);
  // A filter on the year or on "Actual" says which rows are the file. Any other picks an item from it.
  const isScope = ({ column, label }: Filter) =>
    timeColumn?.columns.includes(column) || isCalendar(column) || says(column, SCENARIO) || SCENARIO_LABEL.test(label);
  const [scopes, picks] = [filters.filter(isScope), filters.filter((filter) => !isScope(filter))];

  const items = new Items(keys);
  const description = keys.length > 0 ? descriptionColumnOf(others) : undefined;
  const sampled = labelled.filter((column) => column !== stockFlag?.column && column !== unit);
  const labels = new Map(sampled.map((column) => [column, new Set<Cell>()]));
  const [lines, timeOf, itemOf] = [new WholeNumbers(), new WholeNumbers(), new WholeNumbers()];
  const times: Cell[] = [];
  const timeLines: number[] = [];
  const isActive: boolean[] = [];
  const demandCells: Cell[] = [];
  const stockOuts: number[] = [];
  let hasOthers = siblings.length > 0;
  let labelledRows = 0;
  const isDated = timeColumn !== undefined && (timeColumn.kind !== "counter" || selection.isWide);
  const amountOf = (cells: Cell[]) => (demand ? smallInteger(cellAt(cells, demand)) : 1);
  const skipped = layout.titles.filter(({ cells }) => demand && isNumber(amountOf(cells))).map(({ line }) => line);
  const [nameless, hidden]: [number[], number[]] = [[], []];
  // A row that is no data is a footer, unless data follows it.
  let stray: { message: string | Sentence; cells: Cell[] } | undefined;

  const timeNumbers = new Map<Cell, number>();
  const isTime = (time: Cell) => {
    if (timeColumn?.kind === "text") return isDate(time) || NUMBERED_PERIOD.test(String(time));
    return timeColumn?.kind !== "numeric" || isNumericDate(time);
  };
  const addTime = (time: Cell, line: number) => {
    timeNumbers.set(time, times.length);
    timeLines.push(line);
    isActive.push(false);
    return times.push(time) - 1;
  };
  // A row of units, or a note: words where numbers belong, and no number anywhere.
  const isRemark = (cells: Cell[]) =>
    !cells.some(isNumber) &&
    layout.columns.some(({ kind, index }) => kind === "number" && !isMissing(cells[index] ?? ""));

  function setAside(cells: Cell[], line: number, time: Cell, amount: Cell, isSum: boolean): void {
    const isHeading = comparable(amount) === comparable(demand?.name);
    const hasDigits = /\d|∞|^[+-]?inf(inity)?$/i.test(String(amount)) && !isHeading;
    if (hasDigits) skipped.push(line);
    if (isSum || isHeading) return;
    if (!isDated && (hasDigits || demandCells.length > 0)) {
      stray ??= { message: badNumber(line, amount, demand?.name), cells };
    } else if (isDated && isNumber(amount)) {
      checkCalculated(time, line);
      const message = say`Line ${line} has ${describe(time)} where a date belongs. Correct it, or take the rows in order with ${option("dateColumn", "none")}.`;
      if (stray || /^\d/.test(String(time)))
        items.refuse(items.numberOf(cells), () => invalidFile(stray && keys.length === 0 ? stray.message : message));
      else stray = { message, cells };
    }
  }

  table.scan((row) => {
    const { cells, line } = row;
    if (line < layout.firstLine) return false;
    const opensGroup = grouped.length > 0 && grouped.some((column) => cellAt(cells, column) !== "");
    // Before blanks are filled, or an item with no description would take the one above.
    const described = description && cells[description.index];
    if (grouped.length > 0) fill(cells);
    const time = timeColumn ? timeColumn.read(cells) : "";
    for (const filter of scopes) if (!filter.matches(cells)) return false;
    const amount = amountOf(cells);
    let when = timeNumbers.get(time);
    if (picks.length > 0 && !picks.every((filter) => filter.matches(cells))) {
      if (!isNumber(amount) || (when === undefined && !isTime(time))) return false;
      hasOthers = true;
      isActive[when ?? addTime(time, line)] = true;
      return false;
    }
    const hasValue = typeof amount === "number" || !isMissing(amount);
    if (!isDated && !hasValue && (opensGroup || isRemark(cells))) return false;
    const isData = isDated ? when !== undefined || isTime(time) : !hasValue || isNumber(amount);
    let isSum = false;
    if (isDated && isData) {
      for (const column of totalled) isSum ||= isOnlyTotal(cellAt(cells, column));
    } else isSum = cells.some(isTotal) || (isDated && opensGroup && time === "");
    if (isSum || !isData) {
      setAside(cells, line, time, amount, isSum);
      return false;
    }
    if (stray) {
      const { message } = stray;
      items.refuse(items.numberOf(stray.cells), () => invalidFile(message));
      stray = undefined;
    }
    if (!hasValue) checkCalculated(amount, line);
    for (const { index } of keys) checkCalculated(cells[index], line);
    const item = items.numberOf(cells);
    if (item < 0) {
      if (hasValue) nameless.push(line);
      return false;
    }
    const split = demand && splitFault(row, table.separator, layout, demand);
    if (split) items.refuse(item, () => invalidFile(split));
    for (const late of startsLate) if (isNumber(cellAt(cells, late))) refuseSeveralColumns([demand as Column, late]);

    when ??= addTime(time, line);
    const isOut = stockFlag !== undefined && readFlag(cellAt(cells, stockFlag.column)) === stockFlag.marksOut;
    if (isOut) stockOuts.push(demandCells.length);
    if (hasValue || siblings.some((column) => isNumber(cellAt(cells, column)))) isActive[when] = true;
    if (row.isHidden) hidden.push(line);
    lines.push(line);
    timeOf.push(when);
    itemOf.push(item);
    demandCells.push(amount);
    if (described) items.descriptions[item] ||= labelOf(described);
    const measure = unit && hasValue ? cellAt(cells, unit) : "";
    if (measure !== "" && measure !== items.units[item]) {
      items.units[item] ??= measure;
      if (comparable(measure) !== comparable(items.units[item])) items.otherUnits.set(item, measure);
    }
    if (item === 0 && labelledRows++ < LABELLED_ROWS) {
      for (const [{ index }, values] of labels) if (values.size < MOST_LABELS) values.add(cells[index] ?? "");
    }
    return false;
  });

  if (demandCells.length === 0 && filters.length > 0) Filter.refuseUnmatched(filters);
  if (demandCells.length === 0 && nameless.length > 0) {
    throw invalidFile(
      say`No row names an item under ${describe(keys[0]?.name)}. Choose another column with ${option("itemColumn")}.`,
    );
  }
  warnings.push(...filters.flatMap((filter) => filter.nearMisses(demandCells.length)));
  if (skipped.length > 0) {
    const message = `Skipped ${nameLines(skipped)}, which looked like a title, a total or a footer.`;
    warnings.push({ code: "rows-skipped", message });
  }
  if (nameless.length > 0) {
    const message = `Skipped ${nameLines(nameless)}, with nothing under ${describe(keys[0]?.name)}.`;
    warnings.push({ code: "rows-skipped", message });
  }
  if (hidden.length > 0) {
    const message = say`Counted ${counted(new Set(hidden).size, "hidden row")} of the sheet (${nameLines(hidden)}). To leave rows out, delete them or set ${option("where")}.`;
    warnings.push(warning("hidden-rows", message));
  }
  const byRow = { lines: lines.all, timeOf: timeOf.all, itemOf: itemOf.all, demandCells };
  return { times, timeLines, isActive, ...byRow, stockOuts, items, hasOthers, labels, labelledRows };
}
