import { describe, expect, test } from "vitest";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { simulate, solve } from "../../src/entries/index.js";
import { correlation, expectAgreement, expectNear, increments, mean, steady } from "./support.js";

describe("the shocks", () => {
  const walk = { paths: 1000, record: 1000, dt: 1, horizon: 1000, varianceReduction: false };
  const plan = solve({ limit: 1000, regimes: [steady(0, { discount: 1e-4 })] });
  const paths = simulate(plan, walk).trajectories.map(({ inventory }) => increments(inventory[0]));
  const shocks = paths.flat();
  const error = 4 / Math.sqrt(shocks.length);

  test("have the moments of a normal", () => {
    expect(shocks.length).toBe(1e6);
    // Each power's mean and standard deviation.
    const moments = [
      [1, 0, 1],
      [2, 1, 1.42],
      [3, 0, 3.88],
      [4, 3, 9.8],
      [6, 15, 101],
    ];
    for (const [power, expected, deviation] of moments) {
      expectNear(mean(shocks.map((shock) => shock ** power)), expected, error * deviation);
    }
  });

  test("have its tails", () => {
    for (const [level, share] of [
      [0.1, 0.460172],
      [1, 0.158655],
      [2, 0.0227501],
      [3, 0.0013499],
      [4, 3.167e-5],
    ]) {
      for (const side of [-1, 1]) {
        expectNear(shocks.filter((shock) => side * shock > level).length / 1e6, share, error * Math.sqrt(share));
      }
    }
  });

  test("are unrelated from step to step and from path to path", () => {
    const excess = shocks.map((shock) => shock * shock - 1);
    for (const lag of [1, 2, 3, 1000, 4000]) {
      for (const series of [shocks, excess])
        expectNear(correlation(series.slice(lag), series.slice(0, -lag)), 0, error);
    }
  });

  test.each([
    ["separate", { limit: { lower: -50, upper: 50 }, boundary: { type: "reflect" } }],
    ["coupled", {}],
  ])("carry each regime's correlation between %s goods", (_, limit) => {
    const regimes = [0.8, -1].map((rho) => ({
      volatility: [1, 2, 0.5],
      discount: 0.1,
      holding: 1e-6,
      correlation: [
        [1, 0, rho],
        [0, 1, 0],
        [rho, 0, 1],
      ],
    }));
    const plan = solve({
      goods: 3,
      ...limit,
      regimes,
      switching: [
        [0, 1],
        [1, 0],
      ],
    });
    const { trajectories } = simulate(plan, { paths: 20, record: 20, dt: 0.01, horizon: 5 });
    [0.8, -1].forEach((rho, index) => {
      const moves = (good) =>
        trajectories.flatMap(({ inventory, regime }) =>
          increments(inventory[good]).filter((_, k) => regime[k] === index),
        );
      expectNear(correlation(moves(0), moves(2)), rho, 0.025);
      expectNear(correlation(moves(0), moves(1)), 0, 0.06);
    });
  });
});

test("regimes last for exponential times and follow the rates, whatever the step", () => {
  const regimes = [0, 1, 2].map(() => steady(0));
  const plan = solve({
    limit: 100,
    regimes,
    switching: [
      [0, 30, 10],
      [5, 0, 0],
      [5, 0, 0],
    ],
  });
  const firsts = simulate(plan, { paths: 1000, record: 1000, dt: 0.25, horizon: 1 }).trajectories.map(
    ({ time, regime }) => {
      const change = regime.findIndex((index) => index !== 0);
      return { time: time[change], to: regime[change] };
    },
  );
  expectNear(mean(firsts.map(({ time }) => time)), 1 / 40, 4 / 40 / Math.sqrt(1000));
  expectNear(mean(firsts.map(({ time }) => Number(time > 2 / 40))), Math.exp(-2), 0.045);
  expectNear(mean(firsts.map(({ to }) => Number(to === 1))), 0.75, 0.055);
});

describe("exit", () => {
  test("of Brownian motion from an interval", () => {
    const plan = solve({
      limit: 1,
      boundary: { type: "stop", cost: 10 },
      regimes: [steady(0, { holding: 0, discount: 0.3 })],
    });
    const run = simulate(plan, { paths: 3000, inventory: 0.5 });
    expect(run.exitProbability).toBe(1);
    expect(run.cost.shares.boundary).toBe(1);
    expectNear(run.exitTime.mean, 0.75, (4 * 0.8) / Math.sqrt(3000));
    expectAgreement(run, (10 * Math.cosh(0.5 * Math.sqrt(0.6))) / Math.cosh(Math.sqrt(0.6)), 0.001);
  });

  test("before a horizon, by the reflection principle", () => {
    const plan = solve({ limit: { lower: 0, upper: 100 }, regimes: [steady(0)] });
    expectNear(simulate(plan, { paths: 5000, inventory: 1, horizon: 1, dt: 0.25 }).exitProbability, 0.31731, 0.026);
  });

  test.each([
    [2, [0, 1]],
    [2, [1]],
    [3, [2]],
    [1000, [0]],
  ])("from a ball of %d goods, watching %j", (goods, watch) => {
    const plan = solve({ goods, limit: 2, regimes: [{ volatility: 1, discount: 0.01, holding: 1e-9 }] });
    const expected = 4 / goods;
    expectNear(
      simulate(plan, { paths: 600, watch }).exitTime.mean,
      expected,
      (4 * expected * Math.sqrt(2 / (goods + 2))) / Math.sqrt(600),
    );
  });

  test("at once from the limit itself", () => {
    const plan = solve({ ...EXAMPLES.automotive, boundary: { type: "stop", cost: 7 } });
    const run = simulate(plan, { inventory: -4, record: 1 });
    expect([run.cost.mean, run.cost.standardError, run.exitProbability, run.exitTime.mean]).toEqual([7, 0, 1, 0]);
    expect(run.warnings).toEqual([]);
  });
});

describe("service", () => {
  // Reflected Brownian motion with drift -0.5 settles to the density exp(-y), cut off at the limits.
  const boundary = { type: "reflect", shortageCost: 1, overflowCost: 2 };
  const short = [steady(1.5, { demand: 2, discount: 0.01 })];
  const top = Math.exp(-3) / (1 - Math.exp(-3));

  test.each([undefined, 0.09])("of a plant that is always at capacity, with dt %s", (dt) => {
    const plan = solve({ limit: { lower: -1, upper: 2 }, boundary, regimes: short });
    const [service] = simulate(plan, { paths: 400, dt }).service;
    const backlog = (1 - Math.exp(-1)) * (1 + top);
    expectNear(service.timeAtCapacity, 1, 1e-9);
    expectNear(service.timeInBacklog, backlog, 0.007);
    expectNear(service.fillRate, 1 - backlog, 0.007);
    expectNear(service.meanStock, -3 * top, 0.012);
    expectNear(service.lost, 0.5 * (1 + top), 0.007);
    expectNear(service.scrapped, 0.5 * top, 0.002);
  });

  test("counts lost sales against the fill rate where there is no backlog", () => {
    const plan = solve({ limit: { lower: 0, upper: 3 }, boundary, regimes: short });
    const [service] = simulate(plan, { paths: 400 }).service;
    expect(service.timeInBacklog).toBe(0);
    expectNear(service.fillRate, 1 - 0.25 * (1 + top), 0.004);
  });

  test("of geometric stock is in units of stock", () => {
    // The log has no drift, so it is even between the limits.
    const model = { dynamics: "geometric", limit: { lower: 1, upper: Math.E }, boundary };
    const [service] = simulate(solve({ ...model, regimes: [steady(0.5, { discount: 0.05 })] }), { paths: 100 }).service;
    expectNear(service.meanStock, Math.E - 1, 0.012);
    expectNear(service.lost, 0.5, 0.02);
    expectNear(service.scrapped, 0.5 * Math.E, 0.05);
    expect(service.fillRate).toBeNull();
  });

  test("time at capacity is the time below the level where capacity is full", () => {
    const plan = solve(EXAMPLES["heat-pumps"]);
    const levels = plan.levels();
    const run = simulate(plan, { paths: 100, record: 100 });
    const full = run.trajectories.flatMap(({ time, regime, inventory }) =>
      increments(time).map((gap, k) => gap * Number(inventory[0][k + 1] < levels[regime[k]].fullCapacityBelow)),
    );
    expect(run.service[0].timeAtCapacity).toBeGreaterThan(0.05);
    expectNear(run.service[0].timeAtCapacity, (mean(full) * full.length) / (100 * run.horizon), 0.01);
  });
});

test.each([20, undefined])("bands follow the Ornstein-Uhlenbeck law with limit %s", (limit) => {
  // The gain solves k^2 + 1 * k = 2.
  const plan = solve({ limit, regimes: [{ volatility: 1, discount: 1, holding: 2 }] });
  const [bands] = simulate(plan, { paths: 4000, inventory: 2, horizon: 3 }).bands;
  expect([bands.time[0], bands.time.at(-1), bands.p5[0], bands.p99[0]]).toEqual([0, 3, 2, 2]);
  bands.time.forEach((time, k) => {
    const deviation = Math.sqrt((1 - Math.exp(-2 * time)) / 2);
    for (const [name, score] of [
      ["mean", 0],
      ["p5", -1.645],
      ["p25", -0.674],
      ["p50", 0],
      ["p75", 0.674],
      ["p95", 1.645],
    ]) {
      expectNear(bands[name][k], 2 * Math.exp(-time) + score * deviation, 0.14 * deviation);
    }
  });
});

test("the cost's summary is that of the paths", () => {
  const plan = solve(EXAMPLES.automotive);
  const { cost, trajectories } = simulate(plan, { record: 1000, varianceReduction: false });
  const costs = trajectories.map((path) => path.cost).sort((a, b) => a - b);
  expectNear(cost.mean, mean(costs), 1e-12);
  expect([cost.min, cost.max]).toEqual([costs[0], costs[999]]);
  for (const [name, level] of Object.entries(cost.quantiles))
    expectNear(level / costs[10 * name.slice(1) - 1], 1, 0.005);
  expectNear(cost.tailMean / mean(costs.slice(950)), 1, 0.002);
  expectNear(mean(Object.values(cost.shares)), 1 / 4, 1e-12);
  const { edges, shares } = cost.histogram;
  expectNear(mean(shares) * shares.length, 1, 1e-9);
  expectNear(shares[2], costs.filter((each) => each >= edges[2] && each < edges[3]).length / 1000, 0.005);
});

test("production and holding share the cost as the gain says", () => {
  // With gain 1, production costs y^2 and holding 2 y^2.
  const { shares } = simulate(solve({ limit: 20, regimes: [{ volatility: 1, discount: 1, holding: 2 }] })).cost;
  expectNear(shares.holding / shares.production, 2, 0.002);
});

test("a recorded path obeys the plan and the limit", () => {
  const plan = solve(EXAMPLES.paint);
  const run = simulate(plan, { paths: 2, record: 2, watch: [2, 0], inventory: [10, 20, 30], regime: "slack" });
  for (const { time, regime, inventory, production, exited } of run.trajectories) {
    expect([time[0], time.at(-1), regime[0], inventory[0][0], inventory[1][0], exited]).toEqual([
      0,
      run.horizon,
      1,
      30,
      10,
      false,
    ]);
    expect(time.length).toBeLessThanOrEqual(2002);
    expect(Math.min(...increments(time))).toBeGreaterThan(0);
    time.forEach((_, k) => {
      const rates = plan.production([inventory[1][k], 0, inventory[0][k]], regime[k]);
      expect([production[0][k], production[1][k]]).toEqual([rates[2], rates[0]]);
    });
  }
});
