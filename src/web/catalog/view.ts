// The catalogue's side of the page: it runs the work in slices, and shows the totals.

import { checkDefaults } from "../../catalog/check.js";
import type { ScheduleOptions } from "../../catalog/types.js";
import { attempt, PlannerError } from "../../errors.js";
import { catalogDecision, describeSales } from "../../job/summary.js";
import type { Table } from "../../job/table.js";
import { reword } from "../../messages.js";
import { loadFigures } from "../../report/figures/catalog.js";
import { html } from "../../report/html.js";
import { loadHtml, sheetHtml } from "../../report/sections/catalog.js";
import type { Steps } from "../../steps.js";
import { byId, refill } from "../dom.js";
import { save } from "../downloads.js";
import { forPage } from "../questions.js";
import { inSlices } from "../slices.js";
import { Slot } from "../slot.js";
import { figuresForm } from "./figures-form.js";
import { CatalogFiles, type Reading } from "./files.js";
import { itemView } from "./item.js";
import { ItemList } from "./list.js";
import { LivePlan } from "./plan.js";
import type { Dropped } from "./sources.js";
import { sheetsOf, workbookSteps } from "./workbook.js";

const SHOWN_ROWS = 200;
/** Pricing lines for this many items takes about a second, in one step. */
const MANY_SHARERS = 250;
/** Long enough for the browser to show the progress bar before a step that cannot be cut short. */
const PAINT_MS = 130;

interface Opened {
  reading: Reading;
  plan: LivePlan;
}

function showTab(name: string): void {
  for (const tab of byId("tabs").querySelectorAll("button")) {
    tab.ariaPressed = String(tab.value === name);
    byId(`${tab.value}-tab`).hidden = tab.value !== name;
  }
}

/** While files are read or refused, what is shown is from before them, and must not be edited or saved. */
function setOutdated(isOutdated: boolean): void {
  for (const id of ["items", "item-tab"]) byId(id).inert = isOutdated;
  byId<HTMLButtonElement>("save-workbook").disabled = isOutdated;
}

export class CatalogView {
  #opened: Opened | undefined;
  #defaults: ScheduleOptions = {};
  #cancel = () => {};
  readonly #files = new CatalogFiles(() => this.#reopen());
  readonly #loads: Slot[] = [];
  readonly #list: ItemList = new ItemList(itemView(() => this.#start(this.#schedule())));

  /** `onFit` opens a file as one series, on the model's side of the page. */
  constructor(onFit: (file: Dropped) => void) {
    const form = figuresForm((change) => {
      const defaults = checkDefaults({ ...this.#defaults, ...change });
      this.#defaults = defaults;
      form.show(defaults, [], false);
      this.#reopen();
    });
    byId("defaults").append(...form.rows);
    for (const tab of byId("tabs").querySelectorAll("button")) tab.addEventListener("click", () => showTab(tab.value));
    byId("items").addEventListener("click", () => showTab("item"));
    byId("fit-series").addEventListener("click", () => this.#files.sales && onFit(this.#files.sales));
    byId("save-workbook").addEventListener("click", () => this.#start(this.#download()));
  }

  /** Takes the files, and says whether it will show them: one file of one series is left for the model's side. */
  add(files: readonly Dropped[], insist: boolean): boolean {
    this.#cancel();
    this.#files.add(files);
    if (!insist && files.length === 1 && this.#files.isOneSeries()) return false;
    this.#reopen();
    return true;
  }

  openExample(): void {
    this.#files.addExample();
    this.#reopen();
  }

  forget(): void {
    this.#cancel();
    this.#files.forget();
    this.#opened = undefined;
  }

  #reopen(): void {
    setOutdated(true);
    this.#start(this.#open(), PAINT_MS);
  }

  #start(steps: Steps<void>, delayMs = 0): void {
    this.#cancel();
    const [whole, bar] = [byId("catalog"), byId<HTMLProgressElement>("progress")];
    function* withProgress() {
      for (const [done, total] of steps) {
        const share = Math.floor((100 * done) / Math.max(total, 1));
        if (share !== bar.value) bar.value = share;
        yield;
      }
      whole.ariaBusy = "false";
    }
    bar.removeAttribute("value");
    whole.ariaBusy = "true";
    this.#cancel = inSlices(withProgress(), (error) => this.#refuse(error), delayMs);
  }

  #refuse(error: unknown): void {
    setOutdated(true);
    byId("catalog").ariaBusy = "false";
    byId("long-step").hidden = true;
    byId("catalog").classList.add("refused");
    byId("catalog-error").textContent = error instanceof Error ? reword(error, forPage) : String(error);
    refill(byId("totals"), html`<p class="headline">There is no schedule yet.</p>`);
    for (const id of ["file-warnings", "notes"]) refill(byId(id), undefined);
    showTab("files");
    this.#files.questions.mark(error instanceof PlannerError ? error.path : "", "See the message above.");
  }

  /** Edits last for as long as the sales file does. */
  *#open(): Steps<void> {
    const reading = yield* this.#files.read();
    const { inputs } = reading;
    const plan = yield* LivePlan.open(inputs, this.#defaults);
    const earlier = this.#opened?.reading.sales === reading.sales ? this.#opened.plan : undefined;
    const lost = [...(earlier?.edits ?? [])].flatMap(([from, edit]) => {
      const id = earlier?.items[from]?.id;
      const place = inputs.items.findIndex((item) => item.id === id);
      return place < 0 || attempt(() => plan.edit(place, edit)) ? `Your changes to ${id} no longer apply.` : [];
    });
    this.#opened = { reading, plan };
    this.#files.questions.mark();
    byId("catalog-error").textContent = "";
    refill(
      byId("file-warnings"),
      [...inputs.warnings.map(({ message }) => message), ...lost].map((message) => html`<li>${message}</li>`),
    );
    yield* this.#schedule();
  }

  *#schedule(): Steps<void> {
    const { reading, plan } = this.#opened as Opened;
    byId("long-step").hidden = !reading.inputs.resources || plan.items.length < MANY_SHARERS;
    yield* plan.work();
    byId("long-step").hidden = true;
    const { review } = plan.planned;
    const { history } = reading.inputs;
    const { classList } = byId("catalog");
    if (classList.contains("refused")) showTab("item");
    classList.remove("refused", "empty");
    setOutdated(false);
    refill(byId("totals"), [
      html`<p class="headline">${catalogDecision(review, history.period)}</p>`,
      html`<p class="note">${describeSales(history)} ${reading.roles}</p>`,
    ]);
    this.#list.show(plan);
    yield [1, 1];
    const sheets = sheetsOf(plan);
    const figures = loadFigures(review);
    for (let k = 0; k < Math.max(figures.length, this.#loads.length); k++) {
      const slot = this.#loads[k] ?? new Slot(`load-${k}`);
      this.#loads[k] = slot;
      if (!slot.element.isConnected) byId("load-figures").append(slot.element);
      slot.show(figures[k]);
      yield [1, 1];
    }
    refill(byId("load-table"), loadHtml(review, SHOWN_ROWS));
    refill(byId("notes"), sheetHtml(sheets.assumptions as Table, SHOWN_ROWS));
  }

  *#download(): Steps<void> {
    // The click may have interrupted the work on an edit.
    yield* this.#schedule();
    const { plan } = this.#opened as Opened;
    save("schedule.xlsx", yield* workbookSteps(plan));
  }
}
