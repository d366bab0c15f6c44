// What a closing run of periods without demand says about an item.

import { periodOf } from "../calendar/future.js";
import { periodsPerYear, SHORTEST_YEAR } from "../calendar/periods.js";
import type { Series } from "../calendar/series.js";

/** The run may be a phase-out when chance would give one so long less often than this. */
const PHASE_OUT_CHANCE = 0.01;
/** The item has ended when chance is less than this, and the run is long and this many times any earlier one. */
const ENDED_CHANCE = 0.001;
const ENDED_RATIO = 2;

export interface Silence {
  /** The known periods in the run, or 0 if chance explains it. */
  periods: number;
  /** Whether no more demand is forecast. */
  hasEnded: boolean;
}

/** A quick test that spares most items the full one. */
export const mayHaveEnded = ({ values }: Series) => !values.subarray(-SHORTEST_YEAR / 2).some((value) => value > 0);

/** Of the periods from `start` on. */
export function silenceOf(series: Series, start: number): Silence {
  let [known, sales, run, longest] = [0, 0, 0, 0];
  for (let t = start; t < series.values.length; t++) {
    const value = series.values[t] as number;
    if (Number.isNaN(value)) continue;
    known++;
    if (value > 0) {
      if (sales++ > 0) longest = Math.max(longest, run);
      run = 0;
    } else run++;
  }
  // Hypergeometric: each period of the run in turn is one of the zeros that are left.
  let chance = 1;
  for (let k = 0; k < run; k++) chance *= (known - sales - k) / (known - k);
  if (run < 2 || chance >= PHASE_OUT_CHANCE) return { periods: 0, hasEnded: false };
  const perYear = periodsPerYear(periodOf(series));
  const year = Math.max(SHORTEST_YEAR, Math.floor(perYear ?? 0));
  // Half a year will do where a whole year before it shows that this is no off-season.
  const isLong = run >= year || (Boolean(perYear) && 2 * run >= year && known - run >= year);
  return { periods: run, hasEnded: chance < ENDED_CHANCE && isLong && run > ENDED_RATIO * longest };
}
