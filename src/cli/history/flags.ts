// The flags of every command that takes a history. Every run loads this file, so it imports nothing heavy.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { CatalogReadOptions, CostOptions, FitOptions, ReadOptions } from "../../entries/history.js";
import { number } from "../flags.js";

export const HISTORY_HELP = "demand per period, as CSV, TSV or xlsx; - reads standard input";

export interface HistoryFlags extends ReadOptions, FitOptions, Omit<CostOptions, "base"> {
  base?: string;
}

/** The flag, its help, and how to read its value: with a function, or from a list of choices. */
export type Flag = [flag: string, help: string, read?: ((text: string, earlier: never) => unknown) | string[]];

function filter(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError('Write a heading and a value, like "Product=Pump 40".');
  const heading = text.slice(0, at);
  if (Object.hasOwn(earlier, heading)) throw new InvalidArgumentError("Give each heading one value.");
  return { ...earlier, [heading]: text.slice(at + 1) };
}

export const READ_FLAGS = {
  column: ["--column <name>", "the column of demand: its heading, or its number from 1"],
  where: ["--where <heading=value>", "keep only these rows; may be repeated", filter],
  period: ["--period <length>", "sum the rows into periods", ["day", "week", "month", "quarter", "year"]],
  gaps: ["--gaps <meaning>", "what a period with no value means", ["unknown", "zero"]],
  repeats: ["--repeats <rule>", "for rows that share a date", ["sum", "mean", "last"]],
  dateColumn: ["--date-column <name>", "the column of dates, or none to take the rows in order"],
  dateOrder: ["--date-order <order>", "day or month first", ["dmy", "mdy", "ymd"]],
  decimal: ["--decimal <mark>", "the decimal mark", ["point", "comma"]],
  separator: ["--separator <character>", "the character between columns, or tab"],
  encoding: ["--encoding <name>", "such as windows-1251 or shift_jis"],
  sheet: ["--sheet <name>", "the sheet of a workbook: its name, or its number from 1"],
  dropLast: ["--drop-last <periods>", "leave out periods at the end, such as an unfinished month", number],
  yearStart: ["--year-start <month>", "the month, from 1, in which the file's years start", number],
  signs: ["--signs <rule>", "for quantities that are negative", ["keep", "turn"]],
  countRows: ["--count-rows", "count each row as one unit"],
  stockOutColumn: ["--stock-out-column <name>", "a column that marks stock-outs, or none"],
  inStockColumn: ["--in-stock-column <name>", "a column that marks the periods with stock"],
} satisfies Record<keyof ReadOptions, Flag>;

const gather = (text: string, earlier?: string | string[]) => (earlier === undefined ? text : [earlier, text].flat());

export const CATALOG_FLAGS = {
  itemColumn: ["--item-column <name>", "the column that names the item, or none; repeat it for item and site", gather],
  ...READ_FLAGS,
} satisfies Record<keyof CatalogReadOptions, Flag>;

export const FIT_FLAGS = {
  regimes: ["--regimes <count>", "from 1 to 6 (default: chosen by BIC)", number],
  remove: ["--remove <pattern>", "take out trend or season first", ["none", "auto", "trend", "season", "both"]],
  seasonLength: ["--season-length <periods>", "periods in a seasonal cycle (default: from the dates)", number],
  variance: ["--variance <kind>", "one for each regime, or one for all", ["separate", "common"]],
  outliers: ["--outliers <rule>", "for values far beyond all others", ["ignore", "keep"]],
  starts: ["--starts <count>", "starting points for each number of regimes (default: 50)", number],
  seed: ["--seed <text>", "for the starting points"],
  maxIterations: ["--max-iterations <count>", "EM steps before giving up (default: 10000)", number],
} satisfies Record<keyof FitOptions, Flag>;

export const COST_FLAGS = {
  holdingCost: ["--holding-cost <cost>", "of keeping one unit in stock for a period", number],
  backlogCost: ["--backlog-cost <cost>", "of owing one unit for a period", number],
  productionCost: ["--production-cost <cost>", "times the squared gap from normal production, each period", number],
  normalProduction: ["--normal-production <units>", "the cheapest quantity per period", number],
  capacity: ["--capacity <units>", "the most that a period can produce", number],
  minProduction: ["--min-production <units>", "the least that a period can produce", number],
  storage: ["--storage <units>", "the most stock that fits", number],
  maxBacklog: ["--max-backlog <units>", "the most that customers wait for; 0 if they never wait", number],
  shortageCost: ["--shortage-cost <cost>", "per unit lost beyond that backlog", number],
  overflowCost: ["--overflow-cost <cost>", "per unit scrapped beyond storage", number],
  discount: ["--discount <rate>", "per period", number],
  base: ["--base <model>", "a model whose costs and limits fill in for flags left out"],
} satisfies Record<keyof CostOptions, Flag>;

export function safetyStockFlag(): Option {
  const help = "stock to hold on top of the plan's; 0 for none (default: auto, tuned on the past)";
  return new Option("--safety-stock <units>", help).argParser((text) => (text === "auto" ? text : number(text)));
}

export function addGroup(command: Command, heading: string, flags: Record<string, Flag>): void {
  command.optionsGroup(heading);
  for (const [flag, help, read] of Object.values(flags)) {
    const option = new Option(flag, help);
    if (Array.isArray(read)) option.choices(read);
    else if (read) option.argParser(read as (text: string, earlier: unknown) => unknown);
    command.addOption(option);
  }
}

export function addHistoryFlags(command: Command): Command {
  addGroup(command, "Costs (any left out is assumed, and listed):", COST_FLAGS);
  addGroup(command, "Reading the history:", READ_FLAGS);
  addGroup(command, "Fitting:", FIT_FLAGS);
  return command.optionsGroup("Options:");
}
