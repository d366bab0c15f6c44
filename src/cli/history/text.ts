// Passages that the history commands share.

import { describe, rounded } from "../../check/wording.js";
import { sum } from "../../collections.js";
import type { Assumption, History } from "../../entries/history.js";
import type { Warning } from "../../errors.js";
import { describeSpan } from "../../job/summary.js";
import { flagOf } from "../../messages.js";
import { formatNumber, table } from "../table.js";

/** What was read, with a total to check against the source. */
export function summaryOf({ values, dates, period, column }: History) {
  const total = sum(values.map((value) => value ?? 0));
  const [firstDate, lastDate] = [dates?.[0] ?? null, dates?.at(-1) ?? null];
  return { column, periods: values.length, period, firstDate, lastDate, total };
}

/** A result for JSON, with what was read and the reader's warnings. */
export function withHistory(result: { warnings: Warning[] }, history: History) {
  return { ...result, history: summaryOf(history), warnings: [...history.warnings, ...result.warnings] };
}

export function historyText(history: History): string {
  const summary = summaryOf(history);
  return `Read ${describeSpan(summary)}; total demand ${formatNumber(summary.total, 8)} under ${describe(summary.column)}.`;
}

export function assumptionsText(assumptions: Assumption[]): string | undefined {
  if (assumptions.length === 0) return undefined;
  // Without thousands marks, so that a line can be copied as a flag.
  const rows = assumptions.map(({ option, value, reason }) => [`  ${flagOf(option)} ${rounded(value, 6)}`, reason]);
  return `Assumed, until you give your own:\n${table([], rows)}`;
}
