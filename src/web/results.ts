// The right side of the page. What a slider must move is drawn at once; the rest follows in slices.
import { attempt, type Steps } from "../analysis/start.js";
import { PlannerError } from "../errors.js";
import { drawPanels, type Figure, figureHead } from "../report/figure.js";
import { policyFigure, valueFigure } from "../report/figures/curves.js";
import { historyFigure } from "../report/figures/history.js";
import { mapFigure } from "../report/figures/maps.js";
import { bandsFigure, costsFigure, pathFigure } from "../report/figures/paths.js";
import { modelRiskFigure, sensitivityFigure } from "../report/figures/risk.js";
import { html } from "../report/html.js";
import { decision, levelsTable, warningList } from "../report/sections/decision.js";
import { assumedList } from "../report/sections/history.js";
import { orderingList } from "../report/sections/model-risk.js";
import { outcomes } from "../report/sections/outcomes.js";
import { samplePath, simulating } from "../report/simulating.js";
import type { Study } from "../report/study.js";
import { byId, create, fill, within } from "./dom.js";
import { inSlices } from "./slices.js";

const SLOTS = ["policy", "path", "history", "value", "bands", "map", "costs", "risk", "sensitivity"] as const;
type Slot = (typeof SLOTS)[number];

/** The slow work waits this long after a move, since another is likely to follow. */
const REST_MS = 120;

export class Results {
  readonly #slots = new Map<Slot, HTMLElement>();
  readonly #shown = new Map<Slot, Figure>();
  readonly #widths = new Map<Element, number>();
  #cancel = () => {};
  #path = 0;

  constructor(readonly onError: (error: unknown) => void) {
    const sizes = new ResizeObserver((entries) => requestAnimationFrame(() => this.#resized(entries)));
    for (const slot of SLOTS) {
      const figure = create(
        html`<figure id="${slot}"><h3></h3><ul></ul><div class="panels"></div><figcaption></figcaption></figure>`,
      );
      byId("figures").append(figure);
      this.#slots.set(slot, figure);
      sizes.observe(figure);
    }
  }

  #resized(entries: ResizeObserverEntry[]): void {
    for (const { target, contentRect } of entries) {
      const width = Math.round(contentRect.width);
      if (width === 0 || width === this.#widths.get(target)) continue;
      this.#widths.set(target, width);
      const figure = this.#shown.get(target.id as Slot);
      if (figure) this.#paint(target, figure);
    }
  }

  #paint(element: Element, figure: Figure): void {
    // Reading the width would force a layout, so it is remembered.
    if (!this.#widths.has(element)) this.#widths.set(element, element.clientWidth);
    const panels = drawPanels(figure, Math.max(280, this.#widths.get(element) ?? 0), document);
    for (const svg of panels) svg.setAttribute("aria-label", figure.title);
    within(element, ".panels").replaceChildren(...panels);
  }

  /** Draws a figure, or hides its place if it does not apply to the model. */
  #draw(slot: Slot, make: () => Figure): void {
    const element = this.#slots.get(slot) as HTMLElement;
    const figure = attempt(make);
    if (figure instanceof PlannerError) {
      this.#explain(slot, figure);
      return;
    }
    this.#shown.set(slot, figure);
    Object.assign(element, {
      hidden: false,
      className: figure.layout && slot !== "path" ? "wide" : "",
      ariaBusy: "false",
    });
    fill(
      element,
      html`${figureHead(figure)}<div class="panels ${figure.layout ?? ""}"></div><figcaption>${figure.caption}</figcaption>`,
    );
    this.#paint(element, figure);
  }

  #explain(slot: Slot, { message, path }: Pick<PlannerError, "message" | "path">): HTMLElement {
    const element = this.#slots.get(slot) as HTMLElement;
    this.#shown.delete(slot);
    Object.assign(element, {
      hidden: (slot === "map" || slot === "history") && path === "chart",
      className: "",
      ariaBusy: "false",
    });
    fill(element, html`<p class="note">${message}</p>`);
    return element;
  }

  *#drawAfter<Result>(
    slot: Slot,
    steps: Steps<Result>,
    make: (result: Result) => Figure,
  ): Generator<unknown, Result | undefined> {
    try {
      const result = yield* steps;
      yield;
      this.#draw(slot, () => make(result));
      return result;
    } catch (error) {
      if (!(error instanceof PlannerError)) throw error;
      this.#explain(slot, error);
      return undefined;
    }
  }

  #drawPath(study: Study): void {
    this.#draw("path", () => pathFigure(study, samplePath(study, this.#path)));
  }

  *#rest(study: Study, slow: boolean): Generator<unknown> {
    const details = byId("details");
    const another = create(html`<button type="button">Show another</button>`);
    another.addEventListener("click", () => {
      this.#path++;
      this.#drawPath(study);
      this.#slots.get("path")?.querySelector("figcaption")?.append(another);
      another.focus();
    });
    this.#slots.get("path")?.querySelector("figcaption")?.append(another);
    yield this.#draw("history", () => historyFigure(study));
    yield this.#draw("value", () => valueFigure(study));
    yield this.#draw("map", () => mapFigure(study, study.good));
    fill(details, levelsTable(study));
    yield* this.#drawAfter("bands", simulating(study, undefined, study.closeUp), (run) => bandsFigure(study, run));
    const run = yield* this.#drawAfter("costs", simulating(study), (full) => costsFigure(study, full));
    if (run)
      fill(details, [
        levelsTable(study),
        outcomes(study, run),
        study.settings.sales && assumedList(study.settings.sales),
      ]);
    if (slow) this.#offerAnalysis(study);
    else yield* this.#analysis(study);
    byId("figures").ariaBusy = "false";
  }

  *#analysis(study: Study): Generator<unknown> {
    const comparison = yield* this.#drawAfter("risk", study.comparing(), (each) => modelRiskFigure(study, each));
    const orderings = comparison && orderingList(comparison.orderings);
    if (orderings) byId("details").append(create(orderings));
    yield* this.#drawAfter("sensitivity", study.ranking(), (ranking) => sensitivityFigure(study, ranking));
  }

  /** One solve cannot be sliced, so dozens of slow ones wait to be asked for. */
  #offerAnalysis(study: Study): void {
    const message = "Model risk and sensitivity take many solves of this model, and the page pauses for each.";
    const button = create(html`<button type="button">Work them out</button>`);
    button.addEventListener("click", () => {
      button.replaceWith(" Working…");
      this.#cancel = inSlices(this.#analysis(study), this.onError, REST_MS);
    });
    within(this.#explain("risk", { message, path: "" }), "p").append(button);
    this.#explain("sensitivity", { message: "", path: "" });
  }

  show(study: Study, slow: boolean): void {
    this.#cancel();
    for (const element of [byId("figures"), ...this.#slots.values()]) element.ariaBusy = "true";
    fill(byId("decision"), [decision(study), warningList(study)]);
    this.#draw("policy", () => policyFigure(study));
    this.#drawPath(study);
    this.#cancel = inSlices(this.#rest(study, slow), this.onError, REST_MS);
  }
}
