import type { CatalogItem, RefusedItem } from "../../catalog/types.js";
import type { Warning } from "../../errors.js";
import type { FileContent } from "../history/open.js";
import type { TableSource } from "./side-table.js";

/** Each is a CSV, TSV or xlsx file, alone or with options for reading it. */
export interface CatalogTables {
  /** A row for each item, with its stock, lead time, costs, lot sizes and use of resources. */
  items?: FileContent | TableSource;
  /** Open orders: item, due date and quantity. */
  orders?: FileContent | TableSource;
  /** Your own forecast for chosen periods: item, date and quantity. */
  expectedDemand?: FileContent | TableSource;
  /** Demand that is certain: item, date and quantity. */
  firmDemand?: FileContent | TableSource;
  /** Shared resources: resource, capacity and, where it varies, date. */
  capacity?: FileContent | TableSource;
}

export type TableName = keyof CatalogTables;

/** How one column was understood. */
export interface HeadingUse {
  /** The table that has the heading. */
  table: TableName;
  /** As it was written. */
  heading: string;
  /** The option that it gives, such as "leadTime" or "uses.line"; "id", "description", "date" or "resource"; or null if it was ignored. */
  option: string | null;
  /** Any conversion, in words; otherwise empty. */
  note: string;
}

export interface JoinedCatalog {
  /** For `scheduleCatalog`, each with only the options that the tables gave it. */
  items: CatalogItem[];
  /** For the defaults of `scheduleCatalog`. Absent without a table of capacity. */
  resources?: Record<
    string,
    {
      /** Per period: one number, or a list from the coming period on. */
      capacity: number | number[];
    }
  >;
  /** The catalogue's refused items, and those with a bad row in any table. None of them is in `items`. */
  refused: RefusedItem[];
  /** The sales of those with a bad row, if any. They still teach the forecasts of the others. */
  unplanned?: CatalogItem[];
  /** By id, where a column of the items file, or else of the sales, describes the items. */
  descriptions?: Record<string, string>;
  /** How each heading was understood. */
  headings: HeadingUse[];
  /** Items that have sales but no row in the items file. They stay in `items`. */
  withoutData: string[];
  /** Items that a table names but the sales do not. */
  withoutSales: {
    /** The table that names it. */
    table: TableName;
    /** The item's code. */
    id: string;
  }[];
  /** What was guessed or left out in these tables. */
  warnings: Warning[];
}
