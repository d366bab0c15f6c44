import { describe, expect, test } from "vitest";
import { PLANT_CASES } from "../../src/continuous/model/examples.js";
import { solve } from "../../src/entries/index.js";
import { randomInventories, randomModel } from "./random-models.js";
import { automotive, evenly, refusal, relativeGap, valuesOf, withRegimes } from "./support.js";

const entry = (values, good) => (Array.isArray(values) ? values[good] : values);
const banded = (goods, ratio) =>
  evenly(0, goods - 1, goods - 1).map((row, _, all) => all.map((column) => ratio ** Math.abs(row - column)));

/** What is left of the equation at a point, over the size of its terms. Differences are exact on a quadratic. */
function residualShare(model, plan, point, index, step) {
  const { volatility, correlation, discount, demand = 0, production = {}, holding } = model.regimes[index];
  const moved = (good, by) => point.map((stock, k) => stock + (k === good ? by : 0));
  const slopes = (at) =>
    plan
      .production(at, index)
      .map((rate, good) => 2 * entry(production.cost ?? 1, good) * (entry(production.target ?? demand, good) - rate));
  const value = plan.value(point, index);
  const terms = [
    -discount * value,
    ...model.switching[index].flatMap((rate, other) => [rate * plan.value(point, other), -rate * value]),
  ];
  plan.production(point, index).forEach((rate, good) => {
    const slope = (plan.value(moved(good, step), index) - plan.value(moved(good, -step), index)) / (2 * step);
    terms.push(
      (rate - entry(demand, good)) * slope,
      entry(production.cost ?? 1, good) * (rate - entry(production.target ?? demand, good)) ** 2,
    );
    const [above, below] = [slopes(moved(good, step)), slopes(moved(good, -step))];
    point.forEach((stock, other) => {
      const covariance =
        entry(volatility, good) * entry(volatility, other) * (correlation?.[good][other] ?? Number(good === other));
      terms.push((covariance * (above[other] - below[other])) / (4 * step));
      terms.push(
        (point[good] - entry(holding.target, good)) *
          holding.weight[good][other] *
          (stock - entry(holding.target, other)),
      );
    });
  });
  return Math.abs(terms.reduce((sum, term) => sum + term)) / Math.max(...terms.map(Math.abs));
}

describe("no limit", () => {
  test("one good in one regime has the textbook answer", () => {
    const [cost, discount, weight] = [2, 0.4, 3];
    const plan = solve({
      regimes: [
        {
          volatility: 1.5,
          discount,
          demand: 7,
          production: { cost },
          holding: { type: "quadratic", weight, target: 10 },
        },
      ],
    });
    const curvature = (cost * (Math.sqrt(discount ** 2 + (4 * weight) / cost) - discount)) / 2;
    expect(plan.diagnostics.method).toBe("riccati");
    expect(plan.value(12)).toBeCloseTo(curvature * (4 + 2.25 / discount), 10);
    expect(plan.production(12)).toBeCloseTo(7 - (2 * curvature) / cost, 10);
    expect(plan.levels()[0].steersTo).toBeCloseTo(10, 10);
    expect(plan.levels()[0].stopsAbove).toBeCloseTo(10 + (7 * cost) / curvature, 10);
  });

  test("a target far from zero costs no digits", () => {
    const [near, far] = [0, 1e9].map((target) =>
      solve(withRegimes({ ...automotive, limit: undefined }, { holding: { type: "quadratic", weight: 2, target } })),
    );
    expect(far.value(1e9 + 1, 0)).toBeCloseTo(near.value(1, 0), 12);
  });

  test.each(evenly(0, 39, 39))("random model %s satisfies its equation", (seed) => {
    const model = randomModel(seed, "unbounded");
    const plan = solve(model);
    const [point, other] = randomInventories(model, 2);
    for (const index of model.regimes.keys()) {
      expect(residualShare(model, plan, point, index, Math.abs(point[0] - other[0]))).toBeLessThan(1e-8);
    }
  });

  test.each([0.5, 1e5])("100 coupled goods switching at rate %s", (rate) => {
    const model = {
      goods: 100,
      switching: [
        [0, rate],
        [2 * rate, 0],
      ],
      regimes: [0.9, -0.6].map((ratio) => ({
        volatility: 1,
        discount: 0.05,
        demand: 3,
        correlation: banded(100, ratio / 2),
        production: { target: 2, cost: evenly(0, 99, 99).map((good) => 2 + Math.sin(good * ratio)) },
        holding: { type: "quadratic", weight: banded(100, ratio), target: ratio },
      })),
    };
    expect(residualShare(model, solve(model), evenly(-1, 2, 99), 1, 1)).toBeLessThan(1e-9);
  });
});

describe("methods agree where they overlap", () => {
  test("a wide box against no limit, with demand and targets", () => {
    const regimes = automotive.regimes.map((regime, index) => ({
      ...regime,
      volatility: [regime.volatility, 0.6, 0.2],
      demand: [2, 1 + index, 0],
      production: { cost: [1, 3, 0.5], target: 1.5 },
      holding: { type: "quadratic", weight: [regime.holding, 2, 1], target: [1, -1, index] },
    }));
    const free = solve({ goods: 3, switching: automotive.switching, regimes });
    const boxed = solve({
      goods: 3,
      switching: automotive.switching,
      regimes,
      limit: { lower: -12, upper: 12 },
      boundary: { type: "reflect" },
    });
    expect(boxed.diagnostics.method).toBe("separated");
    expect(
      relativeGap(
        evenly(-2, 2, 8).map((y) => [y, 1 - y, y / 2]),
        valuesOf(boxed),
        valuesOf(free),
      ),
    ).toBeLessThan(1e-7);
  });

  test.each([2, 50, 100_000])("a wide ball of %s goods against no limit", (goods) => {
    const plan = solve({ ...automotive, goods, limit: 6 + 3 * Math.sqrt(goods) });
    const single = solve({ ...automotive, limit: undefined });
    const point = Array.from({ length: goods }, (_, good) => (good === 1 ? 1.5 : 0));
    expect(plan.diagnostics.method).toBe("radial");
    expect(plan.value(point, 1) / (single.value(1.5, 1) + (goods - 1) * single.value(0, 1))).toBeCloseTo(1, 6);
    expect(plan.production(point, 1)[1]).toBeCloseTo(single.production(1.5, 1), 4);
  });

  test("1,000 separated goods are the sum of their own solutions", () => {
    const { paint } = PLANT_CASES;
    const pick = (choose) =>
      JSON.parse(JSON.stringify(paint), (key, value) => {
        if (key === "correlation") return undefined;
        return Array.isArray(value) && value.length === 3 ? choose(value) : value;
      });
    const many = solve({ ...pick((three) => Array.from({ length: 1000 }, (_, good) => three[good % 3])), goods: 1000 });
    const singles = [0, 1, 2].map((good) => solve({ ...pick((three) => three[good]), goods: 1 }));
    const sum = singles.reduce((total, plan, good) => total + (good === 0 ? 334 : 333) * plan.value(20, "boom"), 0);
    expect(many.value(new Array(1000).fill(20), "boom") / sum).toBeCloseTo(1, 9);
    expect(many.levels(998)).toEqual(singles[2].levels());
  });
});

describe("a model with no method is told what to change", () => {
  const box = { ...automotive, goods: 3, limit: { lower: -1, upper: 1 } };
  const distance = { type: "power", weight: 1, exponent: 3 };
  test.each([
    [withRegimes({ ...automotive, limit: undefined }, { holding: distance }), "regimes[0].holding", /quadratic.*limit/],
    [
      withRegimes({ ...automotive, limit: undefined }, { production: { min: 0 } }),
      "regimes[0].production.min",
      /remove it/,
    ],
    [
      withRegimes({ ...automotive, goods: 3 }, { volatility: [1, 2, 3] }),
      "regimes[0].volatility",
      /same for every good/,
    ],
    [
      withRegimes({ ...automotive, goods: 3 }, { correlation: banded(3, 0.5) }),
      "regimes[0].correlation",
      /reflecting box/,
    ],
    [box, "boundary", /"reflect"/],
    [
      withRegimes({ ...box, boundary: { type: "reflect" } }, { holding: distance }),
      "regimes[0].holding",
      /one cost per good/,
    ],
    [withRegimes(box, { holding: () => 1 }), "regimes[0].holding", /one function per good/],
  ])("case %#", (model, path, remedy) => {
    expect(refusal(() => solve(model))).toMatchObject({
      code: "unsupported-model",
      path,
      message: expect.stringMatching(remedy),
    });
  });
});
