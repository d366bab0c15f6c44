import { pick } from "../../collections.js";
import { fieldError, PlannerError } from "../../errors.js";
import type { ChartKind } from "../../report/chart-kinds.js";
import { renderChart, renderReport } from "../../report/render.js";
import { COST_FLAGS, FIT_FLAGS, type HistoryFlags, READ_FLAGS } from "../history/flags.js";
import { endsIn, write } from "../output.js";
import { progress } from "../terminal.js";
import { CATALOG_REPORT_FLAGS } from "./report-flags.js";
import { readSubject, type StartFlags } from "./start.js";

const CATALOG_ONLY = Object.keys(CATALOG_REPORT_FLAGS);
const HISTORY_ONLY = [...Object.keys({ ...READ_FLAGS, ...FIT_FLAGS, ...COST_FLAGS }), "safetyStock"];

interface ReportFlags extends StartFlags, HistoryFlags {
  history?: string;
  safetyStock?: number | "auto";
  chart?: ChartKind;
  width?: number;
  title?: string;
  good?: number;
  paths?: number;
}

function checkDestination({ chart, width, out }: ReportFlags): void {
  const refuse = (message: string) => new PlannerError("invalid-value", "--out", message);
  if (out === undefined && process.stdout.isTTY) {
    throw refuse(`Name a file to write, as in --out ${chart ? `${chart}.svg` : "report.html"}.`);
  }
  if (!chart && (width !== undefined || endsIn(out, /\.svg$/))) {
    throw refuse("An SVG file holds one chart. Choose it with --chart, as in --chart policy.");
  }
  if (endsIn(out, /\.(pdf|png|jpe?g)$/)) {
    throw refuse("A report is HTML and a chart is SVG. For a PDF, print the HTML file from a browser.");
  }
}

async function fromModel(file: string | undefined, flags: ReportFlags) {
  if (file === undefined)
    throw new PlannerError("missing-field", "model", "Name a model, or a demand history with --history.");
  // The seed is also that of the simulated paths.
  const stray = HISTORY_ONLY.find((name) => name !== "seed" && name in flags);
  if (stray) throw fieldError("invalid-value", stray, "applies only with --history.");
  const { model, options } = await readSubject(file, flags);
  return { subject: model, start: options };
}

async function fromHistory(file: string, base: string | undefined, flags: ReportFlags) {
  if (base !== undefined && flags.base !== undefined) {
    throw fieldError("invalid-value", "base", "and the model argument do the same. Give one of them.");
  }
  const { costOptions, fitOptions, readHistoryFile } = await import("../history/input.js");
  const costs = await costOptions({ base, ...flags });
  const history = await readHistoryFile(file, flags);
  const subject = { history, ...pick(flags, "safetyStock", "maxWork"), ...fitOptions(flags), ...costs };
  return { subject, start: pick(flags, "inventory", "regime", "tolerance", "maxWork") };
}

export async function runReport(file: string | undefined, flags: ReportFlags): Promise<void> {
  checkDestination(flags);
  const ofCatalog = CATALOG_ONLY.find((name) => name in flags);
  if (file !== undefined && flags.history === undefined && (ofCatalog || /\.(csv|tsv|xlsx)$/i.test(file)))
    return (await import("./catalog-report.js")).runCatalogReport(file, flags as never);
  if (ofCatalog) {
    const fault = "applies only to a catalogue. Name its sales file first, as in report sales.csv.";
    throw fieldError("invalid-value", ofCatalog, fault);
  }
  const { subject, start } = await (flags.history === undefined
    ? fromModel(file, flags)
    : fromHistory(flags.history, file, flags));
  const show = progress("steps");
  const options = {
    ...start,
    ...pick(flags, "title", "good", "paths", "seed", "width"),
    onProgress: (done: number, total: number) => show(Math.floor((100 * done) / total), 100),
  };
  await write(flags.out, flags.chart ? renderChart(subject, flags.chart, options) : renderReport(subject, options));
}
