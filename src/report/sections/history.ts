import { counted } from "../../check/wording.js";
import { planState } from "../../continuous/plan/plan.js";
import type { Backtest, PolicyResult } from "../../continuous/recommend/backtest/result.js";
import { decide, filterAfter } from "../../continuous/recommend/decide.js";
import { spelt } from "../../messages.js";
import { noteList } from "../document.js";
import { type Content, type Html, html, tableOf } from "../html.js";
import { padded, percent, toDigits, withPlus } from "../numbers.js";
import { POLICY_NAMES, type Sales } from "../sales.js";
import type { Study } from "../study.js";
import { againstBestRival, listed, measure, titled } from "../words.js";

/** The decision as `recommend` makes it: a quantity for the coming period, in place of a rate. */
export function nextPeriod({ plan, start, units }: Study, { fit, safetyStock }: Sales) {
  const stock = start.inventory[0] as number;
  const next = decide(planState(plan), fit, filterAfter(fit), stock, safetyStock);
  const extras = [];
  if (safetyStock) extras.push(`a safety stock of ${toDigits(safetyStock, 3)}`);
  if (fit.pattern?.slope) extras.push("the trend");
  if (fit.pattern?.season.length) extras.push("the season");
  return {
    lead: `Produce ${measure(next.quantity, units.stock)} in the next ${fit.period ?? "period"}.`,
    outlook: `Demand is expected to be ${toDigits(next.expectedDemand)}, which leaves a stock of ${toDigits(next.expectedStock, 3)}.`,
    caveat:
      extras.length > 0 && `The quantity allows for ${listed(extras)}. The rates, levels and simulations below do not.`,
  };
}

export function assumedList({ assumptions }: Sales): Content {
  const notes = assumptions.map(({ option, value, reason }) => `${spelt(option)} ${toDigits(value)}: ${reason}`);
  return noteList("Assumed, since no figure was given", notes);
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
  const withError = ({ extraCost, standardError }: PolicyResult) =>
    `${withPlus(percent(extraCost))} ± ${percent(standardError)}`;
  const table = tableOf("Backtest", test.policies, [
    ["Rule", (policy) => POLICY_NAMES[policy.name]],
    [titled(`Cost per ${test.period ?? "period"}`, units.cost), ({ cost }) => padded(cost)],
    ["Against the plan", (policy, row) => row > 0 && withError(policy)],
    ["Demand met in its period", ({ fillRate }) => percent(fillRate)],
    [titled("Mean stock", units.stock), ({ meanStock }) => toDigits(meanStock, 3)],
  ]);
  return html`<p>Replayed over the last ${counted(test.demand.length, "period")}, ${verdict(test)}.</p>${table}`;
}
