// The calendar that the dates of a file's rows suggest. They may have gaps and repeats.

import { type Calendar, evenSteps, MONTH_DAYS, months, weekdays } from "./calendar.js";
import { FISCAL_MONTH, nextLength } from "./fiscal-months.js";
import { periodAt } from "./future.js";
import { DAY, monthOf, toDate, weekdayOf } from "./instants.js";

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
  const length = (isThirteen ? 28 : MONTH_DAYS) * DAY;
  const startOf = (index: number) => {
    const nearest = Math.min(Math.max(index, 0), starts.length - 1);
    return (starts[nearest] as number) + (index - nearest) * 28 * DAY;
  };
  const indexOf = (instant: number) => periodAt(starts, instant);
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
