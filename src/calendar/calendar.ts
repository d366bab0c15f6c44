// Ways to cut time into numbered periods.
import { DAY, dayOfMonth, formatInstant, monthOf, WEEK, weekdayOf } from "./instants.js";
import { nameOfMinutes, nameOfMonths } from "./periods.js";

export interface Calendar {
  period: string;
  /** Consecutive periods have consecutive numbers. */
  indexOf(instant: number): number;
  startOf(index: number): number;
  /** Roughly, in minutes. */
  length: number;
}

/** Roughly. */
export const MONTH_DAYS = 30.4;
const FIRST_MONDAY = 4 * DAY;

/** Period 0 starts in the month `first`, and each is dated by `day`. */
export function months(count: number, first = 0, day = 1): Calendar {
  return {
    period: nameOfMonths(count),
    indexOf: (instant) => Math.floor((monthOf(instant) - first) / count),
    startOf: (index) => dayOfMonth(first + index * count, day),
    length: count * MONTH_DAYS * DAY,
  };
}

/** `slack` lets a date come that much early, as a weekly report does before a holiday. */
export function evenSteps(length: number, first = 0, slack = 0): Calendar {
  return {
    period: nameOfMinutes(length),
    indexOf: (instant) => Math.floor((instant - first + slack) / length),
    startOf: (index) => first + index * length,
    length,
  };
}

/** A weekend counts with its Friday. */
export const weekdays: Calendar = {
  period: "weekday",
  indexOf: (instant) =>
    5 * Math.floor((instant - FIRST_MONDAY) / WEEK) + Math.min(weekdayOf(Math.floor(instant / DAY)), 4),
  startOf: (index) => FIRST_MONDAY + (index + 2 * Math.floor(index / 5)) * DAY,
  length: DAY,
};

export function calendarOf(period: "day" | "week" | "month" | "quarter" | "year"): Calendar {
  if (period === "day") return evenSteps(DAY);
  return period === "week" ? evenSteps(WEEK, FIRST_MONDAY) : months({ month: 1, quarter: 3, year: 12 }[period]);
}

export const dateOf = ({ startOf, length }: Calendar, index: number) => formatInstant(startOf(index), length < DAY);
