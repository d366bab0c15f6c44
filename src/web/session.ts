// The model on show, its controls, and what happens when one of them moves.
import { attempt, PlannerError } from "../errors.js";
import { type Address, writeAddress } from "../report/address.js";
import type { Sales } from "../report/sales.js";
import { Study } from "../report/study.js";
import { choice, group, mark, setRange, slider, textField } from "./controls.js";
import { byId } from "./dom.js";
import { parameterControls } from "./parameters.js";
import type { Results } from "./results.js";

export interface Subject extends Address {
  sales?: Sales;
}

/** A solve that takes longer than this is put off until a slider rests. */
const SLOW_MS = 60;
const SLIDER_REST_MS = 200;
/** Browsers limit how often a page may change its address. */
const ADDRESS_REST_MS = 250;

const STOCK_FIELD = '[data-field="inventory"]';

export class Session {
  /** Of the last subject that could be solved. */
  study: Study | undefined;
  #subject: Subject | undefined;
  #slow = false;
  #lastSolveMs = Infinity;
  /** The error on show, and its control. */
  #fault: { message: string; row: HTMLElement } | undefined;
  #cancelUpdate = () => {};
  #addressTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly results: Results) {}

  /** Shows another model, or throws and leaves the page as it was. */
  open(subject: Subject): void {
    this.#lastSolveMs = Infinity;
    let study = this.#solve(subject);
    // A second solve tells a slow model from a cold start, unless the first left no doubt.
    if (this.#slow && this.#lastSolveMs < 10 * SLOW_MS) study = this.#solve(subject);
    this.#cancelUpdate();
    this.#subject = subject;
    this.#buildControls(study);
    this.#show(study);
  }

  #solve({ model, ...settings }: Subject): Study {
    const began = performance.now();
    const study = new Study(model, settings);
    const took = performance.now() - began;
    // One slow solve may be the kernel starting or the machine pausing, so it takes two in a row.
    this.#slow = Math.min(took, this.#lastSolveMs) > SLOW_MS;
    this.#lastSolveMs = took;
    return study;
  }

  #buildControls(study: Study): void {
    const { names, start, good, plan } = study;
    const stock = {
      label: plan.goods > 1 ? `Stock of good ${good}` : "Stock",
      name: "inventory",
      range: study.range(),
    };
    const rows = [
      slider({ ...stock, spoken: `${stock.label} now`, value: start.inventory[good] as number }, (value) =>
        this.#change({ inventory: start.inventory.with(good, value) }, rows[0] as HTMLElement),
      ),
    ];
    if (names.length > 1) {
      const { regime, sales } = this.#subject as Subject;
      const believed = Array.isArray(regime) ? [{ regime, sales }] : [];
      const options = [...names, ...believed.map(() => "from history")];
      const row = choice("Regime", "regime", options, believed.length > 0 ? names.length : study.regime, (index) =>
        this.#change(believed[index - names.length] ?? { regime: index, sales: undefined }, row),
      );
      rows.push(row);
    }
    if (plan.goods > 1) {
      const row = textField(`Good on show (0 to ${plan.goods - 1})`, "good", String(good), (text) => {
        const outcome = attempt(() => this.open({ ...(this.#subject as Subject), good: text ? Number(text) : 0 }));
        if (outcome instanceof PlannerError) mark(row, outcome.message);
        else document.querySelector<HTMLElement>('[data-field="good"] input')?.focus();
      });
      rows.push(row);
    }
    byId("start").replaceChildren(group("Now", rows));
    const groups = parameterControls(study, (model, row) => {
      const before = this.#subject?.sales;
      // The backtest of a downloaded report is to use the costs on show.
      this.#change({ model, sales: before && { ...before, subject: { ...before.subject, base: model } } }, row);
    });
    byId("parameters").replaceChildren(...groups);
  }

  #change(changes: Partial<Subject>, row: HTMLElement): void {
    this.#subject = { ...(this.#subject as Subject), ...changes };
    this.#cancelUpdate();
    if (this.#slow) {
      byId("status").textContent = "Solving…";
      const timer = setTimeout(() => this.#update(row), SLIDER_REST_MS);
      this.#cancelUpdate = () => clearTimeout(timer);
    } else {
      const frame = requestAnimationFrame(() => this.#update(row));
      this.#cancelUpdate = () => cancelAnimationFrame(frame);
    }
  }

  #update(moved: HTMLElement): void {
    const study = attempt(() => this.#solve(this.#subject as Subject));
    byId("status").textContent = "";
    for (const input of document.querySelectorAll("#start [aria-invalid=true], #parameters [aria-invalid=true]")) {
      mark(input.parentElement as Element);
    }
    if (study instanceof PlannerError) {
      // A new error goes beside the control that caused it, also if its message names another.
      if (this.#fault?.message !== study.message) this.#fault = { message: study.message, row: moved };
      mark(this.#fault.row, study.message);
      byId("outdated").hidden = false;
      return;
    }
    if (!moved.matches(STOCK_FIELD)) setRange(document.querySelector(STOCK_FIELD) as Element, study.range());
    this.#show(study);
  }

  #show(study: Study): void {
    this.study = study;
    this.#fault = undefined;
    byId("outdated").hidden = true;
    this.results.show(study, this.#slow);
    clearTimeout(this.#addressTimer);
    this.#addressTimer = setTimeout(() => this.#record(study), ADDRESS_REST_MS);
  }

  /** Brings the address and the model's text up to date. */
  #record({ plan, settings, good }: Study): void {
    const { model } = plan;
    const { inventory, regime } = settings as Subject;
    const fragment = attempt(() => writeAddress({ model, inventory, regime, good }));
    history.replaceState(null, "", fragment instanceof PlannerError ? "#" : fragment);
    if (fragment instanceof PlannerError) byId("status").textContent = fragment.message;
    const editor = byId<HTMLTextAreaElement>("model-text");
    if (document.activeElement !== editor) editor.value = JSON.stringify(model, null, 2);
  }
}
