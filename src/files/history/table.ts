import { say, THE_FILE } from "../../messages.js";
import { MAX_COLUMNS, MAX_LINES, TOO_LARGE_FIX } from "./limits.js";
import { invalidFile, tooLarge } from "./refusals.js";

/** Trimmed text, or a number that a workbook stored as one. */
export type Cell = string | number;

export interface Row {
  cells: Cell[];
  /** From 1, as an editor or a spreadsheet shows it. */
  line: number;
  isHidden?: boolean;
}

/** A row may end before the column does. */
export const cellAt = (cells: Cell[], column: { index: number }): Cell => cells[column.index] ?? "";

/** Stands for a formula with no result. It counts as no value until something needs it. */
export const UNCALCULATED = "#NO RESULT";

/** Returns true to stop. */
export type Visit = (row: Row) => boolean;

export interface Table {
  /** Null for a workbook. */
  separator: string | null;
  /** Visits each row that is not empty, until `visit` returns true. Rows are not kept, so a large file stays small. */
  scan(visit: Visit): void;
}

export function firstRows(table: Table, count: number): Row[] {
  const rows: Row[] = [];
  let cells = 0;
  table.scan((row) => {
    cells += row.cells.length;
    return rows.push(row) >= count || cells > 100 * count;
  });
  return rows;
}

/** The form in which headings and labels are compared. */
export function comparable(cell: Cell | undefined): string {
  const text = String(cell ?? "");
  if (/^\w*$/.test(text)) return text.toLowerCase();
  return text
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .replace(/(?<=\p{L})\.$/u, "")
    .toLowerCase();
}

export function checkCalculated(cell: Cell | undefined, line: number): void {
  if (cell !== UNCALCULATED) return;
  throw invalidFile(
    `Line ${line} has a formula that was never calculated. Open the workbook in a spreadsheet program and save it.`,
  );
}

export function checkRowCount(rows: number): void {
  if (rows <= MAX_LINES) return;
  throw tooLarge(say`${THE_FILE} has more than ${MAX_LINES} rows. ${TOO_LARGE_FIX}`);
}

export function checkWidth({ cells, line }: Row): void {
  if (cells.length <= MAX_COLUMNS) return;
  throw tooLarge(`Line ${line} has more than ${MAX_COLUMNS} columns. Put one period on each line.`);
}

// To a pattern, only a letter from a to z can end a word.
const TOTAL =
  /^(grand |sub-?)?(totals?|sum|summe|gesamt|totale|totaal|average|mean|合计|合計|итого)(\b|[\s:]|$)|\b(sub)?total:?$/i;
const ONLY_TOTAL = /^(grand |sub-?)?(totals?|summe?|gesamt(summe|ergebnis)?|合计|合計|итого):?$/i;

export const isTotal = (cell: Cell) => TOTAL.test(String(cell).slice(0, 100));
export const isOnlyTotal = (cell: Cell) => typeof cell === "string" && ONLY_TOTAL.test(cell);
