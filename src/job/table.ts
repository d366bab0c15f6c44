import type { Cell } from "../files/csv.js";
import type { OutputTable } from "../files/output.js";

type Column = OutputTable["columns"][number];

/** A workbook and a page show each column's `heading`; CSV has its `key`, which is a field's name in JSON. */
export interface Table extends OutputTable {
  columns: (Column & { key: string })[];
  rows: Iterable<Cell[]>;
}

/** By key. A column holds numbers unless it says otherwise. */
export type Columns = Record<string, [heading: string, kind?: Column["kind"]]>;

export const ITEM: Columns = { item: ["Item", "text"] };
export const PERIOD: Columns = { period: ["Period"], date: ["Date", "date"] };

/** Its rows are made as they are read, and can be read any number of times. */
export function table(name: string, columns: Columns, rows: () => Iterable<Cell[]>): Table {
  return {
    name,
    columns: Object.entries(columns).map(([key, [heading, kind = "number"]]) => ({ key, heading, kind })),
    rows: { [Symbol.iterator]: () => rows()[Symbol.iterator]() },
  };
}

export function withKeys(given: Table): Table {
  return { ...given, columns: given.columns.map((column) => ({ ...column, heading: column.key })) };
}

/** By the items' codes. */
export type Descriptions = Readonly<Record<string, string>>;

export const descriptionOf = (descriptions: Descriptions, id: Cell) =>
  Object.hasOwn(descriptions, String(id)) ? descriptions[String(id)] : undefined;

/** For a workbook: each item's description beside its code, if the files have any. */
export function withDescriptions(given: Table, descriptions: Descriptions | undefined): Table {
  if (!descriptions || given.columns[0]?.key !== "item") return given;
  const columns = given.columns.toSpliced(1, 0, { key: "description", heading: "Description", kind: "text" });
  function* rows() {
    for (const row of given.rows) yield row.toSpliced(1, 0, descriptionOf(descriptions as Descriptions, row[0]));
  }
  return { ...given, columns, rows: { [Symbol.iterator]: rows } };
}
