// A catalogue as callers give it. Each option has its row in options.ts.
import type { HistoryInput } from "../calendar/series.js";
import type { ErrorCode } from "../errors.js";

/** What stock and production cost, and what bounds them. Amounts and rates are per period. */
export interface PlantOptions {
  /** Of one unit of closing stock. The default is 1. */
  holdingCost?: number;
  /** Of one unit owed at the close of a period. The default is 9 times `holdingCost`. */
  backlogCost?: number;
  /** The most that customers wait for; any more is lost. 0 means that they never wait. The default is no limit. */
  maxBacklog?: number;
  /** Of one unit lost beyond `maxBacklog`. The default is 24 times `backlogCost`. */
  shortageCost?: number;
  /** In place of a backlog or shortage cost: the share of periods in which stock should meet all demand. */
  serviceLevel?: number;
  /** In place of a backlog or shortage cost: the share of demand that stock should meet at once. */
  fillRate?: number;
  /** The most closing stock that fits; any more is scrapped. The default is no limit. */
  storage?: number;
  /** Of one unit scrapped beyond `storage`. The default is 24 times `holdingCost`. */
  overflowCost?: number;
  /** Whole periods from choosing a quantity to its arrival. The default is 0: it serves the same period. */
  leadTime?: number;
  /** Of each period in which anything is made. The default is 0. */
  setupCost?: number;
  /** The smallest run. Making nothing is still allowed. */
  minOrder?: number;
  /** The pack size: every quantity is a multiple of it. Use 1 for whole units. */
  multiple?: number;
  /** The least that must be made in every period. The default is 0. */
  minProduction?: number;
  /** c in a period's cost c × (quantity − `normalProduction`)². The default is 0. */
  productionCost?: number;
  /** The quantity at which `productionCost` adds nothing. The default is mean demand, within floor and capacity. */
  normalProduction?: number;
  /** A rate: a cost k periods away counts e^(−k × discount) times. The default is none. */
  discount?: number;
}

/** In every list by period, entry 0 is for the coming period. */
export interface ScheduleOptions extends PlantOptions {
  /** Stock on hand before anything arrives; below 0 for a backlog. The default is 0. */
  inventory?: number;
  /** Open orders: `onOrder[k]` arrives at the start of period k, which may be after the lead time. */
  onOrder?: readonly number[];
  /** The most that can be made in a period. In a list by period, 0 is a shutdown and the last entry holds from then on. */
  capacity?: number | readonly number[];
  /** Your own expected demand by period, or null to keep the forecast. It stays uncertain. */
  expectedDemand?: readonly (number | null)[];
  /**
   * The standard deviation of each `expectedDemand`, as a share of it. The default is the history's own error where it
   * has sales of about that size, and otherwise 0.5.
   */
  forecastError?: number;
  /** Demand that is certain, such as firm orders, by period; null to keep the forecast. */
  firmDemand?: readonly (number | null)[];
  /** How many periods to show. It never changes the first quantity. The default is 12. */
  horizon?: number;
}

/** What an item takes from the resources that it shares with others. Each key is a name in `resources`. */
export interface ResourceUse {
  /** The capacity that each unit takes, in the period in which its quantity is chosen. */
  uses?: Readonly<Record<string, number>>;
  /** The capacity that each run takes, whatever its size. */
  setupTimes?: Readonly<Record<string, number>>;
}

/** A line, or anything else that items compete for. */
export interface ResourceOptions {
  /** What all items together may use in a period. In a list, 0 is a shutdown and the last entry holds from then on. */
  capacity: number | readonly number[];
}

/** The defaults for every item, and the resources that they share. */
export interface CatalogOptions extends ScheduleOptions, ResourceUse {
  /** By name. The schedule never loads one beyond its capacity. */
  resources?: Readonly<Record<string, ResourceOptions>>;
}

/** An item's own options take the place of the catalogue's defaults. */
export interface CatalogItem extends ScheduleOptions, ResourceUse {
  /** Any name or number; it is returned with the item's result. */
  id: string | number;
  /** Demand per period, oldest first: numbers, or `{ values, dates, period }`, with null for unknown. */
  history: HistoryInput;
}

/** A figure that nobody gave. */
export interface Assumption {
  /** The option that would set it. */
  option: string;
  /** The figure that was used. */
  value: number;
  /** Why, in plain words. */
  reason: string;
}

export interface RefusedItem {
  /** As given, or the item's index if it has no usable id. */
  id: string | number;
  /** The fields of the `PlannerError` that `schedule` would have thrown. */
  error: {
    /** Why it was refused. */
    code: ErrorCode;
    /** The field to change. */
    path: string;
    /** A sentence that says how. */
    message: string;
  };
}
