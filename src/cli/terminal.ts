// What goes to standard error: warnings, notes and progress.
import type { Warning } from "../errors.js";

/** Controls, line breaks and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

const QUIET_START_MS = 1000;
const REDRAW_MS = 100;
const LOG_EVERY_MS = 5000;
const BAR_WIDTH = 24;

let quiet = false;
let progressShown = false;

export function setQuiet(on: boolean): void {
  quiet = on;
}

/** One line of a user's text, with whatever a terminal would act on spelt out. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export const printableLines = (text: string) => text.split("\n").map(printable).join("\n");

export function clearProgress(): void {
  if (progressShown) process.stderr.write("\r\x1b[K");
  progressShown = false;
}

/** A line that --quiet does not hide. */
export function complain(message: string): void {
  clearProgress();
  process.stderr.write(`${printable(message)}\n`);
}

export function note(message: string): void {
  if (!quiet) complain(message);
}

export function warn(warnings: readonly Warning[]): void {
  for (const { code, message } of warnings) note(`warning: ${message} [${code}]`);
}

/** A line that wrapped could not be redrawn, so a narrow terminal gets the words alone. */
function bar(share: number, words: string): string {
  const filled = Math.floor(BAR_WIDTH * share);
  const line = `[${"#".repeat(filled).padEnd(BAR_WIDTH, "-")}] ${words}`;
  return line.length < (process.stderr.columns || 80) ? line : words;
}

/**
 * A function to call as work advances, also from synchronous code: `progress("paths")(2000, 10000)`.
 * Quick work shows nothing. A terminal gets a bar, redrawn; a log gets a line every few seconds.
 */
export function progress(things: string): (done: number, total?: number) => void {
  let due = performance.now() + QUIET_START_MS;
  return (done, total) => {
    const now = performance.now();
    if (quiet || now < due) return;
    const count = done.toLocaleString("en-US");
    const line = total
      ? `${count} of ${total.toLocaleString("en-US")} ${things} (${Math.floor((100 * done) / total)}%)`
      : `${count} ${things}`;
    progressShown = process.stderr.isTTY === true;
    process.stderr.write(progressShown ? `\r${total ? bar(done / total, line) : line}\x1b[K` : `${line}\n`);
    due = now + (progressShown ? REDRAW_MS : LOG_EVERY_MS);
  };
}
