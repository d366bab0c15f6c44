// A worksheet's rows, one at a time.

import { formatInstant } from "../../calendar/instants.js";
import { fromSerial } from "../history/dates.js";
import { MAX_COLUMNS, MAX_SHEET_BYTES } from "../history/limits.js";
import { type Cell, checkRowCount, checkWidth, type Row, UNCALCULATED, type Visit } from "../history/table.js";
import { type Book, cellText, isTrue } from "./book.js";
import { type Attributes, type Part, parsePart } from "./package.js";

const DAYS_FROM_1900_TO_1904 = 1462;
/** 1 March 1900, before which spreadsheets count a leap day that never was, and a day in the year 7375. */
const SERIALS = { from: 61, below: 2e6 };
/** Arithmetic that cannot give zero. */
const POSITIVE_SUM = /^[1-9][\d.]*(\+[\d.]+)*$/;

/** From 0, for a reference such as "AB12". */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) > 64; at++) column = 26 * column + (reference.charCodeAt(at) & 31);
  return column - 1;
}

function storedValue(book: Book, { t: type, s: style }: Attributes, text: string): Cell {
  if (type === "e") return "#N/A";
  if (text === "") return "";
  if (type === "s") return book.strings[Number(text)] ?? "#N/A";
  if (type === "b") return String(isTrue(text));
  const value = type === undefined || type === "n" ? Number(text) : Number.NaN;
  // A number would round a long code.
  if (!Number.isFinite(value) || (value >= 1e15 && /^\d+$/.test(text))) return cellText(text);
  const format = book.formats[Number(style ?? 0)];
  if (format !== "date") return format && value >= 0 && value % 1 === 0 ? String(value).padStart(format, "0") : value;
  const shift = book.countsFrom1904 ? DAYS_FROM_1900_TO_1904 : 0;
  return value >= SERIALS.from && value < SERIALS.below ? formatInstant(fromSerial(value + shift), true) : value;
}

/** `judge` gives the cell for a formula, from its stored result. */
function scanRows(book: Book, part: Part, judge: (result: Cell, formula: string) => Cell, visit: Visit) {
  let row: Row = { cells: [], line: 0 };
  let cell: Attributes = {};
  let [column, rows, text, inside, isPhonetic, isDone] = [0, 0, "", "", false, false];
  let formula: string | undefined;
  parsePart(part, MAX_SHEET_BYTES, {
    open(name, attributes) {
      inside = name;
      if (name === "c") {
        cell = attributes() || {};
        column = cell.r ? Math.max(columnOf(cell.r), 0) : column + 1;
        text = "";
        formula = undefined;
      } else if (name === "row") {
        const { r: number, hidden } = attributes() || {};
        row = { cells: [], line: Math.max(Number(number) || 0, row.line + 1), isHidden: isTrue(hidden) };
        column = -1;
        checkRowCount(++rows);
      } else if (name === "f") formula = "";
      else if (name === "rPh") isPhonetic = true;
    },
    text(more) {
      if (inside === "v" || (inside === "t" && !isPhonetic)) text += more;
      else if (inside === "f") formula += more;
    },
    close(name) {
      inside = "";
      if (name === "c") {
        let value = storedValue(book, cell, text);
        if (formula !== undefined) value = text === "" && cell.t !== "str" ? UNCALCULATED : judge(value, formula);
        if (value === "") return;
        while (row.cells.length < Math.min(column, MAX_COLUMNS)) row.cells.push("");
        row.cells[Math.min(column, MAX_COLUMNS)] = value;
        checkWidth(row);
      } else if (name === "row") isDone ||= row.cells.length > 0 && visit(row);
      else if (name === "rPh") isPhonetic = false;
    },
    isDone: () => isDone,
  });
}

/** Some programs store 0 for every formula, and leave the working out to the spreadsheet that opens the file. */
export function sheetScanner(book: Book, part: Part): (visit: Visit) => void {
  let isCalculated: boolean | undefined;
  const hasOtherResult = () => {
    let found = false;
    const note = (result: Cell) => {
      found ||= result !== 0 && result !== "";
      return result;
    };
    scanRows(book, part, note, () => found);
    return found;
  };
  const judge = (result: Cell, formula: string) => {
    if (result !== 0) return result;
    isCalculated ??= !book.recalculatesOnLoad || hasOtherResult();
    return isCalculated && !POSITIVE_SUM.test(formula) ? result : UNCALCULATED;
  };
  return (visit) => scanRows(book, part, judge, visit);
}
