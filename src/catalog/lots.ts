// The quantities that an operation can make.
import type { Operation } from "./plant.js";

type Lots = Pick<Operation, "minOrder" | "minProduction" | "multiple">;

/** The share of an amount that is put down to rounding. */
export const ROUNDING = 1e-9;
/** The same for a sum of loads, which must not pass a capacity by more. */
export const SUM_ROUNDING = 1e-12;

/** Whole packs up to an amount. A `multiple` of 0 is no packs. */
export function packsDown(amount: number, multiple: number): number {
  return multiple > 0 ? Math.min(amount, multiple * Math.floor(amount / multiple + ROUNDING)) : amount;
}

export function packsUp(amount: number, multiple: number): number {
  return multiple > 0 ? Math.max(amount, multiple * Math.ceil(amount / multiple - ROUNDING)) : amount;
}

/** The largest run within a capacity, or 0 if none fits. */
export function largestRun({ minOrder, multiple }: Lots, capacity: number): number {
  const packed = packsDown(capacity, multiple);
  return packed < minOrder * (1 - ROUNDING) ? 0 : packed;
}

export function smallestRun({ minOrder, minProduction, multiple }: Lots): number {
  return packsUp(Math.max(minOrder, minProduction, multiple), multiple);
}

/** The least that must be made in every period. */
export const forcedRun = (lots: Lots) => (lots.minProduction > 0 ? smallestRun(lots) : 0);

/** The economic order quantity for a mean demand. */
export const economicLot = (setupCost: number, holdingCost: number, demand: number) =>
  Math.sqrt((2 * setupCost * demand) / holdingCost);
