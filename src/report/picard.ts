import type { Plan } from "../continuous/plan/plan.js";

import { extent } from "./numbers.js";
import type { Study } from "./study.js";

/** The largest gap between the two methods' costs, as a share of the largest cost. */
export function picardGap(study: Study, picard: Plan): number {
  const { inventories } = study.line();
  const costs = study.names.map((_, regime) => study.plan.values(inventories, regime));
  const gaps = costs.map((own, regime) =>
    picard.values(inventories, regime).map((cost, k) => Math.abs(cost - (own[k] as number))),
  );
  return extent(...gaps)[1] / (extent(...costs)[1] || 1);
}
