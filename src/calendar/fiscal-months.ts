// The 4-4-5 calendar and its kin, whose months are four or five whole weeks.
import { parseIso, WEEK } from "./instants.js";

export const FISCAL_MONTH = "fiscal month";

/** The length of the period after these. A 53rd week makes one period longer than the pattern, so the shorter counts. */
export function nextLength(weeks: readonly number[]): number {
  return Math.min(weeks.at(-3) ?? 4, weeks.at(-6) ?? Infinity);
}

/** The length in weeks of each period of a history and of `ahead` more; null unless they are fiscal months. */
export function weeksOfPeriods(
  { period, dates }: { period: string | null; dates: readonly string[] | null },
  ahead = 0,
): number[] | null {
  if (period !== FISCAL_MONTH || dates === null) return null;
  const weeks = dates.slice(1).map((date, k) => (parseIso(date) - parseIso(dates[k])) / WEEK);
  if (!weeks.every((length) => length >= 1)) return null;
  while (weeks.length < dates.length + ahead) weeks.push(nextLength(weeks));
  return weeks;
}
