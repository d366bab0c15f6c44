import { strFromU8 } from "fflate";
import { describe } from "../../check/wording.js";
import { PlannerError, type Warning, warning } from "../../errors.js";
import { field, option, say, THE_FILE } from "../../messages.js";
import { decodeWith, detectEncoding } from "../text.js";
import { invalidFile } from "./refusals.js";

function decodeAs(bytes: Uint8Array, encoding: string): string {
  try {
    return encoding === "utf-8" && typeof TextDecoder === "undefined" ? strFromU8(bytes) : decodeWith(encoding, bytes);
  } catch (cause) {
    const message = say`${field("encoding")} ${describe(encoding)} is not one that this host knows. Try "windows-1252", "shift_jis" or "gbk".`;
    throw new PlannerError("invalid-value", "encoding", message, { cause });
  }
}

/** Digits and separators are the same in every legacy code page, so a wrong guess can spoil only names. */
export function decode(bytes: Uint8Array, encoding: string | undefined, warnings: Warning[]): string {
  const marked = detectEncoding(bytes);
  if (encoding !== undefined || marked !== "utf-8") return decodeAs(bytes, encoding ?? marked);
  const text = decodeAs(bytes, "utf-8");
  if (!text.includes("\uFFFD")) return text;
  // A stray byte in a file that is otherwise UTF-8 should not spoil every other accent.
  const start = text.slice(0, 1 << 20);
  const isMostlyUtf8 = start.replace(/[\0-\x7f\uFFFD]/g, "").length > start.split("\uFFFD").length;
  const message = say`The file is not valid UTF-8, and was read as ${isMostlyUtf8 ? "UTF-8 with faults" : "Windows-1252"}. If names look wrong, set ${option("encoding")}.`;
  warnings.push(warning("encoding-guessed", message));
  return isMostlyUtf8 ? text : decodeAs(bytes, "windows-1252");
}

/** With one kind of line end, and without the marks that editors, DOS and chat windows put around a file. */
export function tidy(text: string): string {
  const start = text.slice(0, 4096);
  if (start.replace(/[^\p{Cc}\uFFFD]|\s/gu, "").length > 8 + start.length / 10) {
    throw invalidFile(say`${THE_FILE} is not text or an xlsx workbook. Save it as CSV or xlsx.`);
  }
  if (/^\s*(<[!?a-z]|[[{]\s*["[{]|%PDF)/i.test(start)) {
    throw invalidFile(say`${THE_FILE} looks like HTML, XML, JSON or PDF, not a table. Save it as CSV or xlsx.`);
  }
  return text
    .replace(/\r\n?/g, "\n")
    .replaceAll("\0", "")
    .replaceAll("\x1a", "")
    .replaceAll("\uFEFF", "")
    .replace(/^```\w*$/gm, "");
}
