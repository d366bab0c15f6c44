// One item's schedule, as if it had every resource to itself.

import {
  END_STAGES,
  OVERHANG,
  type RequestInput,
  type Scheduled,
  type ScheduleKernel,
  scheduleModule,
} from "../../build/schedule.js";
import { futureDates, periodOf } from "../calendar/future.js";
import { periodsPerYear, SHORTEST_YEAR } from "../calendar/periods.js";
import type { Series } from "../calendar/series.js";
import { economicLot } from "../catalog/lots.js";
import { arrivalsOf, type Id, type Item } from "../catalog/plant.js";
import type { Assumption } from "../catalog/types.js";
import { rounded } from "../check/wording.js";
import { type Findings, findingsOf } from "../demand/findings.js";
import { type DemandModel, predict, summaryOfDemand } from "../demand/predictive.js";
import { PlannerError, type Warning, warning } from "../errors.js";
import { withKernel } from "../kernel/frame.js";
import type { Sentence } from "../messages.js";
import { parametersOf, solvedAssumptions } from "./parameters.js";
import type { Schedule } from "./types.js";
import { missedTarget, scheduleWarnings } from "./warnings.js";

/** The first quantity looks at least this far ahead, and for the sake of a season or of runs at most so much further. */
const LEAST_LOOK_AHEAD = 12;
const LONGEST_YEAR = 366;
const LONGEST_RUNS = 104;

/** An item and its forecast: all that a solve needs, as plain data. */
export interface Task {
  id: Id;
  item: Item;
  model: DemandModel;
  /** What the reader of its history guessed or left out. */
  readerWarnings?: Warning[];
  /** Of an item that uses a resource: the periods in which all such items must fit. */
  span?: number;
}

export interface Solved extends Task {
  found: Findings;
  scheduled: Scheduled;
}

/** In periods. */
export function yearOf(history: Series): number {
  return Math.min(Math.max(periodsPerYear(periodOf(history)) ?? 0, SHORTEST_YEAR), LONGEST_YEAR);
}

/** The periods that any of the item's lists speaks of. */
export function periodsGiven({ operation, orders, demand }: Item, capacity: readonly number[] = operation.capacity) {
  return Math.max(capacity.length, arrivalsOf(orders).length, demand.expected.length, demand.firm.length);
}

/** Of the latest known periods, up to `count` of them. */
function recentMean({ values }: Series, count: number): number {
  let [total, known] = [0, 0];
  for (let t = values.length - 1; t >= 0 && known < count; t--) {
    if (!((values[t] as number) >= 0)) continue;
    total += values[t] as number;
    known++;
  }
  return total / known;
}

/** One quantity's effects reach over two runs, and over a year's season if production is slow to follow it. */
function lookAheadOf(item: Item, history: Series, capacity: readonly number[]): number {
  const { operation, stock } = item;
  const isCapacitated = operation.minProduction > 0 || Math.min(...capacity) < Infinity;
  const isSmoothed = operation.productionCost > 0;
  const year = yearOf(history);
  const mean = recentMean(history, year);
  const lot = Math.max(economicLot(operation.setupCost, stock.holdingCost, mean), operation.minOrder);
  const twoRuns = mean > 0 ? Math.min((2 * lot) / mean, LONGEST_RUNS) : 0;
  const reach = Math.round(Math.max(isCapacitated || isSmoothed ? year : 0, twoRuns));
  return Math.max(periodsGiven(item, capacity), LEAST_LOOK_AHEAD + reach) + END_STAGES;
}

/** What the kernel takes for an item. It allocates the predictive distribution. */
export function kernelInput(kernel: ScheduleKernel, { item, model, span }: Task) {
  const { stock, orders, demand, horizon } = item;
  const lookAhead = lookAheadOf(item, model.history, item.operation.capacity);
  const request: RequestInput = {
    inventory: stock.inventory,
    onOrder: arrivalsOf(orders),
    expectedDemand: demand.expected.map((value) => value ?? Number.NaN),
    forecastError: demand.error,
    firmDemand: demand.firm.map((value) => value ?? Number.NaN),
    horizon,
    lookAhead,
    freeLookAhead: lookAheadOf(item, model.history, []),
  };
  const decisions = Math.max(lookAhead, horizon + END_STAGES, span ? span + OVERHANG : 0);
  const predictive = predict(kernel, model, decisions + item.operation.leadTime);
  return { predictive, parameters: parametersOf(item), request };
}

export function solveItem(task: Task): Solved {
  const { history } = task.model;
  return withKernel(scheduleModule, ({ kernel }) => {
    const { predictive, parameters, request } = kernelInput(kernel, task);
    const found = findingsOf(history, summaryOfDemand(kernel, history, predictive));
    const scheduled = kernel.planSchedule(predictive, parameters, request, task.span ?? 0);
    const { quantities, closingStocks, shortageChances } = scheduled.rows;
    if (![quantities, closingStocks, shortageChances].every((column) => column.every(Number.isFinite))) {
      const message = "The costs and amounts lie too far apart to schedule with. Check that all are in the same units.";
      throw new PlannerError("out-of-range", "options", message);
    }
    return { found, scheduled, ...task };
  });
}

export function assumptionsOf({ item, scheduled }: Solved): Assumption[] {
  const assumptions = [...item.assumptions, ...solvedAssumptions(item, scheduled.penalty, scheduled.normalProduction)];
  if (Number.isNaN(item.demand.error) && scheduled.forecastError > 0) {
    const reason = "for your first figure: the history's own error if it has sales of that size, and otherwise 50%";
    assumptions.push({ option: "forecastError", value: Number(rounded(scheduled.forecastError, 2)), reason });
  }
  return assumptions;
}

export function present(solved: Solved): Schedule {
  const { item, model, found, scheduled } = solved;
  const { means, arrivals, quantities, closingStocks, shortageChances } = scheduled.rows;
  const dates = futureDates(model.history, item.horizon);
  const periods = Array.from(quantities, (quantity, k) => ({
    date: dates?.[k] ?? null,
    expectedDemand: means[k] as number,
    lowDemand: scheduled.lows[k] as number,
    highDemand: scheduled.highs[k] as number,
    arrivals: arrivals[k] as number,
    quantity,
    closingStock: closingStocks[k] as number,
    inStockProbability: 1 - (shortageChances[k] as number),
  }));
  const own = item.warnings.map(({ code, text }) => warning(code, text));
  const warnings = [
    ...found.warnings,
    ...own,
    ...scheduleWarnings(item, periods),
    ...missedTarget(item, scheduled.rows),
  ];
  return {
    quantity: quantities[0] as number,
    periods,
    inventory: item.stock.inventory,
    leadTime: item.operation.leadTime,
    period: periodOf(model.history),
    patterns: found.patterns,
    findings: found.findings,
    regimeChange: found.regimeChange,
    assumptions: assumptionsOf(solved),
    warnings,
  };
}

/** The same task, with one more warning for its item. */
export function warned<Each extends Task>(task: Each, code: string, text: Sentence): Each {
  return { ...task, item: { ...task.item, warnings: [...task.item.warnings, { code, text }] } };
}
