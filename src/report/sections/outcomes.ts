import { withCommas } from "../../check/wording.js";
import type { Run } from "../../continuous/simulate/types.js";
import { type Content, type Html, html, tableOf } from "../html.js";
import { percent, toDigits } from "../numbers.js";
import type { Study } from "../study.js";
import { listed, measure, titled } from "../words.js";

const SERVICE_ROWS = 12;

function costSplit({ problem }: Study, { cost: { shares } }: Run): string {
  const parts = Object.entries({
    production: shares.production,
    holding: shares.holding,
    [problem.domain.reflects ? "lost and scrapped units" : "reaching the limit"]: shares.boundary,
    "the time after the simulation ends": shares.afterHorizon,
  }).flatMap(([name, share]) => (share >= 0.005 ? `${name} (${Math.round(100 * share)}%)` : []));
  return parts.length > 0 ? ` It splits into ${listed(parts)}.` : "";
}

/** The simulated cost and service, in a paragraph and a table. */
export function outcomes(study: Study, run: Run): Html {
  const { units, plan, problem } = study;
  const { cost, exitProbability, exitTime } = run;
  const exits =
    exitTime &&
    ` The limit stops ${percent(exitProbability)} of paths, on average after ${measure(exitTime.mean, units.time || "units of time", 3)}.`;
  const flow = (units: number): Content => problem.domain.reflects && toDigits(units, 2);
  const perTime = problem.geometric ? "" : units.rate;
  const capped = problem.regimes.some(({ production }) => production.max !== Infinity);
  const service = tableOf("Simulated service", run.service.slice(0, SERVICE_ROWS), [
    ["Averages over time", ({ good }) => (plan.goods > 1 ? `Good ${good}` : "Under the plan")],
    ["Demand met from stock", ({ fillRate }) => fillRate !== null && percent(fillRate)],
    ["Time in backlog", ({ timeInBacklog }) => percent(timeInBacklog)],
    [titled("Mean stock", units.stock), ({ meanStock }) => toDigits(meanStock, 3)],
    ["Time at capacity", ({ timeAtCapacity }) => capped && percent(timeAtCapacity)],
    [titled("Lost", perTime), ({ lost }) => flow(lost)],
    [titled("Scrapped", perTime), ({ scrapped }) => flow(scrapped)],
  ]);
  // Service means little where there is no demand to serve.
  const serves = problem.domain.reflects || study.hasDemand;
  return html`<p>Over ${withCommas(run.paths)} simulated paths${study.pathStart !== study.startPhrase && ` from ${study.pathStart}`} the cost averages ${measure(cost.mean, units.cost)}
(standard error ${toDigits(cost.standardError, 2)}), against ${toDigits(run.planValue)} from the solver.${costSplit(study, run)}${exits}</p>
${serves && service}`;
}
