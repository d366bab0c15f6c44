import type { History } from "../../calendar/series.js";
import type { RefusedItem } from "../../catalog/types.js";
import { parse } from "../../check/parse.js";
import { describe, listed } from "../../check/wording.js";
import { PlannerError, type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import type { FileContent } from "./open.js";
import { type CatalogReadOptions, catalogSchema } from "./options.js";
import { readSeries } from "./read.js";
import { comparable } from "./table.js";

export interface Catalog {
  /**
   * In the file's order, ready for `scheduleCatalog`. All the histories end with the same period, and each has its own
   * warnings. A file with one series gives one item, named after its column.
   */
  items: {
    /** The item's code, as text. */
    id: string;
    /** Its demand. */
    history: History;
  }[];
  /** For each of `items`, its value in each of `itemColumns`. An id is these, joined by " / ". */
  keys: string[][];
  /** By id, where a column describes the items. */
  descriptions?: Record<string, string>;
  /** The items that could not be read, and why. */
  refused: RefusedItem[];
  /** The headings of the columns that tell items apart. */
  itemColumns: string[];
  /** The heading of the column that was read as demand. */
  column: string;
  /** As in a history. */
  period: string | null;
  /** What was guessed or left out in the file as a whole. */
  warnings: Warning[];
}

function warnOfTwins({ items, warnings }: Catalog): void {
  const seen = new Map<string, string>();
  const twins: string[] = [];
  for (const { id } of items) {
    const twin = seen.get(comparable(id));
    if (twin === undefined) seen.set(comparable(id), id);
    else twins.push(`${describe(twin)} and ${describe(id)}`);
  }
  const message = `Codes that are nearly alike were kept as different items: ${listed(twins)}. If they are one, correct them.`;
  if (twins.length > 0) warnings.push({ code: "similar-labels", message });
}

/** Reads every item of a CSV, TSV or xlsx file in one pass. A bad item is listed in `refused`, and the rest go on. */
export function readCatalog(file: FileContent, options: CatalogReadOptions = {}): Catalog {
  const checked = parse(catalogSchema, options, "options");
  const warnings: Warning[] = [];
  const reading = { options: checked, isCatalog: true, warnings };
  const { histories, items, keyNames, column, period, isLines } = readSeries(file, reading);
  const { keys, descriptions } = items;
  const [itemName, siteName] = keyNames;
  const isSiteGuessed = checked.itemColumn === undefined && siteName !== undefined;
  const hasOneSite = isSiteGuessed && keys.every((key) => key[1] === keys[0]?.[1]);
  if (isSiteGuessed && !hasOneSite) {
    const message = say`Each ${describe(itemName)} was kept apart by ${describe(siteName)}. To add the sites up, set ${option("repeats", "sum")}.`;
    warnings.push(warning("sites-apart", message));
  }
  if (isLines && checked.period === undefined && period !== "month") {
    const message = say`The file lists single orders, which were summed by ${period}. To plan in longer periods, set ${option("period", "week", "month")}.`;
    warnings.push(warning("period-guessed", message));
  }
  const itemColumns = hasOneSite ? keyNames.slice(0, 1) : keyNames;
  const catalog: Catalog = { items: [], keys: [], refused: [], itemColumns, column, period, warnings };
  const described: [string, string][] = [];
  histories.forEach((history, item) => {
    const key = (keys[item] as string[]).slice(0, itemColumns.length);
    const id = key.join(" / ") || column;
    if (descriptions[item]) described.push([id, descriptions[item]]);
    if (history instanceof PlannerError) catalog.refused.push({ id, error: history.toJSON() });
    else {
      catalog.items.push({ id, history });
      catalog.keys.push(key);
    }
  });
  if (described.length > 0) catalog.descriptions = Object.fromEntries(described);
  warnOfTwins(catalog);
  return catalog;
}
