// Reads the sales file, and the tables by item.

import { existsSync } from "node:fs";
import { pick } from "../../collections.js";
import type { Catalog } from "../../files/history/catalog.js";
import { MAX_FILE_BYTES, TOO_LARGE_FIX } from "../../files/history/limits.js";
import { READ_ROWS } from "../../files/history/option-table.js";
import type { CatalogReadOptions } from "../../files/history/options.js";
import { type Inputs, joinTables, readSales } from "../../job/inputs.js";
import { inFlags } from "../../messages.js";
import { readBytes } from "../input.js";
import { warn } from "../terminal.js";
import type { FileFlags } from "./flags.js";

/** Prints the reader's warnings at once, since they may explain an error that follows. */
export async function readSalesFile(file: string, flags: CatalogReadOptions & { horizon?: unknown }): Promise<Catalog> {
  const bytes = await readBytes(file, MAX_FILE_BYTES, TOO_LARGE_FIX);
  const catalog = readSales(
    bytes,
    pick(flags, ...READ_ROWS.map(([name]) => name)),
    flags.horizon as number | undefined,
  );
  warn(catalog.warnings);
  return catalog;
}

async function readTable(name: string | undefined) {
  if (name === undefined) return undefined;
  // "book.xlsx#Items" is a sheet, unless a file has that very name.
  const [, path = name, sheet] = (!existsSync(name) && /^(.+\.xls[xm])#(.+)$/i.exec(name)) || [];
  return { file: await readBytes(path, MAX_FILE_BYTES), sheet };
}

export async function readTableFiles(catalog: Catalog, flags: FileFlags & CatalogReadOptions): Promise<Inputs> {
  const tables = {
    items: await readTable(flags.items),
    capacity: await readTable(flags.resources),
    orders: await readTable(flags.orders),
    expectedDemand: await readTable(flags.expectedDemandFile),
    firmDemand: await readTable(flags.firmDemandFile),
  };
  const inputs = joinTables(catalog, tables, flags, inFlags);
  warn(inputs.warnings.slice(catalog.warnings.length));
  return inputs;
}
