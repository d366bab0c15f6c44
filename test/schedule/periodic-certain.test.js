import { expect, test } from "vitest";
import { solvePeriodic } from "../../src/schedule/index.js";
import { costOfPolicy, leastCost, rigidModel, table } from "./brute-force.js";
import { range, refusal } from "./support.js";

const certain = (value) => ({ regimes: [table([value])], backlogCost: 9 });
const alternating = {
  regimes: [table([5]), table([4])],
  transition: [
    [0, 1],
    [1, 0],
  ],
};

test.each([{ minProduction: 2, multiple: 6 }, { minProduction: 6 }])("%j pays for a run in every period", (plant) => {
  expect(solvePeriodic({ ...certain(6), setupCost: 14, ...plant }).averageCost).toBeCloseTo(14, 4);
});

test.each([
  ["capacity", { ...certain(6), setupCost: 14, capacity: 6 }],
  ["multiple", { ...alternating, backlogCost: 2, minOrder: 5, multiple: 3, capacity: 12 }],
  ["multiple", { regimes: [table([6, 5], [1 - 1e-7, 1e-7])], multiple: 6 }],
  [
    "maxBacklog",
    {
      ...certain(5),
      backlogCost: 2,
      setupCost: 17,
      multiple: 5,
      maxBacklog: 4,
      shortageCost: 5,
      storage: 9,
      productionCost: 0.3,
      leadTime: 1,
    },
  ],
  ["storage", { regimes: [{ demand: { type: "poisson", mean: 8 } }], storage: 24.5 }],
])("a cost that depends on the starting stock is refused, naming %s", (path, model) => {
  const error = refusal(() => solvePeriodic(model));
  expect(error.path).toBe(path);
  expect(error.message).toContain(path);
});

test("a policy gains nothing from backlog below the pipeline's table", () => {
  const model = {
    regimes: [table([2, 5], [1 - 2e-5, 2e-5])],
    leadTime: 2,
    backlogCost: 2,
    overflowCost: 7,
    multiple: 2,
    storage: 10,
    setupCost: 10,
  };
  const policy = solvePeriodic(model);
  expect(policy.averageCost).toBeCloseTo(costOfPolicy(model, policy), 3);
});

test.each([...range(20).map((k) => 600 + k), 444])(
  "rigid model %i is solved rightly, or refused for a field",
  (seed) => {
    const model = rigidModel(`rigid ${seed}`);
    let policy;
    try {
      policy = solvePeriodic(model);
    } catch (error) {
      expect(Object.keys(model)).toContain(error.path);
      return;
    }
    expect(policy.averageCost).toBeCloseTo(costOfPolicy(model, policy), 3);
    const least = model.discount || model.leadTime > 1 ? Number.NaN : leastCost(model, 400);
    if (!Number.isNaN(least)) expect(policy.averageCost).toBeLessThan(least + 1e-3);
  },
);
