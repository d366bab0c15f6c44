// The sums behind a run. `readTally` mirrors `Tally.write` in assembly/simulate/tally.ts.
import type { Sketch } from "./sketch.js";
import type { Run, Trajectory } from "./types.js";

export const TALLY_VERSION = 1;
/** Per good: stock, backlog, capacity, demand and unmet demand summed over steps, then units lost and scrapped. */
export const SERVICE_SUMS = 7;

/** The mean, and the sum of squared deviations from it. */
export type Moments = [mean: number, squares: number];

export interface Sums {
  steps: number;
  /** In steps, over all paths. */
  time: number;
  /** Of the moments and the parts. */
  unit: number;
  estimate: Moments;
  plain: Moments;
  /** Production, holding, boundary and after the horizon. */
  parts: number[];
  service: number[];
  costs: Sketch;
  exitTimes: Sketch;
  /** The times of the bands in steps, and a sketch per time and watched good. */
  clocks: number[];
  bands: Sketch[];
}

export interface Tally extends Sums {
  formatVersion: typeof TALLY_VERSION;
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

function reader(doubles: Float64Array, pointer: number) {
  let at = pointer / 8;
  // Adding 0 turns -0, which JSON cannot carry, into 0.
  const next = () => (doubles[at++] as number) + 0;
  const list = (length = next()) => {
    const values: number[] = [];
    while (values.length < length) values.push(next());
    return values;
  };
  return { next, list };
}

export function readSums(doubles: Float64Array, pointer: number, watched: number): Sums {
  const { next, list } = reader(doubles, pointer);
  const sketch = (): Sketch => ({
    centre: next(),
    scale: next(),
    sum: next(),
    min: next(),
    max: next(),
    room: next(),
    shift: next(),
    first: next(),
    counts: list(),
  });
  const sums = {
    steps: next(),
    time: next(),
    unit: next(),
    estimate: list(2) as Moments,
    plain: list(2) as Moments,
    parts: list(4),
    service: list(),
    costs: sketch(),
    exitTimes: sketch(),
    clocks: list(),
  };
  return { ...sums, bands: Array.from({ length: sums.clocks.length * watched }, sketch) };
}

/** Mirrors assembly/simulate/recorder.ts. */
export function readTrajectory(doubles: Float64Array, pointer: number, path: number, heading: Heading): Trajectory {
  const { list } = reader(doubles, pointer);
  const [samples, cost, exited] = list(5) as [number, number, number];
  const rows = Array.from({ length: samples }, () => list(2 + 2 * heading.watch.length));
  const column = (index: number) => rows.map((row) => row[index] as number);
  return {
    path,
    cost,
    exited: exited === 1,
    time: column(0).map((clock) => timeAt(clock, heading)),
    regime: column(1),
    inventory: heading.watch.map((_, k) => column(2 + 2 * k)),
    production: heading.watch.map((_, k) => column(3 + 2 * k)),
  };
}

/** The last step ends at the horizon exactly, whatever the rounding. */
export function timeAt(clock: number, { dt, horizon }: Heading): number {
  return clock * dt > horizon * (1 - 1e-9) ? horizon : clock * dt;
}
