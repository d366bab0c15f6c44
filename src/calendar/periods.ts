// What the name of a period, such as "month" or "2 weeks", says about its length.
import { FISCAL_MONTH } from "./fiscal-months.js";
import { DAY, HOUR, WEEK } from "./instants.js";

export const YEAR_DAYS = 365.25;
const YEAR_WEEKDAYS = 261;
const LONGEST_CYCLE = 400;

interface Unit {
  perYear: number;
  /** Its length is a number of one or the other. */
  minutes?: number;
  months?: number;
}

const even = (minutes: number): Unit => ({ perYear: (YEAR_DAYS * DAY) / minutes, minutes });
const UNITS = new Map<string, Unit>([
  ["year", { perYear: 1, months: 12 }],
  ["quarter", { perYear: 4, months: 3 }],
  ["month", { perYear: 12, months: 1 }],
  ["week", even(WEEK)],
  ["day", even(DAY)],
  ["hour", even(HOUR)],
  ["minute", even(1)],
  ["weekday", { perYear: YEAR_WEEKDAYS, minutes: DAY }],
]);

/** Undefined for a name that is not known. A fiscal month counts as a month. */
export function parsePeriod(period: string | null) {
  const name = period === FISCAL_MONTH ? "month" : (period?.toLowerCase() ?? "");
  const [, times = "1", unitName = ""] = /^(?:([1-9]\d*) )?([a-z]+?)s?$/.exec(name) ?? [];
  const unit = UNITS.get(unitName);
  if (!unit) return undefined;
  const count = Number(times);
  const { perYear, minutes = 0, months = 0 } = unit;
  return {
    perYear: perYear / count,
    minutes: count * minutes,
    months: count * months,
    isWeekday: unitName === "weekday",
  };
}

const named = (count: number, unit: string) => (count === 1 ? unit : `${count} ${unit}s`);

export function nameOfMonths(count: number): string {
  if (count === 3) return "quarter";
  return count % 12 === 0 ? named(count / 12, "year") : named(count, "month");
}

/** In the longest unit that goes evenly into it. */
export function nameOfMinutes(length: number): string {
  const [name, { minutes = 1 }] = [...UNITS].find(([, { minutes }]) => minutes && length % minutes === 0) ?? [
    "minute",
    {},
  ];
  return named(length / minutes, name);
}

export const periodsPerYear = (period: string | null) => parsePeriod(period)?.perYear;

/** On average. Five weekdays make a week. */
export function daysPer(period: string | null): number | undefined {
  const { months = 0, minutes = 0, isWeekday } = parsePeriod(period) ?? {};
  if (months > 0) return (months * YEAR_DAYS) / 12;
  return minutes > 0 ? (minutes / DAY) * (isWeekday ? 7 / 5 : 1) : undefined;
}

/** The lengths of the day, week and year in periods, where they can hold a season. Undefined for an unknown period. */
export function cyclesOf(period: string | null): number[] | undefined {
  const perYear = periodsPerYear(period);
  if (perYear === undefined) return undefined;
  const perDay = perYear / YEAR_DAYS;
  const cycles = perYear === YEAR_WEEKDAYS ? [5, YEAR_WEEKDAYS] : [perDay, 7 * perDay, perYear];
  return cycles.filter((cycle) => cycle >= 2 && cycle <= LONGEST_CYCLE);
}

/** Where periods are long or unknown, a year counts as this many. */
export const SHORTEST_YEAR = 12;
