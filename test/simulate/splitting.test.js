import { describe, expect, test } from "vitest";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { loadPlan, mergeRuns, simulate, solve } from "../../src/entries/index.js";
import { REFERENCE_MODELS } from "./support.js";

const throughJson = (value) => JSON.parse(JSON.stringify(value));

/** Sums differ by rounding when they are added in another order. */
function expectSame(actual, expected, path = "run") {
  if (typeof expected === "number") {
    if (actual !== expected) expect(Math.abs(actual - expected), path).toBeLessThan(1e-9 * (1 + Math.abs(expected)));
  } else if (typeof expected === "object" && expected !== null) {
    expect(Object.keys(actual).sort(), path).toEqual(Object.keys(expected).sort());
    for (const key of Object.keys(expected)) expectSame(actual[key], expected[key], `${path}.${key}`);
  } else {
    expect(actual, path).toBe(expected);
  }
}

describe.each([
  ["automotive", EXAMPLES.automotive, { inventory: 2.5 }],
  ["fast switching", REFERENCE_MODELS["core-fast-switching"], { horizon: 0.2 }],
  ["steep exit cost", REFERENCE_MODELS["plant-steep-exit-cost"], { inventory: 1.9, horizon: 2 }],
  ["paint", EXAMPLES.paint, { inventory: [-60, 0, 150], horizon: 30 }],
  ["geometric", REFERENCE_MODELS["plant-geometric"], { inventory: 10, horizon: 5 }],
  ["fifty goods", REFERENCE_MODELS["core-fifty-goods"], { watch: [3] }],
  ["unbounded", REFERENCE_MODELS["goods-unbounded-correlated"], { horizon: 3 }],
])("%s", (_, model, options) => {
  const plan = solve(model);
  const part = (firstPath, paths, more) => simulate(plan, { ...options, seed: "q3", firstPath, paths, ...more });

  test("a path depends on the seed and its number alone", () => {
    const { trajectories } = part(0, 70, { record: 70 });
    for (const first of [1, 34, 67])
      expect(part(first, 3, { record: 3 }).trajectories).toEqual(trajectories.slice(first, first + 3));
    expect(part(0, 1, { record: 1, seed: "q4" }).cost.max).not.toBe(trajectories[0].cost);
    expect(part(2 ** 32, 1).cost.max).not.toBe(trajectories[0].cost);
    expect(part(5, 1).cost.max).toBe(trajectories[5].cost);
  });

  test("parts merge into the whole, in any order and through JSON", () => {
    const whole = part(10, 150, { record: 4 });
    const parts = [part(61, 99, { record: 4 }), part(10, 1, { record: 4 }), part(11, 50, { record: 4 })];
    expect(throughJson(whole)).toEqual(whole);
    expectSame(mergeRuns(throughJson(parts)), whole);
    expectSame(mergeRuns([parts[1], mergeRuns([parts[0], parts[2]])]), whole);
  });

  test("a saved plan gives the same run", () => {
    expect(simulate(loadPlan(throughJson(plan)), { ...options, seed: "q3", paths: 5 })).toEqual(part(0, 5));
  });
});

describe("mergeRuns refuses", () => {
  const plan = solve(EXAMPLES.automotive);
  const first = simulate(plan, { paths: 10 });
  const second = (options, own = plan) => simulate(own, { paths: 10, firstPath: 10, ...options });
  const spoilt = (spoil) => {
    const run = throughJson(second());
    spoil(run);
    return run;
  };

  test.each([
    ["overlap", second({ firstPath: 9 }), /path 9 twice/],
    ["a gap", second({ firstPath: 15 }), /lack paths 10 to 14/],
    ["another seed", second({ seed: 1 }), /differ in seed/],
    ["another start", second({ inventory: 1 }), /differ in inventory/],
    ["another step", second({ dt: 0.01 }), /differ in dt/],
    ["another estimator", second({ varianceReduction: false }), /differ in varianceReduction/],
    ["another plan", second({}, solve({ ...EXAMPLES.automotive, limit: 4.01 })), /differ in/],
    ["a run without its tally", spoilt((run) => delete run.tally), /runs\[1\] is not a whole run/],
    ["a run whose count was edited", spoilt((run) => run.paths++), /runs\[1\] is not a whole run/],
    ["a later format", spoilt((run) => run.tally.formatVersion++), /runs\[1\] is not a whole run/],
    ["what is no run", null, /runs\[1\] is not a whole run/],
  ])("%s", (_, other, message) => {
    expect(() => mergeRuns([first, other])).toThrow(
      expect.objectContaining({ code: "invalid-value", message: expect.stringMatching(message) }),
    );
  });

  test("no runs", () => {
    for (const runs of [[], first, undefined]) expect(() => mergeRuns(runs)).toThrow(/runs must be a list/);
  });
});
