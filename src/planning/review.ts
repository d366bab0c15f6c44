// The last stage of a run, which draws the schedules together: decisions, exceptions, totals by period, and what was assumed.

import { isRefused, presentRefused, type Refused } from "../catalog/plant.js";
import type { Assumption, RefusedItem } from "../catalog/types.js";
import type { Warning } from "../errors.js";
import { present, type Solved } from "../schedule/item.js";
import type { ResourceLoad, Schedule, ScheduledItem } from "../schedule/types.js";
import type { Steps } from "../steps.js";
import { dearestFirst, EXCEPTION_KINDS, type Exception, exceptionsOf, notScheduled } from "./exceptions.js";
import { type Memo, type Partition, remembered, solve, split } from "./run.js";

/** An item's coming period. An item that was not scheduled has only the first two fields. */
export interface Decision {
  id: string | number;
  exceptions: Exception["kind"][];
  quantity?: number;
  date?: string | null;
  leadTime?: number;
  inventory?: number;
  expectedDemand?: number;
  findings?: string;
}

/** All items together in one period. */
export interface PeriodTotals {
  /** The ISO date on which the period starts, or null if the sales have no dates. */
  date: string | null;
  /** How many items are made. */
  runs: number;
  /** What is made. */
  quantity: number;
  /** Mean demand. */
  expectedDemand: number;
  /** A backlog counts as none. */
  closingStock: number;
}

/** A figure that nobody gave for some of the items. */
export interface SharedAssumption extends Omit<Assumption, "value"> {
  /** Null if it differs between the items. */
  value: number | null;
  /** How many items it was made for. */
  items: number;
}

/** It holds no item's later periods, so it stays small. */
export interface Review {
  /** In the catalogue's order. */
  decisions: Decision[];
  /** Dearest first. */
  exceptions: Exception[];
  /** The coming period first. The items must end on the same period, as those of one file do. */
  load: PeriodTotals[];
  /** Absent or empty if the items share none. */
  resources?: ResourceLoad[];
  assumptions: SharedAssumption[];
}

/** The review of several parts of a catalogue, in order. */
export function mergeReviews(parts: readonly Review[]): Review {
  const load: PeriodTotals[] = [];
  const assumptions = new Map<string, SharedAssumption>();
  for (const part of parts) {
    part.load.forEach((row, k) => {
      load[k] ??= { date: row.date, runs: 0, quantity: 0, expectedDemand: 0, closingStock: 0 };
      const total = load[k];
      total.runs += row.runs;
      total.quantity += row.quantity;
      total.expectedDemand += row.expectedDemand;
      total.closingStock += row.closingStock;
    });
    for (const each of part.assumptions) {
      const group = assumptions.get(each.option + each.reason) ?? { ...each, items: 0 };
      assumptions.set(each.option + each.reason, group);
      group.items += each.items;
      if (group.value !== each.value) group.value = null;
    }
  }
  return {
    decisions: parts.flatMap(({ decisions }) => decisions),
    exceptions: dearestFirst(parts.flatMap(({ exceptions }) => exceptions)),
    load,
    resources: parts.flatMap(({ resources = [] }) => resources),
    assumptions: [...assumptions.values()],
  };
}

/** An item's warnings, after the reader's. Whether a sparse item has stopped is for the forecast to judge. */
export function allWarnings(
  { patterns, warnings }: Pick<Schedule, "patterns" | "warnings">,
  ofReader: readonly Warning[] = [],
): Warning[] {
  const isJudged = patterns.includes("sparse") || patterns.includes("phase-out");
  const read = ofReader.filter(({ code }) => code !== "stopped-selling" || !isJudged);
  // Where both give one warning, the reader's names the flag that settles it.
  return [...read, ...warnings.filter(({ code }) => !read.some((each) => each.code === code))];
}

export type ItemResult = ScheduledItem | RefusedItem;

export function decisionOf(result: ItemResult, own: readonly Exception[]): Decision {
  const { id } = result;
  const exceptions = EXCEPTION_KINDS.filter((kind) => own.some((each) => each.kind === kind));
  if (result.error) return { id, exceptions };
  const { quantity, periods, leadTime, inventory, findings } = result;
  const { date, expectedDemand } = periods[0] ?? {};
  return { id, exceptions, quantity, date, leadTime, inventory, expectedDemand, findings: findings.join(" ") };
}

/** Those that are made now, largest first. */
export function largestRuns({ decisions }: Review): Decision[] {
  return decisions.filter(({ quantity = 0 }) => quantity > 0).sort((a, b) => Number(b.quantity) - Number(a.quantity));
}

/** An item's result, and the review of that item alone. */
export interface Reviewed {
  result: ItemResult;
  review: Review;
}

function reviewItem(entry: Solved | Refused): Reviewed {
  if (isRefused(entry)) {
    const [result, exceptions] = [presentRefused(entry), [notScheduled(entry)]];
    return { result, review: { decisions: [decisionOf(result, exceptions)], exceptions, load: [], assumptions: [] } };
  }
  const result = { id: entry.id, ...present(entry) };
  result.warnings = allWarnings(result, entry.readerWarnings);
  const exceptions = dearestFirst(exceptionsOf(entry, result));
  const load = result.periods.map(({ date, quantity, expectedDemand, closingStock }) => ({
    date,
    runs: Number(quantity > 0),
    quantity,
    expectedDemand,
    closingStock: Math.max(closingStock, 0),
  }));
  const assumptions = result.assumptions.map(({ option, value, reason }) => ({ option, value, reason, items: 1 }));
  return { result, review: { decisions: [decisionOf(result, exceptions)], exceptions, load, assumptions } };
}

export interface Planned {
  /** In the catalogue's order. */
  items: Reviewed[];
  review: Review;
}

/** Takes a prepared run, or one of its partitions, to its end. */
export function* plan(run: Partition, memo?: Memo): Steps<Planned> {
  const items: Reviewed[] = [];
  const parts: Review[] = [];
  const total = run.entries.length;
  for (const partition of split(run)) {
    const before = items.length;
    const solving = solve(partition, memo);
    let step = solving.next();
    for (; !step.done; step = solving.next()) yield [before + step.value[0], total];
    const { entries, loads } = step.value;
    for (const entry of entries) {
      const isKnown = memo?.has(entry);
      items.push(remembered(memo, entry, () => reviewItem(entry)));
      if (!isKnown) yield [before + entries.length, total];
    }
    parts.push({ ...mergeReviews(items.slice(before).map(({ review }) => review)), resources: loads });
  }
  return { items, review: mergeReviews(parts) };
}
