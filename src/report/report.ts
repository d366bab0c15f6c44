import { counted } from "../check/wording.js";
import { attempt, PlannerError } from "../errors.js";
import type { Steps } from "../steps.js";
import { figureGrid, noteList, reportDocument, section } from "./document.js";
import { type Figure, figureHtml } from "./figure.js";
import { convergenceFigure } from "./figures/convergence.js";
import { policyFigure, transformedFigure, valueFigure } from "./figures/curves.js";
import { backtestFigure, backtestStockFigure, historyFigure } from "./figures/history.js";
import { mapFigure } from "./figures/maps.js";
import { bandsFigure, costsFigure, pathFigure } from "./figures/paths.js";
import { modelRiskFigure, sensitivityFigure } from "./figures/risk.js";
import { type Content, html } from "./html.js";
import { toDigits } from "./numbers.js";
import { backtestOf } from "./sales.js";
import { assumptions } from "./sections/assumptions.js";
import { decision, levelsTable, warningList } from "./sections/decision.js";
import { assumedList, backtestSummary } from "./sections/history.js";
import { comparisonTable, orderingList } from "./sections/model-risk.js";
import { outcomes } from "./sections/outcomes.js";
import { samplePath, simulating } from "./simulating.js";
import type { Study } from "./study.js";
import { riskSentences } from "./words.js";

const STAGES = 4;
/** With no more goods than this, each gets a chart of its policy. */
const CHARTED_GOODS = 6;

/** A table with more regimes than this goes after the charts, so as not to bury them. */
const SHORT_TABLE = 8;

const METHODS = {
  collocation: "adaptive collocation",
  radial: "adaptive collocation along the radius",
  separated: "adaptive collocation, good by good",
  riccati: "coupled Riccati equations",
  plane: "a two-dimensional solve",
  picard: "the Picard iteration",
};

function policyFigures(study: Study): (() => Figure)[] {
  const { plan, problem } = study;
  const charted = plan.goods <= CHARTED_GOODS && plan.diagnostics.method !== "radial";
  const goods = charted ? Array.from({ length: problem.goods }, (_, good) => good) : [study.good];
  const curves = [...goods.map((good) => () => policyFigure(study, good)), () => valueFigure(study)];
  if (plan.goods !== 2) return curves;
  return [...curves.slice(0, goods.length), ...[0, 1, undefined].map((good) => () => mapFigure(study, good))];
}

/** The whole report. A part that does not apply, or that fails, gives way to its reason at the end. */
export function* reportSteps(
  study: Study,
  document: Document,
  options: { title?: string; paths?: number },
): Steps<string> {
  const leftOut = new Set<string>();
  function draw(make: () => Figure): Content {
    const figure = attempt(make);
    if (!(figure instanceof PlannerError)) return figureHtml(figure, document);
    leftOut.add(figure.path === "chart" ? figure.message : `A chart could not be drawn: ${figure.message}`);
    return false;
  }
  let stages = 0;
  function* stage<Result>(name: string, steps: Steps<Result>): Steps<Result | undefined> {
    const before = stages++;
    try {
      for (let step = steps.next(); ; step = steps.next()) {
        if (step.done) return step.value;
        yield [before + step.value[0] / step.value[1], STAGES];
      }
    } catch (error) {
      if (!(error instanceof PlannerError)) throw error;
      leftOut.add(`${name} could not be done: ${error.message}`);
      return undefined;
    }
  }

  const run = yield* stage("The simulation", simulating(study, options.paths));
  const closeUp = yield* stage("The simulation", simulating(study, options.paths, study.closeUp));
  const ranking = yield* stage("The ranking of parameters", study.ranking());
  const comparison = yield* stage("The comparison of models", study.comparing());
  const switches = comparison && comparison.policies.length > 1 ? comparison : undefined;

  const { sales } = study.settings;
  const test = sales && attempt(() => backtestOf(sales));
  if (test instanceof PlannerError) leftOut.add(`The backtest could not be done: ${test.message}`);
  const tested = test instanceof PlannerError ? undefined : test;

  const { plan, problem } = study;
  const { method, errorEstimate } = plan.diagnostics;
  const policy = [levelsTable(study), figureGrid(...policyFigures(study).map(draw))];
  const sections = [
    html`<section>${decision(study)}${warningList(study, run?.warnings)}${study.names.length > SHORT_TABLE ? policy.toReversed() : policy}</section>`,
    section(
      "What the history shows",
      sales && figureGrid(draw(() => historyFigure(study))),
      tested && backtestSummary(study, tested),
      tested &&
        figureGrid(
          draw(() => backtestFigure(study, tested)),
          draw(() => backtestStockFigure(study, tested)),
        ),
    ),
    section(
      "What to expect",
      run && outcomes(study, run),
      figureGrid(
        run && draw(() => pathFigure(study, samplePath(study))),
        closeUp && draw(() => bandsFigure(study, closeUp)),
        run && draw(() => costsFigure(study, run)),
      ),
    ),
    section(
      "If the model is wrong",
      switches && html`<p>${riskSentences(switches).join(" ")}</p>${comparisonTable(study, switches)}`,
      figureGrid(
        comparison && draw(() => modelRiskFigure(study, comparison)),
        ranking && draw(() => sensitivityFigure(study, ranking)),
      ),
    ),
    section(
      "Beside the paper",
      comparison && orderingList(comparison.orderings),
      figureGrid(
        draw(() => transformedFigure(study)),
        draw(() => convergenceFigure(study)),
      ),
    ),
    section(
      "What this rests on",
      assumptions(study),
      sales && assumedList(sales),
      html`<p class="note">Solved by ${METHODS[method]}, with an estimated error of ${toDigits(errorEstimate, 1)} of the largest cost.
${run && `Simulated with ${counted(run.paths, "path")} and the seed ${run.seed}. `}Made with regime-planner; “the paper” is Covei, Axioms 14(7), 524, 2025.</p>`,
      noteList("Left out", [...leftOut]),
    ),
  ];
  const { name, description } = problem.model;
  return reportDocument(options.title ?? `Production plan${name ? `: ${name}` : ""}`, description, sections);
}
