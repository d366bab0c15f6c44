// Item codes and other labels, which are text even where they look like numbers.

import { describe, nearestName, quoted } from "../../check/wording.js";
import { PlannerError, type Warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { isItemColumn } from "./headings.js";
import type { Column, Layout } from "./layout.js";
import { ambiguous } from "./refusals.js";
import { type Cell, cellAt, comparable, type Table } from "./table.js";

const MOST_TALLIED = 5000;

/** A label without what cannot be seen, or the marks that keep a spreadsheet from taking it for a number. */
export function codeOf(cell: Cell): string {
  const text = String(cell);
  if (/^[\w.-]*$/.test(text)) return text;
  return text
    .replace(/^="(.*)"$|^'(?=[\d=+@-])/, "$1")
    .normalize("NFC")
    .replace(/(?<!\p{Emoji_Presentation})\p{Cf}/gu, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
}

/** What codes share if they differ only in case, or in zeros that a spreadsheet drops. */
export function looseCode(code: string): string {
  const digits = /^0*(\d+?)(?:(\.\d*[1-9])0*|\.0+)?$/.exec(code.slice(0, 100));
  return digits ? `${digits[1]}${digits[2] ?? ""}` : comparable(code);
}

/** Of `candidates`, the columns that name each group once and stay blank below, as pivot tables and merged cells do. */
export function groupedColumns({ rows }: Layout, candidates: Column[]): Column[] {
  const grouped: Column[] = [];
  for (const column of candidates) {
    const isInFirstRows = rows.slice(0, grouped.length + 1).some(({ cells }) => cellAt(cells, column) !== "");
    if (!isInFirstRows || column.cells.length > 0.7 * rows.length) continue;
    const seen = new Set<Cell>();
    // A label that comes again within one outer group is a remark on its own row.
    const recurs = rows.some(({ cells }) => {
      if (grouped.some((outer) => cellAt(cells, outer) !== "")) seen.clear();
      const label = cellAt(cells, column);
      if (label === "" || /total/i.test(String(label))) return false;
      if (seen.has(label)) return true;
      seen.add(label);
      return false;
    });
    if (!recurs || isItemColumn(column)) grouped.push(column);
  }
  return grouped;
}

/** Fills each blank in these columns from above. A new outer group ends the inner ones. */
export function fillDown(columns: Column[]): (cells: Cell[]) => void {
  const above = columns.map((): Cell => "");
  return (cells) => {
    columns.forEach(({ index }, k) => {
      const cell = cells[index] ?? "";
      if (cell !== "") {
        above[k] = cell;
        above.fill("", k + 1);
      }
      cells[index] = above[k] as Cell;
    });
  };
}

/** Keeps the rows that have one label in one column. */
export class Filter {
  readonly column: Column;
  readonly #wanted: string;
  /** As the file writes it. */
  readonly label: string;
  readonly #seen = new Map<Cell, { code: string; rows: number }>();

  /** A label that the file writes exactly so is meant; failing that, the only one that is like it. */
  constructor(table: Table, firstLine: number, column: Column, value: Cell, warnings: Warning[]) {
    this.column = column;
    this.#wanted = codeOf(value);
    this.label = this.#wanted;
    const loose = looseCode(this.#wanted);
    const alike = new Set<string>();
    const tried = new Set<Cell>();
    table.scan(({ cells, line }) => {
      const cell = cellAt(cells, column);
      if (line < firstLine || tried.has(cell)) return false;
      if (tried.size < MOST_TALLIED) tried.add(cell);
      if (looseCode(codeOf(cell)) === loose) alike.add(codeOf(cell));
      return alike.has(this.#wanted);
    });
    const [only, other] = alike;
    if (only === undefined || alike.has(this.#wanted)) return;
    if (other !== undefined) {
      const message = `${describe(value)} may be ${quoted([...alike])} under ${describe(column.name)}, which are different items. Write one of them exactly.`;
      throw ambiguous("where", message);
    }
    this.label = only;
    if (comparable(only) === comparable(value)) return;
    const message = `No row has ${describe(value)} under ${describe(column.name)}, so ${describe(only)} was read.`;
    warnings.push({ code: "similar-labels", message });
  }

  matches(cells: Cell[]): boolean {
    const cell = cellAt(cells, this.column);
    let tally = this.#seen.get(cell);
    if (!tally) {
      tally = { code: codeOf(cell), rows: 0 };
      if (this.#seen.size < MOST_TALLIED) this.#seen.set(cell, tally);
    }
    tally.rows++;
    return tally.code === this.label;
  }

  /** Labels that differ only in case, and rare ones that contain the wanted one, may be slips for it. */
  nearMisses(matched: number): Warning[] {
    const wanted = comparable(this.label);
    const slips = [...this.#seen.values()].flatMap(({ code, rows }) => {
      const isRare = wanted.length > 2 && rows <= matched / 10 && comparable(code).includes(wanted);
      return code !== this.label && (isRare || comparable(code) === wanted) ? code : [];
    });
    const message = `Rows with ${quoted(slips, 3)} under ${describe(this.column.name)} were left out. If they mean ${describe(this.label)}, correct them.`;
    return slips.length > 0 ? [{ code: "similar-labels", message }] : [];
  }

  static refuseUnmatched(filters: Filter[]): never {
    const wanted = filters.map((each) => `${describe(each.#wanted)} under ${describe(each.column.name)}`).join(" and ");
    const first = filters[0] as Filter;
    const choices = [...first.#seen.keys()].map(String);
    const nearest = nearestName(first.#wanted, choices);
    let hint = `It holds ${quoted(choices, 8) || "nothing"}.`;
    if (filters.length > 1) hint = "Check each value.";
    else if (choices.includes(first.label)) hint = "The rows that name it have no date or no quantity.";
    else if (nearest !== undefined) hint = `Did you mean ${describe(nearest)}?`;
    const isGarbled = choices.some((choice) => /[\x80-\xff\uFFFD]{2}|\uFFFD/.test(choice));
    const encoding = isGarbled ? say` If these look garbled, set ${option("encoding")}.` : "";
    throw new PlannerError("invalid-value", "where", say`No row has ${wanted}. ${hint}${encoding}`);
  }
}
