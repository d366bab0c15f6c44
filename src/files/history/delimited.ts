import Papa from "papaparse";
import { commonest } from "../../collections.js";
import { type Warning, warning } from "../../errors.js";
import { option, say, THE_FILE } from "../../messages.js";
import { isDate } from "./dates.js";
import { MAX_LINE_LENGTH } from "./limits.js";
import { isNumber } from "./numbers.js";
import { invalidFile, tooLarge } from "./refusals.js";
import { checkRowCount, checkWidth, type Table, type Visit } from "./table.js";

/** In order of preference: a comma is the likeliest to be part of a number or a name. */
const SEPARATORS = ["\t", ";", "|", ","];
/** Line feed and carriage return. A file may have either alone. */
const LINE_END_CODES = [10, 13];
const SAMPLE_LENGTH = 1 << 17;
const SAMPLE_ROWS = 200;
/** A separator that no line holds, for a file of one column. */
const NO_SEPARATOR = "\x1f";

/** Refuses too many lines, or too long a one, before any memory is spent on them. */
export function checkLines(content: string | Uint8Array): void {
  const find = (code: number, from: number) =>
    typeof content === "string" ? content.indexOf(String.fromCharCode(code), from) : content.indexOf(code, from);
  const longest = LINE_END_CODES.map((code) => {
    let length = 0;
    for (let start = 0, lines = 0; start < content.length; ) {
      const found = find(code, start);
      const end = found < 0 ? content.length : found;
      if (found >= 0) checkRowCount(++lines);
      length = Math.max(length, end - start);
      start = end + 1;
    }
    return length;
  });
  if (Math.min(...longest) <= MAX_LINE_LENGTH) return;
  throw tooLarge(say`${THE_FILE} has a line longer than 1 MB. Put one period on each line.`);
}

/** "12,5" under a heading with no comma is one number, not two. */
function isOneColumn(sample: string, rows: string[][]): boolean {
  const lines = sample.split("\n", SAMPLE_ROWS).filter((line) => line.trim());
  const withCommas = lines.filter((line) => line.includes(",") && /\d/.test(line));
  const hasSplitHeading = rows.some((cells) => cells.length > 1 && cells.every((cell) => !isNumber(cell.trim())));
  const countsRows = rows.slice(-5).every(([first], k, [top]) => Number(first) === Number(top?.[0]) + k);
  return !hasSplitHeading && !countsRows && withCommas.every((line) => !/, /.test(line) && isNumber(line.trim()));
}

function detectSeparator(text: string, warnings: Warning[]): string {
  const sample = text.length > SAMPLE_LENGTH ? text.slice(0, text.indexOf("\n", SAMPLE_LENGTH) + 1 || undefined) : text;
  const trials = SEPARATORS.map((separator) => {
    const config = { delimiter: separator, newline: "\n", preview: SAMPLE_ROWS, skipEmptyLines: "greedy" } as const;
    const rows = sample.includes(separator) ? Papa.parse<string[]>(sample, config).data : [];
    const withDigits = rows.filter((cells) => rows.length === 1 || cells.some((cell) => /\d/.test(cell)));
    const split = withDigits.filter(({ length }) => length > 1);
    const share = commonest(split.map(({ length }) => length)).count / withDigits.length || 0;
    return { separator, rows, share, isUsed: split.length >= 0.5 * withDigits.length && split.length > 0 };
  }).filter(({ isUsed }) => isUsed);
  const best = Math.max(...trials.map(({ share }) => share));
  const chosen = trials.find(({ share }) => share >= 0.7 * best);
  if (chosen && !(chosen.separator === "," && isOneColumn(sample, chosen.rows))) return chosen.separator;
  if (chosen?.rows[0]?.every(isNumber)) {
    const message = say`The file has no heading, and its commas were read as part of its numbers. If they divide columns, set ${option("separator", ",")}.`;
    warnings.push(warning("separator-guessed", message));
  }
  const lines = sample.split("\n", SAMPLE_ROWS).map((line) => line.trim().split(/ +/));
  const spaced = lines.filter(([date = "", ...rest]) => isDate(date) && rest.length > 0 && rest.every(isNumber));
  return spaced.length > lines.length / 2 ? " " : NO_SEPARATOR;
}

/** Text with no quotes needs no parser, and most large exports have none. */
function scanUnquoted(text: string, separator: string, visit: Visit): void {
  let next = -1;
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    const cells: string[] = [];
    let isEmpty = true;
    while (start <= end) {
      if (next < start) next = text.indexOf(separator, start);
      if (next < 0) next = text.length;
      const stop = Math.min(next, end);
      const cell = text.slice(start, stop).trim();
      isEmpty &&= cell === "";
      cells.push(cell);
      start = stop + 1;
    }
    const row = { cells, line };
    checkWidth(row);
    if (!isEmpty && visit(row)) return;
  }
}

/** `text` has been tidied. */
export function delimitedTable(text: string, given: string | undefined, warnings: Warning[]): Table {
  const declared = /^"?sep=(.)"?(?=\n)/i.exec(text);
  let body = declared ? text.slice(declared[0].length) : text;
  const separator = given === "tab" ? "\t" : (given ?? declared?.[1] ?? detectSeparator(body, warnings));
  if (separator === " ") body = body.replace(/ +/g, " ").replace(/^ | $/gm, "");
  if (!body.includes('"')) return { separator, scan: (visit) => scanUnquoted(body, separator, visit) };
  body = body.replaceAll(`${separator} "`, `${separator}"`);

  const scan = (visit: Visit) => {
    let line = 1;
    Papa.parse<string[]>(body, {
      delimiter: separator,
      newline: "\n",
      // Undeclared for text, but it keeps the parser from splitting a whole file into lines at once.
      ...{ chunkSize: MAX_LINE_LENGTH },
      step({ data: cells, errors }, parser) {
        const row = { cells, line: line++ };
        checkWidth(row);
        let isEmpty = true;
        for (let k = 0; k < cells.length; k++) {
          const cell = cells[k] as string;
          for (let at = cell.indexOf("\n"); at >= 0; at = cell.indexOf("\n", at + 1)) line++;
          cells[k] = cell.trim();
          if (cells[k]) isEmpty = false;
        }
        if (errors.length > 0 && line > row.line + 1) {
          throw invalidFile(`Line ${row.line} opens a quote that it does not close. Close or remove it.`);
        }
        if (!isEmpty && visit(row)) parser.abort();
      },
    });
  };
  return { separator, scan };
}
