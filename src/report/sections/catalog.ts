// The parts of a catalogue's view that the report and the live page share.

import type { Cell } from "../../files/csv.js";
import type { Table } from "../../job/table.js";
import { loadByPeriod } from "../../job/tables.js";
import { spelt } from "../../messages.js";
import { EXCEPTION_KINDS, EXCEPTION_TITLES, type Exception } from "../../planning/exceptions.js";
import type { Review } from "../../planning/review.js";
import { itemCount, roughly, spanOf } from "../../planning/words.js";
import type { Schedule } from "../../schedule/types.js";
import { type Content, html, table } from "../html.js";
import { percent, toDigits } from "../numbers.js";

/** Units as a planner reads them. What rounds to nothing is 0. */
export const units = (value: number) => roughly(Math.abs(value) < 0.005 ? 0 : value).replace("-", "−");

function cellContent(cell: Cell | undefined, { kind, key }: Table["columns"][number]): Content {
  if (cell === null || cell === undefined) return undefined;
  if (typeof cell !== "number")
    return kind === "text" ? html`<span class="prose">${String(cell)}</span>` : String(cell);
  if (key === "value") return toDigits(cell, 6);
  return kind === "share" ? percent(cell) : units(cell);
}

/** The first rows of a workbook's sheet, and how many were left out. */
export function sheetHtml({ name, columns, rows }: Table, most: number, without: string[] = []): Content {
  const all = [...rows];
  if (all.length === 0) return undefined;
  const shown = all.slice(0, most);
  const kept = [...columns.entries()].filter(
    ([k, { key }]) => !without.includes(key) && shown.some((row) => (row[k] ?? "") !== ""),
  );
  const header = kept.map(([, { heading, kind }]) =>
    kind === "text" ? html`<span class="prose">${heading}</span>` : heading,
  );
  const body = shown.map((row) => kept.map(([k, column]) => cellContent(row[k], column)));
  const note = `These are the first ${roughly(most)} of ${roughly(all.length)} rows. The workbook has them all.`;
  return [table(name, header, body), all.length > most && html`<p class="note">${note}</p>`];
}

/** The sheet of load, with a table for each line, since paper cannot scroll sideways. */
export function loadHtml(review: Review, most: number): Content {
  const lines = (review.resources ?? []).map((line) => {
    const totals = ["runs", "quantity", "expectedDemand", "closingStock"];
    return sheetHtml(loadByPeriod({ ...review, resources: [line] }), most, totals);
  });
  const totals = sheetHtml(loadByPeriod({ ...review, resources: [] }), most);
  return totals && [totals, lines];
}

/** How many items have each kind of exception, for the kinds that occur. */
export function exceptionCounts({ decisions }: Review): [kind: Exception["kind"], count: number][] {
  return EXCEPTION_KINDS.map((kind): [Exception["kind"], number] => [
    kind,
    decisions.filter((row) => row.exceptions.includes(kind)).length,
  ]).filter(([, count]) => count > 0);
}

export function exceptionSummary(review: Review): string {
  const counts = exceptionCounts(review).map(([kind, count]) => `${EXCEPTION_TITLES[kind]} ${roughly(count)}`);
  const flagged = review.decisions.filter(({ exceptions }) => exceptions.length > 0).length;
  return flagged > 0 ? `Exceptions for ${itemCount(flagged)}: ${counts.join(", ")}.` : "There are no exceptions.";
}

export function itemDecision({ quantity, period, periods }: Schedule): string {
  return `Make ${quantity > 0 ? units(quantity) : "nothing"} in ${spanOf(period, periods[0]?.date)}.`;
}

export function exceptionItems(exceptions: readonly Exception[]): Content {
  const items = exceptions.map(
    ({ kind, message }) => html`<li><strong class="kind">${EXCEPTION_TITLES[kind]}.</strong> ${message}</li>`,
  );
  return items.length > 0 && html`<ul class="warnings">${items}</ul>`;
}

export function assumedFor({ assumptions }: Schedule): string {
  const each = assumptions.map(({ option, value, reason }) => `${spelt(option)} ${toDigits(value)} (${reason})`);
  return each.length > 0 ? `Assumed: ${each.join("; ")}.` : "Nothing was assumed.";
}
