// The two-dimensional method against the exact ones, on models that both can solve.
import { expect, test } from "vitest";
import { PAPER_CASES } from "../../src/continuous/model/examples.js";
import { planState } from "../../src/continuous/plan/plan.js";
import { solve } from "../../src/entries/index.js";
import { randomModel, randomPoints } from "./random-models.js";
import { correlated, gaps, planeOf } from "./support.js";

const automotive = { ...PAPER_CASES.automotive, goods: 2 };
const withRegimes = (model, change) => ({ ...model, regimes: model.regimes.map((each) => ({ ...each, ...change })) });
const plant = withRegimes(
  {
    ...automotive,
    limit: { lower: [-2, -3000], upper: [4, 1000] },
    boundary: { type: "reflect", shortageCost: [9, 0.01] },
  },
  {
    volatility: [0.6, 500],
    correlation: correlated(0.8),
    demand: [1, 900],
    production: { cost: [1, 1e-6], min: 0, max: [1.5, 2000] },
    holding: { type: "linear", excess: [1, 1e-3], backlog: [6, 4e-3], target: [0.3, 0] },
  },
);
const spike = {
  type: "table",
  points: [
    [-2, 0],
    [0.7, 0],
    [0.71, 50],
    [0.72, 0],
    [4, 0],
  ],
};
const table = (...points) => ({ type: "table", points });
const dip = table([-2, 0], [0.4, 0], [0.6, -40], [0.8, 0], [4, 0]);
const ramp = table([-2, 0], [3.5, 0], [4, 9]);

function expectAgreement(model, tolerance = 1e-3) {
  const exact = solve(model);
  expect(exact.diagnostics.method).not.toBe("plane");
  const plan = planeOf(model, { tolerance });
  const { value, production } = gaps(plan, exact, model);
  expect(plan.diagnostics.errorEstimate).toBeLessThanOrEqual(tolerance);
  expect(value).toBeLessThan(Math.max(plan.diagnostics.errorEstimate, 0.3 * tolerance));
  expect(production).toBeLessThan(0.02);
}

test.each([
  ["the automotive ridge", automotive],
  ["a moderate exit cost", { ...automotive, boundary: { type: "stop", cost: 30 } }],
  ["an exit cost that means never", { ...automotive, boundary: { type: "stop", cost: 1e12 } }],
  ["a reward for exit", { ...automotive, boundary: { type: "stop", cost: -5 } }],
  ["a disc that reflects", { ...automotive, boundary: { type: "reflect", shortageCost: 40, overflowCost: 40 } }],
  [
    "fast switching",
    {
      ...automotive,
      switching: [
        [0, 6e6],
        [9e6, 0],
      ],
    },
  ],
  ["a plant in uneven units", plant],
  ["a tiny discount", withRegimes(plant, { discount: 1e-7 })],
  ["perfect correlation", withRegimes(plant, { correlation: correlated(-1) })],
  ["a spike in a table, narrower than the first cells", withRegimes(plant, { holding: [spike, 1e-8] })],
  ["a reward that lies between the first samples", withRegimes(plant, { holding: [dip, 1e-8] })],
  ["no cost over most of the limit", withRegimes({ ...plant, boundary: { type: "reflect" } }, { holding: [ramp, 0] })],
  [
    "geometric stock",
    withRegimes(
      { ...plant, dynamics: "geometric", limit: { lower: [0.2, 10], upper: [5, 400] } },
      {
        volatility: [0.4, 0.3],
        demand: 0.5,
        production: { min: 0 },
        holding: { type: "quadratic", weight: [1, 1e-4], target: [1, 90] },
      },
    ),
  ],
])("agrees on %s", (_, model) => expectAgreement(model));

test("meets a tight tolerance", () => expectAgreement({ ...PAPER_CASES.discount, goods: 2 }, 1e-6));

test("takes 32 regimes", () => {
  const regimes = Array.from({ length: 32 }, (_, k) => ({
    volatility: 0.8 + k / 40,
    discount: 0.3,
    holding: 1 + (k % 5),
  }));
  const switching = regimes.map((_, from) => regimes.map((__, to) => (Math.abs(from - to) === 1 ? 2 : 0)));
  expectAgreement({ goods: 2, limit: 1.5, regimes, switching });
});

test("a wide box agrees with the Riccati equations", () => {
  const holding = {
    type: "quadratic",
    weight: [
      [2, 0.8],
      [0.8, 1],
    ],
    target: [0.5, -0.2],
  };
  const { limit: _, ...open } = withRegimes(automotive, { holding, correlation: correlated(-0.6) });
  const wide = solve({
    ...open,
    limit: { lower: -7, upper: 7 },
    boundary: { type: "reflect", shortageCost: 20, overflowCost: 20 },
  });
  const { value, production } = gaps(wide, solve(open), open, randomPoints({ limit: 2 }, 300));
  expect(value).toBeLessThan(1e-3);
  expect(production).toBeLessThan(1e-2);
});

test("follows a steep exit cost right up to the limit", () => {
  const model = { ...automotive, boundary: { type: "stop", cost: 1e9 } };
  const [plan, exact] = [planeOf(model), solve(model)];
  for (const distance of [1e-2, 1e-4, 1e-6, 1e-9]) {
    const point = [0.6 * (4 - distance), -0.8 * (4 - distance)];
    expect(plan.value(point, 0) / exact.value(point, 0)).toBeCloseTo(1, 3);
  }
  expect(plan.value([0, 4], 1)).toBe(1e9);
});

test.each([0, 30, 1e9])("prices the optimal policy at its value, with an exit cost of %d", (cost) => {
  const model = { ...PAPER_CASES.holding, goods: 2, limit: 2, boundary: { type: "stop", cost } };
  const exact = solve(model);
  const { problem, solution } = planState(exact);
  expect(gaps(planeOf(model, {}, { kind: "borrowed", problem, solution }), exact, model).value).toBeLessThan(1e-3);
});

test("prices a policy of doing nothing as a plant that cannot act", () => {
  const model = withRegimes({ ...automotive, limit: 2 }, { volatility: [1, 0.7], correlation: correlated(0.6) });
  const { problem, solution } = planState(solve(withRegimes(model, { holding: 0 })));
  const priced = planeOf(model, {}, { kind: "borrowed", problem, solution });
  const idle = solve(withRegimes(model, { production: { min: 0, max: 0 } }));
  expect(gaps(priced, idle, model).value).toBeLessThan(1e-3);
  expect(priced.value([0, 0], 0)).toBeGreaterThan(1.02 * solve(model).value([0, 0], 0));
});

test.each([
  ["a cone at a disc's centre", { type: "exponential", weight: 10, rate: 2 }, 1.5, 18],
  ["a gentler cone", { type: "exponential", weight: 10, rate: 0.5 }, 1, 3],
])("the estimate counts where stock rests with little noise: %s", (_, holding, limit, discount) => {
  const regimes = [{ volatility: 0.012, discount, holding, production: { cost: 0.005 } }];
  const model = { goods: 2, limit, boundary: { type: "reflect" }, regimes };
  const plan = planeOf(model);
  const points = [0, 0, ...randomPoints(model, 500)];
  expect(gaps(plan, solve(model), model, points).value).toBeLessThan(plan.diagnostics.errorEstimate);
});

test("the tip of a cone at a disc's centre meets the tolerance under a high discount", () => {
  const holding = { type: "exponential", weight: 10, rate: 0.3 };
  const regimes = [{ volatility: 0.012, discount: 200, holding, production: { cost: 0.005 } }];
  const model = { goods: 2, limit: 6, boundary: { type: "reflect" }, regimes };
  expect(gaps(planeOf(model), solve(model), model, [0, 0, ...randomPoints(model, 500)]).value).toBeLessThan(1e-3);
});

test.each([29, 43, 97])("the estimate counts where stock rests on a kink: separable model %d", (seed) => {
  const model = randomModel(seed, "separable");
  expect(gaps(planeOf(model), solve(model), model).value).toBeLessThan(1e-3);
});

const seeds = Array.from({ length: Number(process.env.PLANE_MODELS ?? 6) }, (_, seed) => seed);

test.each(["radial", "separable"].flatMap((family) => seeds.map((seed) => [family, seed])))(
  "random %s model %d",
  (family, seed) => {
    const model = randomModel(seed, family, 0.7);
    expect(gaps(planeOf(model), solve(model), model).value).toBeLessThan(1e-3);
  },
);
