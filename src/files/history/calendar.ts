// Numbering the periods that a history's dates fall in.
import { DAY, formatInstant, instantOf, toDate, weekdayOf } from "./dates.js";
import { FISCAL_MONTH, nextLength } from "./fiscal-months.js";
import type { ReadOptions } from "./options.js";

export interface Calendar {
  period: string;
  /** Consecutive periods have consecutive numbers. */
  indexOf(instant: number): number;
  startOf(index: number): number;
  /** Roughly, in minutes. */
  length: number;
}

const named = (count: number, unit: string) => (count === 1 ? unit : `${count} ${unit}s`);

export function monthOf(instant: number): number {
  const date = toDate(instant);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

function months(count: number, first = 0): Calendar {
  const startOf = (index: number) => {
    const month = first + index * count;
    return instantOf(Math.floor(month / 12), (month % 12) + 1);
  };
  const period = count === 3 ? "quarter" : count % 12 === 0 ? named(count / 12, "year") : named(count, "month");
  return {
    period,
    indexOf: (instant) => Math.floor((monthOf(instant) - first) / count),
    startOf,
    length: count * 30.4 * DAY,
  };
}

/** `slack` lets a date come that much early, as a weekly report does before a holiday. */
function evenSteps(length: number, first = 0, slack = 0): Calendar {
  const units = [
    [7 * DAY, "week"],
    [DAY, "day"],
    [60, "hour"],
    [1, "minute"],
  ] as const;
  const [size, unit] = units.find(([minutes]) => length % minutes === 0) ?? units[3];
  return {
    period: named(length / size, unit),
    indexOf: (instant) => Math.floor((instant - first + slack) / length),
    startOf: (index) => first + index * length,
    length,
  };
}

const FIRST_MONDAY = 4 * DAY;

const weekdays: Calendar = {
  period: "weekday",
  indexOf: (instant) => 5 * Math.floor((instant - FIRST_MONDAY) / (7 * DAY)) + weekdayOf(Math.floor(instant / DAY)),
  startOf: (index) => FIRST_MONDAY + (index + 2 * Math.floor(index / 5)) * DAY,
  length: DAY,
};

export function calendarOf(period: NonNullable<ReadOptions["period"]>): Calendar {
  if (period === "day") return evenSteps(DAY);
  return period === "week" ? evenSteps(7 * DAY, FIRST_MONDAY) : months({ month: 1, quarter: 3, year: 12 }[period]);
}

export const dateOf = ({ startOf, length }: Calendar, index: number) => formatInstant(startOf(index), length < DAY);

/** The steps between the different values, smallest first. */
export function sortedSteps(values: Float64Array): Float64Array {
  const sorted = values.slice().sort();
  return sorted
    .map((value, k) => value - (sorted[k - 1] ?? value))
    .filter((step) => step > 0)
    .sort();
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));
const middle = (sorted: Float64Array) => sorted[(sorted.length - 1) >> 1] ?? 1;
const shareOf = (steps: Float64Array, test: (step: number) => boolean) => steps.filter(test).length / steps.length;

/** Periods of whole weeks, 4-4-5 or 13 of 4, with a 53rd week now and then. `days` are their starts, or their ends. */
function fiscalWeeks(days: Float64Array, areEnds: boolean): Calendar | undefined {
  const sorted = [...new Set(days)].sort((a, b) => a - b);
  const steps = sorted.slice(1).map((day, k) => (day - (sorted[k] as number)) / 7);
  if (steps.length < 3 || !steps.every((step) => Number.isInteger(step) && step >= 4 && step <= 10)) return undefined;
  // Eight weeks or more are two periods, one of them missing.
  const weeks: number[] = [];
  for (const step of steps) {
    const first = step < 8 ? step : Math.min(Math.max(nextLength(weeks), step - 5), step - 4);
    weeks.push(...(first < step ? [first, step - first] : [step]));
  }
  const long = weeks.filter((length) => length > 4).length;
  const isThirteen = long <= Math.ceil(weeks.length / 60) && weeks.length > 6;
  // Monthly dates such as each first Monday also step by four or five weeks, but not in a cycle of three.
  const breaks = weeks.filter((length, k) => k >= 3 && length !== weeks[k - 3]).length;
  const spread = sorted.map((day) => toDate(day * DAY).getUTCDate());
  const isMonthly = (breaks > 0 || weeks.length < 9) && Math.max(...spread) - Math.min(...spread) < 7;
  if (long === 0 || isMonthly || (!isThirteen && breaks > 2 * Math.ceil(weeks.length / 60))) return undefined;
  if (areEnds) weeks.unshift(isThirteen ? 4 : (weeks[2] as number));
  const starts = [((sorted[0] as number) - (areEnds ? 7 * (weeks[0] as number) - 1 : 0)) * DAY];
  for (const length of weeks) starts.push((starts.at(-1) as number) + 7 * length * DAY);
  const length = (isThirteen ? 28 : 30.4) * DAY;
  const startOf = (index: number) => {
    const nearest = Math.min(Math.max(index, 0), starts.length - 1);
    return (starts[nearest] as number) + (index - nearest) * 28 * DAY;
  };
  const indexOf = (instant: number) => starts.findLastIndex((start) => start <= instant);
  return { period: isThirteen ? "4 weeks" : FISCAL_MONTH, indexOf, startOf, length };
}

/** The periods that the spacing of the dates suggests. `areEnds` says that a heading calls them the periods' ends. */
export function detectCalendar(instants: Float64Array, areEnds = false): Calendar {
  const first = instants.reduce((least, instant) => Math.min(least, instant));
  const ticks = sortedSteps(instants);
  const tick = middle(ticks);
  if (tick <= DAY / 2 && shareOf(ticks, (step) => step === tick) > 0.9) return evenSteps(tick, first);

  const days = instants.map((instant) => Math.floor(instant / DAY));
  const start = Math.floor(first / DAY) * DAY;
  const steps = sortedSteps(days);
  const usual = middle(steps);
  const regular = shareOf(steps, (step) => step % usual === 0);
  const fiscal = usual >= 28 && usual <= 35 && steps.length < 2400 && fiscalWeeks(days, areEnds);
  if (fiscal) return fiscal;
  if (usual >= 25 && !(regular === 1 && usual % 7 === 0)) {
    const count = sortedSteps(instants.map(monthOf)).reduce(greatestDivisor, 0) || 1;
    // A quarter or a year that is dated by its last days began in an earlier month.
    const areLate = areEnds || instants.every((instant) => toDate(instant).getUTCDate() >= 25);
    return months(count, monthOf(first) - (areLate ? count - 1 : 0));
  }
  if (usual % 7 === 0 && regular >= 0.7) return evenSteps(usual * DAY, start, 3 * DAY);
  if (usual > 1 && regular === 1) return evenSteps(usual * DAY, start);
  return steps.length >= 8 && days.every((day) => weekdayOf(day) < 5) ? weekdays : evenSteps(DAY);
}
