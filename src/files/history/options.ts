import * as v from "valibot";
import { byLook, fields, finite, flag, isRecord, list, oneOf, text, wholeNumber } from "../../check/schemas.js";
import type { Warning } from "../../errors.js";
import { MAX_COLUMNS } from "./limits.js";
import { READ_ROWS, type ReadOption, type ReadOptionName } from "./option-table.js";

export interface ReadOptions {
  /** The column of demand: its heading, or its number from 1. Needed only if several hold numbers. */
  column?: string | number;
  /** Keeps the rows that have these values under these headings. */
  where?: Record<string, string | number>;
  /** The column of dates, or "none" to take the rows in order. */
  dateColumn?: string | number;
  /** The order of day, month and year in dates such as 01/02/03. */
  dateOrder?: "dmy" | "mdy" | "ymd";
  /** The decimal mark. */
  decimal?: "point" | "comma";
  /** One character, or "tab". */
  separator?: string;
  /** A label that TextDecoder knows, such as "shift_jis". */
  encoding?: string;
  /** The sheet of a workbook: its name, or its number from 1. */
  sheet?: string | number;
  /** Sums the rows into periods of this length. */
  period?: "day" | "week" | "month" | "quarter" | "year";
  /** What a period with no value means. */
  gaps?: "unknown" | "zero";
  /** What to do with rows that share a date. */
  repeats?: "sum" | "mean" | "last";
  /** Leaves out this many periods at the end, such as a month that is not over. */
  dropLast?: number;
  /** The month, from 1, in which a year starts, where year and month have separate columns. It is usually detected. */
  yearStart?: number;
  /** Whether to turn the sign of every quantity. By default they are turned if nearly all are negative. */
  signs?: "keep" | "turn";
  /** Counts each row as one unit, for a file with no quantities. */
  countRows?: boolean;
  /** A column that marks stock-outs, whose periods become unknown; "none" to look for no such column. */
  stockOutColumn?: string | number;
  /** The same, for a column that marks the periods with stock. */
  inStockColumn?: string | number;
}

export interface CatalogReadOptions extends ReadOptions {
  /** The column that names the item, or several such as item and site; "none" for one series. It is usually found. */
  itemColumn?: string | number | readonly (string | number)[];
}

/** What every step of reading one file shares. `warnings` gets what concerns the whole file. */
export interface Reading {
  options: CatalogReadOptions;
  isCatalog: boolean;
  warnings: Warning[];
}

const textOrNumber = (input: unknown) => (typeof input === "number" ? 1 : 0);
const columnKey = byLook([text(1000), wholeNumber(1, MAX_COLUMNS)], textOrNumber);
const isSeparator = (value: unknown) => typeof value === "string" && /^(tab|[^\r\n"\uFEFF])$/.test(value);

function schemaOf({ takes }: ReadOption): v.GenericSchema {
  if (typeof takes === "object")
    return "choices" in takes ? oneOf(Object.keys(takes.choices)) : wholeNumber(takes.least, takes.most);
  return {
    name: columnKey,
    names: byLook([columnKey, list(columnKey, 1, 10)], (input) => Number(Array.isArray(input))),
    filter: v.pipe(
      v.custom(isRecord, 'must be an object such as { "Product": "A" }'),
      v.record(v.string(), byLook([text(1000), finite], textOrNumber)),
    ),
    separator: v.custom<string>(isSeparator, 'must be one character, or "tab"'),
    text: text(40),
    flag,
  }[takes];
}

export const readEntries = Object.fromEntries(READ_ROWS.map(([name, row]) => [name, v.optional(schemaOf(row))])) as {
  [Name in ReadOptionName]: v.OptionalSchema<v.GenericSchema<NonNullable<CatalogReadOptions[Name]>>, undefined>;
};
const { itemColumn: _ofCatalog, ...ofOneSeries } = readEntries;
export const readSchema = fields(ofOneSeries);
export const catalogSchema = fields(readEntries);
