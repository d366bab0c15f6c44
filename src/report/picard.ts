import type { Plan } from "../continuous/plan/plan.js";
import { extent } from "./numbers.js";
import type { Study } from "./study.js";

/** The largest gap between the two methods' costs, as a share of the largest cost. */
export function picardGap(study: Study, picard: Plan): number {
  const costs = study.costs();
  const gaps = study
    .costs(picard)
    .map((each, regime) => each.map((cost, k) => Math.abs(cost - Number(costs[regime]?.[k]))));
  return extent(...gaps)[1] / (extent(...costs)[1] || 1);
}
