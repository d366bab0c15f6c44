// From flags to the library's options: figures given by date find their periods.

import { futureDates, periodAt } from "../../calendar/future.js";
import { formatInstant, parseIso } from "../../calendar/instants.js";
import type { History } from "../../calendar/series.js";
import { checkDefaults } from "../../catalog/check.js";
import { MAX_PERIODS } from "../../catalog/limits.js";
import { OPTION_ROWS, OPTIONS, type OptionName } from "../../catalog/options.js";
import type { ScheduleOptions } from "../../catalog/types.js";
import { fieldError } from "../../errors.js";
import type { Catalog } from "../../files/history/catalog.js";
import type { ByPeriod, ItemFlags } from "./flags.js";

const refuse = (name: OptionName, fault: string) => fieldError("invalid-value", name, fault);

function periodOfDate(name: OptionName, date: string, history: History): number {
  const starts = futureDates(history, MAX_PERIODS)?.map((start) => start.slice(0, 10));
  if (!starts) throw refuse(name, "has a date, but the history has none. List the figures in order, as 200,0,150.");
  const isMonth = date.length === "2026-03".length;
  const day = isMonth ? `${date}-01` : date;
  if (formatInstant(parseIso(day)) !== day) throw refuse(name, `has ${date}, which is not a date.`);
  const index = periodAt(starts.map(parseIso), parseIso(day));
  if (index < 0)
    throw refuse(name, `has ${date}, before the schedule starts on ${starts[0]}. Use that date or a later one.`);
  if (index === MAX_PERIODS - 1) throw refuse(name, `has ${date}, more than ${MAX_PERIODS - 1} periods ahead.`);
  if (isMonth && starts.filter((start) => start.startsWith(date)).length > 1) {
    throw refuse(name, `has ${date}, which holds several periods. Give the day too, as ${day}.`);
  }
  return index;
}

function figuresOf(name: OptionName, { listed, dated }: ByPeriod, history: History): number | (number | null)[] {
  const { byPeriod } = OPTIONS[name];
  const placed = new Map<number, number>();
  for (const [date, value] of dated) {
    const index = periodOfDate(name, date, history);
    // Orders add up, whether the plant placed them or its customers did.
    if (placed.has(index) && byPeriod !== "add" && name !== "firmDemand") {
      throw refuse(name, `has two figures for the period of ${date}.`);
    }
    placed.set(index, (placed.get(index) ?? 0) + value);
  }
  // Where the last figure holds from then on, a dated one must be followed by the usual one.
  const usual = byPeriod === "holds" ? (listed.findLast((value) => value !== null) ?? OPTIONS[name].default) : null;
  const length = Math.max(listed.length, ...[...placed.keys()].map((index) => index + (usual === null ? 1 : 2)));
  if (usual !== null && length === 1) return usual;
  return Array.from({ length }, (_, k) =>
    byPeriod === "add" ? (listed[k] ?? 0) + (placed.get(k) ?? 0) : (placed.get(k) ?? listed[k] ?? usual),
  );
}

/** Checked. The catalogue gives the calendar. */
export function scheduleOptions(flags: ItemFlags, { items }: Catalog): ScheduleOptions {
  const given: Record<string, unknown> = {};
  for (const [name, { byPeriod }] of OPTION_ROWS) {
    const value = flags[name];
    if (value === undefined) continue;
    given[name] = byPeriod && typeof value === "object" ? figuresOf(name, value, items[0]?.history as History) : value;
  }
  return checkDefaults(given);
}
