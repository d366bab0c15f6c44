// The model behind a report, so that a reader can check it and run it again.

import { counted } from "../../check/wording.js";
import { sum } from "../../collections.js";
import { listFields, readField, spellOut } from "../../continuous/analysis/fields.js";
import { type Column, type Html, html, tableOf } from "../html.js";
import { extent, toDigits } from "../numbers.js";
import type { Study } from "../study.js";
import { fieldName, listed, measure, titled } from "../words.js";
import { regimeCell } from "./decision.js";

/** A parameter's numbers: one, a short list, or their range. With none it is empty. */
function spell(numbers: readonly number[]): string {
  const [least, most] = extent(numbers);
  if (least === most) return toDigits(least);
  return numbers.length <= 4
    ? numbers.map((each) => toDigits(each)).join(" / ")
    : `${toDigits(least)} to ${toDigits(most)}`;
}

function limitSentence({ problem: { domain, goods }, units }: Study): string {
  if (domain.shape === "unbounded") return "Stock has no limit.";
  const each = (values: number | readonly number[], unit: string) => `${spell([values].flat())} ${unit}`.trim();
  const range =
    domain.shape === "ball"
      ? `within a distance of ${each(domain.upper, units.stock)} from zero`
      : `between ${each(domain.lower, "")} and ${each(domain.upper, units.stock)}`;
  const costs = `${each(domain.shortageCost, units.cost)} a unit at the lower limit and ${each(domain.overflowCost, units.cost)} at the upper`;
  const edge = domain.reflects
    ? `What would pass the limit is lost or scrapped, at ${costs}`
    : `Reaching the limit ends the plan, at ${domain.exitCost ? `a cost of ${measure(domain.exitCost, units.cost)}` : "no cost"}`;
  return `${goods > 1 ? `The stocks of ${counted(goods, "good")} stay` : "Stock stays"} ${range}. ${edge}.`;
}

export function parameterTable(study: Study): Html {
  const { problem, names, units } = study;
  const model = spellOut(problem.model, problem);
  const columns = new Map<string, number[][]>();
  for (const field of listFields(model)) {
    const { what, regime } = fieldName(field.replace(/holding\[\d+\]/, "holding"), names);
    if (regime === undefined || /^switching|\.(points|coefficients|values)$/.test(field)) continue;
    const column = columns.get(what) ?? names.map(() => []);
    column[regime] = column[regime]?.concat(readField(model, problem, field)) ?? [];
    columns.set(what, column);
  }
  const lengths = problem.switching
    .map((row) => 1 / sum(row))
    .map((time) => Number.isFinite(time) && toDigits(time, 3));
  const given = [...columns].filter(([, column]) => column.flat().some(Boolean));
  const regimes = [...names.keys()];
  return tableOf("The model by regime", regimes, [
    ["Regime", (regime) => regimeCell(study, regime)],
    [titled("Mean length", units.time), (regime) => lengths[regime]],
    ...given.map(([what, column]): Column<number> => [what, (regime) => spell(column[regime] ?? [])]),
  ]);
}

const SAMPLED = "a sampled function";
const FORM_NAMES: Record<string, string> = { piecewise: SAMPLED, grid: SAMPLED, table: "a table" };

export function assumptions(study: Study): Html {
  const { problem } = study;
  const forms = problem.model.regimes.flatMap(({ holding }) =>
    [holding].flat().map((cost) => (typeof cost === "object" && "type" in cost ? cost.type : "quadratic")),
  );
  const shapes = listed([...new Set(forms)].map((form) => FORM_NAMES[form] ?? form));
  const growth = problem.geometric ? " Production, demand and noise are in proportion to stock." : "";
  return html`<p>${limitSentence(study)} The holding cost is ${shapes}.${growth}</p>${parameterTable(study)}`;
}
