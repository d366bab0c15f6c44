import { describe, quoted, suggest } from "../../check/wording.js";
import { fieldError, PlannerError } from "../../errors.js";
import { option, say, THE_FILE } from "../../messages.js";
import { type Book, openBook, type Sheet } from "../xlsx/book.js";
import { sheetScanner } from "../xlsx/sheet.js";
import { isValue } from "./numbers.js";
import { ambiguous, invalidFile } from "./refusals.js";
import { comparable, firstRows, type Table } from "./table.js";

const SAVE_AGAIN = "Save it again as xlsx or CSV.";

function unlessDamaged<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof PlannerError ? cause : invalidFile(`The workbook is damaged. ${SAVE_AGAIN}`, cause);
  }
}

function sheetTable(book: Book, { part }: Sheet): Table {
  const scan = part && sheetScanner(book, part);
  return { separator: null, scan: (visit) => unlessDamaged(() => scan?.(visit)) };
}

/** Where several sheets hold numbers, the only one whose name fits `usualName` is taken. */
export function workbookTable(bytes: Uint8Array, wanted: string | number | undefined, usualName?: RegExp): Table {
  const book = unlessDamaged(() => openBook(bytes));
  if (!book) throw invalidFile(say`${THE_FILE} is a zip file, but not an xlsx workbook. ${SAVE_AGAIN}`);
  const { sheets } = book;
  const namesOf = (some: Sheet[]) => some.slice(0, 30).map(({ name }) => name);
  if (wanted !== undefined) {
    const sheet = sheets.find(({ name }) => comparable(name) === comparable(wanted)) ?? sheets[Number(wanted) - 1];
    if (sheet) return sheetTable(book, sheet);
    const fault = `${describe(wanted)} is not in the workbook. ${suggest(String(wanted), namesOf(sheets))}`;
    throw fieldError("invalid-value", "sheet", fault);
  }
  const holds = (fewest: number) => (sheet: Sheet) => {
    const cells = firstRows(sheetTable(book, sheet), 100).flatMap((row) => row.cells);
    return cells.filter(isValue).length >= fewest;
  };
  const visible = sheets.filter(({ isHidden }) => !isHidden);
  const [usual, rival] = visible.filter((sheet) => usualName?.test(sheet.name) && holds(1)(sheet));
  if (usual && !rival) return sheetTable(book, usual);
  const filled = visible.filter(holds(4));
  if (filled.length > 1) {
    const message = say`Several sheets hold numbers: ${quoted(namesOf(filled))}. Choose one with ${option("sheet")}.`;
    throw ambiguous("sheet", message);
  }
  const sheet = filled[0] ?? visible.find(holds(1));
  const hidden = sheet ? [] : sheets.filter(holds(4));
  if (hidden.length === 0) return sheetTable(book, sheet ?? (sheets[0] as Sheet));
  const message = say`Only hidden sheets hold numbers: ${quoted(namesOf(hidden))}. To read one, name it with ${option("sheet")}.`;
  throw ambiguous("sheet", message);
}
