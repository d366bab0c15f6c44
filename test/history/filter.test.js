import { describe, expect, test } from "vitest";
import { PLANT_CASES } from "../../src/continuous/model/examples.js";
import { fitRegimes } from "../../src/entries/history.js";
import { createFilter, loadFilter, planPeriod, solve } from "../../src/entries/index.js";
import savedFilter from "../fixtures/compatibility/filter-v1.json";
import { generate, refusal, TWO_REGIMES } from "./generate.js";

const near = (numbers, digits) => numbers.map((number) => expect.closeTo(number, digits));

describe("the online filter", () => {
  const values = generate(TWO_REGIMES, 150, 4)
    .values.map((value, period) => value + 300 * (period % 4) + 3 * period)
    .with(20, null)
    .with(149, 1e7);
  const fit = fitRegimes(values, { regimes: 2, remove: "both", seasonLength: 4 });

  test("repeats the fit's probabilities, through a pattern, a gap and an outlier", () => {
    const filter = createFilter(fit);
    expect(values.map((value) => filter.update(value)[1])).toEqual(near(fit.filtered[1], 10));
    const resumed = createFilter(fit, { resume: true }).toJSON();
    expect(filter.toJSON()).toEqual({ ...resumed, probabilities: near(resumed.probabilities, 10) });
  });

  test("gives the same bits when saved and loaded between periods", () => {
    const whole = createFilter(fit);
    let saved = JSON.stringify(whole);
    for (const value of values) {
      const filter = loadFilter(saved);
      expect(filter.update(value)).toEqual(whole.update(value));
      saved = JSON.stringify(filter);
    }
    expect(saved.length).toBeLessThan(1000);
  });

  test("follows Bayes' rule", () => {
    const filter = createFilter({
      means: [0, 1],
      variances: [1, 1],
      transition: [
        [0.9, 0.1],
        [0.3, 0.7],
      ],
    });
    expect(filter.nextProbabilities).toEqual(near([0.75, 0.25], 12));
    const odds = Math.exp(1.5) / 3;
    const high = odds / (1 + odds);
    expect(filter.update(2)[1]).toBeCloseTo(high, 12);
    expect(filter.expectedDemand).toBeCloseTo(0.1 + 0.6 * high, 12);
  });

  test("passes over two outliers and believes the third", () => {
    const filter = createFilter({ ...TWO_REGIMES, usualRange: [0, 4000] });
    const start = filter.probabilities[1];
    expect([1e100, 1e100, 1e100].map((value) => filter.update(value)[1])).toEqual(near([start, start, 1], 12));
  });

  test("a filter of format 1 opens whole, and goes on as it did in the release that saved it", () => {
    const filter = loadFilter(JSON.stringify(savedFilter));
    expect(filter.toJSON()).toEqual(savedFilter);
    expect(filter.nextProbabilities).toEqual(near([0.9637568059975339, 0.036243194002466096], 14));
    expect(filter.update(2000)).toEqual(near([0.99999999373456, 6.2654398116186605e-9], 14));
  });

  test("refuses a bad value and is left as it was", () => {
    const filter = createFilter(TWO_REGIMES);
    const before = filter.toJSON();
    for (const value of [Number.NaN, Infinity, "900", undefined]) {
      expect(refusal(() => filter.update(value)).path).toBe("demand");
    }
    expect(filter.toJSON()).toEqual(before);
    expect(refusal(() => createFilter({ ...TWO_REGIMES, variances: [1] })).path).toBe("fit.variances");
    expect(refusal(() => loadFilter({ ...before, probabilities: [1, 1] })).path).toBe("filter.probabilities");
  });
});

describe("the quantity for a period", () => {
  test.each([0.01, 4, 1e4, 1e12])("closes 1 - exp(-gain) of the gap, never more (holding %d)", (holding) => {
    const plan = solve({ regimes: [{ demand: 100, volatility: 10, discount: 0.1, holding }] });
    const gain = Math.sqrt(0.0025 + holding) - 0.05;
    for (const length of [1, 0.25]) {
      const expectedStock = -50 * Math.exp(-gain * length);
      expect(planPeriod(plan, { inventory: -50, length })).toEqual({
        quantity: expect.closeTo(100 * length + 50 + expectedStock, 3),
        expectedDemand: 100 * length,
        expectedStock: expect.closeTo(expectedStock, 3),
      });
    }
  });

  const plan = solve(PLANT_CASES["heat-pumps"]);
  test.each([-600, -100, 250, 2900])("equals a fine integration of the blended policy from %d", (inventory) => {
    const steps = 4000;
    let stock = inventory;
    let quantity = 0;
    for (let step = 0; step < steps; step++) {
      const rate = plan.production(stock, [0.3, 0.7]);
      quantity += rate / steps;
      stock += (rate - 1000) / steps;
    }
    const result = planPeriod(plan, { inventory, regime: { subsidy: 0.3, normal: 0.7 } });
    expect([result.quantity, result.expectedStock]).toEqual(near([quantity, stock], 1));
  });

  test("stays at capacity while stock rests on the limit", () => {
    const regime = { demand: 100, volatility: 5, discount: 0.1, holding: 50, production: { max: 80 } };
    const short = solve({ limit: 10, boundary: { type: "reflect", shortageCost: 500 }, regimes: [regime] });
    expect(planPeriod(short, { inventory: -5 })).toEqual({
      quantity: expect.closeTo(80, 9),
      expectedDemand: 100,
      expectedStock: -10,
    });
  });

  test("refuses several goods, and stock outside the limit", () => {
    expect(refusal(() => planPeriod(solve(PLANT_CASES.paint), { inventory: 0, regime: 0 })).code).toBe(
      "unsupported-model",
    );
    expect(refusal(() => planPeriod(plan, { inventory: 1e6, regime: 0 })).code).toBe("out-of-range");
  });
});
