import { expect, test } from "vitest";
import { schedule, scheduleCatalog, solvePeriodic } from "../../src/entries/schedule.js";
import { refusal } from "./support.js";

const history = [90, 110, 100, 95];
const poisson = { demand: { type: "poisson", mean: 10 } };

function expectRefusal(work, path, code) {
  const error = refusal(work);
  expect([error.path, error.code]).toEqual([path, code]);
  expect(error.message).toContain(path);
}

test.each([
  [{ leadTime: 1.5 }, "leadTime"],
  [{ leadTime: 1e6 }, "leadTime", "too-large"],
  [{ minOrder: 200, capacity: 150 }, "minOrder"],
  [{ minOrder: 130, capacity: 150, multiple: 60 }, "minOrder"],
  [{ multiple: 200, capacity: 150 }, "multiple"],
  [{ minProduction: 200, capacity: 150 }, "minProduction"],
  [{ capacity: 0 }, "capacity"],
  [{ serviceLevel: 1 }, "serviceLevel"],
  [{ fillRate: 95 }, "fillRate"],
  [{ serviceLevel: 0.9, backlogCost: 9 }, "serviceLevel"],
  [{ fillRate: 0.9, shortageCost: 9 }, "fillRate"],
  [{ serviceLevel: 0.9, fillRate: 0.9 }, "serviceLevel"],
  [{ holdingCost: 0 }, "holdingCost"],
  [{ backlogCost: 1e12 }, "backlogCost"],
  [{ maxBacklog: 0, shortageCost: 0 }, "shortageCost"],
  [{ setupCost: Number.NaN }, "setupCost"],
  [{ leadtime: 2 }, "leadtime", "unknown-field"],
])("both calls refuse %j", (options, path, code = "invalid-value") => {
  expectRefusal(() => schedule(history, options), path, code);
  expectRefusal(() => solvePeriodic({ regimes: [poisson], ...options }), path, code);
});

test.each([
  [{ horizon: 1e9 }, "horizon", "too-large"],
  [{ horizon: 0 }, "horizon"],
  [{ onOrder: [5, -1] }, "onOrder[1]"],
  [{ onOrder: 5 }, "onOrder"],
  [{ capacity: [100, "none"] }, "capacity[1]"],
  [{ capacity: Array(1000).fill(5) }, "capacity", "too-large"],
  [{ inventory: -5, maxBacklog: 0 }, "inventory", "out-of-range"],
  [{ firmDemand: [null, 5], expectedDemand: [1, 2] }, "firmDemand[1]"],
  [null, "options"],
])("schedule refuses %#", (options, path, code = "invalid-value") => {
  expectRefusal(() => schedule(history, options), path, code);
});

test("a catalogue's own faults are thrown", () => {
  expectRefusal(() => scheduleCatalog({}), "items", "invalid-value");
  expectRefusal(() => scheduleCatalog(Array(100_001)), "items", "too-large");
  expectRefusal(() => scheduleCatalog([], { horizon: 0 }), "defaults.horizon", "invalid-value");
});

const one = (demand) => ({ regimes: [{ demand }] });
const two = (...transition) => ({ regimes: [poisson, poisson], transition });

test.each([
  [{}, "regimes", "missing-field"],
  [one({ type: "gamma", mean: 3 }), "regimes[0].demand.type"],
  [one({ type: "poisson", mean: 0 }), "regimes"],
  [one({ type: "negative-binomial", mean: 5, variance: 2 }), "regimes[0].demand.variance"],
  [one({ type: "negative-binomial", mean: 5, variance: 1e9 }), "regimes[0].demand", "too-large"],
  [one({ type: "table", probabilities: [0.5, 0.6] }), "regimes[0].demand.probabilities"],
  [one({ type: "table", values: [1], probabilities: [0.5, 0.5] }), "regimes[0].demand.values"],
  [{ regimes: [poisson, poisson] }, "transition", "missing-field"],
  [two([0.9, 0.2], [0, 1]), "transition[0]"],
  [two([1, 0], [0, 1]), "transition", "unsupported-model"],
  [{ regimes: [poisson], capacity: 10 }, "capacity"],
  [{ regimes: [poisson], minProduction: 10 }, "minProduction"],
  [{ regimes: [poisson], capacity: [20] }, "capacity"],
  [{ ...one({ type: "poisson", mean: 9.9999 }), capacity: 10 }, "model", "too-large"],
])("solvePeriodic refuses %j", (model, path, code = "invalid-value") => {
  expectRefusal(() => solvePeriodic(model), path, code);
});

test("a policy refuses a state that it cannot be in", () => {
  const { quantity } = solvePeriodic({ ...two([0.9, 0.1], [0.2, 0.8]), maxBacklog: 0 });
  expectRefusal(() => quantity({ inventory: 3 }), "regime", "missing-field");
  expectRefusal(() => quantity({ regime: "boom" }), "regime", "invalid-value");
  expectRefusal(() => quantity({ regime: [0.5, 0.6] }), "regime", "invalid-value");
  expectRefusal(() => quantity({ inventory: -1, regime: 0 }), "inventory", "out-of-range");
  expectRefusal(() => quantity({ stock: 1, regime: 0 }), "stock", "unknown-field");
});
