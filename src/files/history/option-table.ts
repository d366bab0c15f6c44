// One row for each option of reading a file. Its schema, the command's flag and the page's box all come from here.
// It is plain data, as every run of the command loads it.
import { MAX_HISTORY } from "../../calendar/series.js";
import type { CatalogReadOptions } from "./options.js";

export interface ReadOption {
  /** A kind of value, a whole number in a range, or one of some choices, each with its words for the page. */
  takes:
    | "name"
    | "names"
    | "filter"
    | "separator"
    | "text"
    | "flag"
    | { least: number; most: number }
    | { choices: Record<string, string> };
  /** What the flag calls its value. */
  argument?: string;
  help: string;
  label: string;
}

export type ReadOptionName = keyof CatalogReadOptions;

const named = (label: string, help: string): ReadOption => ({ takes: "name", argument: "name", help, label });

export const READ_OPTIONS: Record<ReadOptionName, ReadOption> = {
  itemColumn: {
    takes: "names",
    argument: "name",
    help: "the column that names the item, or none; repeat it for item and site",
    label: "Column of items",
  },
  column: named("Column of demand", "the column of demand: its heading, or its number from 1"),
  where: {
    takes: "filter",
    argument: "heading=value",
    help: "keep only these rows; may be repeated",
    label: "Only rows with (heading=value)",
  },
  period: {
    takes: { choices: { day: "days", week: "weeks", month: "months", quarter: "quarters", year: "years" } },
    argument: "length",
    help: "sum the rows into periods",
    label: "Sum into",
  },
  gaps: {
    takes: { choices: { unknown: "unknown", zero: "no sales" } },
    argument: "meaning",
    help: "what a period with no value means",
    label: "A gap means",
  },
  repeats: {
    takes: { choices: { sum: "add up", mean: "average", last: "keep the last" } },
    argument: "rule",
    help: "for rows that share a date",
    label: "Repeated dates",
  },
  dateColumn: named("Column of dates", "the column of dates, or none to take the rows in order"),
  dateOrder: {
    takes: { choices: { dmy: "day first", mdy: "month first", ymd: "year first" } },
    argument: "order",
    help: "day or month first",
    label: "Dates",
  },
  decimal: {
    takes: { choices: { point: "point", comma: "comma" } },
    argument: "mark",
    help: "the decimal mark",
    label: "Decimal mark",
  },
  separator: {
    takes: "separator",
    argument: "character",
    help: "the character between columns, or tab",
    label: "Separator",
  },
  encoding: { takes: "text", argument: "name", help: "such as windows-1251 or shift_jis", label: "Encoding" },
  sheet: named("Sheet", "the sheet of a workbook: its name, or its number from 1"),
  dropLast: {
    takes: { least: 0, most: MAX_HISTORY },
    argument: "periods",
    help: "leave out periods at the end, such as an unfinished month",
    label: "Periods to leave out at the end",
  },
  yearStart: {
    takes: { least: 1, most: 12 },
    argument: "month",
    help: "the month, from 1, in which the file's years start",
    label: "First month of the year (1 to 12)",
  },
  signs: {
    takes: { choices: { keep: "keep signs", turn: "turn signs" } },
    argument: "rule",
    help: "for quantities that are negative",
    label: "Negative quantities",
  },
  countRows: { takes: "flag", help: "count each row as one unit", label: "Each row is one unit" },
  stockOutColumn: named("Column of stock-outs", "a column that marks stock-outs, or none"),
  inStockColumn: named("Column of periods in stock", "a column that marks the periods with stock"),
};

export const READ_ROWS = Object.entries(READ_OPTIONS) as [ReadOptionName, ReadOption][];
