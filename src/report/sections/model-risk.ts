import type { Comparison } from "../../continuous/analysis/compare.js";
import type { Ordering } from "../../continuous/analysis/orderings.js";
import { type Content, type Html, html, tableOf } from "../html.js";
import { padded } from "../numbers.js";
import type { Study } from "../study.js";
import { extraPercent, orderingClaim, orderingVerdict, policyName, titled } from "../words.js";

export function comparisonTable({ units }: Study, comparison: Comparison): Html {
  const cost = (value: number | null) => value !== null && padded(value);
  const failures = comparison.policies.flatMap((policy) =>
    policy.error ? html`<p class="note">${policyName(policy)}: ${policy.error.message}</p>` : [],
  );
  const table = tableOf("Policies compared", comparison.policies, [
    ["Policy", (policy) => policyName(policy)],
    [titled("Predicted cost", units.cost), ({ predictedCost }) => cost(predictedCost)],
    [titled("True cost", units.cost), ({ trueCost }) => cost(trueCost)],
    ["Above the best", (policy) => extraPercent(policy, comparison)],
  ]);
  return html`${table}${failures}`;
}

/** The orderings that one of the paper's theorems claims for this model. */
export function orderingList(orderings: readonly Ordering[]): Content {
  const item = (ordering: Ordering) => html`<li class="${ordering.holds ? "holds" : "fails"}">
<strong>Theorem ${String(ordering.theorem)}</strong> says that ${orderingClaim(ordering)}. This ${orderingVerdict(ordering)}.</li>`;
  const claimed = orderings.filter(({ theorem }) => theorem !== null);
  return claimed.length > 0 && html`<ul class="orderings">${claimed.map(item)}</ul>`;
}
