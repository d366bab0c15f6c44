import type { Assumption, CatalogOptions, RefusedItem, ScheduleOptions } from "../catalog/types.js";
import type { Warning } from "../errors.js";
import type { PolicyOutcome, PolicyTotals } from "./summary.js";

/** `schedule` itself, or ordering up to a simple forecast plus safety stock. */
export type SchedulePolicyName = "schedule" | "moving-average" | "exponential-smoothing";

/**
 * The options that describe today play no part in the past: `inventory`, `onOrder`, `expectedDemand`, `firmDemand`,
 * `horizon`, and all but the last entry of `capacity`.
 */
export interface ScheduleBacktestOptions extends ScheduleOptions {
  /** How many of the latest periods to replay, from 2 to 520. The default is 12. */
  periods?: number;
  /** Called with the periods replayed so far; for a catalogue, times the number of its blocks of 1,000 items, unless they share resources. */
  onProgress?: (done: number, total: number) => void;
}

/** Each resource counts as having its last capacity throughout. The simple rules are cut in proportion to fit it. */
export interface CatalogBacktestOptions extends ScheduleBacktestOptions, CatalogOptions {}

export interface SchedulePolicyResult extends PolicyOutcome<SchedulePolicyName> {
  /** One entry per period tested. */
  costs: number[];
}

export interface ScheduleBacktest {
  /** The schedule first. */
  policies: SchedulePolicyResult[];
  /** Of each period tested; null where it is unknown, and the period then passes as if the plant were shut. */
  demand: (number | null)[];
  /** Of each period tested, or null if the history has no dates. */
  dates: string[] | null;
  /** The stock that every policy started with. */
  inventory: number;
  /** The figures that nobody gave. They price every policy alike. */
  assumptions: Assumption[];
  /** What to know before trusting the comparison. */
  warnings: Warning[];
}

export interface BacktestedItem extends ScheduleBacktest {
  /** As given. */
  id: string | number;
  /** Absent, as the item was tested. */
  error?: undefined;
}

export interface CatalogBacktest {
  /** The items together, the schedule first; empty if none could be tested. Costs and stock are sums over the items. */
  policies: PolicyTotals<SchedulePolicyName>[];
  /** One entry for each item, in the order given. */
  items: (BacktestedItem | RefusedItem)[];
}
