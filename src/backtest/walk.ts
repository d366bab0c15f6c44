// The walk forward. A policy is shown a period's demand only after it has chosen that period's quantities.
import type { Ledger } from "./ledger.js";

/** An item's stock and open orders. `onOrder[k]` arrives k periods on. */
export interface Position {
  readonly stock: number;
  readonly onOrder: readonly number[];
}

/** A way to choose quantities, for one item or for many together. Every list has an entry for each item. */
export interface Policy {
  decide(period: number, positions: readonly Position[]): readonly number[];
  /** NaN where the demand is unknown. */
  observe?(period: number, demands: readonly number[]): void;
}

export interface Walker {
  policy: Policy;
  ledgers: Ledger[];
}

/**
 * Takes policies side by side through the items' demands, which are equally many and start at period `first`, and
 * closes their ledgers.
 */
export function walk(
  walkers: readonly Walker[],
  demands: readonly Float64Array[],
  first: number,
  afterPeriod?: () => void,
): void {
  const count = demands[0]?.length ?? 0;
  for (let k = 0; k < count; k++) {
    const now = demands.map((each) => each[k] as number);
    const isUnknown = now.every(Number.isNaN);
    for (const { policy, ledgers } of walkers) {
      const quantities = isUnknown ? [] : policy.decide(first + k, ledgers);
      for (let item = 0; item < ledgers.length; item++) ledgers[item]?.post(quantities[item] ?? 0, now[item] as number);
      policy.observe?.(first + k, now);
    }
    afterPeriod?.();
  }
  for (const { ledgers } of walkers) for (const ledger of ledgers) ledger.close();
}
