import * as v from "valibot";
import type { CatalogItem } from "../../catalog/types.js";
import { parse } from "../../check/parse.js";
import { fields, isRecord } from "../../check/schemas.js";
import { describe } from "../../check/wording.js";
import { PlannerError, type Warning, warning } from "../../errors.js";
import { type Sentence, say, textOf } from "../../messages.js";
import type { Catalog } from "../history/catalog.js";
import { descriptionColumnOf, says, UNITS_SOLD, wordsOf } from "../history/headings.js";
import { codeOf } from "../history/labels.js";
import type { Column } from "../history/layout.js";
import { readEntries } from "../history/options.js";
import { invalidFile } from "../history/refusals.js";
import { cellAt, type Row } from "../history/table.js";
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
} from "./side-table.js";
import type { CatalogTables, JoinedCatalog, TableName } from "./types.js";
import { minutesIn, rateIn } from "./vocabulary.js";

export type { CatalogTables, HeadingUse, JoinedCatalog } from "./types.js";

/** What messages call each table, and the names of the sheet that is taken from a workbook with several. */
const TABLES: Record<TableName, [title: string, sheet: RegExp]> = {
  items: ["Items file", /item|product|sku|stock|inventory|master|artikel/i],
  orders: ["Open orders", /^(?!.*(firm|sales|customer)).*(order|receipt|supply)/i],
  expectedDemand: ["Expected demand", /forecast|expected|override/i],
  firmDemand: ["Firm demand", /firm|customer/i],
  capacity: ["Capacity table", /capacit|resource|lines/i],
};

const { itemColumn, sheet, column, dateColumn, dateOrder, decimal, separator, encoding } = readEntries;
const sourceSchema = fields({
  file: v.unknown(),
  itemColumn,
  sheet,
  column,
  dateColumn,
  dateOrder,
  decimal,
  separator,
  encoding,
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

function renamed(error: unknown, name: TableName): PlannerError {
  if (!(error instanceof PlannerError)) throw error;
  const path = error.path === "history" ? name : `${name}.${error.path}`;
  return new PlannerError(error.code, path, ofTable(error, name), { cause: error });
}

/** Reads item data and dated tables, and gives each item of a catalogue its own. A bad row refuses only its item. */
export function joinCatalog(catalog: Catalog, tables: CatalogTables = {}): JoinedCatalog {
  if (
    !isRecord(catalog) ||
    ![catalog.items, catalog.keys, catalog.refused, catalog.itemColumns].every(Array.isArray) ||
    catalog.keys.length !== catalog.items.length
  ) {
    throw new PlannerError(
      "invalid-value",
      "catalog",
      `catalog must be what readCatalog returned; got ${describe(catalog)}.`,
    );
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
  const context: Context = {
    period: catalog.period,
    days: future?.days,
    resources: [],
    minutes: undefined,
    hasOrders: tables.orders !== undefined,
  };

  type Uses = [column: Column | undefined, option: string, note?: string][];
  function read(name: TableName, work: (table: SideTable) => Uses): void {
    const given = tables[name];
    if (given === undefined) return;
    const source = parse(sourceSchema, sourceOf(given), name, name) as TableSource;
    const warnings: Warning[] = [];
    try {
      const table = openSideTable(source, TABLES[name][1], name !== "items", warnings);
      const uses = work(table);
      for (const each of table.layout.columns) {
        const [, option = null, note = ""] = uses.find(([used]) => used === each) ?? [];
        if (option !== null || each.headings.length > 0)
          joined.headings.push({ table: name, heading: each.name, option, note });
      }
    } catch (error) {
      throw renamed(error, name);
    }
    joined.warnings.push(...warnings.map((each) => warning(each.code, ofTable(each, name))));
  }

  function apply(name: TableName, table: SideTable, keys: Column[], optionsOf: (rows: Row[]) => object) {
    const { matched, unmatched } = matchRows(table, keys, catalog);
    for (const id of unmatched) joined.withoutSales.push({ table: name, id });
    for (const [place, { rows, isShared }] of matched) {
      try {
        const options = optionsOf(rows);
        if (isShared && (name !== "items" || "inventory" in options || "onOrder" in options)) {
          throw invalidFile(
            `Line ${rows[0]?.line} gives a quantity, but not for which ${describe(catalog.itemColumns[keys.length])}. Add that column.`,
          );
        }
        Object.assign(items[place] as CatalogItem, options);
      } catch (error) {
        if (!faults.has(place)) faults.set(place, renamed(error, name));
      }
    }
    return matched;
  }

  read("capacity", (table) => {
    const { resources, date, names, quantities, conversionOf } = readCapacity(table, future, context);
    joined.resources = resources;
    context.resources = Object.keys(resources);
    context.minutes = minutesIn(wordsOf(quantities[0]?.name ?? ""));
    return [
      [date, "date"],
      [names, "resource"],
      ...quantities.map((each): Uses[number] => [each, "capacity", conversionOf(each).note]),
    ];
  });
  read("items", (table) => {
    const columns = understand(table, context);
    const keys = findKeyColumns(
      table,
      catalog,
      columns.map((each) => each.column),
    );
    if (columns.length === 0)
      table.warnings.push({
        code: "headings-ignored",
        message: 'No heading was understood. Use ones such as "On hand" or "Lead time (days)".',
      });
    const matched = apply("items", table, keys, (rows) => itemOptions(rows, columns, table, context));
    joined.withoutData = catalog.items.filter((_, place) => !matched.has(place)).map(({ id }) => id);
    const isFree = (column: Column) => !keys.includes(column) && !columns.some((each) => each.column === column);
    const description = descriptionColumnOf(table.layout.columns.filter(isFree));
    for (const [place, { rows }] of matched) {
      const text = description && rows.map(({ cells }) => codeOf(cellAt(cells, description))).find(Boolean);
      if (text) descriptions.set(String(items[place]?.id), text);
    }
    const optionOf = (field: string) => (field === "holdingRate" || field === "unitCost" ? "holdingCost" : field);
    return [
      ...keys.map((key): Uses[number] => [key, "id"]),
      [description, "description"],
      ...columns.map(({ column, field, resource, note }): Uses[number] => [
        column,
        resource ? `${field}.${resource}` : optionOf(field),
        note,
      ]),
    ];
  });
  for (const name of ["orders", "expectedDemand", "firmDemand"] as const) {
    read(name, (table) => {
      if (table.rows.length === 0) return [];
      const date = findDateColumn(table);
      if (!date) throw invalidFile('The file has no column of dates. Head one "Date".');
      const keys = findKeyColumns(table, catalog, [
        date,
        ...table.layout.columns.filter((each) => (!table.isWide ? says(each, UNITS_SOLD) : each.name === "Value")),
      ]);
      const quantity = findQuantityColumn(table, [date, ...keys]);
      // A row does not say how long its rate would run.
      if (perPeriod(rateIn(quantity.name), quantity, context).scale !== 1) {
        throw invalidFile(
          `${describe(quantity.name)} is not per period (${context.period}). Give each row's whole quantity, under the heading "Quantity".`,
        );
      }
      const quantityOf = numberReader(table, quantity);
      const whenOf = periodReader(table, date, future);
      const byPeriod = new ByPeriod(whenOf, name === "orders");
      apply(name, table, keys, (rows) => {
        const sums = byPeriod.sum(rows, quantityOf);
        if (sums.length === 0) return {};
        if (name === "expectedDemand")
          warnIfSparse(
            table,
            rows.filter((row) => quantityOf(row) !== undefined),
            whenOf,
            future,
          );
        return name === "orders" ? { onOrder: sums.map((sum) => sum ?? 0) } : { [name]: sums };
      });
      byPeriod.warn(table);
      return [
        ...keys.map((key): Uses[number] => [key, "id"]),
        [date, "date"],
        [quantity, name === "orders" ? "onOrder" : name],
      ];
    });
  }
  for (const [place, error] of faults)
    joined.refused.push({ id: (items[place] as CatalogItem).id, error: error.toJSON() });
  if (descriptions.size > 0) joined.descriptions = Object.fromEntries(descriptions);
  return { ...joined, items: items.filter((_, place) => !faults.has(place)) };
}
