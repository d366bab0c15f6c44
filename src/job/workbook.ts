// A plan as a workbook.

import { blocksOf } from "../catalog/blocks.js";
import { isRecord } from "../check/schemas.js";
import { describe } from "../check/wording.js";
import { groupBy } from "../collections.js";
import { PlannerError } from "../errors.js";
import { FIRST_ROW, type PackedRows, packRows, rowFor } from "../files/xlsx/rows.js";
import { toWorkbook } from "../files/xlsx/write.js";
import { flagOf } from "../messages.js";
import { decisionOf } from "../planning/review.js";
import { givenNotes, joinNotes, type Note, salesNotes } from "./notes.js";
import type { CatalogPlan, PlanHead } from "./plan.js";
import { type Descriptions, type Table, withDescriptions } from "./table.js";
import { scheduleByPeriod, scheduleTables } from "./tables.js";

const givenAsFlag = (name: string) => `Given as ${flagOf(name)}`;

export function notesOf(head: PlanHead, how = givenAsFlag): Note[] {
  return [...givenNotes(head.defaults ?? {}, how), ...salesNotes(head.history, head.warnings), ...joinNotes(head)];
}

/** The rows of a long table, a block of items at a time. `next` is the first row of its sheet that is free. */
export function packBlocks<Item>(
  items: readonly Item[],
  tableOf: (items: Item[]) => Table,
  next = FIRST_ROW,
): PackedRows[] {
  return blocksOf(items).map((block) => {
    const table = tableOf(block);
    const rows = [...table.rows];
    const pack = packRows(table.columns, rows, rowFor(next, rows.length));
    next = pack.firstRow + pack.count;
    return pack;
  });
}

/** `packs` are the rows of the table that is named `long`. */
export function workbookOf(
  tables: Record<string, Table>,
  descriptions: Descriptions | undefined,
  long: string,
  packs: PackedRows[],
): Uint8Array<ArrayBuffer> {
  return toWorkbook(
    Object.entries(tables).map(([name, table]) => {
      const sheet = withDescriptions(table, descriptions);
      return name === long ? { ...sheet, rows: packs } : sheet;
    }),
  );
}

const PLAN_LISTS = [
  "items",
  "exceptions",
  "load",
  "assumptions",
  "warnings",
  "headings",
  "withoutData",
  "withoutSales",
];

/** The bytes of the xlsx workbook that `schedule --out schedule.xlsx` writes, for what `planCatalog` returned. */
export function catalogWorkbook(plan: CatalogPlan): Uint8Array<ArrayBuffer> {
  const given: unknown = plan;
  if (!isRecord(given) || !isRecord(given.history) || !PLAN_LISTS.every((name) => Array.isArray(given[name]))) {
    throw new PlannerError("invalid-value", "plan", `plan must be what planCatalog returned; got ${describe(plan)}.`);
  }
  const { items, descriptions } = plan;
  const exceptions = groupBy(plan.exceptions, ({ id }) => id);
  const decisions = items.map((item) => decisionOf(item, exceptions.get(item.id) ?? []));
  const tables = scheduleTables({ ...plan, decisions }, notesOf(plan), plan.backtest);
  const packs = packBlocks(items, (block) => withDescriptions(scheduleByPeriod(block), descriptions));
  return workbookOf(tables, descriptions, "schedule", packs);
}
