import { withCommas } from "../check/wording.js";
import type { Schedule } from "../schedule/types.js";

/** An amount for a sentence: whole from 10 on, with thousands marks, and two digits below that. */
export function roughly(value: number): string {
  if (Math.abs(value) < 10) return String(Number(value.toPrecision(2)));
  return withCommas(Math.round(value));
}

export const itemCount = (count: number) => `${roughly(count)} ${count === 1 ? "item" : "items"}`;

/** "the month starting 2026-01-01" */
export function spanOf(period: string | null, date: string | null | undefined, index = 0): string {
  if (!date) return index === 0 ? `the coming ${period ?? "period"}` : `period ${index + 1}`;
  return period === "day" || period === "weekday" ? `the day of ${date}` : `the ${period} starting ${date}`;
}

/** A period of a schedule: its date, or else its number. */
export function periodName({ periods }: Pick<Schedule, "periods">, index: number): string {
  return periods[index]?.date ?? `period ${index + 1}`;
}

export const POLICY_TITLES = {
  schedule: "this schedule",
  "moving-average": "moving average",
  "exponential-smoothing": "exponential smoothing",
};
