import type { Assumption, RefusedItem } from "../catalog/types.js";
import type { DemandPattern, RegimeChange } from "../demand/types.js";
import type { Warning } from "../errors.js";

/** One period of a shared resource. */
export interface ResourcePeriod {
  /** The ISO date on which the period starts, or null if the histories have no dates. */
  date: string | null;
  /** What the period's quantities and set-ups use. */
  load: number;
  /** As given. */
  capacity: number;
  /** An estimate of the cost that one more unit of capacity in this period would save; 0 if there is room to spare. */
  shadowPrice: number;
}

/** How the schedule uses a shared resource. */
export interface ResourceLoad {
  /** Its key in `resources`. */
  name: string;
  /** One row for each period of the horizon. */
  periods: ResourcePeriod[];
}

/** One row of a schedule. Rows after the first show what would be done if demand met its expectation. */
export interface SchedulePeriod {
  /** The ISO date on which the period starts, or null if the history has no dates. */
  date: string | null;
  /** Mean demand. */
  expectedDemand: number;
  /** Demand falls below this one time in ten. */
  lowDemand: number;
  /** Demand rises above this one time in ten. */
  highDemand: number;
  /** What arrives at the start: open orders, and the quantity chosen `leadTime` periods before. */
  arrivals: number;
  /** What to make or order in this period. */
  quantity: number;
  /** Opening stock plus arrivals less expected demand, within `maxBacklog` and `storage`; below 0 for a backlog. */
  closingStock: number;
  /** The chance that stock meets all of the period's demand, if the schedule is made anew each period. */
  inStockProbability: number;
}

export interface Schedule {
  /** The decision: what to make or order in the coming period. */
  quantity: number;
  /** One row for each period of the horizon. */
  periods: SchedulePeriod[];
  /** The stock on hand that the schedule starts from. */
  inventory: number;
  /** Whole periods from choosing a quantity to its arrival. */
  leadTime: number;
  /** The history's period, such as "month", or null if it has none. */
  period: string | null;
  /** What the forecast found in the history, for a program to test. */
  patterns: DemandPattern[];
  /** The same, in sentences. */
  findings: string[];
  /** Null unless `patterns` includes "regimes". */
  regimeChange: RegimeChange | null;
  /** Every default that was used, and the cost that a service target implies. */
  assumptions: Assumption[];
  /** What to know before acting on the schedule. */
  warnings: Warning[];
}

export interface ScheduledItem extends Schedule {
  /** As given. */
  id: string | number;
  /** Absent, as the item was scheduled. */
  error?: undefined;
}

export interface CatalogSchedule {
  /** One entry for each item, in the order given. */
  items: (ScheduledItem | RefusedItem)[];
  /** One entry for each of the defaults' `resources`; absent if there are none. */
  resources?: ResourceLoad[];
}
