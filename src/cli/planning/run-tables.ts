// The tables of a simulation, for --csv.

import type { Run } from "../../continuous/simulate/types.js";
import type { Cell } from "../../files/csv.js";

const QUANTILES = ["p5", "p25", "p50", "p75", "p95", "p99"] as const;

/** A row for each number, named by its place in the JSON. */
function measures(value: unknown, name: string, good: number | null = null): Cell[][] {
  if (typeof value !== "object" || value === null) return [[name, good, value as Cell]];
  return Object.entries(value).flatMap(([key, item]) => measures(item, name ? `${name}.${key}` : key, good));
}

function summary({ paths, dt, horizon, steps, planValue, exitProbability, exitTime, ...run }: Run) {
  const { histogram: _, ...cost } = run.cost;
  return {
    header: ["measure", "good", "value"],
    rows: [
      ...measures({ paths, dt, horizon, steps, planValue, cost, exitProbability, ...(exitTime && { exitTime }) }, ""),
      ...run.service.flatMap(({ good, ...service }) => measures(service, "service", good)),
    ],
  };
}

function bands(run: Run) {
  return {
    header: ["good", "time", "mean", ...QUANTILES],
    rows: run.bands.flatMap((band) =>
      band.time.map((time, k) => [band.good, time, band.mean[k], ...QUANTILES.map((level) => band[level][k])]),
    ),
  };
}

function paths({ trajectories, watch, regimeNames }: Run) {
  return {
    header: ["path", "good", "time", "regime", "stock", "production"],
    rows: trajectories.flatMap(({ path, time, regime, inventory, production }) =>
      watch.flatMap((good, series) =>
        time.map((t, k) => [
          path,
          good,
          t,
          regimeNames[regime[k] as number],
          inventory[series]?.[k],
          production[series]?.[k],
        ]),
      ),
    ),
  };
}

export const RUN_TABLES = { summary, bands, paths };
