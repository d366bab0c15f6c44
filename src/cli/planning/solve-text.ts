import { counted } from "../../check/wording.js";
import type { Plan } from "../../continuous/plan/plan.js";
import type { Diagnostics } from "../../continuous/plan/state.js";
import { formatNumber, lines, paragraphs, table } from "../table.js";
import type { PolicyTable } from "./policy-table.js";
import { distinctGoods, type Summary } from "./summary.js";
import { heading, inventoryText, moreGoods, SHOWN_GOODS, type UnitLabels, unitLabels } from "./wording.js";

const METHODS: Record<Diagnostics["method"], string> = {
  collocation: "by collocation",
  radial: "in radial form",
  separated: "good by good",
  riccati: "by coupled Riccati equations",
  plane: "in two dimensions",
  picard: "by Picard iteration",
};

const LEVEL_HEADINGS = [
  ["steersTo", "steers to"],
  ["fullCapacityBelow", "full capacity below"],
  ["stopsAbove", "falls to zero or its floor at"],
  ["exitsBelow", "runs to the limit below"],
  ["exitsAbove", "runs to the limit above"],
] as const;

/** More regimes than this make a table too wide to give each a column. */
const REGIME_COLUMNS = 6;

type Tidy = (value: number) => number;

/** Shows as 0 what is within the solver's error of it, judged beside the largest of its kind. */
function tidyBeside(values: readonly number[], { errorEstimate }: Diagnostics): Tidy {
  const largest = values.reduce((size, value) => Math.max(size, Math.abs(value)), 0);
  const noise = largest * Math.min(1e-4, Math.max(1e-12, errorEstimate / 10));
  return (value) => (Math.abs(value) < noise ? 0 : value);
}

function now({ inventory, regimes }: Summary, goods: number, units: UnitLabels, tidyRate: Tidy): string {
  const rates = regimes.map(({ production }) => [production].flat().map(tidyRate));
  const title = `At ${inventoryText(inventory)}${units.stock}`;
  const cost = `expected cost${units.cost}`;
  if (goods === 1) {
    const rows = regimes.map(({ regime, value }, k) => [regime, rates[k]?.[0], value]);
    return lines(title, table(["regime", `produce${units.rate}`, cost], rows));
  }
  const rows = Array.from({ length: Math.min(goods, SHOWN_GOODS) }, (_, good) => [
    `produce good ${good}${units.rate}`,
    ...rates.map((regime) => regime[good]),
  ]);
  const header = ["regime", ...regimes.map(({ regime }) => regime)];
  return lines(title, table(header, [[cost, ...regimes.map(({ value }) => value)], ...rows]), moreGoods(goods));
}

function steering({ levels }: Summary, goods: number, units: UnitLabels, tidyStock: Tidy): string {
  const shown = levels.filter(({ good }) => good < SHOWN_GOODS);
  const columns = LEVEL_HEADINGS.filter(([key]) => key === "steersTo" || shown.some((level) => level[key] !== null));
  const header = [...(goods > 1 ? ["good"] : []), "regime", ...columns.map(([, title]) => title)];
  const rows = shown.map((level) => [
    ...(goods > 1 ? [level.good] : []),
    level.regime,
    ...columns.map(([key]) => level[key] && tidyStock(level[key])),
  ]);
  return lines(
    `Stock levels of the policy${units.stock}`,
    table(header, rows),
    moreGoods(goods),
    shown.some(({ steersTo }) => steersTo === null) &&
      'Under "steers to", - means that production never settles at demand.',
  );
}

function policy(curve: PolicyTable, goods: number, units: UnitLabels, tidyRate: Tidy, tidyCost: Tidy): string {
  const { good, stocks, regimes } = curve;
  const which = goods > 1 ? ` of good ${good}, with the other goods as above` : "";
  const title = `Production${units.rate} and expected cost${units.cost} by stock${which}`;
  const rates = regimes.map(({ production }) => production.map(tidyRate));
  const costs = regimes.map(({ value }) => value.map(tidyCost));
  if (regimes.length > REGIME_COLUMNS) {
    const rows = regimes.flatMap(({ regime }, k) =>
      stocks.map((stock, row) => [regime, stock, rates[k]?.[row], costs[k]?.[row]]),
    );
    return lines(title, table(["regime", "stock", "produce", "cost"], rows));
  }
  const titled = (quantity: string) => regimes.map(({ regime }) => `${quantity}: ${regime}`);
  const columns = [stocks, ...rates, ...costs];
  const rows = stocks.map((_, row) => columns.map((column) => column[row]));
  return lines(title, table(["stock", ...titled("produce"), ...titled("cost")], rows));
}

function method({ method, nodes, errorEstimate }: Diagnostics): string {
  const mesh = nodes > 0 ? ` on ${counted(nodes, "node")}` : "";
  return `Solved ${METHODS[method]}${mesh}; estimated error ${formatNumber(errorEstimate, 2)} of the largest cost.`;
}

export function solveText(plan: Plan, summary: Summary, curve: PolicyTable): string {
  const { model, goods, diagnostics } = plan;
  const units = unitLabels(model.units);
  const rates = curve.regimes.flatMap(({ production }) => production);
  const costs = curve.regimes.flatMap(({ value }) => value);
  const tidyRate = tidyBeside(rates, diagnostics);
  return paragraphs(
    heading(model),
    now(summary, goods, units, tidyRate),
    steering(summary, distinctGoods(plan), units, tidyBeside(curve.stocks, diagnostics)),
    policy(curve, goods, units, tidyRate, tidyBeside(costs, diagnostics)),
    method(diagnostics),
  );
}
