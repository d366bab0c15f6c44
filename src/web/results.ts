// The right side of the page. What a slider must move is drawn at once; the rest follows in slices.

import { attempt, PlannerError } from "../errors.js";
import type { Figure } from "../report/figure.js";
import { policyFigure, valueFigure } from "../report/figures/curves.js";
import { historyFigure } from "../report/figures/history.js";
import { mapFigure } from "../report/figures/maps.js";
import { bandsFigure, costsFigure, pathFigure } from "../report/figures/paths.js";
import { modelRiskFigure, sensitivityFigure } from "../report/figures/risk.js";
import { decision, levelsTable, warningList } from "../report/sections/decision.js";
import { assumedList } from "../report/sections/history.js";
import { orderingList } from "../report/sections/model-risk.js";
import { outcomes } from "../report/sections/outcomes.js";
import { samplePath, simulating } from "../report/simulating.js";
import type { Study } from "../report/study.js";
import type { Steps } from "../steps.js";
import { byId, create, fill, refill } from "./dom.js";
import { inSlices } from "./slices.js";
import { Slot } from "./slot.js";

/** The slow work waits this long after a move, since another is likely to follow. */
const REST_MS = 120;

/** Draws a figure, or says why there is none. */
function draw(slot: Slot, make: () => Figure): void {
  const figure = attempt(make);
  slot.show(figure instanceof PlannerError ? figure.message : figure);
}

function* drawAfter<Result>(slot: Slot, steps: Steps<Result>, make: (result: Result) => Figure) {
  try {
    const result = yield* steps;
    yield;
    draw(slot, () => make(result));
    return result;
  } catch (error) {
    if (!(error instanceof PlannerError)) throw error;
    slot.show(error.message);
    return undefined;
  }
}

export class Results {
  readonly #slots = {
    policy: new Slot("policy"),
    path: new Slot("path", false),
    history: new Slot("history"),
    map: new Slot("map"),
    value: new Slot("value"),
    bands: new Slot("bands"),
    risk: new Slot("risk"),
    sensitivity: new Slot("sensitivity"),
    costs: new Slot("costs"),
  };
  readonly #analyse: HTMLElement;
  #study: Study | undefined;
  #cancel = () => {};
  #path = 0;

  constructor(readonly onError: (error: unknown) => void) {
    const { path, risk, history, map } = this.#slots;
    byId("figures").append(...Object.values(this.#slots).map(({ element }) => element));
    history.show();
    map.show();
    path.addButton("Show another", () => {
      this.#path++;
      if (this.#study) this.#drawPath(this.#study);
    });
    this.#analyse = risk.addButton("Work them out", () => {
      this.#analyse.hidden = true;
      risk.show("Working…");
      if (this.#study) this.#cancel = inSlices(this.#analysis(this.#study), onError, REST_MS);
    });
  }

  #drawPath(study: Study): void {
    draw(this.#slots.path, () => pathFigure(study, samplePath(study, this.#path)));
  }

  *#rest(study: Study, slow: boolean): Generator<unknown> {
    const { history, map, value, bands, costs, risk, sensitivity } = this.#slots;
    const { sales } = study.settings;
    yield draw(value, () => valueFigure(study));
    yield sales ? draw(history, () => historyFigure(study)) : history.show();
    yield study.plan.goods === 2 ? draw(map, () => mapFigure(study, study.good)) : map.show();
    fill(byId("details"), levelsTable(study));
    yield* drawAfter(bands, simulating(study, undefined, study.closeUp), (run) => bandsFigure(study, run));
    const run = yield* drawAfter(costs, simulating(study), (full) => costsFigure(study, full));
    fill(byId("details"), [levelsTable(study), run && outcomes(study, run), sales && assumedList(sales)]);
    if (slow) {
      // One solve cannot be sliced, so dozens of slow ones wait to be asked for.
      risk.show("Model risk and sensitivity take many solves of this model, and the page pauses for each.");
      sensitivity.show();
      this.#analyse.hidden = false;
    } else {
      yield* this.#analysis(study);
    }
    byId("figures").ariaBusy = "false";
  }

  *#analysis(study: Study): Generator<unknown> {
    const { risk, sensitivity } = this.#slots;
    const comparison = yield* drawAfter(risk, study.comparing(), (each) => modelRiskFigure(study, each));
    const orderings = comparison && orderingList(comparison.orderings);
    if (orderings) byId("details").append(create(orderings));
    yield* drawAfter(sensitivity, study.ranking(), (ranking) => sensitivityFigure(study, ranking));
  }

  show(study: Study, slow: boolean): void {
    this.#cancel();
    this.#study = study;
    this.#analyse.hidden = true;
    byId("figures").ariaBusy = "true";
    for (const { element } of Object.values(this.#slots)) element.ariaBusy = "true";
    refill(byId("decision"), [decision(study), warningList(study)]);
    draw(this.#slots.policy, () => policyFigure(study));
    this.#drawPath(study);
    this.#cancel = inSlices(this.#rest(study, slow), this.onError, REST_MS);
  }
}
