import { expect, test } from "vitest";
import { solvePeriodic } from "../../src/entries/schedule.js";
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

test.each([1, 2, 5])("with a deviation of %d, packs of half the demand are never made in surplus", (deviation) => {
  const regimes = [{ demand: { type: "normal", mean: 100, deviation } }];
  const policy = solvePeriodic({ regimes, holdingCost: 1, backlogCost: 9, multiple: 50 });
  for (const inventory of range(40).map((k) => 90 - 17 * k)) {
    // The best level is the cheapest for one period, among those that whole packs reach.
    const level = inventory + policy.quantity({ inventory });
    expect(Math.abs(level - 120)).toBeLessThan(26 + 2 * deviation);
  }
});

test("far from the usual stock, a quadratic cost gives the fluid limit's quantity, or a refusal", () => {
  const regimes = [{ demand: { type: "normal", mean: 30, deviation: 3 } }];
  const policy = solvePeriodic({ regimes, holdingCost: 1, backlogCost: 9, productionCost: 0.3, normalProduction: 30 });
  // The cost of making more balances that of the backlog half way through the period.
  const extra = policy.quantity({ inventory: -1000 }) - 30;
  expect((0.3 * extra ** 2) / (9 * (1000 - extra / 2))).toBeCloseTo(1, 1);
  expect(policy.quantity({ inventory: 1e9 })).toBe(0);
  expect(refusal(() => policy.quantity({ inventory: -1e9 })).code).toBe("out-of-range");
});
