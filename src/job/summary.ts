// A catalogue in a sentence or two: what was read, and what to make.

import type { History } from "../calendar/series.js";
import { counted, describe, withCommas } from "../check/wording.js";
import type { Catalog } from "../files/history/catalog.js";
import type { Review } from "../planning/review.js";
import { itemCount, roughly, spanOf } from "../planning/words.js";

const TOTAL_DIGITS = 8;

/** What was read, with a total to check against the source. */
export interface SalesSummary {
  /** How many items. */
  items: number;
  /** The headings of the columns that tell them apart. */
  itemColumns: string[];
  /** The heading of the column that was read as demand. */
  column: string;
  /** How many periods the longest history has. */
  periods: number;
  /** Such as "month", or null without dates. */
  period: string | null;
  /** The start of the first period. */
  firstDate: string | null;
  /** The start of the last. */
  lastDate: string | null;
  /** Of all demand. */
  total: number;
}

export function summaryOf({ items, itemColumns, column, period }: Catalog): SalesSummary {
  let longest = items[0]?.history as History;
  let total = 0;
  for (const { history } of items) {
    if (history.values.length > longest.values.length) longest = history;
    for (const value of history.values) total += value ?? 0;
  }
  const [firstDate, lastDate] = [longest.dates?.[0] ?? null, longest.dates?.at(-1) ?? null];
  return {
    items: items.length,
    itemColumns,
    column,
    periods: longest.values.length,
    period,
    firstDate,
    lastDate,
    total,
  };
}

/** "48 months, 2022-01-01 to 2025-12-01" */
export function describeSpan({
  periods,
  period,
  firstDate,
  lastDate,
}: Pick<SalesSummary, "periods" | "period" | "firstDate" | "lastDate">): string {
  const span = /\d/.test(period ?? "") ? `${periods} periods of ${period}` : counted(periods, period ?? "period");
  return firstDate ? `${span}, ${firstDate} to ${lastDate}` : span;
}

export function describeSales(summary: SalesSummary): string {
  const { items, itemColumns, column, total } = summary;
  const by = itemColumns.length > 0 ? ` by ${itemColumns.map(describe).join(" and ")}` : "";
  const source = `${column ? describe(column) : "demand"}${items > 1 ? ` for ${itemCount(items)}${by}` : ""}`;
  return `Read ${source}: ${describeSpan(summary)}; total demand ${withCommas(Number(total.toPrecision(TOTAL_DIGITS)))}.`;
}

export function catalogDecision({ decisions, load }: Review, period: string | null): string {
  const { date = null, runs = 0, quantity = 0 } = load[0] ?? {};
  const failed = decisions.filter((each) => each.quantity === undefined).length;
  const decision = `Make ${roughly(runs)} of ${itemCount(decisions.length)} in ${spanOf(period, date)}, ${roughly(quantity)} units in all.`;
  return failed > 0 ? `${decision} ${itemCount(failed)} could not be scheduled.` : decision;
}
