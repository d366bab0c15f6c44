// The sums behind a run.
import type { Recording, Series, Sums } from "../../../build/simulation.js";
import type { Run, Trajectory } from "./types.js";

/** Every version has the same fields, but draws its own paths from a seed, so runs merge only within one. */
export const TALLY_VERSION = 2;

export interface Tally extends Sums {
  formatVersion: number;
  /** Tells one model from another. */
  model: number;
  /** The share by which the mean may differ from the plan's value, beyond its sampling error. */
  allowance: number;
  /** The good of each entry in `service`. */
  goods: number[];
}

/** What runs must share to be merged. */
export const SHARED_FIELDS = [
  "seed",
  "inventory",
  "regime",
  "regimeNames",
  "watch",
  "dt",
  "horizon",
  "varianceReduction",
  "planValue",
] as const;

export type Heading = Pick<Run, "paths" | "firstPath" | (typeof SHARED_FIELDS)[number]>;

export function trajectory({ cost, exited, series }: Recording, path: number, heading: Heading): Trajectory {
  const { clock, regime } = series[0] as Series;
  return {
    path,
    cost,
    exited,
    time: clock.map((steps) => timeAt(steps, heading)),
    regime,
    inventory: series.map(({ inventory }) => inventory),
    production: series.map(({ production }) => production),
  };
}

/** The last step ends at the horizon exactly, whatever the rounding. */
export function timeAt(clock: number, { dt, horizon }: Heading): number {
  return clock * dt > horizon * (1 - 1e-9) ? horizon : clock * dt;
}
