// From a planner's files to what a run takes.

import { checkCatalogSize, MAX_PERIODS } from "../catalog/limits.js";
import { OPTIONS } from "../catalog/options.js";
import type { CatalogOptions } from "../catalog/types.js";
import { counted, listed } from "../check/wording.js";
import { errorOf, refusalOf, type Warning, warning } from "../errors.js";
import { type Catalog, readCatalog } from "../files/history/catalog.js";
import type { FileContent } from "../files/history/open.js";
import type { CatalogReadOptions } from "../files/history/options.js";
import { joinCatalog } from "../files/items/join.js";
import { sourceOf } from "../files/items/side-table.js";
import type { CatalogTables, JoinedCatalog } from "../files/items/types.js";
import { type Audience, field, option, reword, say } from "../messages.js";
import { type SalesSummary, summaryOf } from "./summary.js";

/** Most exports leave out the periods without a sale, so that is said once and not for each item. */
function gapWarnings({ items }: Catalog): Warning[] {
  const code = "gaps-as-zero";
  const ids = items.flatMap(({ id, history }) => (history.warnings.some((each) => each.code === code) ? id : []));
  const message = say`Periods without a row count as zero demand, for ${counted(ids.length, "item")} (${listed(ids)}). If they are missing from the file, set ${option("gaps", "unknown")}.`;
  return ids.length > 0 ? [warning(code, message)] : [];
}

/** `horizon` is checked against the number of items here, before any other file is read. */
export function readSales(file: FileContent, options: CatalogReadOptions, horizon = OPTIONS.horizon.default): Catalog {
  const catalog = readCatalog(file, options);
  const { items, refused } = catalog;
  if (items.length > 1) catalog.warnings.push(...gapWarnings(catalog));
  if (items.length === 0 && refused[0]) throw errorOf(refusalOf(refused[0].error));
  // A horizon that is out of range has its own message later.
  checkCatalogSize(items.length, horizon <= MAX_PERIODS ? items.length * horizon : 0, "sales");
  return catalog;
}

/** Half of what sharing needs is not an error, but the schedule then respects no resource. */
function checkSharing(joined: JoinedCatalog): void {
  const isUsed = joined.items.some(({ uses, setupTimes }) => uses || setupTimes);
  if (isUsed === (joined.resources !== undefined)) return;
  const message = isUsed
    ? say`The items file gives the use of resources, which was ignored. Give their capacity with ${field("resources")}.`
    : say`No item uses a resource, so ${field("resources")} limits nothing. Give ${field("items")} a column named after each resource.`;
  joined.warnings.push(warning("unused-option", message));
  joined.items = joined.items.map(({ uses: _uses, setupTimes: _setupTimes, ...item }) => item);
}

/** All the files together. Its warnings are the sales' and then the other tables'. */
export interface Inputs extends JoinedCatalog {
  history: SalesSummary;
}

/** How dates, decimals and text are written in the sales holds for the other tables too, unless one says otherwise. */
export function joinTables(
  catalog: Catalog,
  tables: CatalogTables,
  options: CatalogReadOptions,
  audience: Audience,
): Inputs {
  const { dateOrder, decimal, encoding } = options;
  const sources = Object.entries(tables).flatMap(([name, given]) =>
    given === undefined ? [] : [[name, { dateOrder, decimal, encoding, ...sourceOf(given) }]],
  );
  const joined = joinCatalog(catalog, Object.fromEntries(sources));
  checkSharing(joined);
  return {
    ...joined,
    warnings: [...catalog.warnings, ...joined.warnings].map((each) => ({ ...each, message: reword(each, audience) })),
    history: summaryOf(catalog),
  };
}

/** The defaults of a run of these inputs. */
export const withResources = (defaults: CatalogOptions, { resources }: Partial<Inputs>): CatalogOptions =>
  resources ? { resources, ...defaults } : defaults;
