import { counted } from "../../check/wording.js";
import { planState } from "../../continuous/plan/plan.js";
import type { Backtest } from "../../continuous/recommend/backtest/result.js";
import { decide, filterAfter } from "../../continuous/recommend/decide.js";
import { type Content, type Html, html, tableOf } from "../html.js";
import { amount, padded, percent, withPlus } from "../numbers.js";
import { POLICY_NAMES, type Sales } from "../sales.js";
import type { Study } from "../study.js";
import { againstBestRival, listed, measure, titled } from "../words.js";

/** The decision as `recommend` makes it: a quantity for the coming period, in place of a rate. */
export function nextPeriod({ plan, start, units }: Study, { fit, safetyStock }: Sales) {
  const { quantity, expectedDemand, expectedStock } = decide(
    planState(plan),
    fit,
    filterAfter(fit),
    start.inventory[0] as number,
    safetyStock,
  );
  const extras = [
    safetyStock ? [`a safety stock of ${amount(safetyStock, 3)}`] : [],
    fit.pattern?.slope ? ["the trend"] : [],
    fit.pattern?.season.length ? ["the season"] : [],
  ].flat();
  return {
    lead: `Produce ${measure(quantity, units.stock)} in the next ${fit.period ?? "period"}.`,
    outlook: `Demand is expected to be ${amount(expectedDemand)}, which leaves a stock of ${amount(expectedStock, 3)}.`,
    caveat:
      extras.length > 0 && `The quantity allows for ${listed(extras)}. The rates, levels and simulations below do not.`,
  };
}

export function assumedList({ assumptions }: Sales): Content {
  const words = (option: string) => option.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const items = assumptions.map(
    ({ option, value, reason }) => html`<li>${words(option)} ${amount(value)}: ${reason}</li>`,
  );
  return (
    items.length > 0 &&
    html`<div class="note"><strong>Assumed, since no figure was given</strong><ul class="note">${items}</ul></div>`
  );
}

function verdict({ policies }: Backtest): string {
  const { rival, isTie, doubt } = againstBestRival(policies);
  const name = `“${POLICY_NAMES[rival.name].toLowerCase()}”`;
  const gap = percent(Math.abs(rival.extraCost));
  if (isTie) return `the plan with regimes and ${name} would have cost the same, and the least`;
  return rival.extraCost > 0
    ? `the plan with regimes would have cost least. Next was ${name}, at ${gap} more${doubt}`
    : `the plan with regimes would have lost: ${name} cost ${gap} less${doubt}`;
}

export function backtestSummary({ units }: Study, test: Backtest): Html {
  const table = tableOf("Backtest", test.policies, [
    ["Rule", (policy) => POLICY_NAMES[policy.name]],
    [titled(`Cost per ${test.period ?? "period"}`, units.cost), ({ cost }) => padded(cost)],
    [
      "Against the plan",
      (policy, row) => row > 0 && `${withPlus(percent(policy.extraCost))} ± ${percent(policy.standardError)}`,
    ],
    ["Demand met in its period", ({ fillRate }) => percent(fillRate)],
    [titled("Mean stock", units.stock), ({ meanStock }) => amount(meanStock, 3)],
  ]);
  return html`<p>Replayed over the last ${counted(test.demand.length, "period")}, ${verdict(test)}.</p>${table}`;
}
