// The chosen item: its decision, its charts, and the figures that can be changed.

import type { ScheduleOptions } from "../../catalog/types.js";
import type { Reviewed } from "../../planning/review.js";
import { periodName } from "../../planning/words.js";
import { demandFigure, stockFigure } from "../../report/figures/catalog.js";
import { html, table } from "../../report/html.js";
import { percent } from "../../report/numbers.js";
import { assumedFor, exceptionItems, itemDecision, units } from "../../report/sections/catalog.js";
import type { Schedule } from "../../schedule/types.js";
import { byId, refill } from "../dom.js";
import { Slot } from "../slot.js";
import { complaintOf, figuresForm, typedNumber } from "./figures-form.js";
import type { LivePlan } from "./plan.js";

const HEADINGS = ["Period", "Make", "Arrives", "Expected demand", "Your figure", "Range", "Closing stock", "In stock"];

function periodsTable(item: Schedule) {
  const rows = item.periods.map((row, k) => [
    periodName(item, k),
    ...[row.quantity, row.arrivals, row.expectedDemand].map(units),
    html`<input type="text" inputmode="decimal" name="${String(k)}" aria-label="Your demand for ${periodName(item, k)}" aria-describedby="periods-error">`,
    `${units(row.lowDemand)} to ${units(row.highDemand)}`,
    units(row.closingStock),
    percent(row.inStockProbability),
  ]);
  return table("Schedule by period", HEADINGS, rows);
}

/** Returns the function that shows an item. `onEdit` is called once the plan has taken a change. */
export function itemView(onEdit: () => void): (plan: LivePlan, place: number) => void {
  let shown: { plan: LivePlan; place: number } | undefined;
  let isReset = false;
  const [demand, stock] = [new Slot("item-demand"), new Slot("item-stock")];

  function edit(change: ScheduleOptions | undefined): void {
    if (!shown) return;
    shown.plan.edit(shown.place, change ? { ...shown.plan.edits.get(shown.place), ...change } : {});
    isReset = !change;
    onEdit();
  }

  function overrideDemand(period: number, text: string): void {
    if (!shown) return;
    const options = shown.plan.optionsOf(shown.place);
    const name = typeof options.firmDemand?.[period] === "number" ? "firmDemand" : "expectedDemand";
    const earlier = options[name] ?? [];
    const list = Array.from({ length: Math.max(earlier.length, period + 1) }, (_, k) => earlier[k] ?? null);
    list[period] = typedNumber(text) ?? null;
    // A list's length sets how far the schedule looks ahead, so it ends with its last figure.
    list.length = list.findLastIndex((value) => value !== null) + 1;
    edit({ [name]: list.length > 0 || shown.plan.inputs.items[shown.place]?.[name] ? list : undefined });
  }

  const form = figuresForm(edit);
  byId("item-figures").append(demand.element, stock.element);
  byId("item-form").prepend(...form.rows);
  byId("undo").addEventListener("click", () => edit(undefined));
  byId("periods").addEventListener("change", ({ target }) => {
    const { name, value } = target as HTMLInputElement;
    byId("periods-error").textContent = complaintOf(() => overrideDemand(Number(name), value));
  });

  return (plan, place) => {
    const isFresh = isReset || shown?.plan !== plan || shown.place !== place;
    [shown, isReset] = [{ plan, place }, false];
    const { result, review } = plan.planned.items[place] as Reviewed;
    const item = result.error ? undefined : result;
    const history = plan.items[place]?.history;
    const options = plan.optionsOf(place);
    refill(byId("item-decision"), [
      html`<h2><span class="code">${String(result.id)}</span> ${item && itemDecision(item)}</h2>`,
      item && html`<p>${item.findings.join(" ")}</p>`,
      exceptionItems(review.exceptions),
    ]);
    demand.show(item && history && demandFigure(history, item));
    stock.show(item && stockFigure(item));
    byId("item-form").hidden = !history;
    byId<HTMLButtonElement>("undo").disabled = !plan.edits.has(place);
    form.show(options, item?.assumptions ?? [], isFresh);
    refill(byId("periods"), item && periodsTable(item));
    refill(byId("item-assumptions"), item && assumedFor(item));
    if (isFresh) byId("periods-error").textContent = "";
    for (const [k, input] of byId("periods").querySelectorAll("input").entries()) {
      if (isFresh || input !== document.activeElement)
        input.value = String(options.firmDemand?.[k] ?? options.expectedDemand?.[k] ?? "");
    }
  };
}
