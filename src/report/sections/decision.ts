// What to do, in plain words, and what to know before doing it.

import { counted } from "../../check/wording.js";
import { stationaryDistribution } from "../../continuous/model/chain.js";
import { forGood } from "../../continuous/model/per-good.js";
import type { ProblemRegime } from "../../continuous/model/problem.js";
import type { Warning } from "../../errors.js";
import { inlineSwatch } from "../figure.js";
import { type Content, type Html, html, tableOf } from "../html.js";
import { amount, extent, padded, percent } from "../numbers.js";
import type { Sales } from "../sales.js";
import type { Study } from "../study.js";
import { listed, measure, quoted, titled } from "../words.js";
import { nextPeriod } from "./history.js";

/** Goods that a sentence names, and rows past which the table keeps to the chosen good. */
const SPOKEN_GOODS = 3;
const TABLE_ROWS = 36;

function headline(study: Study): string {
  const { plan, start, units, problem } = study;
  const all = plan.production(start.inventory, start.probabilities);
  const goods = plan.goods <= SPOKEN_GOODS ? all.map((_, good) => good) : [study.good];
  const rates = goods.map((good) => study.tidyRate(all[good] as number, good));
  const [rate = 0] = rates;
  const alike = all.every((each) => each === all[0]);
  if (rates.every((each) => each === 0) && (alike || goods.length === plan.goods)) return "Produce nothing for now.";
  const per = units.rate || "per unit of time";
  if (plan.goods > 1) {
    if (alike) return `Produce ${amount(rate)} ${per} of each good.`;
    const which = goods.length === 1 ? `good ${study.good}` : `goods ${listed(goods.map(String))}`;
    return `Produce ${listed(rates.map((each) => amount(each)))} ${per} of ${which}.`;
  }
  if (rate < 0) return `Produce nothing, and remove ${amount(-rate)} ${per}.`;
  const capacity = forGood((problem.regimes[study.regime] as ProblemRegime).production.max, 0);
  const full = Math.abs(rate - capacity) <= 1e-9 * rate;
  return `Produce ${amount(rate)} ${per}${full ? ": full capacity" : ""}.`;
}

function steering(study: Study): string {
  const levels = study.levels();
  const subject = study.plan.goods > 1 ? `the stock of good ${study.good}` : "stock";
  const aims = levels.flatMap(({ regime, steersTo }) => (steersTo === null ? [] : { regime, steersTo }));
  const adrift = levels.filter(({ steersTo }) => steersTo === null).map(({ regime }) => quoted(regime));
  const [least, most] = extent(aims.map(({ steersTo }) => steersTo));
  const level = (stock: number) => measure(stock, study.units.stock, 3);
  let aim = `${amount(least, 3)} to ${level(most)}, depending on the regime`;
  if (aims.length <= 3) aim = listed(aims.map(({ regime, steersTo }) => `${level(steersTo)} in ${quoted(regime)}`));
  if (adrift.length === 0 && level(least) === level(most)) aim = level(least);
  const how = study.problem.regimes.some(({ demand }) => demand !== 0)
    ? "produce faster than demand below that level and slower above it"
    : "add to it below that level and draw it down above";
  const where =
    levels.length === 1
      ? "There is"
      : `In ${adrift.length > 3 ? counted(adrift.length, "regime") : listed(adrift)} there is`;
  return [
    aims.length > 0 && `From there, steer ${subject} toward ${aim}: ${how}.`,
    adrift.length > 0 && `${where} no level at which the plan holds ${subject} steady.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function decision(study: Study): Html {
  const { sales } = study.settings;
  const { lead, outlook, caveat } = sales
    ? nextPeriod(study, sales)
    : { lead: headline(study), outlook: steering(study), caveat: "" };
  return html`<p class="headline">${lead}</p>
<p class="lede">That is for ${study.startPhrase}. ${outlook}
The expected cost of all that follows, discounted to today, is <strong>${measure(study.cost, study.units.cost)}</strong>. ${caveat}</p>`;
}

const WARNING_TITLES: Record<string, string> = {
  "assumed-costs": "Costs are assumed.",
  "policy-seeks-exit": "Near the limit, this plan gives up.",
  "capacity-below-demand": "The plant cannot keep up.",
  "floor-above-demand": "The plant cannot slow down enough.",
};

function salesWarnings({ assumptions, warnings }: Sales): Warning[] {
  const guessed = assumptions.filter(({ option }) => /^(holding|backlog|production)Cost$/.test(option));
  const costs = listed(guessed.map(({ option }) => option.replace("Cost", "")));
  const message = `A history says nothing of ${costs} cost, so typical figures stand in. The decision depends on them.`;
  return guessed.length > 0 ? [{ code: "assumed-costs", message }, ...warnings] : warnings;
}

export function warningList({ plan, settings: { sales } }: Study, more: readonly Warning[] = []): Content {
  const warnings = [...plan.warnings, ...(sales ? salesWarnings(sales) : []), ...more];
  const item = ({ code, message }: Warning) =>
    html`<li><strong>${WARNING_TITLES[code] ?? "Worth knowing."}</strong> ${message}</li>`;
  return warnings.length > 0 && html`<ul class="warnings" aria-label="Warnings">${warnings.map(item)}</ul>`;
}

export const regimeCell = (study: Study, regime: number) =>
  html`${inlineSwatch({ colour: study.colour(regime), shape: "dot" })}${study.names[regime]}`;

/** The policy as levels, a row for each regime and good. */
export function levelsTable(study: Study): Html {
  const { plan, start, units, names, problem } = study;
  const all = plan.goods * names.length <= TABLE_ROWS && plan.goods <= 12;
  const goods = all ? start.inventory.map((_, good) => good) : [study.good];
  const rows = goods.flatMap((good) => study.levels(good).map((levels, index) => ({ ...levels, good, index })));
  const shares = stationaryDistribution(problem.switching);
  const level = (stock: number | null) => stock !== null && amount(stock);
  // With no demand, production stops exactly where stock is steered to.
  const demands = problem.regimes.some(({ demand }) => demand !== 0);
  return tableOf("The plan by regime", rows, [
    ["Regime", ({ index }) => regimeCell(study, index)],
    ["Good", ({ good }) => plan.goods > 1 && String(good)],
    ["Share of time", ({ index }) => names.length > 1 && percent(shares[index] as number)],
    ["Demand", ({ index, good }) => demands && amount(forGood(problem.regimes[index]?.demand ?? 0, good))],
    [
      "Produce now",
      ({ index, good }) => amount(study.tidyRate(plan.production(start.inventory, index)[good] as number, good)),
    ],
    ["Full capacity below", ({ fullCapacityBelow }) => level(fullCapacityBelow)],
    ["Steer stock to", ({ steersTo }) => level(steersTo)],
    ["Stop above", ({ stopsAbove }) => demands && level(stopsAbove)],
    ["Heads for the limit below", ({ exitsBelow }) => level(exitsBelow)],
    ["Heads for the limit above", ({ exitsAbove }) => level(exitsAbove)],
    [
      titled("Expected cost", units.cost),
      ({ index, good }) => (good === goods[0] ? padded(plan.value(start.inventory, index)) : " "),
    ],
  ]);
}
