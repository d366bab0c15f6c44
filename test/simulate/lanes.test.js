// What SIMD lanes put at risk: single precision, tables, and a path's independence of those beside it.
import { describe, expect, test } from "vitest";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { partsOf } from "../../src/continuous/simulate/simulate.js";
import { mergeRuns, simulate, solve } from "../../src/entries/index.js";
import { correlation, expectAgreement, expectNear, increments, mean, REFERENCE_MODELS, steady } from "./support.js";

const { automotive } = EXAMPLES;
const disc = REFERENCE_MODELS["goods-disc-correlated"];
const free = REFERENCE_MODELS["goods-unbounded-correlated"];
const reflect = { type: "reflect", shortageCost: 2, overflowCost: 2 };
const never = { type: "stop", cost: 1e9 };
const correlated = disc.regimes.map((regime) => ({ ...regime, demand: 1, production: { max: 1.5 } }));

test.each([
  ["a ball that paths leave", { ...automotive, goods: 3 }, { inventory: 1.6 }],
  ["a ball that reflects", { ...automotive, goods: 7, limit: 1, boundary: reflect }, { watch: [5, 1], horizon: 0.3 }],
  ["a ball never left", { ...automotive, goods: 2, limit: 1, boundary: never }, { inventory: 0.7, horizon: 0.3 }],
  ["a disc", disc, { inventory: 1.2 }],
  ["a coupled box", { ...free, limit: { lower: -1, upper: 1 }, boundary: reflect }, { horizon: 1 }],
  ["no limit, with steps that are split", free, { dt: 0.5, horizon: 3 }],
  [
    "separate goods with correlation",
    { ...disc, limit: { lower: -1, upper: 1 }, boundary: reflect, regimes: correlated },
    { horizon: 1 },
  ],
])("in %s, a path does not depend on those beside it, and its cost agrees", (_, model, options) => {
  const plan = solve(model);
  const whole = simulate(plan, { ...options, paths: 300, record: 300 });
  expectAgreement(whole, whole.planValue);
  for (const firstPath of [2, 117, 299]) {
    const alone = simulate(plan, { ...options, firstPath, paths: 1, record: 1 });
    expect(alone.trajectories[0]).toEqual(whole.trajectories[firstPath]);
  }
  const plain = simulate(plan, { ...options, paths: 300, varianceReduction: false });
  expect([plain.bands, plain.service, plain.cost.quantiles]).toEqual([
    whole.bands,
    whole.service,
    whole.cost.quantiles,
  ]);
});

describe("whole steps hand a lane to its quad and take it back", () => {
  const capped = automotive.regimes.map((regime) => ({ ...regime, demand: 1, production: { min: 0, max: 1.5 } }));
  const kinked = automotive.regimes.map((regime) => ({
    ...regime,
    holding: { type: "power", weight: 3, exponent: 1 },
  }));

  test.each([
    ["before a stopping limit", { ...automotive, limit: 2 }, { inventory: 1.5 }],
    ["at a capacity", { ...automotive, regimes: capped }, { inventory: -3.5 }],
    ["at a kink", { ...automotive, limit: 8, regimes: kinked }, {}],
    ["in separate goods", { ...automotive, goods: 7, limit: { lower: -2, upper: 2 }, boundary: reflect }, {}],
  ])("%s", (_, model, options) => {
    const plan = solve(model);
    const watched = { ...options, horizon: 4, watch: [0] };
    const whole = simulate(plan, { ...watched, paths: 200, record: 200 });
    for (const [firstPath, path] of whole.trajectories.entries()) {
      if (firstPath % 5) continue;
      expect(simulate(plan, { ...watched, firstPath, paths: 1, record: 1 }).trajectories[0]).toEqual(path);
    }
    const many = simulate(plan, { ...watched, paths: 5000 });
    expect(many.cost.standardError / many.planValue).toBeLessThan(0.001);
    expectAgreement(many, many.planValue, 0.0005);
  });
});

describe("single precision", () => {
  test.each([1, 3])("times an exit of %d goods from a billionth inside the limit", (goods) => {
    const run = simulate(solve({ ...automotive, goods }), { inventory: (4 - 4e-9) / Math.sqrt(goods), paths: 2000 });
    expect(run.cost.standardError / run.planValue).toBeLessThan(0.01);
    expectAgreement(run, run.planValue, 0.001);
  });

  test.each([undefined, 2000])("loses no step that is a millionth of the stock, with limit %s", (limit) => {
    const plan = solve({ limit, regimes: [{ volatility: 0.01, discount: 1, holding: 2 }] });
    // The gain is 1.
    const [bands] = simulate(plan, { paths: 1, inventory: 1000, dt: 2e-7, horizon: 0.01 }).bands;
    expectNear((1000 - bands.mean.at(-1)) / (-1000 * Math.expm1(-0.01)), 1, 4e-4);
  });

  test.each([1e-4, 3e-4, 1e-3])("keeps a steady drift of %d, which is a few ulps a step", (rate) => {
    const [still, drifting] = [0, rate].map((each) => {
      const plan = solve({ limit: 100, boundary: { type: "stop" }, regimes: [steady(each)] });
      return simulate(plan, { paths: 100, inventory: 30, dt: 0.002, horizon: 20 }).bands[0].mean.at(-1);
    });
    // Both runs meet the same shocks.
    expectNear(drifting - still, 20 * rate, 1e-4);
  });

  test("prices large stocks whose sum is small", () => {
    const weight = [
      [1, 3],
      [3, 9],
    ];
    const plan = solve({
      goods: 2,
      regimes: [{ volatility: 1, discount: 0.5, holding: { type: "quadratic", weight } }],
    });
    const run = simulate(plan, { inventory: [3e3, -1e3], paths: 400 });
    expect(run.cost.standardError / run.planValue).toBeLessThan(0.002);
    expectAgreement(run, plan.value([0, 0]), 0.002);
  });

  test("keeps time through a step of a million strides", () => {
    const plan = solve({ regimes: [{ volatility: 1, discount: 1e-5, holding: 4 }] });
    expectAgreement(simulate(plan, { paths: 4, dt: 6e4, horizon: 6e4 }), plan.value(0), 0.001);
  });
});

test.each([[3], [4], [40], [1e6]])("the unwatched of %d goods in a ball add their own noise", (goods) => {
  // Far from the limit and with no cost, the exit time's mean is radius^2 / goods.
  const plan = solve({
    goods,
    limit: Math.sqrt(goods),
    regimes: [{ volatility: 1, discount: 1e-3, holding: 1e-12 / goods }],
  });
  const { exitTime } = simulate(plan, { paths: 4000, watch: [0], horizon: 30, dt: 0.01 });
  expectNear(exitTime.mean, 1, 4 * Math.sqrt(2 / (goods + 2) / 4000) + 1e-3);
});

test("a path that stays within one cell of a table is priced where it is", () => {
  const regimes = [{ volatility: 1e-3, discount: 100, holding: { type: "power", weight: 1e-3, exponent: 4 } }];
  const plan = solve({ limit: 1, boundary: { type: "reflect" }, regimes }, { tolerance: 1e-9 });
  for (const inventory of [0.05, 0.058]) {
    // The stock hardly moves before the discount runs out.
    expectAgreement(simulate(plan, { paths: 30, inventory }), (1e-3 * inventory ** 4) / 100, 0.002);
  }
});

test("a kink in the holding cost is priced wherever it falls in a wide cell", () => {
  // The stock would rest at the lower limit, so the cells around the kink are wider than it travels.
  for (let target = 0; target < 0.02; target += 0.001) {
    const regime = steady(-4, { discount: 4000, holding: { type: "linear", excess: 1, backlog: 1, target } });
    const plan = solve({
      limit: 0.5,
      boundary: { type: "reflect" },
      regimes: [{ ...regime, production: { ...regime.production, target: -4 } }],
    });
    const run = simulate(plan, { paths: 400, inventory: target });
    expectAgreement(run, run.planValue, 0.003);
  }
});

test("a ball that reflects pushes each good back by its share", () => {
  // Even on the unit disc, the push is 1 per unit of time. A good loses the mean of max(cos, 0) of it.
  for (const regime of [{ volatility: 1, discount: 1, holding: 1e-9 }, steady(0, { discount: 1 })]) {
    const plan = solve({ goods: 2, limit: 1, boundary: { type: "reflect" }, regimes: [regime] });
    for (const { lost, scrapped } of simulate(plan, { paths: 500, horizon: 20 }).service) {
      for (const units of [lost, scrapped]) expectNear(units, 1 / Math.PI, 0.03);
    }
  }
});

test("plans of different families meet the same demand", () => {
  const moves = [{ limit: 30 }, {}, { limit: { lower: -30, upper: 30 }, boundary: reflect }].map((limit) => {
    const plan = solve({ goods: 3, ...limit, regimes: [{ volatility: 1, discount: 0.1, holding: 0.01 }] });
    return increments(
      simulate(plan, { paths: 1, record: 1, watch: [2], dt: 0.01, horizon: 3 }).trajectories[0].inventory[0],
    );
  });
  expect(mean(moves[0].map(Math.abs))).toBeGreaterThan(0.05);
  for (const other of moves.slice(1)) expect(correlation(moves[0], other)).toBeGreaterThan(0.9999);
});

test("a long run is exactly the merge of its parts", () => {
  const plan = solve(automotive);
  const options = { paths: 3001, firstPath: 5, record: 2, inventory: 3.9, horizon: 900 };
  const parts = partsOf(plan, options);
  expect(parts.map(({ paths }) => paths)).toEqual([1000, 1000, 1001]);
  const done = [];
  const whole = simulate(plan, { ...options, onProgress: (paths) => done.push(paths) });
  const merged = mergeRuns(parts.map((part) => simulate(plan, { ...options, ...part })));
  expect(JSON.stringify(whole)).toBe(JSON.stringify(merged));
  expect([done.at(-1), done]).toEqual([3001, done.toSorted((a, b) => a - b)]);
});
