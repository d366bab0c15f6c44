// What simulation shows.

import { areaY, dot, lineY, rectX, rectY, ruleX, ruleY } from "@observablehq/plot";
import { withCommas } from "../../check/wording.js";
import { forGood } from "../../continuous/model/per-good.js";
import type { Run, StockBands, Trajectory } from "../../continuous/simulate/types.js";
import { DASHES, type Figure, type Key, notApplicable, panel, regimeKeys, zeroLine } from "../figure.js";
import { percent, roundRange, toDigits } from "../numbers.js";
import { BLUE, INK, MUTED, VERMILION } from "../palette.js";
import type { Study } from "../study.js";
import { measure, titled } from "../words.js";

const SHADE = 0.16;
/** More samples than this add nothing that the eye can see. */
const DRAWN_SAMPLES = 500;

/** A shaded stretch of the time axis for each spell of one regime. */
export function spellMarks<Time>(
  time: readonly Time[],
  regimes: ArrayLike<number>,
  colour: (regime: number) => string,
) {
  const spells: { from: Time; to: Time; fill: string }[] = [];
  time.forEach((at, k) => {
    const last = spells.at(-1);
    if (last) last.to = at;
    if (regimes[k] !== regimes[k - 1]) spells.push({ from: at, to: at, fill: colour(regimes[k] as number) });
  });
  return rectX(spells, { x1: "from", x2: "to", fill: { value: "fill", scale: null }, fillOpacity: SHADE });
}

export const spellKeys = (names: readonly string[]) => regimeKeys(names, "area", 2 * SHADE);

/** Every few samples, with both sides of each switch and the end. */
function thinned({ time, regime, inventory, production }: Trajectory) {
  const stride = Math.ceil(time.length / DRAWN_SAMPLES);
  const kept = (_: number, k: number) => k % stride === 0 || regime[k] !== regime[k - 1] || regime[k] !== regime[k + 1];
  return { x: time.filter(kept), stock: inventory[0]?.filter(kept) ?? [], rate: production[0]?.filter(kept) ?? [] };
}

export function pathFigure(study: Study, run: Run): Figure {
  const path = run.trajectories[0] as Trajectory;
  const end = path.time.at(-1) as number;
  if (!(end > 0)) throw notApplicable("Stock starts on the limit, where the plan ends, so there is no path to show.");
  const { x, stock, rate } = thinned(path);
  const shading = () =>
    study.names.length > 1 ? spellMarks(path.time, path.regime, (regime) => study.colour(regime)) : null;
  const legend = spellKeys(study.names);
  if (path.exited) legend.push({ label: "reaches the limit", colour: VERMILION, shape: "dot" });
  const zero = (values: number[]) =>
    values.some((value) => value <= 0) && values.some((value) => value >= 0) ? zeroLine() : null;
  const trace = (values: number[]) => [shading(), zero(values), lineY(values, { x, stroke: INK, strokeWidth: 1.2 })];
  const y = (values: number[]) => ({ domain: roundRange(values), tickSpacing: 32 });
  const exit = path.exited ? dot([[end, stock.at(-1)]], { r: 5, fill: VERMILION }) : null;
  const upper = { x: { domain: [0, end], axis: null }, y: y(stock), height: 133, marginBottom: 8 };
  const lower = { x: { domain: [0, end] }, y: y(rate), height: 167 };
  return {
    title: "One simulated future",
    caption: `Stock and production under the plan, from ${study.pathStart}.${study.names.length > 1 ? " Shading shows the regime." : ""}`,
    legend,
    layout: "wide",
    panels: () => [
      panel(null, study.axis("Stock"), [trace(stock), exit], upper),
      panel(titled("Time", study.units.time), study.axis("Production"), trace(rate), lower),
    ],
  };
}

export function bandsFigure(study: Study, run: Run): Figure {
  const bands = run.bands[0] as StockBands;
  const { time: x, p5, p25, p50, p75, p95 } = bands;
  const legend: Key[] = [
    { label: "median", colour: INK, shape: "line" },
    { label: "half of paths", colour: BLUE, shape: "area", opacity: 0.45 },
    { label: "nine in ten", colour: BLUE, shape: "area", opacity: 0.18 },
  ];
  const { lower, upper } = study.problem.domain;
  const [low, high] = [Math.min(...p5), Math.max(...p95)];
  const near = (limit: number) => limit > low - (high - low) / 4 && limit < high + (high - low) / 4;
  const limits = [forGood(lower, study.good), forGood(upper, study.good)].filter(near);
  if (limits.length > 0) legend.push({ label: "limit", colour: MUTED, shape: "dashes" });
  const marks = [
    areaY(x, { x, y1: p5, y2: p95, fill: BLUE, fillOpacity: 0.18 }),
    areaY(x, { x, y1: p25, y2: p75, fill: BLUE, fillOpacity: 0.33 }),
    ruleY(limits, { stroke: MUTED, strokeDasharray: DASHES }),
    lineY(p50, { x, stroke: INK, strokeWidth: 2 }),
  ];
  const ending = `from ${toDigits(p5.at(-1) as number, 3)} to ${measure(p95.at(-1) as number, study.units.stock, 3)}`;
  return {
    title: "Where stock is likely to be",
    caption: `By the end, nine in ten of ${withCommas(run.paths)} simulated paths hold ${ending}.`,
    legend,
    panels: () => [panel(titled("Time", study.units.time), study.axis("Stock"), marks)],
  };
}

export function costsFigure({ units }: Study, { cost, paths }: Run): Figure {
  if (!(cost.max > cost.min)) throw notApplicable("Every path costs the same, so there is no spread of cost to show.");
  const { edges, shares } = cost.histogram;
  const [x1, x2] = [edges.slice(0, -1), edges.slice(1)];
  const marks = [
    rectY(shares, { x1, x2, y: shares, fill: BLUE, fillOpacity: 0.55, insetRight: 0.75 }),
    zeroLine(),
    ruleX([cost.mean], { stroke: INK, strokeWidth: 2 }),
    ruleX([cost.quantiles.p95], { stroke: VERMILION, strokeWidth: 1.5, strokeDasharray: DASHES }),
  ];
  return {
    title: "How much the cost can vary",
    caption: `Of ${withCommas(paths)} paths, one in twenty costs over ${measure(cost.quantiles.p95, units.cost, 3)}; those average ${toDigits(cost.tailMean, 3)}.`,
    legend: [
      { label: "mean", colour: INK, shape: "line" },
      { label: "95th percentile", colour: VERMILION, shape: "dashes" },
    ],
    panels: () => [
      panel(titled("Discounted cost of a path", units.cost), "Share of paths", marks, { y: { tickFormat: percent } }),
    ],
  };
}
