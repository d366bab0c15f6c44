// The long table of a catalogue is encoded partition by partition, where it is computed.

import { blocksOf } from "../../catalog/blocks.js";
import { isSound } from "../../catalog/plant.js";
import { csvLines } from "../../files/csv.js";
import { FIRST_ROW, type PackedRows, rowFor } from "../../files/xlsx/rows.js";
import { type Descriptions, descriptionOf, type Table, withDescriptions } from "../../job/table.js";
import { packBlocks } from "../../job/workbook.js";
import type { Partition } from "../../planning/run.js";

export type Encoded = PackedRows | string;

export interface Encoding {
  /** "none" if the long table is not wanted. */
  format: "xlsx" | "csv" | "json" | "none";
  /** For a workbook: those of the partition's items, and the row at which they are expected to start. */
  descriptions: Descriptions | undefined;
  firstRow: number;
}

/** Gives each partition its encoding. Its sound items have `horizon` rows each. */
export function withEncodings(
  partitions: Partition[],
  format: Encoding["format"],
  horizon: number,
  all?: Descriptions,
) {
  let next = FIRST_ROW;
  return partitions.map((partition) => {
    const { entries } = partition;
    const count = horizon * entries.filter(isSound).length;
    const firstRow = rowFor(next, count);
    next = firstRow + count;
    const descriptions = all && Object.fromEntries(entries.map(({ id }) => [id, descriptionOf(all, id) ?? ""]));
    return { ...partition, encoding: { format, descriptions, firstRow } };
  });
}

/** JSON has a line for each item; the others have the table's rows, without their heading. */
export function encode<Item>(
  { format, descriptions, firstRow }: Encoding,
  items: Item[],
  tableOf: (items: Item[]) => Table,
): Encoded[] {
  if (format === "xlsx") return packBlocks(items, (block) => withDescriptions(tableOf(block), descriptions), firstRow);
  if (format === "none") return [];
  return blocksOf(items).map((block) => {
    if (format === "json") return block.map((item) => `    ${JSON.stringify(item)}`).join(",\n");
    const rows = [...tableOf(block).rows];
    return rows.length > 0 ? csvLines(rows) : "";
  });
}
