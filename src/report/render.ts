import * as v from "valibot";
import { parse } from "../check/parse.js";
import { byLook, callback, fields, finite, isRecord, oneOf, text, wholeNumber } from "../check/schemas.js";
import type { AnalysisOptions } from "../continuous/analysis/start.js";
import type { Model } from "../continuous/model/types.js";
import { fieldError } from "../errors.js";
import { finish } from "../steps.js";
import { blankDocument } from "./blank-document.js";
import { CHART_KINDS, type ChartKind } from "./chart-kinds.js";
import { CHARTS } from "./charts.js";
import { reproducePaper } from "./paper/cases.js";
import { paperReport } from "./paper/report.js";
import { reportSteps } from "./report.js";
import { fitSales, type HistorySubject } from "./sales.js";
import { Study } from "./study.js";
import { figureSvg } from "./svg-file.js";

export interface ReportOptions extends AnalysisOptions {
  /** The heading of the page or chart. */
  title?: string;
  /** Paths to simulate. Default 2,000, or fewer for a model that is slow to simulate. */
  paths?: number;
  /** The seed of the simulation. */
  seed?: string | number;
  /** The good that charts of one good show. Default the first. */
  good?: number;
}

export interface ChartOptions extends ReportOptions {
  /** In pixels. Default 720. */
  width?: number;
}

const checkedLater = v.optional(v.unknown());

const reportEntries = {
  inventory: checkedLater,
  regime: checkedLater,
  tolerance: checkedLater,
  maxWork: checkedLater,
  good: checkedLater,
  onProgress: v.optional(callback()),
  title: v.optional(text(200)),
  paths: v.optional(wholeNumber(2, 10_000_000)),
  seed: v.optional(byLook([text(1000), finite], (input) => (typeof input === "number" ? 1 : 0))),
};

function studyOf(subject: Model | HistorySubject, options: ReportOptions): Study {
  if (!isRecord(subject) || !("history" in subject)) return new Study(subject as Model, options);
  if (options.regime !== undefined)
    throw fieldError("invalid-value", "regime", "follows from the history. Leave it out.");
  const { model, ...fitted } = fitSales(subject as HistorySubject, options.inventory as number | undefined);
  return new Study(model, { ...options, ...fitted, inventory: options.inventory ?? 0 });
}

/** One HTML page that opens offline: the decision, the warnings, and every chart that suits the model. */
export function renderReport(subject: Model | HistorySubject, options: ReportOptions = {}): string {
  parse(fields(reportEntries), options, "options");
  return finish(reportSteps(studyOf(subject, options), blankDocument(), options), options);
}

/** One of the report's charts, as an SVG file. */
export function renderChart(subject: Model | HistorySubject, chart: ChartKind, options: ChartOptions = {}): string {
  const make = CHARTS[parse(oneOf(CHART_KINDS), chart, "chart")];
  parse(fields({ ...reportEntries, width: v.optional(wholeNumber(320, 4000)) }), options, "options");
  const figure = make(studyOf(subject, options), options);
  return figureSvg({ ...figure, title: options.title ?? figure.title }, options.width);
}

/** The paper's four case studies and its Table 6, with our values beside the printed ones, as one HTML page. */
export function renderPaperReport(): string {
  return paperReport(reproducePaper());
}
