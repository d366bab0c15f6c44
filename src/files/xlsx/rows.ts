// Rows as a worksheet's XML. They use no shared strings, so each run of rows can be packed apart.

import { DAY, MINUTE_MS, SERIAL_OF_1970 } from "../../calendar/instants.js";
import { describe } from "../../check/wording.js";
import { PlannerError } from "../../errors.js";
import type { Cell } from "../csv.js";
import type { OutputColumn } from "../output.js";
import { type Deflated, deflate, inflate } from "./deflate.js";

/** Rows that are ready for `toWorkbook`. It is plain data, which can be sent from one thread to another. */
export interface PackedRows extends Deflated {
  /** The number in its sheet that the first row was packed with. */
  firstRow: number;
  /** The number of rows. */
  count: number;
  /** The longest cell of each column, in characters. */
  widths: number[];
}

/** The rows of a sheet that are below its headings and within Excel's limit. */
export const FIRST_ROW = 2;
export const LAST_ROW = 1_048_576;

/** Where `count` rows start, if `next` is the first that is free: there, or else at the top of another sheet. */
export const rowFor = (next: number, count: number) => (next + count - 1 > LAST_ROW ? FIRST_ROW : next);

export const letters = (column: number): string =>
  (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));

/** Places in the list of cell formats in `STYLES`. */
const STYLE = { text: 1, date: 2, time: 3, whole: 4, decimal: 5, share: 6, heading: 7 };
const format = (id: number) =>
  `<xf numFmtId="${id}" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>`;
export const STYLES = [
  '<numFmts count="3"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>',
  '<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm"/><numFmt numFmtId="166" formatCode="0.0%"/></numFmts>',
  '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>',
  '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
  '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
  '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
  `<cellXfs count="8">${[0, 49, 164, 165, 3, 4, 166].map(format).join("")}`,
  '<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>',
  '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>',
].join("");

const LONGEST_TEXT = 32_767;
/** Excel counts a 29 February 1900, so earlier serials mean other days in other programs. */
const FIRST_SERIAL = 61;
const ISO = /^\d{4}-\d\d-\d\d(T\d\d:\d\d)?$/;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
/** What XML cannot hold is written as _xHHHH_, and so is the start of text that already looks like that. */
const UNSAFE = /[&<>"\uFFFE\uFFFF\p{Cs}]|(?![\t\n])\p{Cc}|_(?=x[\dA-Fa-f]{4}_)/gu;

export function escapeXml(text: string): string {
  return text.replace(
    UNSAFE,
    (mark) => ENTITIES[mark] ?? `_x${mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
}

// Each of these gives what follows a cell's reference, from the quote that closes it.

function textCell(text: string, style: number): string {
  const space = text.trim() === text ? "" : ' xml:space="preserve"';
  return `" s="${style}" t="inlineStr"><is><t${space}>${escapeXml(text.slice(0, LONGEST_TEXT))}</t></is></c>`;
}

function dateCell(text: string): string {
  const hasTime = text.length > 10;
  const serial = ISO.test(text) ? Date.parse(hasTime ? `${text}Z` : text) / (DAY * MINUTE_MS) + SERIAL_OF_1970 : 0;
  if (!(serial >= FIRST_SERIAL)) return textCell(text, STYLE.text);
  return `" s="${hasTime ? STYLE.time : STYLE.date}"><v>${serial}</v></c>`;
}

function numberCell(value: number, { kind, heading }: OutputColumn): string {
  if (!Number.isFinite(value)) {
    const message = `A workbook cannot hold ${value}, which stands under ${describe(heading)}. Use null for an empty cell.`;
    throw new PlannerError("invalid-value", "rows", message);
  }
  if (kind === "share") return `" s="${STYLE.share}"><v>${value}</v></c>`;
  // Two decimals would show a small number as zero.
  if (kind !== "number" || Math.abs(value) < 0.1) return `"><v>${value}</v></c>`;
  return `" s="${Number.isInteger(value) ? STYLE.whole : STYLE.decimal}"><v>${value}</v></c>`;
}

export const headingRow = (columns: readonly OutputColumn[]) =>
  `<row r="1">${columns.map(({ heading }, k) => `<c r="${letters(k)}1${textCell(heading, STYLE.heading)}`).join("")}</row>`;

/**
 * Encodes and compresses some thousands of rows, which is nearly all the work of writing a workbook. `firstRow` is where
 * they will stand, below the headings in row 1. `toWorkbook` packs again any that turn out to stand elsewhere.
 */
export function packRows(
  columns: readonly OutputColumn[],
  rows: Iterable<readonly Cell[]>,
  firstRow: number = FIRST_ROW,
): PackedRows {
  const openings = columns.map((_, k) => `<c r="${letters(k)}`);
  const widths = columns.map(() => 0);
  const largest = columns.map(() => 0);
  const encoded = columns.map(() => new Map<string, string>());
  // Joining each row at once leaves the garbage collector no long chain of pieces to copy.
  const lines: string[] = [];
  for (const row of rows) {
    const number = String(firstRow + lines.length);
    const xml = [`<row r="${number}">`];
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k] as OutputColumn;
      const cell = row[k] ?? "";
      if (cell === "") continue;
      xml.push(openings[k] + number);
      if (typeof cell === "boolean") xml.push(`" t="b"><v>${Number(cell)}</v></c>`);
      else if (typeof cell === "number" && column.kind !== "text") {
        xml.push(numberCell(cell, column));
        largest[k] = Math.max(largest[k] as number, Math.abs(cell), 1);
      } else {
        const text = String(cell);
        let known = encoded[k]?.get(text);
        if (known === undefined) {
          known = column.kind === "date" ? dateCell(text) : textCell(text, STYLE.text);
          encoded[k]?.set(text, known);
          widths[k] = Math.max(widths[k] as number, text.length);
        }
        xml.push(known);
      }
    }
    lines.push(`${xml.join("")}</row>`);
  }
  // With thousands marks, a sign and decimals. Excel shows a number that does not fit as ####.
  const digits = largest.map((size) => (size ? Math.ceil((4 / 3) * size.toFixed(0).length) + 5 : 0));
  return {
    ...deflate(lines.join("")),
    firstRow,
    count: lines.length,
    widths: widths.map((width, k) => Math.max(width, digits[k] as number)),
  };
}

/** The same rows, starting at another. Text has its "<" escaped, so only tags can match. */
export function renumbered(pack: PackedRows, firstRow: number): PackedRows {
  if (pack.firstRow === firstRow) return pack;
  const shift = firstRow - pack.firstRow;
  const xml = inflate(pack).replace(
    /(<(?:row|c) r="[A-Z]*)(\d+)/g,
    (_, opening, row) => opening + (Number(row) + shift),
  );
  return { ...pack, ...deflate(xml), firstRow };
}
