import { describe } from "../../check/wording.js";
import { fieldError, type Warning } from "../../errors.js";
import { say, THE_FILE } from "../../messages.js";
import { checkSize } from "../size.js";
import { decode, tidy } from "./decode.js";
import { checkLines, delimitedTable } from "./delimited.js";
import { MAX_FILE_BYTES, TOO_LARGE_FIX } from "./limits.js";
import type { ReadOptions } from "./options.js";
import { invalidFile } from "./refusals.js";
import type { Table } from "./table.js";
import { workbookTable } from "./workbook.js";

/** The bytes of a CSV, TSV or xlsx file, or the text of one of the first two. */
export type FileContent = string | ArrayBuffer | ArrayBufferView;

const LARGE_BYTES = 32 * 2 ** 20;

function contentOf(input: unknown): string | Uint8Array {
  if (typeof input === "string") return input;
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (Object.prototype.toString.call(input) === "[object ArrayBuffer]") return new Uint8Array(input as ArrayBuffer);
  throw fieldError("invalid-value", "history", `must be a file's bytes or its text; got ${describe(input)}.`);
}

export function openTable(input: unknown, options: ReadOptions, warnings: Warning[], usualSheet?: RegExp): Table {
  const content = contentOf(input);
  checkSize(content.length, MAX_FILE_BYTES, "history", TOO_LARGE_FIX);

  if (typeof content !== "string") {
    const signature = String.fromCharCode(...content.subarray(0, 4));
    if (signature === "PK\x03\x04") return workbookTable(content, options.sheet, usualSheet);
    if (signature === "\xd0\xcf\x11\xe0") {
      throw invalidFile(say`${THE_FILE} is an old xls workbook, or has a password. Save it as plain xlsx or CSV.`);
    }
  }
  // Text is searched faster than bytes, but a large file is not decoded before it has passed.
  const isLarge = content.length > LARGE_BYTES;
  if (isLarge) checkLines(content);
  const text = typeof content === "string" ? content : decode(content, options.encoding, warnings);
  if (!isLarge) checkLines(text);
  return delimitedTable(tidy(text), options.separator, warnings);
}
