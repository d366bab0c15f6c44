import { periodCosts } from "../../../backtest/ledger.js";
import type { Policy } from "../../../backtest/walk.js";
import { sum } from "../../../collections.js";
import { moments } from "../../../demand/statistics.js";
import type { Fit } from "../../fit/file.js";
import type { Problem } from "../../model/problem.js";
import { withinLimit } from "../period.js";
import { follow } from "./terms.js";

const TUNING_PERIODS = 120;
const SEARCH_STEPS = 14;
const GOLDEN_SECTION = 0.382;

/** The latest periods, from the one numbered `first`, with outliers as unknown. */
interface TuningWindow {
  first: number;
  demands: Float64Array;
}

/** The last of `past` is period `periods - 1` of the fit. */
export function tuningWindow(past: Float64Array, periods: number, { outliers }: Fit): TuningWindow {
  const length = Math.min(TUNING_PERIODS, past.length, periods);
  const first = periods - length;
  const demands = past.subarray(-length).map((demand, k) => (outliers.includes(first + k) ? Number.NaN : demand));
  return { first, demands };
}

/** Golden-section search around `centre` for the stock at which `policyFor(stock)`, started there, costs least. */
export function cheapestShift(
  policyFor: (stock: number) => Policy,
  plant: Problem,
  { first, demands }: TuningWindow,
  centre: number,
): { stock: number; cost: number } {
  const probe = (stock: number) => {
    const books = follow(policyFor(stock), plant, demands, first, stock);
    return { stock, cost: sum(periodCosts(books)) };
  };
  const deviation = Math.sqrt(moments(demands).variance) || 0;
  let [near, far] = [withinLimit(plant, centre - 8 * deviation), withinLimit(plant, centre + 12 * deviation)];
  let best = probe(near + GOLDEN_SECTION * (far - near));
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const other = probe(best.stock + GOLDEN_SECTION * (far - best.stock));
    if (other.cost < best.cost) [near, best] = [best.stock, other];
    else [near, far] = [other.stock, near];
  }
  return best;
}
