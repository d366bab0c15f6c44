// A catalogue in the terminal: totals, and the items that need a look.

import { describe, listed } from "../../check/wording.js";
import type { ForecastDigest } from "../../job/forecasts.js";
import { type Join, meaningOf, tableName } from "../../job/notes.js";
import { flagOf } from "../../messages.js";
import { EXCEPTION_TITLES, type Exception } from "../../planning/exceptions.js";
import { largestRuns, type Review, type SharedAssumption } from "../../planning/review.js";
import { itemCount, roughly } from "../../planning/words.js";
import { formatNumber, paragraphs, table } from "../table.js";

/** Rows of a list that the terminal shows. Files hold them all. */
const SHOWN = 15;

function firstRows(header: string[], rows: (string | number | null)[][], count = rows.length): string {
  const more = count > SHOWN ? `\nand ${formatNumber(count - SHOWN, 12)} more` : "";
  return table(header, rows.slice(0, SHOWN), 1) + more;
}

export function exceptionsText(exceptions: readonly Exception[]): string {
  if (exceptions.length === 0) return "There are no exceptions.";
  const counts = Object.entries(EXCEPTION_TITLES).flatMap(([kind, title]) => {
    const count = exceptions.filter((exception) => exception.kind === kind).length;
    return count > 0 ? [`${title} ${formatNumber(count, 12)}`] : [];
  });
  const rows = exceptions
    .slice(0, SHOWN)
    .map(({ id, kind, cost, message }) => [id, EXCEPTION_TITLES[kind], cost === null ? null : roughly(cost), message]);
  const list = firstRows(["item", "exception", "at stake", "detail"], rows, exceptions.length);
  return `Exceptions, dearest first (${counts.join(", ")}):\n${list}`;
}

export function runsText(review: Review): string | undefined {
  const runs = largestRuns(review);
  const rows = runs
    .slice(0, SHOWN)
    .map(({ id, quantity = 0, inventory = 0, expectedDemand = 0 }) => [
      id,
      ...[quantity, inventory, expectedDemand].map(roughly),
    ]);
  if (rows.length === 0) return undefined;
  return `To make now, largest first:\n${firstRows(["item", "make", "stock now", "demand"], rows, runs.length)}`;
}

export function loadText({ load }: Review): string {
  const rows = load.map(({ date, runs, quantity, expectedDemand, closingStock }, k) => [
    date ?? k + 1,
    runs,
    ...[quantity, expectedDemand, closingStock].map(roughly),
  ]);
  return `All items together:\n${firstRows(["period", "items made", "make", "demand", "closing stock"], rows)}`;
}

export function resourcesText({ resources = [] }: Review): string {
  return paragraphs(
    ...resources.map(({ name, periods }) => {
      const rows = periods.map(({ date, load, capacity, shadowPrice }, k) => [
        date ?? k + 1,
        ...[load, capacity].map(roughly),
        capacity > 0 ? `${Math.round((100 * load) / capacity)}%` : null,
        formatNumber(shadowPrice, 2),
      ]);
      return `Load on ${describe(name)}:\n${firstRows(["period", "load", "capacity", "used", "one more is worth"], rows)}`;
    }),
  );
}

export function sharedAssumptionsText(assumptions: readonly SharedAssumption[]): string | undefined {
  if (assumptions.length === 0) return undefined;
  const rows = assumptions.map(({ option, value, items, reason }) => [
    `  ${flagOf(option)} ${value === null ? "(by item)" : Number(value.toPrecision(6))}`,
    itemCount(items),
    reason,
  ]);
  return `Assumed, until you give your own as a flag or in --items:\n${table([], rows)}`;
}

/** How each heading was understood, and the items that are in one file and not in another. */
export function joinText({ headings, withoutData, withoutSales }: Join): string {
  const tables = [...new Set([...headings, ...withoutSales].map((each) => each.table))];
  const some = (ids: string[]) => listed(ids, 8);
  return paragraphs(
    ...tables.map((name) => {
      const rows = headings.filter((each) => each.table === name).map((each) => [`  ${each.heading}`, meaningOf(each)]);
      const unsold = withoutSales.flatMap(({ table, id }) => (table === name ? [id] : []));
      return [
        `Headings of the ${tableName(name)}:\n${table([], rows)}`,
        unsold.length > 0 && `In the ${tableName(name)} but without sales, so left out: ${some(unsold)}.`,
        name === "items" &&
          withoutData.length > 0 &&
          `Not in the items file, so on the defaults: ${some(withoutData)}.`,
      ]
        .filter(Boolean)
        .join("\n");
    }),
  );
}

export function forecastsText(digests: readonly ForecastDigest[], when: string, horizon: string, read: string): string {
  const made = digests.flatMap(({ id, mean, total = 0, patterns }) =>
    mean === undefined ? [] : [{ id, mean, total, patterns }],
  );
  const all = roughly(made.reduce((sum, { mean }) => sum + mean, 0));
  const rows = made
    .sort((a, b) => b.mean - a.mean)
    .slice(0, SHOWN)
    .map(({ id, mean, total, patterns }) => [id, roughly(mean), roughly(total), patterns.join(", ")]);
  const failedFirst = digests.toSorted((a, b) => Number(b.mean === undefined) - Number(a.mean === undefined));
  const warnings = failedFirst.flatMap(({ id, warnings }) => warnings.map((message) => [id, message]));
  return paragraphs(
    `Expect ${all} units of ${itemCount(made.length)} in ${when}.\n${read}`,
    rows.length > 0 &&
      `Largest first:\n${firstRows(["item", "expected", `over ${horizon}`, "shows"], rows, made.length)}`,
    warnings.length > 0 && firstRows(["item", "warning"], warnings),
  );
}
