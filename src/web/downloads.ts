import { lineThrough, stockRange } from "../continuous/analysis/line.js";
import { toCsv } from "../files/csv.js";
import { reportSteps } from "../report/report.js";
import { simulating } from "../report/simulating.js";
import { CURVE_POINTS, type Study } from "../report/study.js";
import type { Steps } from "../steps.js";
import { byId } from "./dom.js";
import { inSlices } from "./slices.js";

const asJson = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

/** In the form that `compare --policy` reads. */
function policyCsv(study: Study): string {
  const { problem, plan, start, good, names } = study;
  const [low, high] = study.range();
  // Charts may show only part of the limit; the rest follows more coarsely.
  const whole = lineThrough(
    start.inventory,
    good,
    stockRange(problem, plan, start.inventory, good),
    CURVE_POINTS,
  ).stocks;
  const [below, above] = [whole.filter((stock) => stock < low), whole.filter((stock) => stock > high)];
  const rates = (stock: number) =>
    names.map((_, regime) => plan.production(start.inventory.with(good, stock), regime)[good]);
  const rows = [...below, ...study.line().stocks, ...above].map((stock) => [stock, ...rates(stock)]);
  return toCsv(["stock", ...names], rows);
}

function* results(study: Study): Steps<string> {
  const { plan, start, cost, production } = study;
  const { tally: _tally, ...simulation } = yield* simulating(study);
  const { warnings, diagnostics, model } = plan;
  return asJson({ model, start, cost, production, levels: plan.levels(study.good), warnings, diagnostics, simulation });
}

const DOWNLOADS: Record<string, [ending: string, make: (study: Study) => string | Steps<string>]> = {
  model: [".json", ({ plan }) => asJson(plan.model)],
  policy: ["-policy.csv", policyCsv],
  results: ["-results.json", results],
  report: ["-report.html", (study) => reportSteps(study, document, {})],
};

/** The model's name in letters, digits and hyphens. */
function fileStem({ problem }: Study): string {
  const words = problem.model.name?.match(/[\p{L}\p{N}]+/gu) ?? ["model"];
  return words.join("-").slice(0, 60);
}

export function save(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function offerDownloads(current: () => Study | undefined, onError: (error: unknown) => void): void {
  for (const [kind, [ending, make]] of Object.entries(DOWNLOADS)) {
    const button = byId(`save-${kind}`);
    const label = button.textContent;
    function* download(study: Study): Generator<unknown> {
      try {
        const made = make(study);
        save(fileStem(study) + ending, typeof made === "string" ? made : yield* made);
      } finally {
        button.textContent = label;
      }
    }
    button.addEventListener("click", () => {
      const study = current();
      if (!study || button.textContent !== label) return;
      button.textContent = "Working…";
      inSlices(download(study), onError);
    });
  }
}
