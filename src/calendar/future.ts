// The periods that follow a history.

import { evenSteps, MONTH_DAYS, months, weekdays } from "./calendar.js";
import { FISCAL_MONTH, weeksOfPeriods } from "./fiscal-months.js";
import { DAY, dayOfMonth, formatInstant, monthOf, parseIso, toDate, WEEK } from "./instants.js";
import { nameOfMinutes, nameOfMonths, parsePeriod } from "./periods.js";
import type { Series } from "./series.js";

type Dated = Pick<Series, "dates" | "period">;

/** Enough to span a weekend. */
const TELLING_DATES = 8;
const LAST_DAY = 31;
const YEAR_10000 = dayOfMonth(12 * 10_000);

/** The period's name. Where only dates were given, it is told from their last few steps. */
export function periodOf({ period, dates }: Dated): string | null {
  if (period !== null || dates === null) return period;
  const instants = dates.slice(-TELLING_DATES).map(parseIso);
  const steps = instants.slice(1).map((instant, k) => instant - (instants[k] as number));
  const [least, most] = [Math.min(...steps), Math.max(...steps)];
  if (!(least > 0 && least < Infinity)) return null;
  if (least === DAY && most === 3 * DAY) return "weekday";
  const isSameDay = dates.at(-1)?.slice(8) === dates.at(-2)?.slice(8);
  const isMonths = least >= 28 * DAY && most - least <= 3 * DAY && (most > least || isSameDay);
  if (isMonths) return nameOfMonths(Math.round(least / (MONTH_DAYS * DAY)));
  return least === most ? nameOfMinutes(least) : null;
}

/** The start of the period that lies k after the last, for k up to `count`. */
function startAfter(series: Dated, count: number): ((k: number) => number) | undefined {
  const last = parseIso(series.dates?.at(-1));
  const length = parsePeriod(periodOf(series));
  if (!length || !series.dates) return undefined;
  if (series.period === FISCAL_MONTH) {
    const starts = [last];
    for (const weeks of weeksOfPeriods(series, count)?.slice(series.dates.length - 1) ?? []) {
      starts.push((starts.at(-1) as number) + weeks * WEEK);
    }
    return (k) => starts[k] ?? Number.NaN;
  }
  if (length.isWeekday) return (k) => weekdays.startOf(weekdays.indexOf(last) + (k * length.minutes) / DAY);
  if (length.months === 0) return evenSteps(length.minutes, last).startOf;
  const isMonthEnd = toDate(last + DAY).getUTCDate() === 1;
  return months(length.months, monthOf(last), isMonthEnd ? LAST_DAY : toDate(last).getUTCDate()).startOf;
}

/** The starts of `count` coming periods after the first `skipped`; null without ISO dates and a known period. */
export function futureStarts(series: Dated, count: number, skipped = 0): number[] | null {
  const startOf = startAfter(series, skipped + count);
  if (!startOf || !(startOf(skipped + count) < YEAR_10000)) return null;
  return Array.from({ length: count }, (_, k) => startOf(skipped + k + 1));
}

/** The items of a catalogue all ask for the same few lists. */
const recentDates = new Map<string, readonly string[] | null>();
const MOST_RECENT_LISTS = 100;

/** The same, as ISO text. */
export function futureDates(series: Dated, count: number, skipped = 0): readonly string[] | null {
  const period = periodOf(series);
  const key = `${period} ${series.dates?.at(-1)} ${count} ${skipped}`;
  // Fiscal months depend on the earlier dates too.
  if (period === FISCAL_MONTH || !recentDates.has(key)) {
    if (recentDates.size >= MOST_RECENT_LISTS) recentDates.clear();
    const withTime = (parsePeriod(period)?.minutes ?? 0) % DAY !== 0;
    recentDates.set(key, futureStarts(series, count, skipped)?.map((start) => formatInstant(start, withTime)) ?? null);
  }
  return recentDates.get(key) ?? null;
}

/** Which of these periods holds an instant; -1 if it is before them all. */
export const periodAt = (starts: readonly number[], instant: number) =>
  starts.findLastIndex((start) => start <= instant);
