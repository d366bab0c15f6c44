// The list of items. Only the rows in view are in the document.

import { EXCEPTION_TITLES, type Exception } from "../../planning/exceptions.js";
import type { Decision, Reviewed } from "../../planning/review.js";
import { itemCount, roughly } from "../../planning/words.js";
import { html } from "../../report/html.js";
import { exceptionCounts, units } from "../../report/sections/catalog.js";
import { byId, refill } from "../dom.js";
import type { LivePlan } from "./plan.js";

/** As in catalog.css. */
const ROW_HEIGHT = 32;
const SPARE_ROWS = 4;

interface Row extends Decision {
  place: number;
  /** Infinite for an item that was not scheduled, and -1 for one without exceptions. */
  stake: number;
}

const collator = new Intl.Collator("en", { numeric: true });
const ORDERS: Record<string, (a: Row, b: Row) => number> = {
  id: (a, b) => collator.compare(String(a.id), String(b.id)),
  stake: (a, b) => b.stake - a.stake || 0,
  inventory: (a, b) => (b.inventory ?? 0) - (a.inventory ?? 0),
  quantity: (a, b) => (b.quantity ?? -1) - (a.quantity ?? -1),
};

function rowOf(
  {
    review: {
      decisions,
      exceptions: [dearest],
    },
  }: Reviewed,
  place: number,
): Row {
  const stake = dearest?.kind === "not-scheduled" ? Infinity : dearest ? (dearest.cost ?? 0) : -1;
  return { ...(decisions[0] as Decision), place, stake };
}

export class ItemList {
  /** The chosen item's place in the catalogue. */
  #chosen: number | undefined;
  #plan: LivePlan | undefined;
  /** The id that the planner last chose, which is found again when files are added. */
  #picked: string | number | undefined;
  #rows: Row[] = [];
  #order = "stake";
  #sign = 1;
  readonly #box = byId("items");
  readonly #search = byId<HTMLInputElement>("search");
  readonly #kind = byId<HTMLSelectElement>("kind");

  constructor(readonly onChoose: (plan: LivePlan, place: number) => void) {
    this.#box.addEventListener("scroll", () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(this.#box);
    this.#box.addEventListener("click", ({ target }) => {
      const at = (target as Element).closest("[role=option]")?.ariaPosInSet;
      if (at) this.#pick(Number(at) - 1);
    });
    this.#box.addEventListener("keydown", (event) => {
      const page = Math.floor(this.#box.clientHeight / ROW_HEIGHT);
      const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -Infinity, End: Infinity };
      const move = moves[event.key as keyof typeof moves];
      if (!move) return;
      event.preventDefault();
      this.#pick(this.#rows.findIndex(({ place }) => place === this.#chosen) + move);
    });
    for (const filter of [this.#search, this.#kind]) filter.addEventListener("input", () => this.#rearrange());
    for (const button of byId("sorts").querySelectorAll("button")) {
      button.addEventListener("click", () => {
        this.#sign = button.value === this.#order ? -this.#sign : 1;
        this.#order = button.value;
        this.#rearrange();
      });
    }
  }

  /** After an edit the rows keep their order, so that the chosen one stays in view. */
  show(plan: LivePlan): void {
    const earlier = this.#plan;
    this.#plan = plan;
    const kind = this.#kind.value;
    const counts = new Map(exceptionCounts(plan.planned.review));
    if (kind && plan === earlier && !counts.has(kind as Exception["kind"])) counts.set(kind as Exception["kind"], 0);
    refill(this.#kind, [
      html`<option value="">All items</option>`,
      [...counts].map(
        ([each, count]) => html`<option value="${each}">${EXCEPTION_TITLES[each]} (${roughly(count)})</option>`,
      ),
    ]);
    this.#kind.value = counts.has(kind as Exception["kind"]) ? kind : "";
    if (plan === earlier) {
      this.#rows = this.#rows.map(({ place }) => rowOf(plan.planned.items[place] as Reviewed, place));
      this.#draw();
      this.#announce();
      return;
    }
    const longest = plan.planned.review.decisions.reduce((most, { id }) => Math.max(most, String(id).length), 6);
    byId("catalog").style.setProperty("--longest-id", `${longest + 2}ch`);
    this.#search.value = "";
    this.#rearrange();
    this.#chosen = undefined;
    this.#choose(this.#rows.findIndex(({ id }) => id === this.#picked));
  }

  #rearrange(): void {
    const text = this.#search.value.trim().toLowerCase();
    const kind = this.#kind.value as Exception["kind"] | "";
    const compare = ORDERS[this.#order] as (a: Row, b: Row) => number;
    this.#rows = (this.#plan?.planned.items ?? [])
      .map(rowOf)
      .filter(({ id, exceptions }) => String(id).toLowerCase().includes(text) && (!kind || exceptions.includes(kind)))
      .sort((a, b) => this.#sign * compare(a, b));
    for (const button of byId("sorts").querySelectorAll("button")) {
      const isRising = this.#sign > 0 === (this.#order === "id");
      button.ariaPressed = String(button.value === this.#order);
      button.dataset.arrow = button.value !== this.#order ? "" : isRising ? " ↑" : " ↓";
    }
    byId("matches").textContent = this.#rows.length > 0 ? itemCount(this.#rows.length) : "No item matches.";
    this.#box.scrollTop = 0;
    this.#draw();
  }

  #pick(at: number): void {
    this.#choose(at);
    this.#picked = this.#plan?.planned.items[this.#chosen ?? -1]?.result.id;
  }

  #choose(wanted: number): void {
    const at = Math.max(0, Math.min(wanted, this.#rows.length - 1));
    const box = this.#box;
    this.#chosen = this.#rows[at]?.place ?? this.#chosen;
    box.scrollTop = Math.min(at * ROW_HEIGHT, Math.max(box.scrollTop, (at + 1) * ROW_HEIGHT - box.clientHeight));
    this.#draw();
    this.#announce();
  }

  #announce(): void {
    if (this.#plan && this.#chosen !== undefined) this.onChoose(this.#plan, this.#chosen);
  }

  #draw(): void {
    const box = this.#box;
    const first = Math.max(0, Math.floor(box.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const shown = this.#rows.slice(first, first + Math.ceil(box.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    const holder = box.firstElementChild as HTMLElement;
    holder.style.height = `${this.#rows.length * ROW_HEIGHT}px`;
    holder.style.paddingTop = `${first * ROW_HEIGHT}px`;
    const figure = (label: string, value?: number) =>
      html`<span class="number"><span class="spoken">${label} </span>${value === undefined ? "–" : units(value)}</span>`;
    refill(
      holder,
      shown.map(({ id, place, exceptions, inventory, quantity }, k) => {
        const tags = exceptions.map((kind) => html`<span class="tag ${kind}">${EXCEPTION_TITLES[kind]}</span>`);
        return html`<div class="row" role="option" id="item-${String(place)}" aria-selected="${String(place === this.#chosen)}" aria-posinset="${String(first + k + 1)}" aria-setsize="${String(this.#rows.length)}"><span title="${String(id)}">${String(id)}</span><span>${this.#plan?.edits.has(place) && html`<span class="tag edited">edited</span>`}${tags}</span>${figure("stock", inventory)}${figure("make", quantity)}</div>`;
      }),
    );
    if (shown.some(({ place }) => place === this.#chosen))
      box.setAttribute("aria-activedescendant", `item-${this.#chosen}`);
    else box.removeAttribute("aria-activedescendant");
  }
}
