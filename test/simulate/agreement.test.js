import { describe, expect, test } from "vitest";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { createPlan, planState } from "../../src/continuous/plan/plan.js";
import { pricePolicy } from "../../src/continuous/solve/price.js";
import { simulate, solve } from "../../src/entries/index.js";
import { FAMILIES, randomInventories, randomModel } from "../solve/random-models.js";
import { correlation, expectAgreement, expectNear, mean, REFERENCE_MODELS } from "./support.js";

const { automotive } = EXAMPLES;

function nearLimit({ limit = 3, goods = 1 }) {
  if (typeof limit === "number") return new Array(goods).fill((0.97 * limit) / Math.sqrt(goods));
  return [limit.lower + 0.02 * (limit.upper - limit.lower)];
}

describe("the simulated cost agrees with the solved one", () => {
  test.each(Object.entries(REFERENCE_MODELS))("%s, from the middle and from near the limit", (_, model) => {
    const plan = solve(model);
    const allowance = plan.diagnostics.method === "plane" ? 0.02 : 0.005;
    for (const inventory of [undefined, nearLimit(model)]) {
      for (const varianceReduction of [true, false]) {
        const run = simulate(plan, { paths: 150, inventory, varianceReduction });
        expectAgreement(run, plan.value(new Array(plan.goods).fill(run.inventory), 0), allowance);
        expect(run.cost.shares.afterHorizon).toBeLessThan(0.002);
      }
    }
  });

  test.each(FAMILIES)("random %s models", (family) => {
    for (let seed = 0; seed < (family === "plane" ? 2 : 10); seed++) {
      const model = randomModel(seed, family);
      const plan = solve(model);
      const [inventory] = randomInventories(model, seed + 1).slice(-1);
      const trial = simulate(plan, { paths: 1, inventory });
      // A short run, held to the allowance on the part of the cost that it covers.
      const horizon = trial.horizon * Math.min(1, 500 / trial.steps);
      const run = simulate(plan, { paths: 100, seed, inventory, horizon, dt: trial.dt });
      const covered = Math.max(1 - run.cost.shares.afterHorizon, 0.01);
      expectAgreement(run, plan.value(inventory, 0), covered * (family === "plane" ? 0.02 : 0.005));
    }
  });

  test("single precision adds no visible bias, also with the limits far from zero", () => {
    const regimes = automotive.regimes.map((regime) => ({
      ...regime,
      holding: { type: "quadratic", weight: regime.holding, target: 1e6 },
    }));
    const plan = solve({ ...automotive, regimes, limit: { lower: 1e6 - 4, upper: 1e6 + 4 } });
    const run = simulate(plan, { paths: 10_000, dt: 0.005 });
    expect(run.cost.standardError / run.cost.mean).toBeLessThan(2e-4);
    expectAgreement(run, solve(automotive).value(0, 0), 1e-4);
  });

  test("a path that leaves within a few steps is timed without bias", () => {
    const plan = solve(automotive);
    expectAgreement(simulate(plan, { paths: 20_000, inventory: 3.88, regime: "low" }), plan.value(3.88, "low"), 5e-4);
  });

  test.each([1e9, 1e300])("an exit cost of %d is never paid, even from a hair inside the limit", (cost) => {
    const plan = solve({ ...automotive, limit: 1, boundary: { type: "stop", cost } });
    for (const inventory of [0, 0.999999]) {
      const run = simulate(plan, { paths: 100, inventory, horizon: 3 });
      expect(run.exitProbability).toBe(0);
      expectAgreement(run, plan.value(inventory, 0));
    }
  });

  test("a shortage cost so high that the limit is never touched", () => {
    const plan = solve({
      ...automotive,
      limit: { lower: 0, upper: 4 },
      boundary: { type: "reflect", shortageCost: 1e7 },
    });
    expectAgreement(simulate(plan, { paths: 100, inventory: 0.5, horizon: 5 }), plan.value(0.5, 0));
  });

  test("32 regimes with different discounts", () => {
    const regimes = Array.from({ length: 32 }, (_, k) => ({
      volatility: 0.3 + k / 40,
      discount: 0.2 + k / 30,
      holding: 1 + (k % 5),
    }));
    const switching = regimes.map((_, from) =>
      regimes.map((_, to) => (to === from ? 0 : ((from * to) % 4) / 30 + 0.01)),
    );
    const plan = solve({ limit: 4, regimes, switching });
    expectAgreement(simulate(plan, { regime: 7 }), plan.value(0, 7));
  });

  test("1,000 separate goods, and 30 coupled ones", () => {
    const volatility = (goods) => Array.from({ length: goods }, (_, good) => 0.5 + (good % 7) / 10);
    const alike = (goods, share) =>
      volatility(goods).map((_, row, all) => all.map((_, column) => (row === column ? 1 : share)));
    const separate = { goods: 1000, limit: { lower: -1, upper: 2 }, boundary: { type: "reflect", shortageCost: 2 } };
    const coupled = {
      volatility: volatility(30),
      correlation: alike(30, 0.4),
      holding: { type: "quadratic", weight: alike(30, 0.1) },
    };
    for (const model of [
      { ...separate, regimes: [{ volatility: volatility(1000), discount: 2, holding: 1 }] },
      { goods: 30, regimes: [{ ...coupled, discount: 1 }] },
    ]) {
      const plan = solve(model);
      expectAgreement(simulate(plan, { paths: 32 }), plan.value(new Array(model.goods).fill(0), 0));
    }
  });

  test("a bang-bang rule that is not optimal", () => {
    const model = { ...automotive, boundary: { type: "reflect" } };
    const plan = pricePolicy(model, (stock) => (stock < 0.2 ? 1 : -0.7));
    expect(plan.value(0, 0)).toBeGreaterThan(1.05 * solve(model).value(0, 0));
    expectAgreement(simulate(plan, { paths: 300 }), plan.value(0, 0));
  });
});

describe("the scheme", () => {
  test("has order 2", () => {
    const plan = solve({ regimes: [{ volatility: 1e-4, discount: 0.5, holding: 4 }] });
    const error = (dt) => simulate(plan, { paths: 4, inventory: 1, dt, horizon: 8 }).cost.mean / plan.value(1) - 1;
    expectNear(error(0.04) / error(0.02), 4, 0.2);
    const bounded = solve({ ...plan.model, limit: 10 });
    const inLanes = (dt) => simulate(bounded, { paths: 4, inventory: 1, dt, horizon: 8 }).cost.mean;
    expectNear((inLanes(0.024) - inLanes(0.012)) / (inLanes(0.012) - inLanes(0.006)), 4, 0.6);
  });

  test("two policies meet the same demand and regimes", () => {
    const frozen = solve({ limit: 4, regimes: [automotive.regimes[1]] });
    const [best, other] = [solve(automotive), pricePolicy(automotive, frozen)].map(
      (plan) => simulate(plan, { paths: 100, record: 100, dt: 0.02 }).trajectories,
    );
    const centred = (paths) => paths.map(({ cost }) => cost - mean(paths.map((path) => path.cost)));
    expect(correlation(centred(best), centred(other))).toBeGreaterThan(0.8);
    expect(other[0].regime).toEqual(best[0].regime);
  });
});

describe("variance reduction", () => {
  test("cuts the error and changes nothing but the mean", () => {
    const [on, off] = [true, false].map((varianceReduction) =>
      simulate(solve(automotive), { varianceReduction, record: 2 }),
    );
    expect(on.cost.standardError).toBeLessThan(off.cost.standardError / 20);
    expect({ ...on.cost, mean: 0, standardError: 0 }).toEqual({ ...off.cost, mean: 0, standardError: 0 });
    expect([on.trajectories, on.bands, on.service]).toEqual([off.trajectories, off.bands, off.service]);
  });

  test.each(["core-three-regimes", "core-three-goods", "plant-exponential"])(
    "does not hide a wrong value: %s",
    (name) => {
      const right = solve(REFERENCE_MODELS[name]);
      const state = planState(right);
      const { problem, solution } = state;
      const curves = solution.curves.map((curve) => ({
        ...curve,
        coefficients: curve.coefficients.map((term) => 1.2 * term),
      }));
      const wrong = createPlan({
        ...state,
        solution: { ...solution, curves },
        policy: { kind: "borrowed", problem, solution },
      });
      const run = simulate(wrong, { paths: 500 });
      expectAgreement(run, run.planValue / 1.2, 0.002);
      expect(run.warnings.map(({ code }) => code)).toEqual(["disagrees-with-plan"]);
    },
  );

  test.each([true, false])("has an honest standard error when it is %s", (varianceReduction) => {
    const plan = solve(automotive);
    const costs = Array.from(
      { length: 150 },
      (_, seed) => simulate(plan, { paths: 100, seed, varianceReduction }).cost,
    );
    const centre = mean(costs.map((cost) => cost.mean));
    const scatter = mean(costs.map((cost) => (cost.mean - centre) ** 2));
    expectNear(Math.sqrt(scatter / mean(costs.map((cost) => cost.standardError ** 2))), 1, 0.2);
  });
});
