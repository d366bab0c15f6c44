// A catalogue's schedule as one page for print.

import * as v from "valibot";
import type { CatalogItem, CatalogOptions } from "../catalog/types.js";
import { parse } from "../check/parse.js";
import { fields, isRecord, text, wholeNumber } from "../check/schemas.js";
import { describe } from "../check/wording.js";
import { PlannerError } from "../errors.js";
import type { JoinedCatalog } from "../files/items/types.js";
import { withResources } from "../job/inputs.js";
import { forAllItems, givenNotes, joinNotes } from "../job/notes.js";
import { catalogDecision } from "../job/summary.js";
import type { Table } from "../job/table.js";
import { scheduleTables } from "../job/tables.js";
import { largestRuns, plan } from "../planning/review.js";
import { prepare } from "../planning/run.js";
import { itemCount } from "../planning/words.js";
import type { ScheduledItem } from "../schedule/types.js";
import { finish } from "../steps.js";
import { blankDocument } from "./blank-document.js";
import { figureGrid, reportDocument, section } from "./document.js";
import { figureHtml } from "./figure.js";
import { demandFigure, loadFigures, stockFigure } from "./figures/catalog.js";
import { html } from "./html.js";
import { assumedFor, exceptionItems, exceptionSummary, itemDecision, loadHtml, sheetHtml } from "./sections/catalog.js";

/** What `joinCatalog` or `readCatalog` returned, or just `{ items }`. */
export interface ReportCatalog extends Partial<JoinedCatalog> {
  /** As `scheduleCatalog` takes them. */
  items: CatalogItem[];
}

/** What a catalogue's report shows. */
export interface CatalogReportOptions {
  /** For whatever an item leaves out, as in `scheduleCatalog`. */
  defaults?: CatalogOptions;
  /** At the top of the page. The default is "Production schedule". */
  title?: string;
  /** How many items get charts, from 0 to 200: those with the dearest exceptions, then the largest runs. The default is 12. */
  charts?: number;
  /** The most rows of any table, from 1 to 100,000. The default is 200. */
  rows?: number;
}

const OPTIONS = fields({
  defaults: v.optional(v.unknown()),
  title: v.optional(text(200), "Production schedule"),
  charts: v.optional(wholeNumber(0, 200), 12),
  rows: v.optional(wholeNumber(1, 100_000), 200),
});

/** `read` says what was read from the sales file. */
export function catalogReport(catalog: ReportCatalog, options: CatalogReportOptions, read?: string): string {
  const { title, charts, rows } = parse(OPTIONS, options, "options");
  if (!isRecord(catalog)) {
    throw new PlannerError("invalid-value", "catalog", `catalog must be { items }; got ${describe(catalog)}.`);
  }
  const { items, refused = [], warnings = [], headings = [], withoutData = [], withoutSales = [] } = catalog;
  const lists = { refused, unplanned: catalog.unplanned ?? [], warnings, headings, withoutData, withoutSales };
  for (const [name, list] of Object.entries(lists)) {
    if (!Array.isArray(list))
      throw new PlannerError("invalid-value", name, `${name} must be a list; got ${describe(list)}.`);
  }
  const given = options.defaults ?? {};
  const planned = finish(plan(finish(prepare(catalog, withResources(given, catalog)))));
  const { review } = planned;
  const results = planned.items.map(({ result }) => result);
  const notes = [...givenNotes(given, forAllItems), ...joinNotes({ headings, withoutData, withoutSales })];
  const runs = largestRuns(review);
  const tables = scheduleTables({ ...review, decisions: runs }, notes);
  const sheet = (name: string, ...without: string[]) => sheetHtml(tables[name] as Table, rows, without);

  const document = blankDocument();
  const places = new Map(results.flatMap((item, k) => (item.error ? [] : [[item.id, k] as const])));
  const ranked = new Set([...review.exceptions, ...runs, ...results].flatMap(({ id }) => places.get(id) ?? []));
  const drawn = [...ranked].slice(0, charts).map((k) => {
    const item = results[k] as ScheduledItem;
    const figures = [demandFigure((items[k] as CatalogItem).history, item), stockFigure(item)];
    return html`<article><h3>${String(item.id)}: ${itemDecision(item)}</h3><p>${item.findings.join(" ")}</p>
${exceptionItems(review.exceptions.filter(({ id }) => id === item.id))}
${figureGrid(figures.map((figure) => figureHtml(figure, document)))}<p class="note">${assumedFor(item)}</p></article>`;
  });
  const period = results.find((item): item is ScheduledItem => !item.error)?.period ?? null;
  const scope = `Charts for ${drawn.length} of ${itemCount(ranked.size)}: the dearest exceptions, then the largest runs.`;
  return reportDocument(title, read, [
    html`<section><p class="headline">${catalogDecision(review, period)}</p><p class="lede">${exceptionSummary(review)}</p>
${warnings.length > 0 && html`<ul class="warnings">${warnings.map(({ message }) => html`<li>${message}</li>`)}</ul>`}</section>`,
    section("Exceptions, dearest first", sheet("exceptions")),
    section("What to make now, largest first", sheet("make-now", "date", "findings")),
    section(
      "Load",
      figureGrid(...loadFigures(review).map((figure) => figureHtml(figure, document))),
      loadHtml(review, rows),
    ),
    drawn.length > 0 && section("Items", html`<p class="note">${scope}</p>`, drawn),
    section("What this rests on", sheet("assumptions")),
  ]);
}

/** Schedules a catalogue, and gives one HTML page that opens offline: totals, exceptions, runs, load and charts. */
export function renderCatalogReport(catalog: ReportCatalog, options: CatalogReportOptions = {}): string {
  return catalogReport(catalog, options);
}
