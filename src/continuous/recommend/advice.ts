// recommend plans for lasting levels of demand. Where a history shows something else, schedule does better.

import type { HistoryInput } from "../../calendar/series.js";
import { forecast } from "../../demand/forecast.js";
import { attempt, PlannerError, type Warning } from "../../errors.js";

const SHAPES = new Map([
  ["trend", "a trend"],
  ["season", "a season"],
  ["sparse", "many periods without demand"],
]);

export function pointToSchedule(history: HistoryInput): Warning[] {
  const found = attempt(() => forecast(history, { horizon: 1, quantiles: [] }));
  // Advice is no reason to refuse a history that recommend itself can use.
  if (found instanceof PlannerError) return [];
  const shapes = found.patterns.flatMap((name) => SHAPES.get(name) ?? []);
  const message = `The history shows ${shapes.join(" and ")}. Try "schedule", which is built for that.`;
  return shapes.length > 0 ? [{ code: "try-schedule", message }] : [];
}
