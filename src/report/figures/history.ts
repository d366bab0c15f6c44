// A demand history, the regimes found in it, and the backtest.

import { areaY, barX, lineY } from "@observablehq/plot";
import { sum } from "../../collections.js";
import { restorePattern } from "../../continuous/filter/pattern.js";
import type { Backtest, PolicyResult } from "../../continuous/recommend/backtest/result.js";
import { moments } from "../../demand/statistics.js";
import { DASHES, type Figure, type Key, notApplicable, panel, zeroLine } from "../figure.js";
import { percent, withPlus } from "../numbers.js";
import { BLUE, FAINT, INK, MUTED, ORANGE } from "../palette.js";
import { POLICY_NAMES, type Sales } from "../sales.js";
import type { Study } from "../study.js";
import { againstBestRival, titled } from "../words.js";
import { spellKeys, spellMarks } from "./paths.js";
import { rowsPanel } from "./risk.js";

const DRAWN_PERIODS = 900;
/** Dates on an axis take two lines. */
const DATE_MARGIN = 50;

export function salesOf({ settings }: Study): Sales {
  if (!settings.sales) throw notApplicable("This chart needs a demand history.");
  return settings.sales;
}

/** The time axis of a history. A long one is drawn as the means of runs of periods. */
export function timeline(length: number, dates: readonly string[] | null, first = 1) {
  const run = Math.ceil(length / DRAWN_PERIODS);
  const starts = Array.from({ length: Math.ceil(length / run) }, (_, k) => k * run);
  const instants = dates && starts.map((start) => new Date(String(dates[start]).replace(/^(.*T[\d:.]+)$/, "$1Z")));
  const dated = instants?.every((instant) => Number.isFinite(Number(instant))) ? instants : undefined;
  return {
    x: (dated ?? starts.map((start) => start + first)) as (Date | number)[],
    label: dated ? "Date" : "Period",
    scale: dated ? { tickFormat: undefined } : {},
    note: run > 1 ? ` Each point is the mean of ${run} periods.` : "",
    starts,
    shrink: (values: ArrayLike<number>) =>
      starts.map((start) => moments(values, start, Math.min(start + run, length)).mean),
  };
}

export function historyFigure(study: Study): Figure {
  const { series, fit } = salesOf(study);
  const { x, label, scale, note, starts, shrink } = timeline(series.values.length, series.dates);
  const chances = fit.smoothed.map(shrink);
  const likeliest = starts.map((_, k) => {
    const row = chances.map((each) => each[k] as number);
    return row.indexOf(Math.max(...row));
  });
  // One wild value would flatten the rest.
  const known = series.values.slice();
  for (const period of fit.outliers) known[period] = Number.NaN;
  const levels = fit.means.map((mean) => shrink(known.map((_, period) => restorePattern(fit.pattern, period, mean))));
  const several = chances.length > 1;
  const demand = [
    several ? spellMarks(x, likeliest, (regime) => study.colour(regime)) : null,
    lineY(
      likeliest.map((regime, k) => levels[regime]?.[k]),
      { x, stroke: MUTED, strokeDasharray: DASHES, strokeWidth: 1.2, curve: fit.pattern ? "linear" : "step-after" },
    ),
    lineY(shrink(known), { x, stroke: INK, strokeWidth: 1.3 }),
  ];
  const upTo = (regimes: number) =>
    starts.map((_, k) => sum(chances.slice(0, regimes).map((each) => each[k] as number)));
  const stack = chances.map((_, regime) => {
    const fill = study.colour(regime);
    return areaY(x, { x, y1: upTo(regime), y2: upTo(regime + 1), fill, fillOpacity: 0.55, curve: "step-after" });
  });
  const legend: Key[] = [
    { label: "demand", colour: INK, shape: "line" },
    { label: "fitted mean", colour: MUTED, shape: "dashes" },
  ];
  const dropped =
    fit.outliers.length > 0 ? ` Outliers (${fit.outliers.length}) are left out, as they are from the fit.` : "";
  const title = titled("Demand", study.units.rate);
  return {
    title: "Demand and its regimes",
    caption: `${several ? "Regimes are judged in hindsight, from the whole history." : "The history shows one regime."}${note}${dropped}`,
    legend: [...legend, ...spellKeys(study.names)],
    layout: "wide",
    panels: () =>
      several
        ? [
            panel(null, title, demand, { x: { axis: null }, height: 190, marginBottom: 8 }),
            panel(label, "Probability of each regime", stack, {
              x: scale,
              y: { ticks: [0, 0.5, 1], domain: [0, 1], tickFormat: percent },
              height: 144,
              marginBottom: DATE_MARGIN,
            }),
          ]
        : [panel(label, title, demand, { x: scale, marginBottom: DATE_MARGIN })],
  };
}

export function backtestFigure({ units }: Study, { policies, period }: Backtest): Figure {
  const rows = policies.map(({ name, cost, extraCost }) => ({
    label: POLICY_NAMES[name],
    note: name === "regimes" ? "" : withPlus(percent(extraCost)),
    cost,
    fill: name === "regimes" ? BLUE : FAINT,
  }));
  const bars = barX(rows, { x: "cost", y: (_, index) => index, fill: { value: "fill", scale: null } });
  return {
    title: "What each rule would have cost",
    caption: "Each period was decided from the periods before it alone.",
    legend: [],
    panels: (width) => [rowsPanel(width, titled(`Mean cost per ${period ?? "period"}`, units.cost), rows, [bars])],
  };
}

export function backtestStockFigure(study: Study, test: Backtest): Figure {
  const { x, label, scale, note, shrink } = timeline(test.demand.length, test.dates, test.warmUp + 1);
  const shown = [
    { policy: againstBestRival(test.policies).rival, colour: ORANGE },
    { policy: test.policies[0] as PolicyResult, colour: BLUE },
  ];
  const lines = shown.map(({ policy, colour }) => lineY(shrink(policy.stock), { x, stroke: colour, strokeWidth: 1.4 }));
  return {
    title: "Stock in the backtest",
    caption: `At the end of each period, beside the cheapest other rule. Below zero is backlog.${note}`,
    legend: shown
      .toReversed()
      .map(({ policy, colour }) => ({ label: POLICY_NAMES[policy.name], colour, shape: "line" })),
    panels: () => [panel(label, study.axis("Stock"), [zeroLine(), lines], { x: scale, marginBottom: DATE_MARGIN })],
  };
}
