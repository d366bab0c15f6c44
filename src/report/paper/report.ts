import { blankDocument } from "../blank-document.js";
import { figureGrid, reportDocument, section } from "../document.js";
import { figureHtml } from "../figure.js";
import { convergenceFigure } from "../figures/convergence.js";
import { policyFigure, transformedFigure, valueFigure } from "../figures/curves.js";
import { pathFigure } from "../figures/paths.js";
import { html, table } from "../html.js";
import { toDigits } from "../numbers.js";
import { parameterTable } from "../sections/assumptions.js";
import { orderingList } from "../sections/model-risk.js";
import { samplePath } from "../simulating.js";
import { listed, quoted } from "../words.js";
import { type PaperCase, TABLE_HEADER, tableNotes, tableRows } from "./cases.js";

function caseSection({ summary, study, picard }: PaperCase, document: Document) {
  const figures = [
    transformedFigure(study),
    valueFigure(study),
    policyFigure(study),
    convergenceFigure(study, picard),
    pathFigure(study, samplePath(study)),
  ];
  const costs = summary.cost.map((cost, regime) => `${toDigits(cost)} in ${quoted(study.names[regime] as string)}`);
  return html`<section class="new-page"><h2>The ${summary.name} case</h2>
<p>${study.problem.model.description} From a stock of 0 the expected cost is ${listed(costs)}.</p>
${parameterTable(study)}${orderingList(summary.orderings)}
${figureGrid(...figures.map((figure) => figureHtml(figure, document)))}</section>`;
}

export function paperReport(cases: readonly PaperCase[]): string {
  const document = blankDocument();
  const summaries = cases.map(({ summary }) => summary);
  const agreeing = summaries.filter(({ agrees }) => agrees).length;
  const theorems = (holding: boolean, verb: string) => {
    const numbers = summaries.flatMap(({ theorem, orderings }) =>
      orderings.every(({ holds }) => holds) === holding ? String(theorem) : [],
    );
    if (numbers.length === 0) return false;
    if (numbers.length === 1) return `The ordering of Theorem ${numbers[0]} ${verb}s`;
    return `The orderings of Theorems ${listed(numbers)} ${verb}`;
  };
  const [holding, failing] = [theorems(true, "hold"), theorems(false, "fail")];
  const exiting = cases.every(({ study }) => study.plan.warnings.some(({ code }) => code === "policy-seeks-exit"));
  const rows = tableRows(cases).map((row) => row.map((cell) => cell.replace(/^-/, "−")));
  const sections = [
    html`<section><p class="headline">${String(agreeing)} of the ${String(cases.length)} rows of Table 6 reproduce.</p>
<p class="lede">${holding && `${holding} at every stock. `}${failing && `${failing} over part of the range. `}
${exiting && "In every case the best policy drives stock into the limit once it is near, because reaching the limit ends all costs for free."}</p></section>`,
    section(
      "Table 6, printed and recomputed",
      html`<div class="paired">${table("Table 6", TABLE_HEADER, rows)}</div>`,
      html`<p class="note">${tableNotes(cases).join(" ")}</p>`,
    ),
    cases.map((each) => caseSection(each, document)),
  ];
  const source =
    "Covei, “Stochastic Production Planning with Regime-Switching: Sensitivity Analysis, Optimal Control, and Numerical Implementation”, Axioms 14(7), 524, 2025.";
  return reportDocument("The paper’s four case studies", source, sections);
}
