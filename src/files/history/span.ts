// The periods that the file covers, which all its items share.

import { type Calendar, calendarOf, dateOf } from "../../calendar/calendar.js";
import { sortedSteps } from "../../calendar/detect.js";
import { FISCAL_MONTH } from "../../calendar/fiscal-months.js";
import { DAY } from "../../calendar/instants.js";
import { MAX_HISTORY } from "../../calendar/series.js";
import { counted } from "../../check/wording.js";
import { PlannerError, type Warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import type { Indexes } from "./indexes.js";
import type { Reading } from "./options.js";
import { tooLarge } from "./refusals.js";

const OUTSIDE = -1;
/** A date so far from all the others that it is surely a slip. */
export const STRAY = -2;

export interface Span {
  /** For each of the file's times: its period, counted from the span's first, or `OUTSIDE` or `STRAY`. */
  places: Int32Array;
  /** For each period: how many of the file's own periods it holds, and how many of those have a row. */
  sizes: Uint32Array;
  filled: Uint32Array;
  period: string | null;
  label(place: number): string;
}

/** Without one or two periods at either end that lie farther from the rest than the rest is long. */
function withoutStrays(sorted: Float64Array): Float64Array {
  const at = (k: number) => sorted.at(k) as number;
  for (const count of sorted.length >= 8 ? [1, 2] : []) {
    if (at(-count) - at(-count - 1) > at(-count - 1) - at(0)) return withoutStrays(sorted.subarray(0, -count));
    if (at(count) - at(count - 1) > at(-1) - at(count)) return withoutStrays(sorted.subarray(count));
  }
  return sorted;
}

/** The longer periods that the file covers whole. `present` lists its own periods that have a row. */
function wholePeriods(
  present: Float64Array,
  bucket: (index: number) => number,
  from: Calendar,
  to: Calendar,
  warnings: Warning[],
): [number, number] {
  const [first, last] = [present[0] as number, present.at(-1) as number];
  const steps = sortedSteps(present);
  // Orders need not come every day, so a period may be whole although its last order comes early.
  const pause = steps[Math.floor(0.95 * (steps.length - 1))] ?? 1;
  const start = Math.max(bucket(first - pause) + 1, bucket(first));
  const end = Math.min(bucket(last + pause) - 1, bucket(last));
  if (!(start <= end)) {
    const message = say`The history covers no whole ${to.period}. Shorten ${option("period")}.`;
    throw new PlannerError("too-little-data", "period", message);
  }
  const partial = [...new Set([bucket(first), bucket(last)])].filter((index) => index < start || index > end);
  if (partial.length > 0) {
    const message = `Left out the ${to.period} from ${partial.map((index) => dateOf(to, index)).join(" and the one from ")}, which the history covers only in part.`;
    warnings.push({ code: "partial-periods", message });
  }
  if (from.length > DAY && from.length % DAY === 0 && to.length % from.length !== 0) {
    const message = `A ${to.period} does not hold a whole number of the file's periods (${from.period}), so the totals are uneven.`;
    warnings.push({ code: "uneven-periods", message });
  }
  return [start, end];
}

export function findSpan(numbering: Indexes, isActive: boolean[], isShared: boolean, reading: Reading): Span {
  const { indexes, calendar, label } = numbering;
  const { options, warnings } = reading;
  const distinct = (some: Float64Array) =>
    some
      .map(Math.floor)
      .sort()
      .filter((index, k, all) => index !== all[k - 1] && !Number.isNaN(index));
  const all = distinct(indexes);
  const valued = distinct(indexes.filter((_, time) => isActive[time]));
  const active = isShared ? withoutStrays(valued) : valued;
  const [first, last] = [active[0] as number, active.at(-1) as number];
  if (!(last - first < MAX_HISTORY)) {
    const message = `From ${label(first)} to ${label(last)} is more than ${MAX_HISTORY} periods. Check the first and last dates.`;
    throw tooLarge(message);
  }
  const before = (valued[0] as number) - (all[0] as number);
  const after = (all.at(-1) as number) - (valued.at(-1) as number);
  const ends: string[] = [];
  if (before > 0) ends.push(`the first ${counted(before, "period")}`);
  if (after > 0) ends.push(`the last ${counted(after, "period")}`);
  if (ends.length > 0)
    warnings.push({ code: "empty-ends", message: `Left out ${ends.join(" and ")}, which had no value.` });

  const wanted = options.period && calendarOf(options.period);
  const isFiscal = calendar?.period === FISCAL_MONTH;
  const isCoarser = calendar && wanted && wanted.period !== (isFiscal ? "month" : calendar.period);
  // A fiscal month belongs where its middle falls.
  const bucket = (index: number) =>
    isCoarser ? wanted.indexOf(calendar.startOf(index) + (isFiscal ? 14 * DAY : 0)) : index;
  const present = all.filter((index) => index >= first && index <= last);
  const [start, end] = isCoarser ? wholePeriods(present, bucket, calendar, wanted, warnings) : [first, last];
  const placeOf = (index: number) => {
    const place = index >= first && index <= last ? bucket(index) : Number.NaN;
    return place >= start && place <= end ? place - start : OUTSIDE;
  };
  const tally = (counts: Uint32Array, index: number) => {
    const place = placeOf(index);
    if (place >= 0) counts[place] = (counts[place] as number) + 1;
  };
  const [sizes, filled] = [new Uint32Array(end - start + 1), new Uint32Array(end - start + 1)];
  for (let index = first; index <= last; index++) tally(sizes, index);
  for (const index of present) tally(filled, index);
  const places = Int32Array.from(indexes, (index, time) =>
    isActive[time] && (index < first || index >= last + 1) ? STRAY : placeOf(Math.floor(index)),
  );
  return {
    places,
    sizes,
    filled,
    period: (isCoarser ? wanted : calendar)?.period ?? null,
    label: (place) => (isCoarser ? dateOf(wanted, start + place) : label(start + place)),
  };
}
