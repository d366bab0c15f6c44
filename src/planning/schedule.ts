// The run as the library's plain schedules.

import type { HistoryInput } from "../calendar/series.js";
import { checkItem, checkOptions } from "../catalog/check.js";
import { isRefused, presentRefused } from "../catalog/plant.js";
import type { CatalogItem, CatalogOptions, ScheduleOptions } from "../catalog/types.js";
import { checkDemand, modelOf } from "../demand/predictive.js";
import { present, solveItem } from "../schedule/item.js";
import type { CatalogSchedule, Schedule } from "../schedule/types.js";
import { finish } from "../steps.js";
import { prepare, solve, split } from "./run.js";

/** What to make in the coming period, and the outlook for the periods after it. */
export function schedule(history: HistoryInput, options: ScheduleOptions = {}): Schedule {
  const series = checkDemand(history);
  const item = checkItem(checkOptions(options));
  return present(solveItem({ id: 0, item, model: modelOf(series) }));
}

/**
 * Schedules many items, which share what their histories show about the season, and the capacity of any `resources`.
 * A bad item spoils no other.
 */
export function scheduleCatalog(items: readonly CatalogItem[], defaults: CatalogOptions = {}): CatalogSchedule {
  const result: CatalogSchedule = { items: [] };
  for (const partition of split(finish(prepare({ items }, defaults)))) {
    const { entries, loads } = finish(solve(partition));
    for (const entry of entries)
      result.items.push(isRefused(entry) ? presentRefused(entry) : { id: entry.id, ...present(entry) });
    if (loads.length > 0) result.resources = loads;
  }
  return result;
}
