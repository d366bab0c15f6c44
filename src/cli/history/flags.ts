// The flags of every command that takes a history. Every run loads this file, so it imports nothing heavy.

import { type Command, InvalidArgumentError, Option } from "commander";
import { OPTIONS, type OptionName } from "../../catalog/options.js";
import type { CostOptions, FitOptions, ReadOptions } from "../../entries/history.js";
import { READ_ROWS, type ReadOption, type ReadOptionName } from "../../files/history/option-table.js";
import { flagOf } from "../../messages.js";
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

const gather = (text: string, earlier?: string | string[]) => (earlier === undefined ? text : [earlier, text].flat());

function readerOf({ takes }: ReadOption): Flag[2] {
  if (typeof takes === "object") return "choices" in takes ? Object.keys(takes.choices) : number;
  if (takes === "filter") return filter;
  return takes === "names" ? gather : undefined;
}

export const CATALOG_FLAGS = Object.fromEntries(
  READ_ROWS.map(([name, row]): [string, Flag] => [
    name,
    [flagOf(name) + (row.argument ? ` <${row.argument}>` : ""), row.help, readerOf(row)],
  ]),
) as Record<ReadOptionName, Flag>;

const { itemColumn: _ofCatalog, ...ofOneSeries } = CATALOG_FLAGS;
export const READ_FLAGS = ofOneSeries;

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

/** The continuous model takes these options of an item too, but as one figure and with defaults of its own. */
const shared = (name: OptionName, help = OPTIONS[name].help): Flag => [
  `${flagOf(name)} <${OPTIONS[name].unit}>`,
  help,
  number,
];

export const COST_FLAGS = {
  holdingCost: shared("holdingCost"),
  backlogCost: shared("backlogCost"),
  productionCost: shared("productionCost"),
  normalProduction: shared("normalProduction"),
  capacity: shared("capacity", "the most that a period can produce"),
  minProduction: shared("minProduction"),
  storage: shared("storage"),
  maxBacklog: shared("maxBacklog"),
  shortageCost: shared("shortageCost"),
  overflowCost: shared("overflowCost"),
  discount: shared("discount"),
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
