// An item's demand and schedule, and a catalogue's load.

import { areaY, barY, dot, lineY, ruleX } from "@observablehq/plot";
import { checkHistory, type HistoryInput, type Series } from "../../calendar/series.js";
import { fitRegimes } from "../../continuous/fit/fit.js";
import { attempt, PlannerError } from "../../errors.js";
import type { PeriodTotals, Review } from "../../planning/review.js";
import type { ResourceLoad, Schedule } from "../../schedule/types.js";
import { DASHES, type Figure, type Key, panel, zeroLine } from "../figure.js";
import { BLUE, FAINT, INK, MUTED, ORANGE, regimeColour, VERMILION } from "../palette.js";
import { sentences, shorten } from "../words.js";
import { timeline } from "./history.js";
import { spellKeys, spellMarks } from "./paths.js";

/** Any more would squeeze the forecast out of sight. */
const SHOWN_PERIODS = 104;
const RANGE_OPACITY = 0.2;
const BAR_OPACITY = 0.7;
const HEIGHT = 230;
const DRAWN_LINES = 12;
/** In pixels: the room for one date on an axis, and what a panel keeps beside its bars. */
const DATE_WIDTH = 85;
const SIDE_MARGINS = 68;

/** 0 for low and 1 for high. The forecast dates only the present spell, so earlier ones come from a fit in hindsight. */
function levelsOf({ values }: Series, { regimeChange }: Schedule): number[] | undefined {
  if (!regimeChange) return undefined;
  const now = Number(regimeChange.to === "high");
  const since = values.length - regimeChange.periodsAgo;
  const fit = attempt(() => fitRegimes(values, { regimes: 2, variance: "common", starts: 8 }));
  const high = fit instanceof PlannerError ? undefined : fit.smoothed[fit.means.indexOf(Math.max(...fit.means))];
  return Array.from(values, (_, t) => {
    if (t >= since - 1) return t >= since ? now : 1 - now;
    return high ? Number((high[t] as number) > 0.5) : -1;
  });
}

export function demandFigure(history: HistoryInput, item: Schedule): Figure {
  const whole = checkHistory(history);
  const series = { ...whole, values: whole.values.slice(-SHOWN_PERIODS) };
  const { periods } = item;
  const past = series.values.length;
  const skipped = whole.values.length - past;
  const dates = whole.dates && [...whole.dates.slice(skipped), ...periods.map(({ date }) => String(date))];
  const { x, scale } = timeline(past + periods.length, dates, 1 - past);
  const coming = x.slice(past);
  const levels = levelsOf(series, item);
  const colour = (level: number) => (level < 0 ? "none" : regimeColour(level, 2));
  const marks = [
    levels && spellMarks(x.slice(0, past + 1), [...levels, levels.at(-1) as number], colour),
    zeroLine(),
    ruleX(coming.slice(0, 1), { stroke: FAINT }),
    areaY(periods, { x: coming, y1: "lowDemand", y2: "highDemand", fill: MUTED, fillOpacity: RANGE_OPACITY }),
    lineY(periods, { x: coming, y: "expectedDemand", stroke: INK, strokeDasharray: DASHES }),
    lineY(series.values, { x: x.slice(0, past), stroke: INK, strokeWidth: 1.3 }),
  ];
  const legend: Key[] = [
    { label: "demand", colour: INK, shape: "line" },
    { label: "expected", colour: INK, shape: "dashes" },
    { label: "8 times in 10", colour: MUTED, shape: "area", opacity: RANGE_OPACITY },
  ];
  return {
    title: "Demand and forecast",
    caption: sentences(
      levels && "Shading shows the regime; earlier spells in hindsight.",
      skipped > 0 && `The last ${past} periods are shown.`,
      !dates && "Period 1 is the coming one.",
    ),
    legend: [...legend, ...(levels ? spellKeys(["low", "high"]) : [])],
    panels: () => [panel(null, "Units", marks, { x: scale, height: HEIGHT })],
  };
}

interface Trace extends Key {
  values: number[];
  curve?: "step";
}

/** Bars by period, under lines in the same units. */
function barsFigure(
  title: string,
  caption: string,
  dates: (string | null)[],
  [label, unit, heights]: [label: string, unit: string, heights: number[]],
  traces: Trace[],
): Figure {
  const x = dates.map((_, k) => k);
  const isMonthly = dates.every((date) => date?.endsWith("-01"));
  const tickFormat = (k: number) => dates[k]?.slice(0, isMonthly ? 7 : 10) ?? String(k + 1);
  const marks = [
    barY(heights, { x, fill: BLUE, fillOpacity: BAR_OPACITY }),
    zeroLine(),
    traces.map(({ values, colour: stroke, shape, curve }) =>
      shape === "ring"
        ? dot(values, { x, y: (value) => value || Number.NaN, stroke, fill: "#fff", r: 3.5 })
        : lineY(values, { x, stroke, curve, strokeWidth: 2, strokeDasharray: shape === "dashes" ? DASHES : undefined }),
    ),
  ];
  return {
    title,
    caption,
    legend: [{ label, colour: BLUE, shape: "area", opacity: BAR_OPACITY }, ...traces],
    panels(width) {
      const ticks = x.filter((k) => k % Math.ceil((DATE_WIDTH * x.length) / (width - SIDE_MARGINS)) === 0);
      return [
        panel(null, unit, marks, { x: { type: "band", domain: x, ticks, tickFormat, padding: 0.3 }, height: HEIGHT }),
      ];
    },
  };
}

export function stockFigure({ periods, leadTime }: Schedule): Figure {
  const column = (name: "quantity" | "closingStock" | "arrivals") => periods.map((row) => row[name]);
  const traces: Trace[] = [{ label: "closing stock", values: column("closingStock"), colour: ORANGE, shape: "line" }];
  if (leadTime > 0 || periods.some(({ arrivals, quantity }) => arrivals !== quantity))
    traces.push({ label: "arrives", values: column("arrivals"), colour: INK, shape: "ring" });
  const caption = "If demand meets its expectation. Stock below zero is backlog.";
  const dates = periods.map(({ date }) => date);
  return barsFigure("Stock and quantities", caption, dates, ["make", "Units", column("quantity")], traces);
}

function totalFigure(load: readonly PeriodTotals[]): Figure {
  return barsFigure(
    "All items together",
    "If demand meets its expectation.",
    load.map(({ date }) => date),
    ["make", "Units", load.map(({ quantity }) => quantity)],
    [
      { label: "expected demand", values: load.map((row) => row.expectedDemand), colour: INK, shape: "dashes" },
      { label: "closing stock", values: load.map((row) => row.closingStock), colour: ORANGE, shape: "line" },
    ],
  );
}

function lineFigure({ name, periods }: ResourceLoad): Figure {
  const tight = periods.filter(({ shadowPrice }) => shadowPrice > 0).length;
  const capacities = periods.map(({ capacity }) => (Number.isFinite(capacity) ? capacity : Number.NaN));
  return barsFigure(
    `Load on ${shorten(name)}`,
    `More capacity would cut costs in ${tight} of ${periods.length} periods.`,
    periods.map(({ date }) => date),
    ["load", "In the line's units", periods.map(({ load }) => load)],
    [{ label: "capacity", values: capacities, colour: VERMILION, shape: "line", curve: "step" }],
  );
}

/** All items together, and then the first few shared lines. The table of load has every line. */
export function loadFigures({ load, resources = [] }: Review): Figure[] {
  if (load.length === 0) return [];
  return [{ ...totalFigure(load), layout: "wide" }, ...resources.slice(0, DRAWN_LINES).map(lineFigure)];
}
