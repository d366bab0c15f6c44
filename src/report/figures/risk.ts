// What the cost depends on, and what a wrong model does to it.

import { axisY, barX, dot, type Markish, type PlotOptions, ruleX, text } from "@observablehq/plot";
import type { Comparison } from "../../continuous/analysis/compare.js";
import type { Elasticities } from "../../continuous/analysis/elasticities.js";
import { type Figure, notApplicable, panel } from "../figure.js";
import { extent, signed, withPlus } from "../numbers.js";
import { BLUE, FAINT, INK, MUTED, ORANGE } from "../palette.js";
import type { Study } from "../study.js";
import { extraPercent, fieldLabel, policyName, shorten, titled } from "../words.js";

const MOST_ROWS = 12;
/** In pixels, on average. */
const LETTER_WIDTH = 6.2;

type Row = { label: string; note: string };

/** Labelled rows with a figure at the right of each. Marks place themselves by row index. */
export function rowsPanel(width: number, axis: string, rows: Row[], marks: Markish[], x?: PlotOptions["x"]) {
  const longest = Math.floor((0.48 * width) / LETTER_WIDTH);
  const labels = rows.map(({ label }) => shorten(label, longest));
  const indices = rows.map((_, index) => index);
  const atRight = { frameAnchor: "right", dx: 60 } as const;
  const notes = text(rows, { y: indices, text: "note", ...atRight, fill: MUTED, fontVariant: "tabular-nums" });
  const names = axisY({ tickFormat: (index: number) => labels[index], tickSize: 0, tickPadding: 8, label: null });
  return panel(axis, null, [marks, names, notes], {
    height: 48 + Math.min(rows.length * 63, 252),
    marginTop: 6,
    marginRight: 62,
    marginLeft: 10 + LETTER_WIDTH * Math.max(...labels.map((label) => label.length)),
    x: { grid: true, nice: true, tickSpacing: 70, ...x },
    y: { type: "band", domain: indices, padding: rows.length > 6 ? 0.3 : 0.6, grid: false },
  });
}

export function sensitivityFigure({ names }: Study, { ranking }: Elasticities): Figure {
  const found = ranking.flatMap(({ field, elasticity }) =>
    elasticity === null ? [] : { label: fieldLabel(field, names), note: signed(elasticity), elasticity },
  );
  const rows = found.filter(({ elasticity }) => Math.abs(elasticity) >= 0.005).slice(0, MOST_ROWS);
  const [first] = rows;
  if (!first) throw notApplicable("No parameter moves the cost by as much as a hundredth of its own change.");
  const bars = barX(rows, {
    x: "elasticity",
    y: (_, index) => index,
    fill: { value: ({ elasticity }) => (elasticity > 0 ? ORANGE : BLUE), scale: null },
  });
  const rest = found.length > rows.length ? " Those not shown matter less." : "";
  const failed = ranking.length > found.length ? ` Another ${ranking.length - found.length} could not be varied.` : "";
  const effect = `${first.elasticity > 0 ? "raises" : "lowers"} the cost by ${Math.abs(first.elasticity).toFixed(2)}%`;
  return {
    title: "What the cost is most sensitive to",
    caption: `Making the top parameter 1% larger ${effect}, with the plan adapted to it.${rest}${failed}`,
    legend: [
      { label: "raises cost", colour: ORANGE, shape: "area" },
      { label: "lowers cost", colour: BLUE, shape: "area" },
    ],
    panels: (width) => [rowsPanel(width, "% change in cost per 1% rise", rows, [bars, ruleX([0], { stroke: MUTED })])],
  };
}

export function modelRiskFigure({ units }: Study, comparison: Comparison): Figure {
  if (comparison.policies.length < 2) throw notApplicable("With one regime there is no switching to ignore.");
  const priced = comparison.policies.filter(({ trueCost }) => trueCost !== null);
  const dearest = priced.filter(({ kind }) => kind === "held").sort((a, b) => Number(b.trueCost) - Number(a.trueCost));
  const hidden = dearest.slice(MOST_ROWS - 2);
  const rows = priced
    .filter((policy) => !hidden.includes(policy))
    .map((policy) => {
      const note = policy.kind === "switching" ? "best" : withPlus(extraPercent(policy, comparison));
      return { ...policy, label: policyName(policy, 12), note };
    });
  const y = (_: unknown, index: number) => index;
  const marks = [
    barX(rows, { x: "trueCost", y, fill: { value: ({ kind }) => (kind === "switching" ? BLUE : FAINT), scale: null } }),
    dot(rows, { x: "predictedCost", y, r: 4, fill: "#fff", stroke: INK, strokeWidth: 1.8 }),
  ];
  const costs = rows.flatMap(({ trueCost, predictedCost }) => [trueCost ?? 0, predictedCost ?? 0]);
  const domain = extent([0], costs);
  const some =
    hidden.length > 0 ? ` The ${dearest.length - hidden.length} dearest of ${dearest.length} regimes are shown.` : "";
  return {
    title: "The cost of ignoring switching",
    caption: `Each bar is what a policy really costs where regimes switch; the ring is what its own model expects.${some}`,
    legend: [
      { label: "true cost", colour: FAINT, shape: "area" },
      { label: "predicted cost", colour: INK, shape: "ring" },
    ],
    panels: (width) => [rowsPanel(width, titled("Expected cost", units.cost), rows, marks, { domain })],
  };
}
