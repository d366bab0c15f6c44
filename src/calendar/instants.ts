// An instant is a count of minutes from 1970, as written: time zones are ignored.

export const MINUTE_MS = 60_000;
export const HOUR = 60;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;
/** The number that spreadsheets give to 1 January 1970. */
export const SERIAL_OF_1970 = 25_569;

export const toDate = (instant: number) => new Date(instant * MINUTE_MS);

/** From 0 for Monday, of a count of days from 1970, which began on a Thursday. */
export const weekdayOf = (day: number) => (((day + 3) % 7) + 7) % 7;

/** Counted from January of the year 0. */
export function monthOf(instant: number): number {
  const date = toDate(instant);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

/** That day of a month from `monthOf`, or the month's last if it is shorter. */
export function dayOfMonth(month: number, day = 1): number {
  const since1970 = month - 12 * 1970;
  return Math.min(Date.UTC(1970, since1970, day), Date.UTC(1970, since1970 + 1, 0)) / MINUTE_MS;
}

/** NaN unless the text is an ISO date, with or without its day and time. */
export function parseIso(date: string | undefined): number {
  const [, month, day = "-01", time = "T00:00"] = /^(\d{4}-\d\d)(-\d\d)?(T\d\d:\d\d)?/.exec(date ?? "") ?? [];
  return month ? Date.parse(`${month}${day}${time}Z`) / MINUTE_MS : Number.NaN;
}

/** Several times quicker than `toISOString`. */
export function formatInstant(instant: number, withTime = false): string {
  const date = toDate(instant);
  const two = (part: number) => (part < 10 ? `0${part}` : part);
  const day = `${String(date.getUTCFullYear()).padStart(4, "0")}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}`;
  return withTime ? [day, "T", two(date.getUTCHours()), ":", two(date.getUTCMinutes())].join("") : day;
}
