// The workbook that the command writes, with the page's edits, packed a few rows at a time.
import type { Steps } from "../../continuous/analysis/start.js";
import type { Cell } from "../../files/csv.js";
import { type PackedRows, packRows } from "../../files/xlsx/rows.js";
import { toWorkbook } from "../../files/xlsx/write.js";
import type { Note } from "../../report/catalog/notes.js";
import { scheduleByPeriod, scheduleTables } from "../../report/catalog/tables.js";
import { spelt } from "../../report/catalog/words.js";
import type { ScheduleOptions } from "../../schedule/types.js";
import type { CatalogPlan } from "./plan.js";

const PACKED_ROWS = 200;

export function givenNotes(options: ScheduleOptions, how: string): Note[] {
  return Object.entries(options).flatMap(([name, value]): Note[] => {
    if (Array.isArray(value))
      return [[spelt(name), `${how}, by period: ${value.map((each) => each ?? "–").join(", ")}`]];
    return value === undefined ? [] : [[spelt(name), how, value]];
  });
}

/** The workbook's sheets. Edits come first among the notes. */
export function sheetsOf({ edits, results, review }: CatalogPlan, notes: readonly Note[]) {
  const edited = [...edits].flatMap(([place, edit]) =>
    givenNotes(edit, `Changed on the page for ${results[place]?.id}`),
  );
  return scheduleTables(review, scheduleByPeriod({ items: [...results] }), [...edited, ...notes]);
}

export function* workbookSteps(plan: CatalogPlan, notes: readonly Note[]): Steps<Uint8Array<ArrayBuffer>> {
  const sheets = Object.values(sheetsOf(plan, notes));
  const packed = [];
  for (const [done, { name, columns, rows }] of sheets.entries()) {
    const packs: PackedRows[] = [];
    const waiting: Cell[][] = [];
    for (const row of rows) {
      if (waiting.push(row) < PACKED_ROWS) continue;
      packs.push(packRows(columns, waiting.splice(0)));
      yield [done, sheets.length];
    }
    packed.push({ name, columns, rows: waiting.length > 0 ? [...packs, packRows(columns, waiting)] : packs });
  }
  return toWorkbook(packed);
}
