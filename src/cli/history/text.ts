// Passages that the history commands share.

import { describe } from "../../check/wording.js";
import type { Assumption, History } from "../../entries/history.js";
import { describeSpan } from "../../job/summary.js";
import { flagOf } from "../../messages.js";
import { formatNumber, table } from "../table.js";

/** What was read, with a total to check against the source. */
export function summaryOf({ values, dates, period, column }: History) {
  const total = values.reduce<number>((sum, value) => sum + (value ?? 0), 0);
  return {
    column,
    periods: values.length,
    period,
    firstDate: dates?.[0] ?? null,
    lastDate: dates?.at(-1) ?? null,
    total,
  };
}

export function describeHistory(history: History): string {
  const summary = summaryOf(history);
  return `Read ${describeSpan(summary)}; total demand ${formatNumber(summary.total, 8)} under ${describe(summary.column)}.`;
}

export function describeAssumptions(assumptions: Assumption[]): string | undefined {
  if (assumptions.length === 0) return undefined;
  // Without thousands marks, so that a line can be copied as a flag.
  const rows = assumptions.map(({ option, value, reason }) => [
    `  ${flagOf(option)} ${Number(value.toPrecision(6))}`,
    reason,
  ]);
  return `Assumed, until you give your own:\n${table([], rows)}`;
}
