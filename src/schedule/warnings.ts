// What a planner should know about a schedule, read from its rows.

import type { Projection } from "../../build/schedule.js";
import { packsDown, ROUNDING } from "../catalog/lots.js";
import { type Item, inPeriod } from "../catalog/plant.js";
import { counted, describe, percentage, rounded } from "../check/wording.js";
import { type Warning, warning } from "../errors.js";
import { field, type Sentence, say } from "../messages.js";
import { targetOf } from "./parameters.js";
import type { SchedulePeriod } from "./types.js";

/** Chances of being in stock. */
export const LIKELY = 0.5;
const SELDOM = 0.25;

export function missedTarget({ stock, operation }: Item, { service, servicePeriods }: Projection): Warning[] {
  if (Number.isNaN(service)) return [];
  const [name, share] = targetOf(stock);
  const resources = operation.loads.map(({ resource }) => describe(resource)).join(" and ");
  const limits = resources ? `the capacity that it gets on ${resources}` : "the capacity and storage";
  const periods = counted(servicePeriods, "period");
  const when = operation.leadTime > 0 ? `the ${periods} after the lead time` : `the next ${periods}`;
  const message = say`A ${field(name)} of ${percentage(share)} cannot be reached within ${limits}. Expect about ${percentage(service, 3)} over ${when}.`;
  return [warning("service-out-of-reach", message)];
}

export function scheduleWarnings({ stock, operation }: Item, rows: readonly SchedulePeriod[]): Warning[] {
  const warnings: Warning[] = [];
  const warn = (code: string, text: Sentence) => warnings.push(warning(code, text));
  const label = (k: number) => rows[k]?.date ?? (k === 0 ? "the coming period" : `period ${k + 1} of the schedule`);
  const { capacity, leadTime, minProduction, multiple } = operation;

  const early = rows.findIndex((row, k) => k < leadTime && row.inStockProbability < LIKELY);
  if (early >= 0) {
    const chance = percentage(1 - (rows[early]?.inStockProbability ?? 0), 2);
    warn(
      "short-before-arrival",
      say`Stock will probably run short in ${label(early)} (a chance of ${chance}), before anything ordered now can arrive. Check that ${field("onOrder")} lists every open order.`,
    );
  }
  let [demand, most] = [0, 0];
  rows.forEach((row, k) => {
    demand += row.expectedDemand / rows.length;
    most += packsDown(inPeriod(capacity, k), multiple) / rows.length;
  });
  const average = `expected demand averages ${rounded(demand)} a period over the ${counted(rows.length, "period")} shown`;
  if (most < demand * (1 - ROUNDING)) {
    warn("capacity-below-demand", say`Capacity averages ${rounded(most)}, but ${average}. Stock must cover the rest.`);
  }
  if (minProduction > demand * (1 + ROUNDING)) {
    warn("floor-above-demand", say`${field("minProduction")} is ${minProduction}, but ${average}, so stock will grow.`);
  }
  if (capacity.at(-1) === 0) {
    warn(
      "capacity-ends-at-zero",
      say`The last entry of capacity is 0, and it holds for all later periods. If the line reopens, end the list with its usual capacity.`,
    );
  }
  const opening = (k: number) => rows[k - 1]?.closingStock ?? stock.inventory;
  const full = rows.findIndex(
    (row, k) => opening(k) + row.arrivals - row.expectedDemand > stock.storage * (1 + ROUNDING),
  );
  if (full >= 0) {
    warn(
      "storage-exceeded",
      say`Stock is expected to exceed storage in ${label(full)}; the excess counts as scrapped.`,
    );
  }
  const isIdle = rows.every((row) => row.quantity === 0);
  if (
    stock.maxBacklog === 0 &&
    isIdle &&
    most > 0 &&
    rows.slice(leadTime).some((row) => row.inStockProbability < SELDOM)
  ) {
    warn(
      "not-worth-making",
      say`Nothing is made although stock runs out, because losing the sales costs less than making and holding them. If that is wrong, raise ${field("shortageCost")}.`,
    );
  }
  return warnings;
}
