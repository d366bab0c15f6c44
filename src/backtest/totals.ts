import { sum } from "../collections.js";
import { moments } from "../demand/statistics.js";
import { compareCosts } from "./summary.js";
import type { CatalogBacktest, ScheduleBacktest, SchedulePolicyResult } from "./types.js";

/** The items together. The fill rate weighs them by their demand, and the share of periods in stock equally. */
function totalsOf(items: CatalogBacktest["items"]): CatalogBacktest["policies"] {
  const tested = items.filter((item) => !item.error) as ScheduleBacktest[];
  const periods = tested.reduce((most, { demand }) => Math.max(most, demand.length), 0);
  const known = tested.map(({ demand }) => demand.filter((value) => value !== null));
  const demands = known.map((values) => moments(values.map((value) => Math.max(value, 0))).mean);
  const demand = sum(demands);
  const costsOf = (rank: number) => {
    const sums = new Array<number>(periods).fill(0);
    tested.forEach(({ policies }, k) => {
      const { costs } = policies[rank] as SchedulePolicyResult;
      // Scaled so that an item with fewer known periods still adds its mean cost.
      const scale = periods / (known[k] as number[]).length;
      for (let t = 1; t <= costs.length; t++) (sums[periods - t] as number) += scale * (costs.at(-t) as number);
    });
    return sums;
  };
  const reference = costsOf(0);
  return (tested[0]?.policies ?? []).map(({ name }, rank) => {
    const overItems = (part: (policy: SchedulePolicyResult, item: number) => number) =>
      tested.reduce((total, { policies }, k) => total + part(policies[rank] as SchedulePolicyResult, k), 0);
    const differences = costsOf(rank).map((cost, t) => cost - (reference[t] as number));
    return {
      name,
      cost: overItems(({ cost }) => cost),
      ...compareCosts(differences, moments(reference).mean),
      productionCost: overItems(({ productionCost }) => productionCost),
      holdingCost: overItems(({ holdingCost }) => holdingCost),
      limitCost: overItems(({ limitCost }) => limitCost),
      fillRate: demand > 0 ? overItems(({ fillRate }, k) => fillRate * (demands[k] as number)) / demand : 1,
      inStockShare: overItems(({ inStockShare }) => inStockShare) / tested.length,
      meanStock: overItems(({ meanStock }) => meanStock),
    };
  });
}

export const withTotals = (items: CatalogBacktest["items"]): CatalogBacktest => ({ policies: totalsOf(items), items });
