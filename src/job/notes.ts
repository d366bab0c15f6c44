// What was given, and how a catalogue's files were read, for the sheet of assumptions.

import type { ScheduleOptions } from "../catalog/types.js";
import type { Warning } from "../errors.js";
import type { Cell } from "../files/csv.js";
import type { JoinedCatalog } from "../files/items/types.js";
import { spelt } from "../messages.js";
import { describeSales, type SalesSummary } from "./summary.js";

/** Something that was read or given. */
export type Note = [subject: string, note: string, value?: Cell];

export type Join = Pick<JoinedCatalog, "headings" | "withoutData" | "withoutSales">;

export const tableName = (table: string) => `${spelt(table)} file`;

export function meaningOf({ option, note }: Join["headings"][number]): string {
  // After a dot comes the name of a line, which is the user's own text.
  const [name = "not used", ...line] = option?.split(".") ?? [];
  const meaning = spelt(name) + (line.length > 0 ? ` for ${line.join(".")}` : "");
  return [meaning, note].filter(Boolean).join(": ");
}

export function joinNotes({ headings, withoutData, withoutSales }: Join): Note[] {
  return [
    ...headings.map((each): Note => [tableName(each.table), `"${each.heading}": ${meaningOf(each)}`]),
    ...withoutData.map((id): Note => [id, "Has sales, but is not in the items file, so it takes the defaults."]),
    ...withoutSales.map(
      ({ table, id }): Note => [id, `Is in the ${tableName(table)}, but has no sales, so it is left out.`],
    ),
  ];
}

/** `how` says how each was given. */
export function givenNotes(options: ScheduleOptions, how: (name: string) => string): Note[] {
  return Object.entries(options).flatMap(([name, value]): Note[] => {
    if (typeof value === "number") return [[spelt(name), how(name), value === Infinity ? "no limit" : value]];
    if (!Array.isArray(value)) return [];
    const figures = value.map((each) => (each === Infinity ? "no limit" : each));
    return [[spelt(name), `${how(name)}, by period: ${figures.join(", ")}`]];
  });
}

export const forAllItems = () => "Given for all items";

export function salesNotes(history: SalesSummary, warnings: readonly Warning[]): Note[] {
  return [["sales file", describeSales(history)], ...warnings.map(({ message }): Note => ["warning", message])];
}
