// A figure is described once, and drawn into a report, a page or an SVG file.

import { dot, type Markish, type PlotOptions, plot, ruleY } from "@observablehq/plot";
import { PlannerError } from "../errors.js";
import { Html, html } from "./html.js";
import { tick } from "./numbers.js";
import { FAINT, INK, NAMED_COLOURS, regimeColour } from "./palette.js";
import { shorten } from "./words.js";

export interface Key {
  label: string;
  colour: string;
  shape: "line" | "dashes" | "area" | "dot" | "ring";
  opacity?: number;
}

export interface Figure {
  title: string;
  caption: string;
  legend: Key[];
  /** "wide" takes a whole row; "tiles" does too, with its panels side by side where they fit. */
  layout?: "wide" | "tiles";
  panels(width: number): PlotOptions[];
}

export const FONT = "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, Lato, 'Helvetica Neue', Arial, sans-serif";
export const FONT_SIZE = 12.5;
export const DASHES = "4 3";

/** The refusal of a figure that the model has no use for. */
export const notApplicable = (reason: string) => new PlannerError("unsupported-model", "chart", reason);

export const zeroLine = () => ruleY([0], { stroke: FAINT });

/** Marks the stock that the plan starts from. */
export const nowDot = (point: readonly number[]) => dot([point], { r: 5, fill: INK, stroke: "#fff", strokeWidth: 1.5 });
export const NOW: Key = { label: "now", colour: INK, shape: "dot" };

/** One panel with labelled axes. The vertical one gets round ends, unless it is given its own. */
export function panel(x: string | null, y: string | null, marks: Markish[], more: PlotOptions = {}): PlotOptions {
  const nice = !more.y?.domain;
  return {
    height: 300,
    marginTop: 30,
    marginRight: 16,
    marginBottom: 42,
    marginLeft: 52,
    ...more,
    x: { label: x, labelAnchor: "center", labelArrow: "none", tickFormat: tick, tickSize: 4, ...more.x },
    y: { label: y, labelArrow: "none", tickFormat: tick, tickSize: 0, tickSpacing: 42, grid: true, nice, ...more.y },
    marks,
  };
}

/** A key per regime, or for many regimes, a few along their ramp. */
export function regimeKeys(names: readonly string[], shape: Key["shape"], opacity?: number): Key[] {
  const keys = names.map((name, index) => ({
    label: shorten(name),
    colour: regimeColour(index, names.length),
    shape,
    opacity,
  }));
  if (keys.length <= NAMED_COLOURS) return keys.length > 1 ? keys : [];
  return [0, 1, 2, 3, 4].map((step) => {
    const key = keys[Math.round((step * (keys.length - 1)) / 4)] as Key;
    return { ...key, label: step < 4 ? `${key.label} …` : key.label };
  });
}

/** A key's sample, 18 wide and 12 high. */
export function swatch({ colour, shape, opacity = 1 }: Omit<Key, "label">): Html {
  if (shape === "area")
    return html`<rect width="18" height="12" rx="2" fill="${colour}" stroke="${INK}" stroke-opacity="0.15" fill-opacity="${String(opacity)}"/>`;
  if (shape === "dot") return html`<circle cx="9" cy="6" r="4.5" fill="${colour}"/>`;
  if (shape === "ring") return html`<circle cx="9" cy="6" r="4" fill="#fff" stroke="${colour}" stroke-width="1.8"/>`;
  const [dashes, width] = shape === "dashes" ? [DASHES, "1.5"] : ["none", "2.5"];
  return html`<path d="M0 6h18" stroke="${colour}" stroke-width="${width}" stroke-dasharray="${dashes}"/>`;
}

export const inlineSwatch = (key: Omit<Key, "label">) =>
  html`<svg class="swatch" width="18" height="12" aria-hidden="true">${swatch(key)}</svg>`;

/** A figure's panels, sized to share `width`. */
export function sizedPanels(figure: Figure, width: number): PlotOptions[] {
  const each = figure.layout === "tiles" && width >= 600 ? Math.floor(width / 2) : width;
  return figure.panels(each).map((options) => ({ ...options, width: each, ariaLabel: figure.title }));
}

export function drawPanel(options: PlotOptions, document: Document): Element {
  const svg = plot({ ...options, document });
  // Each chart would bring a style sheet of its own, which a browser has to apply to the whole page.
  svg.querySelector("style")?.remove();
  const attributes = { class: "plot", role: "img", "font-family": FONT, "font-size": FONT_SIZE, color: INK };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, String(value));
  return svg;
}

export const drawPanels = (figure: Figure, width: number, document: Document) =>
  sizedPanels(figure, width).map((options) => drawPanel(options, document));

export const legendItems = ({ legend }: Figure) => legend.map((key) => html`<li>${inlineSwatch(key)}${key.label}</li>`);

const HALF_WIDTH = 440;
const FULL_WIDTH = 912;
const PHONE_WIDTH = 360;

/** A wide figure is drawn a second time for phones, where scaling it down would leave its text too small to read. */
export function figureHtml(figure: Figure, document: Document): Html {
  const panels = (width: number, kind: string) => {
    const drawn = drawPanels(figure, width, document).map((svg) => new Html(svg.outerHTML));
    return html`<div class="panels ${kind}">${drawn}</div>`;
  };
  const body =
    figure.layout === "wide"
      ? [panels(FULL_WIDTH, "roomy"), panels(PHONE_WIDTH, "narrow")]
      : panels(HALF_WIDTH, figure.layout ?? "");
  return html`<figure class="${figure.layout ? "wide" : ""}"><h3>${figure.title}</h3>
<ul class="legend">${legendItems(figure)}</ul>${body}
<figcaption>${figure.caption}</figcaption></figure>`;
}
