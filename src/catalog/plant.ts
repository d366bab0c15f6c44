// What a plant is, once checked: items with their stock, orders and operations, and the resources that they share.
// All of it is plain data. In every list by period, entry 0 is for the coming period.

import { attempt, errorOf, PlannerError, type Refusal, refusalOf } from "../errors.js";
import type { Message } from "../messages.js";
import type { FiguresOf } from "./options.js";
import type { Assumption, RefusedItem } from "./types.js";

export type Id = string | number;

/** What is on hand, what bounds it, and what too much or too little costs. A target of 0 is none. */
export type Stock = FiguresOf<"stock">;

/** Supply that is already on its way. */
export interface Order {
  period: number;
  quantity: number;
}

/** A line, or anything else that operations compete for. */
export interface Resource {
  name: string;
  /** The last entry holds from then on. */
  capacity: readonly number[];
}

/** What an operation takes from a resource, in the period in which its quantity is chosen. */
export interface Load {
  resource: string;
  perUnit: number;
  perRun: number;
}

/** How an item is made or bought: its lead time, lots and costs, and all that a run takes. */
export interface Operation extends FiguresOf<"operation"> {
  /** The last entry holds from then on. */
  capacity: readonly number[];
  loads: Load[];
}

/** An item's stock and operation, with what was assumed or ignored in settling them. */
export interface Supply {
  stock: Stock;
  operation: Operation;
  assumptions: Assumption[];
  warnings: Message[];
}

/** The planner's own figures by period, or null where the forecast stands. */
export interface OwnDemand {
  expected: readonly (number | null)[];
  /** The standard deviation of each of those over itself, or NaN for the solve to settle. */
  error: number;
  firm: readonly (number | null)[];
}

export interface Item extends Supply {
  demand: OwnDemand;
  orders: Order[];
  /** The periods to show. */
  horizon: number;
}

/** Stands in the place of an item that cannot be planned. */
export interface Refused {
  id: Id;
  refusal: Refusal;
}

export const isRefused = (entry: object): entry is Refused => "refusal" in entry;
export const isSound = <Entry extends object>(entry: Entry | Refused): entry is Entry => !isRefused(entry);

/** What `work` gives, or the item's refusal. */
export function orRefused<Result>(id: Id, work: () => Result): Result | Refused {
  const result = attempt(work);
  return result instanceof PlannerError ? { id, refusal: refusalOf(result) } : result;
}

export const presentRefused = ({ id, refusal }: Refused): RefusedItem => ({ id, error: errorOf(refusal).toJSON() });

export const inPeriod = (list: readonly number[], k: number) => list[Math.min(k, list.length - 1)] as number;

export const loadOf = ({ perUnit, perRun }: Load, quantity: number) => (quantity > 0 ? perUnit * quantity + perRun : 0);

export const ordersOf = (byPeriod: readonly number[]): Order[] =>
  byPeriod.map((quantity, period) => ({ period, quantity }));

/** What the orders bring in each period. */
export function arrivalsOf(orders: readonly Order[]): number[] {
  const arrivals: number[] = [];
  for (const { period, quantity } of orders) {
    while (arrivals.length <= period) arrivals.push(0);
    arrivals[period] = (arrivals[period] as number) + quantity;
  }
  return arrivals;
}

/** The cost of the first unit that stock fails to meet, and the option that gives it. */
export const penaltyName = ({ maxBacklog }: Pick<Stock, "maxBacklog">) =>
  maxBacklog > 0 ? "backlogCost" : "shortageCost";
export const penaltyOf = (stock: Pick<Stock, "maxBacklog" | "backlogCost" | "shortageCost">) =>
  stock[penaltyName(stock)];

/** Where items compete, they take their turns in the order of their ids, so that their places in a file do not matter. */
export function byId(one: { id: Id }, other: { id: Id }): number {
  if (typeof one.id !== typeof other.id) return typeof one.id === "number" ? -1 : 1;
  return Number(one.id > other.id) - Number(one.id < other.id);
}
