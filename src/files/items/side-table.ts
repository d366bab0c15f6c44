// A table that goes with a sales history: opening it, and matching its rows to the catalogue's items.

import { isRecord } from "../../check/schemas.js";
import { describe, quoted } from "../../check/wording.js";
import { append, groupBy } from "../../collections.js";
import type { Warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import type { Catalog } from "../history/catalog.js";
import { isCalendar, isItemColumn, itemColumnOf, quotedNames, SITE, says, UNITS_SOLD } from "../history/headings.js";
import { codeOf, fillDown, groupedColumns, looseCode } from "../history/labels.js";
import { type Column, type Layout, layoutBelow, splitFault } from "../history/layout.js";
import { MAX_SIDE_CELLS, MAX_SIDE_ROWS, TITLE_ROWS } from "../history/limits.js";
import { detectDecimalMark, isMissing, isNumber, toNumber } from "../history/numbers.js";
import { type FileContent, openTable } from "../history/open.js";
import type { CatalogReadOptions } from "../history/options.js";
import { ambiguous, badNumber, invalidFile, tooLarge } from "../history/refusals.js";
import { givenKeys } from "../history/roles.js";
import { HEAD_ROWS } from "../history/select.js";
import { type Cell, cellAt, checkCalculated, comparable, firstRows, isOnlyTotal, type Row } from "../history/table.js";
import { unpivot } from "../history/wide.js";
import { meaningOf } from "./vocabulary.js";

/** A file, with whatever is needed to read it. `column` is the quantity of a dated table. */
export interface TableSource
  extends Pick<
    CatalogReadOptions,
    "sheet" | "itemColumn" | "column" | "dateColumn" | "dateOrder" | "decimal" | "separator" | "encoding"
  > {
  /** The bytes of a CSV or xlsx file, or its text. */
  file: FileContent;
}

export const sourceOf = (given: FileContent | TableSource): TableSource =>
  isRecord(given) && "file" in given ? (given as TableSource) : { file: given as FileContent };

export interface SideTable {
  source: TableSource;
  layout: Layout;
  rows: Row[];
  separator: string | null;
  isWide: boolean;
  /** The heading of a wide table's first period. */
  firstLabel: Cell | undefined;
  warnings: Warning[];
}

/** What a column, if the table has it, was taken for. */
export interface Use {
  column: Column | undefined;
  option: string;
  note?: string;
}

export function openSideTable(source: TableSource, usualSheet: RegExp, isDated: boolean): SideTable {
  const warnings: Warning[] = [];
  const opened = openTable(source.file, source, warnings, usualSheet);
  const unpivoted = isDated ? unpivot(opened, firstRows(opened, HEAD_ROWS), "dates") : undefined;
  const rows: Row[] = [];
  let cells = 0;
  (unpivoted ?? opened).scan((row) => {
    cells += row.cells.length;
    if (rows.push(row) <= MAX_SIDE_ROWS && cells <= MAX_SIDE_CELLS) return false;
    throw tooLarge(
      `The file has more than ${MAX_SIDE_ROWS} rows or ${MAX_SIDE_CELLS} cells. Leave out what is not needed.`,
    );
  });
  // The headings are the row with the most words that we know; of equals, the fullest.
  const score = ({ cells }: Row) => {
    const names = cells.filter((cell) => cell !== "" && !isNumber(cell)).map((cell) => ({ name: String(cell) }));
    const known = names.filter(
      (each) => meaningOf(each.name) || isItemColumn(each) || isCalendar(each) || says(each, UNITS_SOLD),
    );
    return names.length < 2 || cells.some(isNumber) ? 0 : known.length + names.length / (names.length + 1);
  };
  const scores = rows.slice(0, TITLE_ROWS).map(score);
  const at = scores.indexOf(Math.max(...scores));
  const header = rows[at];
  if (!header) throw invalidFile("The file is empty.");
  const isHeader = ({ cells }: Row) => cells.every((cell, k) => cell === header.cells[k]);
  const data = rows.slice(at + 1).filter((row) => !isHeader(row) && !row.cells.some(isOnlyTotal));
  const layout = layoutBelow(header, data.slice(0, HEAD_ROWS));
  const { separator } = opened;
  const firstLabel = unpivoted?.firstLabel;
  return { source, layout, rows: data, separator, isWide: unpivoted !== undefined, firstLabel, warnings };
}

/** Gives undefined for an empty cell. */
export type NumberReader = (row: Row) => number | undefined;

/** Reads the numbers of one column. `strip` takes off what may stand beside a number. */
export function numberReader(table: SideTable, column: Column, strip = (cell: Cell) => cell): NumberReader {
  const { layout, rows, source, separator, warnings } = table;
  const cellOf = ({ cells }: Row) => strip(cellAt(cells, column));
  const neighbours = layout.columns.flatMap((other) =>
    other === column || !meaningOf(other.name) ? [] : other.cells.filter(isNumber),
  );
  const mark = source.decimal ?? detectDecimalMark(rows.map(cellOf), neighbours, separator, warnings);
  return (row) => {
    const cell = cellOf(row);
    checkCalculated(cell, row.line);
    const split = splitFault(row, separator, layout, column);
    if (split) throw invalidFile(split);
    const value = toNumber(cell, mark);
    if (Number.isFinite(value)) return value;
    if (isMissing(cell) && !String(cell).startsWith("#")) return undefined;
    throw invalidFile(badNumber(row.line, row.cells[column.index], column.name));
  };
}

/** The table's columns for the first parts of the catalogue's keys: those that hold the same codes, whatever their headings. */
export function findKeyColumns({ layout, source }: SideTable, catalog: Catalog, taken: Column[]): Column[] {
  const given = givenKeys(layout, source);
  if (given) return given;
  const keys: Column[] = [];
  for (const [part, heading] of catalog.itemColumns.entries()) {
    const free = layout.columns.filter((column) => !taken.includes(column) && !keys.includes(column));
    const codes = new Set(catalog.keys.map((key) => looseCode(key[part] as string)));
    const named =
      free.find(({ name }) => comparable(name) === comparable(heading)) ??
      (part === 0 ? itemColumnOf(free) : free.find((column) => says(column, SITE)));
    const hits = ({ cells }: Column) => cells.filter((cell) => codes.has(looseCode(codeOf(cell)))).length;
    const best = named && hits(named) > 0 ? named : (free.filter(hits).sort((a, b) => hits(b) - hits(a))[0] ?? named);
    if (!best) break;
    keys.push(best);
  }
  if (keys.length > 0) return keys;
  const named = itemColumnOf(layout.columns);
  if (catalog.itemColumns.length === 0) return named && new Set(named.cells).size > 1 ? [named] : [];
  const message = say`No column names the items, among ${quotedNames(layout.columns)}. Head one ${describe(catalog.itemColumns[0])}, or set ${option("itemColumn")}.`;
  throw ambiguous("itemColumn", message);
}

/** The rows of each of the catalogue's items, by its place, and the ids that the catalogue lacks. */
export function matchRows({ rows, layout, warnings }: SideTable, keys: Column[], catalog: Catalog) {
  const fill = fillDown(groupedColumns(layout, keys));
  const byId = new Map<string, Row[]>();
  for (const row of rows) {
    fill(row.cells);
    for (const { index } of keys) checkCalculated(row.cells[index], row.line);
    const key = keys.map((column) => codeOf(cellAt(row.cells, column)));
    const isNote = key[0]?.includes(" ") && row.cells.filter((cell) => cell !== "").length === 1;
    if (key[0] !== "" && !isNote) append(byId, key.join(" / "), row);
  }
  const places = new Map<string, number[]>();
  catalog.items.forEach(({ id }, place) => {
    append(places, keys.length === 0 ? "" : catalog.keys[place]?.slice(0, keys.length).join(" / ") || id, place);
  });

  // A spreadsheet drops leading zeros. That is forgiven only where it leaves no doubt on either side.
  const loose = (id: string) => id.split(" / ").map(looseCode).join(" / ");
  const refused = new Set(catalog.refused.map(({ id }) => String(id)));
  const hasUnknown = [...byId.keys()].some((id) => !places.has(id));
  const ours = groupBy(hasUnknown ? [...places.keys(), ...refused] : [], loose);
  const theirs = groupBy(hasUnknown ? byId.keys() : [], loose);
  const matched = new Map<number, { rows: Row[]; isShared: boolean }>();
  const [unmatched, respelled]: [string[], string[]] = [[], []];
  for (const [id, own] of byId) {
    const alike = places.has(id) || theirs.get(loose(id))?.length !== 1 ? [] : (ours.get(loose(id)) ?? []);
    const found = places.get(alike.length === 1 ? (alike[0] as string) : id) ?? [];
    if (found.length > 0 && alike.length === 1) respelled.push(id);
    if (found.length === 0 && !refused.has(id)) unmatched.push(id);
    for (const place of found) matched.set(place, { rows: own, isShared: found.length > 1 });
  }
  if (respelled.length > 0) {
    const message = `Matched ${quoted(respelled, 3)} to codes in the sales that differ only in case or in zeros.`;
    warnings.push({ code: "similar-labels", message });
  }
  return { matched, unmatched };
}
