// Heat maps over the stocks of two goods, as filled contours, which need no canvas and stay sharp in print.
import { areaY, contour, identity, line, text } from "@observablehq/plot";
import { type Figure, type Key, NOW, notApplicable, nowDot, panel } from "../figure.js";
import { extent, roundStep, tick } from "../numbers.js";
import { MUTED, SEQUENTIAL } from "../palette.js";
import type { Study } from "../study.js";
import { quoted, titled } from "../words.js";
import { workingRange } from "../working-range.js";

const CELLS = 56;
const MAPPED_REGIMES = 4;

/** Round levels that cut a range into at most as many bands as there are colours. */
function levelsIn([least, most]: [number, number]): number[] {
  const rough = (most - least) / (SEQUENTIAL.length - 1);
  if (!(rough > 1e-12 * Math.abs(most))) return [Number(most.toPrecision(4))];
  const step = roundStep(rough);
  const first = Math.floor(least / step + 1e-6) + 1;
  return Array.from({ length: Math.ceil(most / step - 1e-6) - first }, (_, k) => (first + k) * step);
}

function bandLabel(levels: number[], band: number): string {
  const [from, to] = [levels[band - 1], levels[band]];
  if (from === undefined) return `under ${tick(to as number)}`;
  return to === undefined ? `${tick(from)} up` : `${tick(from)} to ${tick(to)}`;
}

/** Covers what lies outside a disc. */
function discMask(radius: number) {
  const angles = Array.from({ length: 91 }, (_, k) => (Math.PI * k) / 90);
  const x = (angle: number) => radius * Math.cos(angle);
  return [1, -1].map((side) => {
    const y = (angle: number) => side * radius * Math.sin(angle);
    return [
      areaY(angles, { x, y1: y, y2: side * radius, fill: "#fff", stroke: "#fff" }),
      line(angles, { x, y, stroke: MUTED, strokeWidth: 1 }),
    ];
  });
}

/** The cost, or with `good`, that good's production. */
export function mapFigure(study: Study, good?: number): Figure {
  const { plan, problem, names, start } = study;
  if (plan.goods !== 2) throw notApplicable("Heat maps need a model with exactly two goods.");
  const disc = problem.domain.shape === "ball";
  const [[x1, x2], [y1, y2]] = [0, 1].map((each) =>
    workingRange(problem, plan, disc ? [0, 0] : start.inventory, each),
  ) as [[number, number], [number, number]];
  const points = Array.from({ length: CELLS * CELLS }, (_, k) => {
    const x = x1 + ((x2 - x1) * ((k % CELLS) + 0.5)) / CELLS;
    const y = y1 + ((y2 - y1) * (Math.floor(k / CELLS) + 0.5)) / CELLS;
    // Cells outside a disc take the value on its edge, so that contours run cleanly up to the mask.
    const shrink = disc ? Math.min(1, (0.999 * x2) / Math.hypot(x, y)) : 1;
    return [x * shrink, y * shrink];
  });
  const inside = points.map(([x = 0, y = 0]) => !disc || Math.hypot(x, y) < 0.98 * x2);
  const grids = names
    .slice(0, MAPPED_REGIMES)
    .map((_, regime) =>
      good === undefined
        ? plan.values(points, regime)
        : plan.productions(points, regime).filter((_, k) => k % 2 === good),
    );
  const [least, most] = extent(...grids);
  // Rates can soar in a thin layer at the limit, which would use up all the colours.
  const sorted = Float64Array.from(grids.flatMap((grid) => [...grid].filter((_, k) => inside[k]))).sort();
  const levels = levelsIn([0.04, 0.96].map((share) => sorted[Math.floor(share * sorted.length)]) as [number, number]);
  const colours = [...levels, most].map(
    (_, band) => SEQUENTIAL[Math.round((band * (SEQUENTIAL.length - 1)) / levels.length)] as string,
  );
  const color = { type: "threshold", domain: levels, range: colours } as const;
  const legend = colours.map((colour, band): Key => ({ label: bandLabel(levels, band), colour, shape: "area" }));

  const thresholds = [least - (most - least) - 1, ...levels];
  const frame = { width: CELLS, height: CELLS, x1, x2, y1, y2 };
  const shown =
    names.length > MAPPED_REGIMES ? ` The first ${MAPPED_REGIMES} of ${names.length} regimes are shown.` : "";
  return {
    title: good === undefined ? titled("Expected cost", study.units.cost) : study.axis("Production", good),
    caption: `${good === undefined ? "All future cost" : `The best rate for good ${good}`} at each pair of stocks.${shown}`,
    legend: [...legend, NOW],
    layout: grids.length > 1 ? "tiles" : undefined,
    panels: (width) =>
      grids.map((grid, regime) => {
        const marks = [
          contour(grid, { ...frame, thresholds, fill: identity, stroke: "#fff", strokeWidth: 0.4 }),
          disc ? discMask(x2) : null,
          nowDot(start.inventory),
          names.length > 1
            ? text([quoted(names[regime] as string)], { frameAnchor: "top-right", dy: -27, fontWeight: 600 })
            : null,
        ];
        // The margins leave a square for a disc.
        const height = Math.min(disc ? width + 4 : Math.round(0.8 * width), Math.max(380, width - 200));
        const scales = {
          x: { domain: [x1, x2] },
          y: { domain: [y1, y2], grid: false, tickSize: 4, tickSpacing: 70 },
          color,
          height,
          marginRight: disc ? width + 20 - height : 16,
        };
        return panel(study.axis("Stock", 0), study.axis("Stock", 1), marks, scales);
      }),
  };
}
