// A table with its periods or its products across the top is read as the long table that says the same.
import { isDate, isMonthName, isPartOfYear, isQuarter } from "./dates.js";
import { isPlainlyFiscal, yearOf } from "./fiscal.js";
import { isItemColumn } from "./headings.js";
import type { Column, Layout } from "./layout.js";
import { TITLE_ROWS } from "./limits.js";
import { isMissing, isNumber, isValue } from "./numbers.js";
import { type Cell, cellAt, checkRowCount, type Row, type Table, UNCALCULATED, type Visit } from "./table.js";
import { differences } from "./time-column.js";

export const VALUE_HEADING = "Value";
const NUMBERED = /^(?:w|wk|week|month|m|period|p|day|d)[ _]?(\d+)$/i;
const SUBTOTAL = /^(?:sub)?total:? (?:for |- )?(.+)$|^(.+) (?:sub)?total$/i;

const KINDS: [heading: string, matches: (cell: Cell) => boolean, fewest: number][] = [
  ["Date", isDate, 4],
  ["Date", (cell) => /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])?$/.test(String(cell)), 6],
  ["Period", isPlainlyFiscal, 4],
  ["Month", isMonthName, 6],
  ["Quarter", isQuarter, 4],
  ["Year", (cell) => yearOf(cell) > 0, 3],
  ["Period", (cell) => NUMBERED.test(String(cell)), 8],
];

const columnsWith = (cells: Cell[], matches: (cell: Cell) => boolean) =>
  cells.flatMap((cell, column) => (matches(cell) ? column : []));

/** Dates that lost their format: numbers of this century's days, a week or a month apart. */
function serialColumns(cells: Cell[]): number[] {
  const columns = columnsWith(cells, (cell) => /^[345]\d{4}$/.test(String(cell)));
  const steps = differences(columns.map((column) => Number(cells[column])));
  return steps.every((step) => step === 7) || steps.every((step) => step >= 28 && step <= 31) ? columns : [];
}

/** When fewer periods than usual will do: for any date in the first row, or for two periods after an item's heading. */
type Leniency = "dates" | "after-item";

function findPeriodRow(head: Row[], leniency: Leniency | undefined) {
  for (const [index, { cells, line }] of head.slice(0, TITLE_ROWS).entries()) {
    const below = head.slice(index + 1, index + 6);
    const hasDates = below.some((row) => row.cells.some((cell) => isDate(cell) || isPartOfYear(cell)));
    const candidates = [
      ...KINDS.map(([heading, matches, fewest]) => ({ heading, fewest, columns: columnsWith(cells, matches) })),
      { heading: "Date", fewest: 6, columns: serialColumns(cells) },
    ];
    const found = candidates.filter(({ heading, fewest, columns }) => {
      const isEnough =
        columns.length >= fewest ||
        (leniency === "dates" && heading === "Date" && columns.length > 0 && index === 0) ||
        (leniency === "after-item" && columns.length > 1 && isItemColumn({ name: String(cells[0]) }) && !hasDates);
      if (!isEnough) return false;
      const steps = heading === "Year" ? differences(columns.map((column) => yearOf(cells[column] as Cell))) : [];
      if (!steps.every((step) => step === steps[0] && Math.abs(step) === 1)) return false;
      const under = below.flatMap((row) => columns.map((column) => row.cells[column] ?? ""));
      return under.some(isValue) && !under.some(isDate);
    });
    const [first] = found;
    if (first) {
      // Fiscal years such as 2011-12 and 2012-13 pass for dates only in part.
      const years = found.find(({ heading, columns }) => heading === "Year" && columns.length >= first.columns.length);
      return { ...(years ?? first), cells, line, above: head[index - 1]?.cells ?? [], below };
    }
    // Below a row of data, a row of years is more data.
    if (cells.filter(isNumber).length >= 3 && !head[index + 1]?.cells.some(isPartOfYear)) break;
  }
  return undefined;
}

/** The headings that the long table has for its period, and the cells under them for each column. */
function periodsOf({ heading, cells, columns, above, below }: NonNullable<ReturnType<typeof findPeriodRow>>) {
  const labels = columns.map((column) => cells[column] as Cell);
  const isNumbered = labels.every((label) => NUMBERED.test(String(label)));
  const periods = labels.map((label) => [isNumbered ? String(label).replace(NUMBERED, "$1") : label]);
  if (!isNumbered && !labels.every(isPartOfYear)) return { headings: [heading], periods };
  const start = columns[0] as number;
  if (yearOf(above[start] ?? "")) {
    let year: Cell = "";
    for (const [k, column] of columns.entries()) {
      year = above[column] || year;
      periods[k]?.unshift(year);
    }
    return { headings: ["Year", heading], periods };
  }
  const isYearColumn = (name: Cell, column: number) =>
    /year|jahr/i.test(String(name)) ||
    (!isItemColumn({ name: String(name) }) && yearOf(below[0]?.cells[column] ?? "") > 0);
  const isByYear = start === 0 || cells.slice(0, start).some(isYearColumn);
  const moves = differences(periods.map(([period]) => Number(period)));
  if (isByYear || moves.every((move) => move > 0) || moves.every((move) => move < 0))
    return { headings: [heading], periods };
  // With no year, the order of the columns is all that is known.
  return { headings: ["Period"], periods: columns.map((_, k) => [k + 1]) };
}

/** Undefined if the periods are not across the top. `firstLabel` is the first of them, as it was written. */
export function unpivot(table: Table, head: Row[], leniency?: Leniency): (Table & { firstLabel: Cell }) | undefined {
  const found = findPeriodRow(head, leniency);
  if (!found) return undefined;
  const { columns } = found;
  const labels = (cells: Cell[]) => Array.from({ length: columns[0] as number }, (_, column) => cells[column] ?? "");
  const { headings, periods } = periodsOf(found);
  const scan = (visit: Visit) => {
    let rows = 0;
    let above: Cell[] = [];
    table.scan(({ cells, line, isHidden }) => {
      if (line < found.line) return false;
      if (line === found.line) return visit({ cells: [...labels(cells), ...headings, VALUE_HEADING], line });
      const own = labels(cells);
      // A pivot table names a group once, and then its total.
      const innermost = own.findLastIndex((cell) => cell !== "");
      const label = own.map((cell, column) => {
        const group = column < own.length - 1 && SUBTOTAL.exec(String(cell));
        if (group && (group[1] ?? group[2]) === String(above[column])) return "Total";
        return cell === "" && column < innermost ? (above[column] ?? "") : cell;
      });
      above = label;
      if (columns.every((column) => isMissing(cells[column] ?? "") && cells[column] !== UNCALCULATED)) return false;
      rows += columns.length;
      checkRowCount(rows);
      return columns.some((column, k) =>
        visit({ cells: [...label, ...(periods[k] as Cell[]), cells[column] ?? ""], line, isHidden }),
      );
    });
  };
  return { separator: table.separator, scan, firstLabel: found.cells[columns[0] as number] as Cell };
}

/** For a table with a column for each product. */
export function stack(table: Table, { header, columns }: Layout, products: Column[]): Table {
  const kept = columns.filter((column) => !products.includes(column) && column.kind !== "empty");
  const scan = (visit: Visit) => {
    let rows = 0;
    table.scan(({ cells, line, isHidden }) => {
      if (line < (header?.line ?? 0)) return false;
      const shared = kept.map((column) => cellAt(cells, column));
      if (line === header?.line) return visit({ cells: [...shared, "Item", VALUE_HEADING], line });
      rows += products.length;
      checkRowCount(rows);
      return products.some(({ name, index }) =>
        visit({ cells: [...shared, name, cells[index] ?? ""], line, isHidden }),
      );
    });
  };
  return { separator: table.separator, scan };
}
