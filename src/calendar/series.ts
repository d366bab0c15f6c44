import { isNumberList, isRecord } from "../check/schemas.js";
import { describe } from "../check/wording.js";
import { PlannerError, type Warning } from "../errors.js";

/** Periods of a history. */
export const MAX_HISTORY = 5_000_000;
/** Demand up to this size can be squared and summed. */
export const MAX_DEMAND = 1e100;

/** Demand per period, oldest first, with no period left out. */
export interface History {
  /** Null where a period's demand is unknown. */
  values: (number | null)[];
  /** The ISO date on which each period starts, or null if the file has no dates. */
  dates: string[] | null;
  /** "hour", "day", "weekday", "week", "month", "quarter", "year", or a multiple such as "2 weeks". Null without dates. */
  period: string | null;
  /** The heading of the column that was read. */
  column: string;
  /** What was guessed or left out in reading it. */
  warnings: Warning[];
}

/** What `readHistory` returned, or just the values. */
export type HistoryInput = ArrayLike<number | null> | (Pick<History, "values"> & Partial<History>);

/** A checked history. */
export interface Series {
  /** NaN where demand is unknown. */
  values: Float64Array;
  dates: readonly string[] | null;
  period: string | null;
}

export function checkHistory(input: unknown): Series {
  const { values, dates = null, period = null } = isNumberList(input) || !isRecord(input) ? { values: input } : input;
  if (!isNumberList(values)) {
    const message = `history must be a list of numbers, or what readHistory returned; got ${describe(values)}.`;
    throw new PlannerError("invalid-value", "history", message);
  }
  if (values.length > MAX_HISTORY) {
    const message = `history has more than ${MAX_HISTORY} periods. Sum them into longer ones, or leave out the oldest.`;
    throw new PlannerError("too-large", "history", message);
  }
  const checked = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) {
    const value: unknown = values[k];
    if (value !== null && !(typeof value === "number" && Math.abs(value) <= MAX_DEMAND)) {
      const message = `values[${k}] must be a number up to ${MAX_DEMAND} in size, or null if it is unknown; got ${describe(value)}.`;
      throw new PlannerError("invalid-value", `values[${k}]`, message);
    }
    checked[k] = value ?? Number.NaN;
  }
  const isDates = (list: unknown): list is string[] =>
    Array.isArray(list) && list.length === values.length && list.every((date) => typeof date === "string");
  if (dates !== null && !isDates(dates)) {
    throw new PlannerError("invalid-value", "history.dates", "history.dates must be null, or one text per value.");
  }
  if (period !== null && (typeof period !== "string" || period.length > 40)) {
    throw new PlannerError("invalid-value", "history.period", 'history.period must be null, or a name like "month".');
  }
  return { values: checked, dates, period };
}

export const orNull = (value: number) => (Number.isNaN(value) ? null : value);

/** A period, for a sentence. */
export function periodLabel({ dates }: Series, index: number): string {
  return dates?.[index] ?? `period ${index + 1}`;
}

/** The first `periods` of a series. */
export function seriesUntil({ values, dates, period }: Series, periods: number): Series {
  return { values: values.subarray(0, periods), dates: dates?.slice(0, periods) ?? null, period };
}
