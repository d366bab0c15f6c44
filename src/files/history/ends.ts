// A history's last periods weigh most in a forecast, and are the likeliest to be wrong.

import { counted, rounded } from "../../check/wording.js";
import { type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import type { Label } from "./repeats.js";

/** How unlikely a closing run of zeros must be. Zeros come in clusters, so an item that had some needs a longer run. */
const RARE = { first: 0.03, again: 0.002 };
const RECENT = 6;
const UNFINISHED = 0.75;
const CYCLES: Record<string, number> = { day: 7, week: 52, "4 weeks": 13, month: 12, "fiscal month": 12, quarter: 4 };

/** How many zeros close the series, if they are more than its earlier zeros make likely; otherwise 0. */
export function closingZeros(values: Float64Array): number {
  const first = values.findIndex((value) => value > 0);
  const end = values.findLastIndex((value) => value !== 0 && !Number.isNaN(value)) + 1;
  if (first < 0 || end === values.length) return 0;
  const countZeros = (some: Float64Array) => some.reduce((count, value) => count + Number(value === 0), 0);
  const earlier = countZeros(values.subarray(first, end));
  const share = (earlier + 0.5) / (end - first + 1);
  const rare = earlier > 0 ? RARE.again : RARE.first;
  const run = countZeros(values.subarray(end));
  let chance = 1;
  for (let k = 0; k < run && chance >= rare; k++) chance *= share;
  return chance < rare ? values.length - end : 0;
}

export function stoppedSelling(values: Float64Array, label: Label): Warning | undefined {
  const run = closingZeros(values);
  if (run === 0) return undefined;
  const message = `The item has stopped selling: it has no sales in the last ${counted(run, "period")}, from ${label(values.length - run)}, while the file goes on. They count as zero demand.`;
  return { code: "stopped-selling", message };
}

export function doubtfulEnd(values: Float64Array, period: string | null, label: Label): Warning[] {
  const run = closingZeros(values);
  if (run > 0) {
    const message = say`The history ends with ${counted(run, "period")} of zero, from ${label(values.length - run)}. It was assumed that demand stopped. If they are periods not yet reached, or a stock-out, leave them out with ${option("dropLast", String(run))}.`;
    return [warning("closing-zeros", message)];
  }
  const last = values.at(-1) as number;
  const recent = values.slice(-1 - RECENT, -1).filter((value) => !Number.isNaN(value));
  const least = Math.min(...recent);
  // A season may be this low every time, and a wild series at any time.
  const cycle = CYCLES[period ?? ""] ?? Infinity;
  const [then, before] = [values[values.length - 1 - cycle] as number, values[values.length - 2 - cycle] as number];
  const isSeasonal = last / (recent.at(-1) as number) > (UNFINISHED * then) / before && then < UNFINISHED * before;
  const isWild = Math.max(...recent) > 3 * least;
  if (recent.length < 3 || isSeasonal || isWild || !(last >= 0 && last < UNFINISHED * least)) return [];
  const message = say`The last period (${label(values.length - 1)}) has ${rounded(last, 6)}, far below those before it, and may be unfinished. It was taken as whole. To leave it out, set ${option("dropLast", "1")}.`;
  return [warning("unfinished-period", message)];
}
