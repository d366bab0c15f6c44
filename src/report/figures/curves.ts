// The plan against one good's stock.

import { dot, lineY, rectX, ruleY } from "@observablehq/plot";
import { isPaperModel } from "../../continuous/analysis/orderings.js";
import { forGood } from "../../continuous/model/per-good.js";
import { monotoneConstants } from "../../continuous/solve/picard/constants.js";
import { attempt, PlannerError } from "../../errors.js";
import { DASHES, type Figure, NOW, notApplicable, nowDot, panel, regimeKeys, zeroLine } from "../figure.js";
import { extent, powerOfTen, roundRange, roundStep, toDigits } from "../numbers.js";
import { MUTED, NAMED_COLOURS, WASH } from "../palette.js";
import type { Study } from "../study.js";
import { sentences, titled } from "../words.js";

function curves(study: Study, x: number[], series: ArrayLike<number>[], dashed = false) {
  const strokeWidth = dashed || series.length > NAMED_COLOURS ? 1.3 : 2.2;
  const strokeDasharray = dashed ? DASHES : undefined;
  // The first regime is drawn last, on top.
  return series
    .map((y, regime) => lineY(y, { x, stroke: study.colour(regime), strokeWidth, strokeDasharray }))
    .reverse();
}

const othersNote = ({ plan }: Study) => plan.goods > 1 && "The other goods stay at their starting stock.";

/** Drops the ends of curves that soar in a thin layer at the limit, since they would flatten the rest. */
function withoutSpikes(series: Float64Array[]): Float64Array[] | undefined {
  const edge = Math.ceil(0.03 * (series[0]?.length ?? 0));
  const [least, most] = extent(...series.map((each) => each.subarray(edge, -edge)));
  const [lowest, highest] = extent(...series);
  const span = most - least;
  if (!(span > 0 && highest - lowest > 2.5 * span)) return undefined;
  return series.map((each) =>
    each.map((rate) => (rate < least - span / 3 || rate > most + span / 3 ? Number.NaN : rate)),
  );
}

export function policyFigure(study: Study, good = study.good): Figure {
  const { plan, start, names, problem } = study;
  const line = study.line(good);
  const [low, high] = study.range(good);
  const rates = names.map((_, regime) => study.productions(line, regime, good));
  const trimmed = withoutSpikes(rates);
  const levels = study.levels(good);
  const now = study.production[good] as number;
  const demands = problem.regimes.map(({ demand }) => forGood(demand, good));
  const showDemand = names.length <= NAMED_COLOURS && demands.some(Boolean);
  const rests = levels.flatMap(({ steersTo }, regime) =>
    showDemand && steersTo !== null && steersTo >= low && steersTo <= high ? { steersTo, regime } : [],
  );
  const exits = [
    [low, Math.max(...levels.map(({ exitsBelow }) => exitsBelow ?? low))],
    [Math.min(...levels.map(({ exitsAbove }) => exitsAbove ?? high)), high],
  ].filter(([from = 0, to = 0]) => from < to);

  const legend = [...regimeKeys(names, "line"), NOW];
  if (showDemand) legend.push({ label: "demand", colour: MUTED, shape: "dashes" });
  if (rests.length > 0) legend.push({ label: "steers to", colour: MUTED, shape: "ring" });
  if (exits.length > 0) legend.push({ label: "heads for the limit", colour: WASH, shape: "area" });
  const marks = [
    rectX(exits, { x1: "0", x2: "1", fill: WASH }),
    showDemand
      ? demands.map((demand, regime) => ruleY([demand], { stroke: study.colour(regime), strokeDasharray: DASHES }))
      : zeroLine(),
    curves(study, line.stocks, trimmed ?? rates),
    rests.map(({ steersTo, regime }) =>
      dot([[steersTo, demands[regime]]], { r: 4, fill: "#fff", stroke: study.colour(regime), strokeWidth: 1.8 }),
    ),
    nowDot([start.inventory[good] as number, now]),
  ];
  const heights = [...(trimmed ?? rates).flatMap((each) => [...each]), now, ...(showDemand ? demands : [0])];
  const scales = { x: { domain: [low, high] }, y: { domain: roundRange(heights) } };
  return {
    title: plan.goods > 1 ? `How much of good ${good} to produce` : "How much to produce",
    caption: sentences(
      "Find the stock on the bottom axis and read the best rate off the curve.",
      exits.length > 0 && "In the shaded ranges it pays, in some regime, to run stock into the limit.",
      trimmed && "Right at the limit, rates run off the chart.",
      othersNote(study),
    ),
    legend,
    panels: () => [panel(study.axis("Stock", good), study.axis("Production", good), marks, scales)],
  };
}

/** Theorem 1's ceiling on each regime's cost along a line, for the models it covers. */
function ceilings({ problem }: Study, stocks: number[], reach: number): number[][] | undefined {
  const constants = isPaperModel(problem) && attempt(() => monotoneConstants(problem.model));
  if (!constants || constants instanceof PlannerError) return undefined;
  return problem.regimes.map(({ volatility }, regime) => {
    const height = -2 * forGood(volatility, 0) ** 2 * (constants.K[regime] as number);
    return stocks.map((stock) => height * (reach * reach - stock * stock));
  });
}

/** The lemma behind the bound fails for some models, so the bound is checked and not taken on trust. */
function breach(costs: Float64Array[], bounds: number[][]): string | false {
  const [, most] = extent(...costs.map((each, regime) => each.map((cost, k) => cost - Number(bounds[regime]?.[k]))));
  return most > 1e-5 * extent(...costs)[1] && `It fails here: z exceeds it by up to ${toDigits(most, 2)}.`;
}

function costCurves(study: Study) {
  const { stocks } = study.line();
  const bounds = study.names.length <= NAMED_COLOURS ? ceilings(study, stocks, study.range()[1]) : undefined;
  const legend = regimeKeys(study.names, "line");
  if (bounds) legend.push({ label: "bound", colour: MUTED, shape: "dashes" });
  return { stocks, costs: study.costs(), bounds, legend };
}

export function valueFigure(study: Study): Figure {
  const { stocks, costs, bounds, legend } = costCurves(study);
  const marks = [
    bounds && curves(study, stocks, bounds, true),
    curves(study, stocks, costs),
    nowDot([study.start.inventory[study.good] as number, study.cost]),
  ];
  const title = titled(bounds ? "Expected cost z" : "Expected cost", study.units.cost);
  return {
    title: "Expected cost from each stock",
    caption: sentences(
      "All future cost under the plan, discounted to today.",
      bounds && "The dashed curves are the paper’s upper bound (Theorem 1).",
      bounds && breach(costs, bounds),
      othersNote(study),
    ),
    legend: [...legend, NOW],
    panels: () => [panel(study.axis("Stock"), title, marks)],
  };
}

/** Whole exponents, at most about six, that span a range of powers of ten. */
export function decades([least, most]: [number, number]) {
  const step = Math.ceil(roundStep(Math.max(1, (most - least) / 6)));
  const [first, last] = [Math.floor(least / step), Math.ceil(most / step - 1e-9)];
  const ticks = Array.from({ length: Math.max(2, last - first + 1) }, (_, k) => (last - k) * step + 0);
  return { domain: extent(ticks), ticks, tickFormat: powerOfTen };
}

export function transformedFigure(study: Study): Figure {
  if (!isPaperModel(study.problem)) {
    throw notApplicable("The transformed value u belongs to the paper’s own model, and this one goes beyond it.");
  }
  const { stocks, costs, bounds, legend } = costCurves(study);
  // u itself underflows at low volatility, so its logarithm is what is drawn.
  const exponents = (series: ArrayLike<number>[]) =>
    study.problem.regimes.map(({ volatility }, regime) =>
      Array.from(series[regime] ?? [], (cost) => -cost / (2 * forGood(volatility, 0) ** 2 * Math.LN10)),
    );
  const [solid, dashed] = [exponents(costs), exponents(bounds ?? [])];
  const marks = [curves(study, stocks, dashed, true), curves(study, stocks, solid)];
  return {
    title: "The paper’s transformed value u",
    caption: `u = exp(−z / 2σ²), the unknown that the paper solves for.${bounds ? " The dashed curves are the bound on z, transformed." : ""}`,
    legend,
    panels: () => [panel(study.axis("Stock"), "u (log scale)", marks, { y: decades(extent(...solid, ...dashed)) })],
  };
}
