// Where the table starts in a file, and what each column holds, judged from the first rows.

import { describe, suggest } from "../../check/wording.js";
import { commonest } from "../../collections.js";
import { fieldError } from "../../errors.js";
import { isDate } from "./dates.js";
import { TITLE_ROWS } from "./limits.js";
import { isMissing, isNumber } from "./numbers.js";
import { type Cell, comparable, type Row } from "./table.js";

type Kind = "empty" | "number" | "date" | "text";

export interface Column {
  index: number;
  name: string;
  /** What each row of a stacked header calls it, in comparable form. */
  headings: string[];
  kind: Kind;
  /** Its first cells of that kind. */
  sample: Cell[];
  /** Its first cells of any kind that are not blank. */
  cells: Cell[];
}

export interface Layout {
  columns: Column[];
  header: Row | undefined;
  /** The first line that may hold data. */
  firstLine: number;
  /** The first rows from that line on. */
  rows: Row[];
  /** The rows above the header. */
  titles: Row[];
  /** The usual number of cells in a row of data. */
  width: number;
}

const CALENDAR_WORD = /\b(date|datum|fecha|day|week|month|monat|quarter|year|jahr|period|time)\b/;

function kindOf(cell: Cell): Kind {
  if (isMissing(cell)) return "empty";
  if (isNumber(cell)) return "number";
  return isDate(cell) ? "date" : "text";
}

/** A heading or a note does not make a column of numbers one of text. */
function prevailingKind(kinds: Kind[]): Kind {
  const count = (kind: Kind) => kinds.filter((each) => each === kind).length;
  const [dates, numbers, texts] = [count("date"), count("number"), count("text")];
  const start = kinds.findIndex((kind) => kind === "date" || kind === "number");
  if (start < 0) return texts > 2 ? "text" : "empty";
  const textsBelow = kinds.slice(start).filter((kind) => kind === "text").length;
  if (Math.max(dates, numbers) < Math.max(textsBelow, texts - TITLE_ROWS)) return "text";
  return dates >= numbers ? "date" : "number";
}

/** The index of the first row of data. */
function findStart(head: Row[], grid: Kind[][], kinds: Kind[]): number {
  const has = (row: number, kind: Kind) => kinds.some((each, column) => each === kind && grid[row]?.[column] === kind);
  const isDated = kinds.includes("date");
  const isData = (row: number) => has(row, "number") && (!isDated || has(row, "date"));
  const firstFrom = (from: number) => grid.findIndex((_, row) => row >= from && isData(row));
  let start = firstFrom(0);
  if (start < 0) return start;
  if (isDated) {
    while (start > 0 && has(start - 1, "date") && head[start - 1]?.cells.length === head[start]?.cells.length) start--;
    return start;
  }
  // Details of the export, such as "Rows,566", may stand above the header.
  const isHeader = (row: number) => kinds.every((kind, column) => kind === "empty" || grid[row]?.[column] === "text");
  for (let row = start + 1; row < Math.min(start + TITLE_ROWS / 2, head.length / 2); row++) {
    const followsBlank = (head[row] as Row).line > (head[row - 1] as Row).line + 1;
    if (followsBlank && isHeader(row) && firstFrom(row) > 0) return firstFrom(row);
  }
  return start;
}

/** Of the rows above the data, the one that names the most columns. Group names and units name fewer, or come later. */
function findHeader(above: Row[], kinds: Kind[]): Row | undefined {
  const filled = kinds.filter((kind) => kind !== "empty").length;
  let best: { row: Row; score: number } | undefined;
  above.forEach((row, index) => {
    const names = new Set(row.cells.filter((cell) => cell !== "").map(comparable));
    const isFaultyData = row.cells.some(isNumber) && row.cells.every((cell) => cell === "" || /^\d/.test(String(cell)));
    if (isFaultyData || (names.size < Math.min(2, filled) && row.cells.length < filled)) return;
    const score = Math.min(names.size, filled) + ([...names].some((name) => CALENDAR_WORD.test(name)) ? 0.5 : 0);
    const isNewBlock = row.line > (above[index - 1]?.line ?? 0) + 1;
    if (!best || score > best.score || (isNewBlock && score + 0.5 >= best.score)) best = { row, score };
  });
  return best?.row;
}

const gridOf = (head: Row[]) => head.map(({ cells }) => cells.map(kindOf));

export function findLayout(head: Row[]): Layout {
  const grid = gridOf(head);
  const roughKinds = kindsFrom(grid, 0);
  const found = findStart(head, grid, roughKinds);
  const start = found < 0 ? 1 : found;
  return layoutFrom(head, grid, start, findHeader(head.slice(0, start), roughKinds));
}

/** For a table whose headings are known. */
export function layoutBelow(header: Row, rows: Row[]): Layout {
  const head = [header, ...rows];
  return layoutFrom(head, gridOf(head), 1, header);
}

const widest = (grid: Kind[][]) => Math.max(...grid.map(({ length }) => length));
const kindsFrom = (grid: Kind[][], start: number) =>
  Array.from({ length: widest(grid) }, (_, column) =>
    prevailingKind(grid.slice(start).map((row) => row[column] ?? "empty")),
  );

function layoutFrom(head: Row[], grid: Kind[][], start: number, header: Row | undefined): Layout {
  const above = head.slice(0, start);
  const stack = above.slice(-3).concat(header ?? []);
  const data = head.slice(start);
  const firstLine = header ? header.line + 1 : 1;
  const rows = head.filter(({ line }) => line >= firstLine);

  const columns = kindsFrom(grid, start).map((prevailing, index): Column => {
    const cellKind = (row: number) => grid[start + row]?.[index];
    const kind = prevailing === "empty" && cellKind(0) === "text" ? "text" : prevailing;
    return {
      index,
      name: String(header?.cells[index] ?? "") || `column ${index + 1}`,
      headings: stack.map(({ cells }) => comparable(cells[index])).filter(Boolean),
      kind,
      sample: data.filter((_, row) => cellKind(row) === kind).map(({ cells }) => cells[index] as Cell),
      cells: rows.map(({ cells }) => cells[index] ?? "").filter((cell) => cell !== ""),
    };
  });
  const width = commonest(data.map(({ cells }) => cells.length)).item ?? widest(grid);
  return { columns, header, firstLine, rows, titles: above.filter(({ line }) => line < firstLine - 1), width };
}

/** How many different values `read` gives over the first rows. */
export const countDistinct = ({ rows }: Layout, read: (cells: Cell[]) => Cell) =>
  new Set(rows.map(({ cells }) => read(cells))).size;

/** The column with this heading, or else with this number. */
export function findColumn({ columns }: Layout, key: string | number, path: string): Column {
  const wanted = comparable(key);
  const byName = columns.filter(({ name }) => comparable(name) === wanted);
  const named = byName.length > 0 ? byName : columns.filter(({ headings }) => headings.includes(wanted));
  const numbered = /^\d+$/.test(wanted) ? columns[Number(wanted) - 1] : undefined;
  if (typeof key === "number" && numbered) return numbered;
  if (named.length > 1) {
    const numbers = named.slice(0, 10).map(({ index }) => index + 1);
    const fault = `${describe(key)} is the heading of columns ${numbers.join(" and ")}. Give one by its number.`;
    throw fieldError("ambiguous-file", path, fault);
  }
  const column = named[0] ?? numbered;
  if (column) return column;
  const names = columns.slice(0, 50).map(({ name }) => name);
  throw fieldError(
    "invalid-value",
    path,
    `${describe(key)} is not a column of the file. ${suggest(String(key), names)}`,
  );
}

/** A comma that is not in quotes splits a number, or a name, and shifts what follows. */
export function splitFault({ cells, line }: Row, separator: string | null, layout: Layout, demand: Column) {
  const { header, width } = layout;
  const named = header?.cells.length ?? Infinity;
  const expected = Math.min(named, width);
  if (separator === null || cells.length <= expected) return undefined;
  const next = String(cells[demand.index + 1] ?? "");
  const extra = cells.slice(expected).filter((cell) => cell !== "");
  const isSplitNumber = separator === "," && /^\d{3}(\.\d+)?$/.test(next) && cells.length > named;
  const isNote = demand.index === named - 1 && !extra.some(isNumber);
  if (!isSplitNumber && (extra.length === 0 || isNote || (header && cells.length <= named))) return undefined;
  return `Line ${line} has ${cells.length} fields where ${expected} are expected. Put quotes around any value that holds ${describe(separator)}, and give every column a heading.`;
}
