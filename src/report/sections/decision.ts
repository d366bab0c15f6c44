// What to do, in plain words, and what to know before doing it.

import { counted } from "../../check/wording.js";
import { stationaryDistribution } from "../../continuous/model/chain.js";
import { forGood } from "../../continuous/model/per-good.js";
import type { ProblemRegime } from "../../continuous/model/problem.js";
import type { Warning } from "../../errors.js";
import { inlineSwatch } from "../figure.js";
import { type Content, type Html, html, tableOf } from "../html.js";
import { extent, padded, percent, toDigits } from "../numbers.js";
import type { Sales } from "../sales.js";
import type { Study } from "../study.js";
import { listed, measure, quoted, sentences, titled } from "../words.js";
import { nextPeriod } from "./history.js";

/** The most that a sentence names. */
const SPOKEN_GOODS = 3;
const SPOKEN_REGIMES = 3;
/** Past either of these, the table keeps to the chosen good. */
const TABLE_ROWS = 36;
const TABLE_GOODS = 12;

function headline(study: Study): string {
  const { plan, units, problem, production: all } = study;
  const goods = plan.goods <= SPOKEN_GOODS ? all.map((_, good) => good) : [study.good];
  const rates = goods.map((good) => study.tidyRate(all[good] as number, good));
  const [rate = 0] = rates;
  const alike = all.every((each) => each === all[0]);
  if (rates.every((each) => each === 0) && (alike || goods.length === plan.goods)) return "Produce nothing for now.";
  const per = units.rate || "per unit of time";
  if (plan.goods > 1) {
    if (alike) return `Produce ${toDigits(rate)} ${per} of each good.`;
    const which = goods.length === 1 ? `good ${study.good}` : `goods ${listed(goods.map(String))}`;
    return `Produce ${listed(rates.map((each) => toDigits(each)))} ${per} of ${which}.`;
  }
  if (rate < 0) return `Produce nothing, and remove ${toDigits(-rate)} ${per}.`;
  const capacity = forGood((problem.regimes[study.regime] as ProblemRegime).production.max, 0);
  const full = Math.abs(rate - capacity) <= 1e-9 * rate;
  return `Produce ${toDigits(rate)} ${per}${full ? ": full capacity" : ""}.`;
}

function steering(study: Study): string {
  const levels = study.levels();
  const subject = study.plan.goods > 1 ? `the stock of good ${study.good}` : "stock";
  const aims = levels.flatMap(({ regime, steersTo }) => (steersTo === null ? [] : { regime, steersTo }));
  const adrift = levels.filter(({ steersTo }) => steersTo === null).map(({ regime }) => quoted(regime));
  const [least, most] = extent(aims.map(({ steersTo }) => steersTo));
  const level = (stock: number) => measure(stock, study.units.stock, 3);
  let aim = `${toDigits(least, 3)} to ${level(most)}, depending on the regime`;
  if (aims.length <= SPOKEN_REGIMES)
    aim = listed(aims.map(({ regime, steersTo }) => `${level(steersTo)} in ${quoted(regime)}`));
  if (adrift.length === 0 && level(least) === level(most)) aim = level(least);
  const how = study.hasDemand
    ? "produce faster than demand below that level and slower above it"
    : "add to it below that level and draw it down above";
  const where =
    levels.length === 1
      ? "There is"
      : `In ${adrift.length > SPOKEN_REGIMES ? counted(adrift.length, "regime") : listed(adrift)} there is`;
  return sentences(
    aims.length > 0 && `From there, steer ${subject} toward ${aim}: ${how}.`,
    adrift.length > 0 && `${where} no level at which the plan holds ${subject} steady.`,
  );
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
  const { plan, start, units, names, problem, hasDemand } = study;
  const all = plan.goods * names.length <= TABLE_ROWS && plan.goods <= TABLE_GOODS;
  const goods = all ? start.inventory.map((_, good) => good) : [study.good];
  const rows = goods.flatMap((good) => study.levels(good).map((levels, index) => ({ ...levels, good, index })));
  const shares = stationaryDistribution(problem.switching);
  const level = (stock: number | null) => stock !== null && toDigits(stock);
  const rate = (regime: number, good: number) =>
    study.tidyRate(plan.production(start.inventory, regime)[good] as number, good);
  const cost = (regime: number) => padded(plan.value(start.inventory, regime));
  return tableOf("The plan by regime", rows, [
    ["Regime", ({ index }) => regimeCell(study, index)],
    ["Good", ({ good }) => plan.goods > 1 && String(good)],
    ["Share of time", ({ index }) => names.length > 1 && percent(shares[index] as number)],
    ["Demand", ({ index, good }) => hasDemand && toDigits(forGood(problem.regimes[index]?.demand ?? 0, good))],
    ["Produce now", ({ index, good }) => toDigits(rate(index, good))],
    ["Full capacity below", ({ fullCapacityBelow }) => level(fullCapacityBelow)],
    ["Steer stock to", ({ steersTo }) => level(steersTo)],
    // With no demand, production stops exactly where stock is steered to.
    ["Stop above", ({ stopsAbove }) => hasDemand && level(stopsAbove)],
    ["Heads for the limit below", ({ exitsBelow }) => level(exitsBelow)],
    ["Heads for the limit above", ({ exitsAbove }) => level(exitsAbove)],
    [titled("Expected cost", units.cost), ({ index, good }) => (good === goods[0] ? cost(index) : " ")],
  ]);
}
