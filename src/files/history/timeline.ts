// From one item's rows, with gaps and repeats, to one value for each period of the file.

import { counted, listed } from "../../check/wording.js";
import { PlannerError, type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { STOCK_OUT } from "./amounts.js";
import type { ReadOptions } from "./options.js";
import { ambiguous } from "./refusals.js";
import type { Rule } from "./repeats.js";
import type { Span } from "./span.js";

/** What is the same for every item of a file. */
export interface Setting {
  span: Span;
  /** Of each row: its period among the file's own, its place in the span, and its demand. */
  indexOf(row: number): number;
  placeOf(row: number): number;
  amounts: Float64Array;
  /** Whether a row is an empty cell of a wide sheet, which says no more than a row that is absent. */
  isBlank(row: number): boolean;
  rule: Rule;
  gaps: ReadOptions["gaps"];
  dropLast: number;
  /** Whether other items show in which periods the file has data. */
  isShared: boolean;
  /** Whether the file's periods are days or shorter, and whether its rows are orders rather than totals. */
  isDaily: boolean;
  isLines: boolean;
  isByRow: boolean;
}

/** Consecutive periods from the span's place `start`; NaN where demand is unknown. */
interface Timeline {
  start: number;
  values: Float64Array;
}

/** An item without a row in more than this share of its periods has none where it sold nothing. */
const SPARSE = 0.1;

/** Each period's total, and how many of the file's own periods gave it a row. `rows` is sorted. */
function addUp(rows: Uint32Array, { span, indexOf, placeOf, amounts, isBlank, rule, gaps }: Setting) {
  const values = new Float64Array(span.sizes.length);
  const filled = new Uint32Array(values.length);
  let [first, last] = [Infinity, -1];
  for (let k = 0; k < rows.length; ) {
    const [index, place] = [indexOf(rows[k] as number), placeOf(rows[k] as number)];
    let [sum, latest, known, isPresent] = [0, 0, 0, false];
    do {
      const row = rows[k] as number;
      const amount = amounts[row] as number;
      if (Number.isNaN(amount)) isPresent ||= !isBlank(row);
      else {
        sum += amount;
        latest = amount;
        known++;
      }
    } while (++k < rows.length && indexOf(rows[k] as number) === index);
    if (place < 0 || !(known || isPresent)) continue;
    const value = rule === "sum" || sum === STOCK_OUT ? sum : rule === "last" ? latest : sum / known;
    const isZero = !known && gaps === "zero" && span.sizes[place] !== 1;
    values[place] = (values[place] as number) + (known ? value : isZero ? 0 : Number.NaN);
    filled[place] = (filled[place] as number) + 1;
    if (known) [first, last] = [Math.min(first, place), place];
  }
  return { values, filled, first, last };
}

function settleGaps({ start, values }: Timeline, { gaps, span }: Setting, warnings: Warning[]): void {
  const label = (at: number) => span.label(start + at);
  const [missing, outOfStock]: [number[], number[]] = [[], []];
  values.forEach((value, at) => {
    if (Number.isFinite(value)) return;
    (value === STOCK_OUT ? outOfStock : missing).push(at);
    values[at] = gaps === "zero" && value !== STOCK_OUT ? 0 : Number.NaN;
  });
  const some = (places: number[]) => listed(places.slice(0, 3).map(label), 3, places.length);
  if (outOfStock.length > 0) {
    const message = `Demand is unknown in ${counted(outOfStock.length, "period")} with a stock-out (${some(outOfStock)}).`;
    warnings.push({ code: "stock-outs", message });
  }
  if (missing.length === 0) return;
  const found = `There is no value for ${missing.length} of ${values.length} periods (${some(missing)})`;
  if (gaps === undefined && missing.length > values.length / 2) {
    const message = say`${found}. Check the first and last dates (${label(0)}, ${label(values.length - 1)}); then sum into longer periods with ${option("period", "month")}, or say what a gap means with ${option("gaps", "zero", "unknown")}.`;
    throw ambiguous("gaps", message);
  }
  const outcome =
    gaps === "zero"
      ? "; they count as zero."
      : say`; demand there counts as unknown. If nothing was sold, set ${option("gaps", "zero")}.`;
  warnings.push(warning("gaps", say`${found}${outcome}`));
}

export function arrange(rows: Uint32Array, setting: Setting, warnings: Warning[]): Timeline {
  const { span, gaps, isShared, isDaily, isLines } = setting;
  const { values, filled, first, last } = addUp(rows, setting);
  let [absent, zeros, pause, longestPause] = [0, 0, 0, 0];
  for (let place = first; place <= last; place++) {
    pause = filled[place] === 0 ? pause + 1 : 0;
    longestPause = Math.max(longestPause, pause);
    absent += Math.max((span.filled[place] as number) - (filled[place] as number), 0) / (span.sizes[place] as number);
    zeros += Number(pause === 0 && values[place] === 0);
  }
  const isSparse = isShared && absent > Math.max(SPARSE * (last - first + 1), zeros, 1);
  // An item that starts late was not on sale before, unless it is often as long without a row.
  const isFromStart = isLines || gaps === "zero" || !isShared || (isSparse && first <= 2 * longestPause);
  const start = isFromStart && !setting.isByRow ? 0 : first;
  const end = (setting.isByRow ? last + 1 : values.length) - setting.dropLast;
  if (!(start < end)) {
    const fix = setting.dropLast > 0 ? say` Lower ${option("dropLast")}.` : "";
    const message = say`The history has no value in any period that is kept.${fix}`;
    throw new PlannerError("too-little-data", "history", message);
  }

  let [zeroed, partlyZeroed] = [0, 0];
  for (let place = start; place < end; place++) {
    const [own, size, inFile] = [filled[place] as number, span.sizes[place] as number, span.filled[place] as number];
    if (own >= size && own > 0) continue;
    const isQuiet = inFile > 0 && isShared && (isSparse || place > last);
    const isZeroByDefault = isQuiet || (own > 0 ? isDaily : isLines && !isHole(span, place));
    const isZero = gaps ? gaps === "zero" && own > 0 : isZeroByDefault;
    if (!isZero) values[place] = values[place] === STOCK_OUT ? STOCK_OUT : Number.NaN;
    else if (own === 0) zeroed++;
    else partlyZeroed += size - own;
  }
  if (zeroed > 0) {
    const message = say`There is no row for ${zeroed} of ${end - start} periods, which count as zero demand. If they are missing from the file, set ${option("gaps", "unknown")}.`;
    warnings.push(warning("gaps-as-zero", message));
  } else if (partlyZeroed > 0 && !(isShared && isLines)) {
    const message = `The totals count ${partlyZeroed} of the file's periods, which have no value, as zero demand.`;
    warnings.push({ code: "gaps-as-zero", message });
  }
  const timeline = { start, values: values.subarray(start, end) };
  settleGaps(timeline, setting, warnings);
  return timeline;
}

/** In a file with rows on most days, a whole week or month without one is a hole in the export. */
function isHole({ sizes, filled }: Span, place: number): boolean {
  if (filled[place] !== 0 || sizes[place] === 1) return false;
  const isBusy = (at: number) => (filled[at] as number) > (sizes[at] as number) / 2;
  return isBusy(0) && isBusy(sizes.length - 1);
}
