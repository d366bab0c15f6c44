// The flags of schedule and forecast. Every run loads this file, so it imports nothing heavy.

import { InvalidArgumentError } from "commander";
import { defaultInWords, OPTION_ROWS, type Option, type OptionName } from "../../catalog/options.js";
import { flagOf } from "../../messages.js";
import { number } from "../flags.js";
import type { Flag } from "../history/flags.js";

/** Figures by period as they were typed: some in order from the coming period, and some by date. */
export interface ByPeriod {
  listed: (number | null)[];
  dated: [date: string, value: number][];
}

export type ItemFlags = Partial<Record<OptionName, number | ByPeriod>>;

/** "200,0,150", "2026-03=200" or both; a repeated flag adds to the earlier ones. */
function byPeriod(text: string, earlier?: ByPeriod): ByPeriod {
  if (/,0\d|(^|=)[1-9](,\d{3})+$/.test(text)) {
    throw new InvalidArgumentError("A comma separates periods. Write 1400 for one figure, or 1.0,400 for two.");
  }
  const { listed, dated } = structuredClone(earlier) ?? { listed: [], dated: [] };
  for (const entry of text.split(",")) {
    const [, date, value = ""] = /^\s*(\d{4}-\d\d(?:-\d\d)?)\s*=(.*)$/.exec(entry) ?? [];
    if (date) dated.push([date, number(value)]);
    else if (entry.includes("=")) throw new InvalidArgumentError("Write a date as 2026-03=200 or 2026-03-16=200.");
    else listed.push(entry.trim() === "" && text.includes(",") ? null : number(entry));
  }
  return { listed, dated };
}

/** "0.95" or "95%" */
export const share = (text: string) => (text.endsWith("%") ? number(`${number(text.slice(0, -1))}e-2`) : number(text));

/** The flags of the options that pass a test, from their table. */
export function itemFlags(test: (name: OptionName, row: Option) => boolean): Record<string, Flag> {
  const flags = OPTION_ROWS.filter(([name, row]) => test(name, row)).map(([name, row]) => {
    const flag = `${flagOf(name)} <${row.byPeriod ? "by period" : row.unit}>`;
    const read = row.unit === "share" ? share : number;
    return [name, [flag, `${row.help} (default: ${defaultInWords(row)})`, row.byPeriod ? byPeriod : read]];
  });
  return Object.fromEntries(flags);
}

export const FILE_FLAGS = {
  items: ["--items <file>", "a row for each item: stock, lead time, costs, service level, lots"],
  orders: ["--orders <file>", "open orders: item, date of arrival, quantity"],
  resources: ["--resources <file>", "lines that the items share: resource, capacity, and date if it varies"],
  expectedDemandFile: ["--expected-demand-file <file>", "your own forecasts: item, date, quantity"],
  firmDemandFile: ["--firm-demand-file <file>", "demand that is certain: item, date, quantity"],
} satisfies Record<string, Flag>;

export type FileFlags = Partial<Record<keyof typeof FILE_FLAGS, string>>;
