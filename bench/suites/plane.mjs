import { PlannerError, solve } from "regime-planner";
import { randomModel } from "../../test/plane/random-models.js";
import { example } from "../example.mjs";
import { median } from "../timing.mjs";

const correlated = (correlation) => [
  [1, correlation],
  [correlation, 1],
];

/** One of the paper's cases with a second good, whose demand is calmer and moves with the first's. */
function paired(name, change = {}, production = undefined) {
  const model = example(name);
  const regimes = model.regimes.map((regime) => ({
    ...regime,
    volatility: [regime.volatility, 0.75 * regime.volatility],
    correlation: correlated(0.5),
    ...(production && { demand: 1, production }),
  }));
  return { ...model, goods: 2, regimes, ...change };
}

function timed(model) {
  const start = performance.now();
  const plan = solve(model);
  return { plan, seconds: (performance.now() - start) / 1000 };
}

function row([work, model]) {
  const runs = Array.from({ length: 3 }, () => timed(model));
  const seconds = median(runs.map((run) => run.seconds));
  const { plan } = runs[0];
  return {
    work: `two goods to 1e-3, ${work}`,
    ours: `${(seconds * 1e3).toFixed(0)} ms`,
    result: `${plan.diagnostics.nodes} nodes, ${(JSON.stringify(plan).length / 1e3).toFixed(0)} KB saved`,
    target: "1 s",
    met: seconds < 1,
  };
}

function randomModels(count) {
  const times = [];
  for (let seed = 0; seed < count; seed++) {
    try {
      times.push(timed(randomModel(seed)).seconds);
    } catch (error) {
      if (!(error instanceof PlannerError)) throw error;
    }
  }
  return {
    work: `two goods to 1e-3, ${count} random models`,
    ours: `median ${(median(times) * 1e3).toFixed(0)} ms`,
    result: `${times.length} solved, ${times.filter((seconds) => seconds < 1).length} within 1 s`,
    target: "99.9% solved",
    met: times.length >= 0.999 * count,
  };
}

export default () => {
  const box = { limit: { lower: -4, upper: 4 } };
  const reflect = { boundary: { type: "reflect", shortageCost: 3, overflowCost: 3 } };
  const cases = [
    ["discount case on a disc", paired("discount")],
    ["automotive case on a disc", paired("automotive")],
    ["automotive case on a box", paired("automotive", box)],
    ["steep exit cost", paired("automotive", { ...box, boundary: { type: "stop", cost: 1e6 } })],
    ["capacity on a disc that reflects", paired("automotive", reflect, { min: 0, max: 2 })],
  ];
  return [...cases.map(row), randomModels(Number(process.env.PLANE_MODELS ?? 40))];
};
