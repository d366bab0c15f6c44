import type { PlotOptions } from "@observablehq/plot";
import { drawPanel, type Figure, legendItems, sizedPanels } from "../report/figure.js";
import { html } from "../report/html.js";
import { create, refill, within } from "./dom.js";

/** All that settles a panel's axes, if its marks do not. */
function frameOf({ marks: _marks, ...frame }: PlotOptions): string | undefined {
  return frame.x?.domain && frame.y?.domain && frame.y.type !== "band" ? JSON.stringify(frame) : undefined;
}

/** Axes cost more to draw than curves, and most moves of a slider leave them as they are. */
function redrawMarks(shown: Element, options: PlotOptions): void {
  const bare = { axis: null, grid: false };
  const fresh = drawPanel({ ...options, x: { ...options.x, ...bare }, y: { ...options.y, ...bare } }, document);
  for (const part of [...shown.children])
    if (!/^[xy]-(axis|grid)/.test(part.getAttribute("aria-label") ?? "")) part.remove();
  shown.append(...fresh.children);
}

/** The place of one figure on the page. It draws at its own width, so that text keeps its size on any screen. */
export class Slot {
  readonly element: HTMLElement;
  #figure: Figure | undefined;
  // Reading the width would force a layout in the middle of a redraw, so it is remembered.
  #width = 0;
  #frames: (string | undefined)[] = [];

  /** A `wide` slot lets a wide figure take a whole row. */
  constructor(
    id: string,
    readonly wide = true,
  ) {
    this.element = create(
      html`<figure id="${id}"><h3></h3><ul class="legend"></ul><div class="panels"></div><figcaption><span></span></figcaption></figure>`,
    );
    new ResizeObserver(([entry]) => {
      const width = Math.round(entry?.contentRect.width ?? 0);
      if (width === 0 || width === this.#width) return;
      this.#width = width;
      requestAnimationFrame(() => this.#paint());
    }).observe(this.element);
  }

  /** A button after the caption. */
  addButton(label: string, onClick: () => void): HTMLElement {
    const button = create(html`<button type="button">${label}</button>`);
    button.addEventListener("click", onClick);
    within(this.element, "figcaption").append(" ", button);
    return button;
  }

  /** Shows a figure, or a note in its place. With neither, the slot takes no room. */
  show(content?: Figure | string): void {
    const figure = typeof content === "object" ? content : undefined;
    const { element } = this;
    this.#figure = figure;
    element.hidden = content === undefined;
    element.ariaBusy = "false";
    element.classList.toggle("wide", this.wide && figure?.layout !== undefined);
    within(element, ".panels").classList.toggle("tiles", figure?.layout === "tiles");
    refill(within(element, "h3"), figure?.title);
    refill(within(element, ".legend"), figure && legendItems(figure));
    refill(within(element, "figcaption span"), typeof content === "string" ? content : content?.caption);
    this.#paint();
  }

  #paint(): void {
    const figure = this.#figure;
    if (figure) this.#width ||= this.element.clientWidth;
    const holder = within(this.element, ".panels");
    const panels = figure ? sizedPanels(figure, Math.max(280, this.#width)) : [];
    const frames = panels.map(frameOf);
    panels.forEach((options, index) => {
      const shown = holder.children[index];
      if (shown && frames[index] && frames[index] === this.#frames[index]) redrawMarks(shown, options);
      else if (shown) shown.replaceWith(drawPanel(options, document));
      else holder.append(drawPanel(options, document));
    });
    for (const extra of [...holder.children].slice(panels.length)) extra.remove();
    this.#frames = frames;
  }
}
