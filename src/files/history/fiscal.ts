// Years that do not start in January, periods that are only numbered, and a 53rd week.

import { DAY, formatInstant, MINUTE_MS, monthOf, toDate, WEEK } from "../../calendar/instants.js";
import { listed } from "../../check/wording.js";
import { type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { instantOf, isYear, NUMBERED_PERIOD } from "./dates.js";
import type { Cell } from "./table.js";

const MONTHS = "January February March April May June July August September October November December".split(" ");

/** The first year that "2023", "FY23", "FY 2023" or "2023/24" names; otherwise 0. */
export function yearOf(cell: Cell): number {
  if (isYear(cell)) return Number(cell);
  const [, mark, first = "", second] =
    /^(fy ?'?)?((?:19|20)?\d\d)(?: ?[-/–] ?((?:19|20)?\d\d))?$/i.exec(String(cell)) ?? [];
  const isPair = second !== undefined && (Number(first) + 1) % 100 === Number(second) % 100;
  if (!(second === undefined ? mark : isPair)) return 0;
  return toDate(instantOf(Number(first), 1)).getUTCFullYear();
}

const PART = "(?<mark>p|per|period|q|w|wk|m) ?(?<number>\\d\\d?)";
const YEAR_FIRST = new RegExp(`^(?<year>.{4,12}?)[-/ _.]*${PART}$`, "i");
const YEAR_LAST = new RegExp(`^${PART}[-/ _.]+(?<year>.{4,12})$`, "i");
const SAP_YEAR_FIRST = /^(?<year>(?:19|20)\d\d)[./]?0(?<period>[01]\d)$/;
const SAP_YEAR_LAST = /^0(?<period>[01]\d)[./](?<year>(?:19|20)\d\d)$/;

/** "2023 P5" for SAP's "005.2023", and for "P05 FY23" and the like; "2023 Q1" for "FY23 Q1"; otherwise undefined. */
export function fiscalPeriodOf(cell: Cell): string | undefined {
  const text = String(cell);
  const sap = (SAP_YEAR_LAST.exec(text) ?? SAP_YEAR_FIRST.exec(text))?.groups;
  // Three digits keep SAP's special periods apart from a year of 13.
  if (sap) return `${sap.year} P0${sap.period}`;
  const { year = "", mark = "", number } = (YEAR_LAST.exec(text) ?? YEAR_FIRST.exec(text))?.groups ?? {};
  const isFiscal = yearOf(year) > 0 && (/^p/i.test(mark) || !isYear(year));
  return isFiscal ? `${yearOf(year)} ${mark[0]?.toUpperCase()}${Number(number)}` : undefined;
}

/** Without a heading to say otherwise, 2023005 and 2023.005 are just numbers. */
export const isPlainlyFiscal = (cell: Cell) =>
  !/^\d{4}\.?\d+$/.test(String(cell)) && fiscalPeriodOf(cell) !== undefined;

/**
 * Dates for labels such as "2023 P5". Their highest number tells how many a year has. `extras` gets the labels that
 * are added to another period.
 */
export function dateNumberedPeriods(times: Cell[], extras: Set<number>, warnings: Warning[]): Cell[] {
  const parts = times.map((time) => NUMBERED_PERIOD.exec(String(time))?.slice(1).map(Number) as [number, number]);
  if (!parts.every(Boolean)) return times;
  const highest = (at: 0 | 1) => parts.reduce((most, each) => Math.max(most, each[at]), 0);
  const [lastYear, count] = [highest(0), highest(1)];
  const warn = (how: string) =>
    warnings.push({ code: "fiscal-calendar", message: `The periods have numbers and no dates, so they were ${how}.` });
  if (count === 13 && !/P0\d\d/.test(String(times[0]))) {
    warn(`dated as 13 periods of 4 weeks a year, with period 1 of ${lastYear} starting on 1 January`);
    const start = instantOf(lastYear, 1);
    return parts.map(([year, period]) => formatInstant(start + 4 * WEEK * (13 * (year - lastYear) + period - 1)));
  }
  const isQuarterly = count === 4 && parts.some(([year]) => year < lastYear);
  const [mark, name] = count > 16 ? ["W", "weeks"] : isQuarterly ? ["Q", "quarters"] : ["M", "months"];
  const hasSpecial = mark === "M" && count > 12;
  warn(`dated as the ${name} of a year from January${hasSpecial ? "; special periods after 12 were added to 12" : ""}`);
  return parts.map(([year, period], k) => {
    if (hasSpecial && period > 12) extras.add(k);
    return `${year} ${mark}${hasSpecial ? Math.min(period, 12) : period}`;
  });
}

/** The month, from 1, at which the year must change for the months to follow one another as the file lists them. */
function detectYearStart(instants: Float64Array, ofOneItem: Float64Array): number {
  const year = (month: number) => Math.floor(month / 12);
  const byYear = (some: Float64Array) => [...new Set(some.map(monthOf))].sort((a, b) => year(a) - year(b));
  // An item that starts in May, listed before one that starts in January, makes a single year look fiscal.
  const [all, own] = [byYear(instants), byYear(ofOneItem)];
  const months = own.length >= 12 || year(all[0] as number) === year(all.at(-1) as number) ? own : all;
  const scores = MONTHS.map((_, start) => {
    const shifted = months.map((month) => month + (month % 12 < start ? 12 : 0));
    return shifted.filter((month, k) => Math.abs(month - (shifted[k - 1] as number)) === 1).length;
  });
  const best = Math.max(...scores);
  return best >= 0.6 * (months.length - 1) ? scores.indexOf(best) + 1 : 1;
}

/** Where year and month stand apart, January of the year "2023" that starts in April is January 2024. */
export function followFiscalYear(
  instants: Float64Array,
  ofOneItem: Float64Array,
  given: number | undefined,
  warnings: Warning[],
): void {
  const start = given ?? detectYearStart(instants, ofOneItem);
  if (start === 1) return;
  instants.forEach((instant, k) => {
    const date = toDate(instant);
    if (date.getUTCMonth() + 1 < start) instants[k] = date.setUTCFullYear(date.getUTCFullYear() + 1) / MINUTE_MS;
  });
  if (given !== undefined) return;
  const message = say`The file's years start in ${MONTHS[start - 1]}, and each was dated from the year that it names. For calendar years, set ${option("yearStart", "1")}.`;
  warnings.push(warning("fiscal-calendar", message));
}

/**
 * Only some ISO years have a week 53, but retail calendars and spreadsheets give one to others. A full one is a period
 * of its own; a few days' worth joins a neighbour. `totals` is the demand at each of `times`.
 */
export function placeWeek53(
  times: Cell[],
  instants: Float64Array,
  totals: Float64Array,
  extras: Set<number>,
  warnings: Warning[],
): void {
  const surplus = [...times.keys()].filter(
    (k) => /w[a-z]*\W*53\b/i.test(String(times[k])) && toDate((instants[k] as number) + 3 * DAY).getUTCMonth() === 0,
  );
  const outcomes = surplus
    .sort((a, b) => (instants[a] as number) - (instants[b] as number))
    .slice(0, 200)
    .map((week) => {
      const start = instants[week] as number;
      const totalAt = (instant: number) => totals[instants.findIndex((each, k) => each === instant && k !== week)];
      const before = Math.abs(totalAt(start - WEEK) ?? 0);
      const after = Math.abs(totalAt(start) ?? Infinity);
      const name = `week 53 of ${toDate(start - WEEK).getUTCFullYear()}`;
      if (Math.abs(totals[week] as number) + Math.min(after, before) < 1.6 * before) {
        extras.add(week);
        // A short week 1 is the rest of the same seven days.
        if (after < 0.75 * before) return `${name} is part of a week, and was joined to the part that follows`;
        instants[week] = start - WEEK;
        return `${name} is part of a week, and was added to week 52`;
      }
      instants.forEach((instant, k) => {
        if (instant < start || k === week) instants[k] = instant - WEEK;
      });
      return `${name} was kept as a week of its own, which moves the dates before it back by a week`;
    });
  if (outcomes.length === 0) return;
  warnings.push({ code: "week-53", message: `The file has weeks that the ISO calendar lacks: ${listed(outcomes)}.` });
}
