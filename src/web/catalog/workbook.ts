// The workbook that the command writes, with the page's edits, packed a few rows at a time.

import type { Cell } from "../../files/csv.js";
import { FIRST_ROW, type PackedRows, packRows } from "../../files/xlsx/rows.js";
import { toWorkbook } from "../../files/xlsx/write.js";
import { forAllItems, givenNotes } from "../../job/notes.js";
import { headOf } from "../../job/plan.js";
import { withDescriptions } from "../../job/table.js";
import { scheduleTables } from "../../job/tables.js";
import { notesOf } from "../../job/workbook.js";
import type { Steps } from "../../steps.js";
import type { LivePlan } from "./plan.js";

const PACKED_ROWS = 200;

/** The workbook's sheets. Edits come first among the notes. */
export function sheetsOf({ inputs, defaults, edits, items, planned }: LivePlan) {
  const edited = [...edits].flatMap(([place, edit]) =>
    givenNotes(edit, () => `Changed on the page for ${items[place]?.id}`),
  );
  const notes = [...edited, ...notesOf(headOf(inputs, defaults, planned.review), forAllItems)];
  return scheduleTables(
    planned.review,
    notes,
    undefined,
    planned.items.map(({ result }) => result),
  );
}

export function* workbookSteps(plan: LivePlan): Steps<Uint8Array<ArrayBuffer>> {
  const sheets = Object.values(sheetsOf(plan)).map((table) => withDescriptions(table, plan.inputs.descriptions));
  const packed = [];
  for (const [done, { name, columns, rows }] of sheets.entries()) {
    const packs: PackedRows[] = [];
    const waiting: Cell[][] = [];
    const pack = () => packs.push(packRows(columns, waiting.splice(0), FIRST_ROW + packs.length * PACKED_ROWS));
    for (const row of rows) {
      if (waiting.push(row) < PACKED_ROWS) continue;
      pack();
      yield [done, sheets.length];
    }
    pack();
    packed.push({ name, columns, rows: packs });
  }
  return toWorkbook(packed);
}
