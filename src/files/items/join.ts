import * as v from "valibot";
import type { CatalogItem } from "../../catalog/types.js";
import { parse } from "../../check/parse.js";
import { fields, isRecord } from "../../check/schemas.js";
import { describe } from "../../check/wording.js";
import { pick } from "../../collections.js";
import { attempt, PlannerError, warning } from "../../errors.js";
import { type Sentence, say, textOf } from "../../messages.js";
import type { Catalog } from "../history/catalog.js";
import { descriptionColumnOf, says, UNITS_SOLD } from "../history/headings.js";
import { codeOf } from "../history/labels.js";
import type { Column } from "../history/layout.js";
import { readEntries } from "../history/options.js";
import { invalidFile } from "../history/refusals.js";
import { cellAt, type Row } from "../history/table.js";
import { VALUE_HEADING } from "../history/wide.js";
import { readCapacity } from "./capacity.js";
import { ByPeriod, findDateColumn, findQuantityColumn, futureOf, periodReader, warnIfSparse } from "./dated.js";
import { type Context, itemOptions, perPeriod, understand } from "./item-data.js";
import {
  findKeyColumns,
  matchRows,
  numberReader,
  openSideTable,
  type SideTable,
  sourceOf,
  type TableSource,
  type Use,
} from "./side-table.js";
import type { CatalogTables, JoinedCatalog, TableName } from "./types.js";
import { optionOf, rateIn } from "./vocabulary.js";

/** What messages call each table, and the names of the sheet that is taken from a workbook with several. */
const TABLES: Record<TableName, [title: string, sheet: RegExp]> = {
  items: ["Items file", /item|product|sku|stock|inventory|master|artikel/i],
  orders: ["Open orders", /^(?!.*(firm|sales|customer)).*(order|receipt|supply)/i],
  expectedDemand: ["Expected demand", /forecast|expected|override/i],
  firmDemand: ["Firm demand", /firm|customer/i],
  capacity: ["Capacity table", /capacit|resource|lines/i],
};
const DATED_TABLES = ["orders", "expectedDemand", "firmDemand"] as const;

const sourceSchema = fields({
  file: v.unknown(),
  ...pick(readEntries, "itemColumn", "sheet", "column", "dateColumn", "dateOrder", "decimal", "separator", "encoding"),
});
const tablesSchema = fields(Object.fromEntries(Object.keys(TABLES).map((name) => [name, v.optional(v.unknown())])));

/** The readers speak of the history and its options, and here they have read another table. */
function ofTable(worded: { message: string }, name: TableName): Sentence {
  const text = textOf(worded).map((part) => {
    if (typeof part === "string") return part;
    if (part.kind === "option") return { ...part, isOfTable: true };
    return part.kind === "file" || part.name === "history" ? "The file" : part;
  });
  return say`${TABLES[name][0]}: ${text}`;
}

function renamed(error: PlannerError, name: TableName): PlannerError {
  const path = error.path === "history" ? name : `${name}.${error.path}`;
  return new PlannerError(error.code, path, ofTable(error, name), { cause: error });
}

const asIds = (keys: Column[]) => keys.map((column) => ({ column, option: "id" }));

function isCatalog(catalog: Catalog): boolean {
  if (!isRecord(catalog)) return false;
  const { items, keys, refused, itemColumns } = catalog;
  return [items, keys, refused, itemColumns].every(Array.isArray) && keys.length === items.length;
}

/** Reads item data and dated tables, and gives each item of a catalogue its own. A bad row refuses only its item. */
export function joinCatalog(catalog: Catalog, tables: CatalogTables = {}): JoinedCatalog {
  if (!isCatalog(catalog)) {
    const message = `catalog must be what readCatalog returned; got ${describe(catalog)}.`;
    throw new PlannerError("invalid-value", "catalog", message);
  }
  parse(tablesSchema, tables, "tables");
  const items: CatalogItem[] = catalog.items.map((item) => ({ ...item }));
  const joined: JoinedCatalog = {
    items,
    refused: [...catalog.refused],
    headings: [],
    withoutData: [],
    withoutSales: [],
    warnings: [],
  };
  const descriptions = new Map(Object.entries(catalog.descriptions ?? {}));
  const faults = new Map<number, PlannerError>();
  const future = futureOf(catalog);
  const hasOrders = tables.orders !== undefined;
  const context: Context = { period: catalog.period, future, resources: [], minutes: undefined, hasOrders };

  function read(name: TableName, work: (table: SideTable) => Use[]): void {
    const given = tables[name];
    if (given === undefined) return;
    const source = parse(sourceSchema, sourceOf(given), name, name) as TableSource;
    const fault = attempt(() => {
      const table = openSideTable(source, TABLES[name][1], name !== "items");
      const uses = work(table);
      for (const column of table.layout.columns) {
        const { option = null, note = "" } = uses.find((use) => use.column === column) ?? {};
        if (option !== null || column.headings.length > 0)
          joined.headings.push({ table: name, heading: column.name, option, note });
      }
      joined.warnings.push(...table.warnings.map((each) => warning(each.code, ofTable(each, name))));
    });
    if (fault) throw renamed(fault, name);
  }

  function apply(name: TableName, table: SideTable, keys: Column[], optionsOf: (rows: Row[]) => object) {
    const { matched, unmatched } = matchRows(table, keys, catalog);
    for (const id of unmatched) joined.withoutSales.push({ table: name, id });
    for (const [place, { rows, isShared }] of matched) {
      const fault = attempt(() => {
        const options = optionsOf(rows);
        if (isShared && (name !== "items" || "inventory" in options || "onOrder" in options)) {
          throw invalidFile(
            `Line ${rows[0]?.line} gives a quantity, but not for which ${describe(catalog.itemColumns[keys.length])}. Add that column.`,
          );
        }
        Object.assign(items[place] as CatalogItem, options);
      });
      if (fault && !faults.has(place)) faults.set(place, renamed(fault, name));
    }
    return matched;
  }

  function joinCapacity(table: SideTable): Use[] {
    const { resources, minutes, uses } = readCapacity(table, context);
    joined.resources = resources;
    context.resources = Object.keys(resources);
    context.minutes = minutes;
    return uses;
  }

  function joinItems(table: SideTable): Use[] {
    const columns = understand(table, context);
    const understood = columns.map(({ column }) => column);
    const keys = findKeyColumns(table, catalog, understood);
    if (columns.length === 0) {
      const message = 'No heading was understood. Use ones such as "On hand" or "Lead time (days)".';
      table.warnings.push({ code: "headings-ignored", message });
    }
    const matched = apply("items", table, keys, (rows) => itemOptions(rows, columns, table, context));
    joined.withoutData = catalog.items.filter((_, place) => !matched.has(place)).map(({ id }) => id);
    const isFree = (column: Column) => !keys.includes(column) && !understood.includes(column);
    const description = descriptionColumnOf(table.layout.columns.filter(isFree));
    for (const [place, { rows }] of matched) {
      const text = description && rows.map(({ cells }) => codeOf(cellAt(cells, description))).find(Boolean);
      if (text) descriptions.set(String(items[place]?.id), text);
    }
    const uses = columns.map((each) => ({ ...each, option: optionOf(each) }));
    return [...asIds(keys), { column: description, option: "description" }, ...uses];
  }

  function joinDated(name: (typeof DATED_TABLES)[number], table: SideTable): Use[] {
    if (table.rows.length === 0) return [];
    const date = findDateColumn(table);
    if (!date) throw invalidFile('The file has no column of dates. Head one "Date".');
    const isQuantity = (column: Column) => (table.isWide ? column.name === VALUE_HEADING : says(column, UNITS_SOLD));
    const keys = findKeyColumns(table, catalog, [date, ...table.layout.columns.filter(isQuantity)]);
    const quantity = findQuantityColumn(table, [date, ...keys]);
    // A row does not say how long its rate would run.
    if (perPeriod(rateIn(quantity.name), quantity, context).scale !== 1) {
      throw invalidFile(
        `${describe(quantity.name)} is not per period (${context.period}). Give each row's whole quantity, under the heading "Quantity".`,
      );
    }
    const option = name === "orders" ? "onOrder" : name;
    const quantityOf = numberReader(table, quantity);
    const hasQuantity = (row: Row) => quantityOf(row) !== undefined;
    const whenOf = periodReader(table, date, future);
    const byPeriod = new ByPeriod(whenOf, name === "orders");
    apply(name, table, keys, (rows) => {
      const sums = byPeriod.sum(rows, quantityOf);
      if (sums.length === 0) return {};
      if (name === "expectedDemand") warnIfSparse(table, rows.filter(hasQuantity), whenOf, future);
      return { [option]: name === "orders" ? sums.map((sum) => sum ?? 0) : sums };
    });
    byPeriod.warn(table);
    return [...asIds(keys), { column: date, option: "date" }, { column: quantity, option }];
  }

  // The items file needs the resources' names and their unit of time.
  read("capacity", joinCapacity);
  read("items", joinItems);
  for (const name of DATED_TABLES) read(name, (table) => joinDated(name, table));
  for (const [place, error] of faults)
    joined.refused.push({ id: (items[place] as CatalogItem).id, error: error.toJSON() });
  if (faults.size > 0) joined.unplanned = catalog.items.filter((_, place) => faults.has(place));
  if (descriptions.size > 0) joined.descriptions = Object.fromEntries(descriptions);
  return { ...joined, items: items.filter((_, place) => !faults.has(place)) };
}
