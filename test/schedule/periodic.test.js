import { describe, expect, test } from "vitest";
import { solve } from "../../src/entries/index.js";
import { solvePeriodic } from "../../src/entries/schedule.js";
import { bruteForce, smallModel } from "./brute-force.js";
import { fixture, generator, isFeasible, mean, range, simulatePolicy } from "./support.js";

const poisson = (mean) => ({ demand: { type: "poisson", mean } });
const normal = (mean, deviation) => ({ demand: { type: "normal", mean, deviation } });
const expectWithin = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);

describe("known optima", () => {
  test("Zheng and Federgruen's costs and (s, S) levels", () => {
    for (const { model, averageCost, reorderAt, upTo } of fixture("setup-cost")) {
      const policy = solvePeriodic(model);
      expect(Math.abs(policy.averageCost - averageCost)).toBeLessThan(1e-4);
      expect(policy.levels()).toEqual([{ regime: "regime 0", reorderAt, upTo }]);
      expect(policy.quantity({ inventory: reorderAt + 1 })).toBe(0);
      expect(policy.quantity({ inventory: -10_000 })).toBe(upTo + 10_000);
    }
  });

  test.each(["regimes", "lost-sales"])("every cost in %s.json, exactly", (name) => {
    for (const { model, averageCost } of fixture(name)) {
      const policy = solvePeriodic(model);
      expect(Math.abs(policy.averageCost - averageCost)).toBeLessThan(1e-4);
      expect(policy.exact).toBe(true);
      expect(policy.warnings).toEqual([]);
    }
  });

  test("certain demand gives the best whole number of periods to a run", () => {
    const policy = solvePeriodic({ regimes: [normal(100, 0)], setupCost: 450, backlogCost: 50 });
    expect(policy.averageCost).toBeCloseTo(450 / 3 + 100, 3);
    expect(policy.quantity()).toBe(300);
  });
});

describe("against a brute force on every state", () => {
  test.each(range(40))("small model %i", (seed) => {
    const model = smallModel(`small ${seed}`);
    const policy = solvePeriodic(model);
    const truth = bruteForce(model);
    expectWithin(policy.averageCost, truth.averageCost, 1e-4);
    expect(policy.exact).toBe(true);
    // Along its own path, and whether or not the regime is known, each quantity costs no more than the best.
    const random = generator(`path ${seed}`);
    const onOrder = Array(model.leadTime).fill(truth.sizes[0]);
    for (let period = 0, inventory = 0; period < 30; period++) {
      const share = random.pick(0, 1, random.uniform());
      const regime = model.regimes.length > 1 ? [share, 1 - share] : [1];
      const quantity = policy.quantity({ inventory, onOrder, regime });
      const each = regime.map((_, known) => truth.costs({ inventory, onOrder, regime: known }));
      const costs = truth.sizes.map((_, k) => each.reduce((sum, row, r) => sum + regime[r] * row[k], 0));
      expect(costs[truth.sizes.indexOf(quantity)] - Math.min(...costs)).toBeLessThan(1e-3);
      onOrder.push(quantity);
      inventory += onOrder.shift() - random.draw(model.regimes[0].demand.probabilities);
      inventory = Math.min(Math.max(inventory, 0 - model.maxBacklog), model.storage ?? Infinity);
    }
  });
});

describe("large demand", () => {
  // The standard normal's 90% point and its density there.
  const [Z, DENSITY] = [1.2815516, 0.1754983];

  test.each([
    [normal(100, 20), 100, 20],
    [normal(1e6, 2e5), 1e6, 2e5],
    [poisson(1e6), 1e6, 1e3],
    [poisson(1e12), 1e12, 1e6],
    [{ demand: { type: "negative-binomial", mean: 1e9, variance: 1e12 } }, 1e9, 1e6],
  ])("the newsvendor's closed form holds to the tolerance, on few levels: %j", (regime, demand, deviation) => {
    for (const tolerance of [1e-3, 1e-2]) {
      const policy = solvePeriodic({ regimes: [regime], leadTime: 3, tolerance });
      expectWithin(
        policy.averageCost,
        10 * DENSITY * 2 * deviation,
        tolerance + (0.6 * deviation < 0.01 * demand ? 3e-4 : 0),
      );
      expect(Math.abs(policy.quantity() - 4 * demand - 2 * Z * deviation)).toBeLessThan(policy.diagnostics.step);
      expect(policy.diagnostics.states).toBeLessThan(200);
      expect(policy.exact).toBe(false);
    }
  });

  test.each([
    { setupCost: 6e6 },
    { capacity: 1.3e6 },
    { productionCost: 5e-6 },
    { multiple: 7e5, leadTime: 1 },
    { maxBacklog: 0, shortageCost: 9, leadTime: 1 },
  ])("the stated accuracy holds against a finer lattice: %j", (plant) => {
    for (const demand of [normal(1e6, 2e5).demand, { type: "negative-binomial", mean: 1e6, variance: 3e11 }]) {
      const model = { regimes: [{ demand }], ...plant };
      expectWithin(solvePeriodic(model).averageCost, solvePeriodic({ ...model, tolerance: 1e-4 }).averageCost, 1e-3);
    }
  });

  test("a coarse lattice agrees with counting units", () => {
    const model = { regimes: [{ demand: { type: "negative-binomial", mean: 200, variance: 9000 } }], setupCost: 500 };
    const [coarse, whole] = [solvePeriodic(model), solvePeriodic({ ...model, tolerance: 1e-5 })];
    expect([coarse.exact, whole.exact]).toEqual([false, true]);
    expectWithin(coarse.averageCost, whole.averageCost, 1e-3);
  });
});

describe("stock that mixes slowly", () => {
  test("demand at 99.9% of capacity has the cost of a queue in heavy traffic", () => {
    // The shortfall is exponential with mean variance / (2 × spare capacity), and its newsvendor costs ln 10 times that.
    expectWithin(
      solvePeriodic({ regimes: [poisson(9.99)], capacity: 10 }).averageCost,
      (Math.LN10 * 9.99) / 0.02,
      2e-3,
    );
  });

  test.each([1, 100, 1e5])(
    "a lasting regime above capacity has the cost of a fluid queue, at %d times the size",
    (size) => {
      const [up, down] = [0.02, 0.03];
      const policy = solvePeriodic({
        regimes: [normal(6 * size, 0.3 * size), normal(13 * size, 0.3 * size)],
        transition: [
          [1 - up, up],
          [down, 1 - down],
        ],
        capacity: 10 * size,
        // Holding is so dear that nothing is built ahead, and the cost is that of the mean backlog.
        holdingCost: 1,
        backlogCost: 0.001,
      });
      const decay = (down / 3 - up / 4) / (1 - (up + down) / 2);
      const busy = (up / (up + down)) * (1 + 3 / 4);
      expectWithin(policy.averageCost, (0.001 * size * busy) / decay, 0.02);
    },
  );
});

describe("lost sales with too many states", () => {
  const model = { regimes: [poisson(5)], maxBacklog: 0, shortageCost: 9, leadTime: 8 };

  test("it says so, and averageCost is the cost of the policy returned", () => {
    const policy = solvePeriodic(model);
    expect(policy.exact).toBe(false);
    expect(policy.diagnostics.method).toBe("approximate");
    expect(policy.warnings.map(({ code }) => code)).toEqual(["approximate-policy"]);
    const random = generator("long lead");
    expectWithin(
      simulatePolicy(model, policy, 20_000, random, () => random.poisson(5)).cost,
      policy.averageCost,
      0.025,
    );
  });

  test("the approximation is near the optimum where that is known", () => {
    // A storage that is never reached, and is no whole number of units, rules out the table of states.
    const gaps = fixture("lost-sales")
      .filter((_, k) => k % 11 === 2)
      .map(({ model, averageCost }) => {
        const policy = solvePeriodic({ ...model, storage: 1000 * Math.PI });
        expect(policy.diagnostics.method).toBe("approximate");
        return policy.averageCost / averageCost - 1;
      });
    expect(Math.min(...gaps)).toBeGreaterThan(-0.003);
    expect(mean(gaps)).toBeLessThan(0.005);
  });
});

describe("simulation agrees", () => {
  const regimes = [poisson(4), poisson(9)];
  const transition = [
    [0.8, 0.2],
    [0.3, 0.7],
  ];
  const run = (plant) => {
    const model = { regimes, transition, ...plant };
    const policy = solvePeriodic(model);
    const random = generator(JSON.stringify(plant));
    return [policy, simulatePolicy(model, policy, 40_000, random, (k) => random.poisson(regimes[k].demand.mean))];
  };

  test.each([
    { backlogCost: 9, leadTime: 2, setupCost: 30, capacity: 14 },
    { backlogCost: 9, productionCost: 0.5, normalProduction: 6, discount: 0.2 },
    { maxBacklog: 0, shortageCost: 12, leadTime: 2, multiple: 3 },
    { maxBacklog: 3, backlogCost: 4, shortageCost: 20, storage: 8, overflowCost: 5, leadTime: 1 },
  ])("with the cost of %j", (plant) => {
    const [policy, simulated] = run(plant);
    expectWithin(simulated.cost, policy.averageCost, 0.02);
  });

  test.each([
    { serviceLevel: 0.95, leadTime: 1, setupCost: 40 },
    { serviceLevel: 0.9, maxBacklog: 0, setupCost: 40 },
    { fillRate: 0.97, leadTime: 2, setupCost: 40 },
    { fillRate: 0.95, maxBacklog: 0, leadTime: 1 },
  ])("with the target in %j", (plant) => {
    const name = plant.fillRate ? "fillRate" : "serviceLevel";
    const reached = run(plant)[1][name];
    expect(reached).toBeGreaterThan(plant[name] - 0.005);
    expect(reached).toBeLessThan(plant[name] + 0.02);
  });
});

test("it approaches solve as the period shrinks", () => {
  const [demands, volatilities, leaving] = [
    [8, 12],
    [3, 4],
    [0.4, 0.6],
  ];
  const production = { cost: 0.5, target: 10, min: 0, max: 18 };
  const holding = { type: "linear", excess: 1, backlog: 6 };
  const plan = solve({
    limit: 80,
    boundary: { type: "reflect", shortageCost: 200, overflowCost: 50 },
    regimes: demands.map((demand, k) => ({ demand, volatility: volatilities[k], discount: 1e-4, production, holding })),
    switching: [
      [0, leaving[0]],
      [leaving[1], 0],
    ],
  });
  const errors = [1 / 2, 1 / 8, 1 / 32].map((period) => {
    const policy = solvePeriodic({
      regimes: demands.map((demand, k) => normal(demand * period, volatilities[k] * Math.sqrt(period))),
      transition: [
        [1 - leaving[0] * period, leaving[0] * period],
        [leaving[1] * period, 1 - leaving[1] * period],
      ],
      holdingCost: period,
      backlogCost: 6 * period,
      productionCost: production.cost / period,
      normalProduction: production.target * period,
      capacity: production.max * period,
    });
    return {
      // With almost no discount, the discount times the value is the average cost.
      cost: Math.abs(policy.averageCost / period / (1e-4 * plan.value(3, 0)) - 1),
      rate: Math.abs(policy.quantity({ inventory: 1, regime: 1 }) / period / plan.production(1, 1) - 1),
    };
  });
  expect(errors[1].cost).toBeLessThan(errors[0].cost / 3);
  expect(errors[2].cost).toBeLessThan(errors[1].cost / 3);
  expect(errors[2].cost).toBeLessThan(0.01);
  expect(errors[2].rate).toBeLessThan(0.01);
});

describe("quantity", () => {
  test("under uncertainty about the regime it is the mixture's fractile, not a blend of quantities", () => {
    const policy = solvePeriodic({
      regimes: [
        { name: "low", demand: { type: "table", values: [10], probabilities: [1] } },
        { name: "high", demand: { type: "table", values: [100], probabilities: [1] } },
      ],
      transition: [
        [0, 1],
        [0, 1],
      ],
    });
    expect([policy.quantity({ regime: "low" }), policy.quantity({ regime: 1 })]).toEqual([10, 100]);
    expect(policy.quantity({ regime: [0.8, 0.2] })).toBe(100);
    expect(policy.quantity({ regime: { low: 0.95, high: 0.05 } })).toBe(10);
  });

  test("an order that is due after the lead time shortens the run before it", () => {
    const policy = solvePeriodic({ regimes: [normal(100, 0)], setupCost: 450, backlogCost: 50, leadTime: 1 });
    expect(policy.quantity({ inventory: 100 })).toBe(300);
    expect(policy.quantity({ inventory: 100, onOrder: [0, 0, 0, 900] })).toBe(200);
    expect(policy.quantity({ inventory: 100, onOrder: [0, 100] })).toBe(0);
  });

  test("far from its usual stock, a quadratic cost is weighed against the time to recover", () => {
    const policy = solvePeriodic({ regimes: [poisson(100)], productionCost: 1, normalProduction: 100 });
    // For steady demand, the best excess production is sqrt(cost per unit × gap / productionCost).
    expectWithin(policy.quantity({ inventory: -1000 }) - 100, Math.sqrt(9 * 1000), 0.06);
    expectWithin(100 - policy.quantity({ inventory: 1600 }), Math.sqrt(1600), 0.06);
  });

  test.each(range(12))("it is feasible in any state %i", (seed) => {
    const model = smallModel(`feasible ${seed}`);
    const policy = solvePeriodic(model);
    const random = generator(`states ${seed}`);
    for (let k = 0; k < 20; k++) {
      const size = () => random.pick(0, 1, 2.5, 40, 1e12);
      const state = { inventory: size(), onOrder: range(random.whole(0, 6)).map(size), regime: 0 };
      expect(isFeasible(model, policy.quantity(state), model.capacity)).toBe(true);
    }
  });
});
