import { drawPanels, type Figure, legendItems } from "../report/figure.js";
import { html } from "../report/html.js";
import { create, patch, refill, within } from "./dom.js";

/** The place of one figure on the page. It draws at its own width, so that text keeps its size on any screen. */
export class Slot {
  readonly element: HTMLElement;
  #figure: Figure | undefined;
  // Reading the width would force a layout in the middle of a redraw, so it is remembered.
  #width = 0;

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
    patch(within(this.element, ".panels"), figure ? drawPanels(figure, Math.max(280, this.#width), document) : []);
  }
}
