import { dot, lineY } from "@observablehq/plot";
import type { Sweep } from "../../continuous/analysis/sweep.js";
import { type Figure, panel, regimeKeys } from "../figure.js";
import { toDigits } from "../numbers.js";
import { regimeColour } from "../palette.js";
import { shorten, titled, type Units } from "../words.js";

/** A curve with more points than this gets no dots. */
const DOTTED_POINTS = 40;

/** Cost against the first field, with a curve for each value of the second. A point that failed leaves a gap. */
export function sweepFigure({ points }: Sweep, [across = "", between]: readonly string[], units: Units): Figure {
  const seconds = [...new Set(points.map(({ values }) => values[1]))];
  const marks = seconds.map((second, index) => {
    const own = points
      .filter(({ values }) => values[1] === second)
      .sort((a, b) => Number(a.values[0]) - Number(b.values[0]));
    const [x, y] = [own.map(({ values }) => values[0]), own.map(({ cost }) => cost)];
    const colour = regimeColour(index, seconds.length);
    return [
      lineY(y, { x, stroke: colour, strokeWidth: 2 }),
      own.length <= DOTTED_POINTS ? dot(y, { x, y, r: 3, fill: colour }) : null,
    ];
  });
  const labels = seconds.map((second) => toDigits(second ?? 0));
  return {
    title: `Expected cost against ${shorten(across, 36)}${between ? `, by ${shorten(between, 30)}` : ""}`,
    caption: "The plan is solved afresh at each point.",
    legend: regimeKeys(labels, "line"),
    panels: () => [panel(shorten(across, 60), titled("Expected cost", units.cost), marks, { height: 360 })],
  };
}
