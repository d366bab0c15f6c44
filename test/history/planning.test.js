import { describe, expect, test } from "vitest";
import { stationaryDistribution } from "../../src/continuous/model/chain.js";
import { PLANT_CASES } from "../../src/continuous/model/examples.js";
import { switchingRates } from "../../src/continuous/recommend/model/rates.js";
import { backtest, fitRegimes, modelFromFit, planPeriod, recommend } from "../../src/entries/history.js";
import { solve } from "../../src/entries/index.js";
import { codes, generate, monthStarts, randomSource, refusal, TWO_REGIMES } from "./generate.js";

const near = (numbers, digits) => numbers.map((number) => expect.closeTo(number, digits));
const monthly = (values) => ({ values, dates: monthStarts(values.length), period: "month" });
const { values } = generate(TWO_REGIMES, 120, "plan");
const history = monthly(values);
const fit = fitRegimes(history, { regimes: 2 });
const COSTS = { holdingCost: 30, backlogCost: 250, productionCost: 0.4, normalProduction: 1000, capacity: 1400 };

describe("switching rates", () => {
  test.each([
    [0.05, 0.12],
    [0.6, 0.39],
    [1e-6, 0.5],
  ])("match the closed form for two regimes that leave with %d and %d", (up, down) => {
    const speed = -Math.log(1 - up - down) / (up + down);
    const { switching } = switchingRates([
      [1 - up, up],
      [down, 1 - down],
    ]);
    expect(switching.flat()).toEqual(near([0, up * speed, down * speed, 0], 10));
  });

  test("recover the rates of random chains", () => {
    const { uniform } = randomSource("rates");
    for (let count = 3; count <= 6; count++) {
      const rates = Array.from({ length: count }, (_, from) =>
        Array.from({ length: count }, (_, to) => (to === from || uniform() < 0.2 ? 0 : 0.4 * uniform())),
      );
      // A step of 2^-24 periods, squared 24 times.
      let chain = rates.map((row, from) =>
        row.map((rate) => rate / 2 ** 24).with(from, 1 - row.reduce((a, b) => a + b) / 2 ** 24),
      );
      for (let squaring = 0; squaring < 24; squaring++) {
        const half = chain;
        chain = half.map((row) => row.map((_, to) => row.reduce((sum, p, via) => sum + p * half[via][to], 0)));
      }
      expect(switchingRates(chain).switching.flat()).toEqual(near(rates.flat(), 5));
    }
  });

  test.each([
    [
      [
        [0.2, 0.8],
        [0.6, 0.4],
      ],
      0.3,
    ],
    [
      [
        [0.5, 0.5],
        [0.5, 0.5],
      ],
      0.01,
    ],
    [
      [
        [0.9, 0.1, 0],
        [0.05, 0.9, 0.05],
        [0, 0.2, 0.8],
      ],
      0.01,
    ],
    [
      [
        [0, 1, 0],
        [0, 0, 1],
        [1, 0, 0],
      ],
      0.7,
    ],
  ])("keep the long-run shares where no chain matches %#", (transition, most) => {
    const { switching, mismatch } = switchingRates(transition);
    expect(mismatch).toBeGreaterThan(1e-4);
    expect(mismatch).toBeLessThan(most);
    expect(Math.min(...switching.flat())).toBe(0);
    expect(stationaryDistribution(switching)).toEqual(near(stationaryDistribution(transition), 9));
  });

  test("a fit that no chain matches says so", () => {
    const seesaw = generate(
      {
        ...TWO_REGIMES,
        transition: [
          [0.1, 0.9],
          [0.8, 0.2],
        ],
      },
      200,
      1,
    ).values;
    expect(codes(modelFromFit(fitRegimes(seesaw, { regimes: 2 })))).toEqual(["no-matching-rates"]);
    expect(modelFromFit(fit).warnings).toEqual([]);
  });
});

describe("the model for a fit", () => {
  test("lists exactly what it assumed, and giving that changes nothing", () => {
    const { model, assumptions } = modelFromFit(fit, { holdingCost: 30, capacity: 1400 });
    expect(model.regimes[1]).toMatchObject({
      demand: fit.means[1],
      volatility: Math.sqrt(fit.variances[1]),
      holding: { excess: 30, backlog: 270 },
      production: { min: 0, max: 1400 },
    });
    const given = Object.fromEntries(assumptions.map(({ option, value }) => [option, value]));
    expect(given).not.toHaveProperty("holdingCost");
    expect(modelFromFit(fit, { holdingCost: 30, capacity: 1400, ...given })).toEqual({
      model,
      assumptions: [],
      warnings: [],
    });
  });

  test("takes a base model's plant, under any options", () => {
    const base = PLANT_CASES["heat-pumps"];
    const { model, assumptions } = modelFromFit(fit, { base, backlogCost: 99, storage: 2000 });
    expect(assumptions).toEqual([]);
    expect(model).toMatchObject({ units: base.units, boundary: base.boundary, limit: { lower: -600, upper: 2000 } });
    expect(model.regimes[0]).toMatchObject({
      production: base.regimes[0].production,
      holding: { excess: 30, backlog: 99 },
    });
  });

  test.each([
    [{ base: { ...PLANT_CASES["heat-pumps"], units: { time: "week" } } }, "base.units.time"],
    [{ base: PLANT_CASES.paint }, "base"],
    [{ base: { regimes: [] } }, "base.regimes"],
    [{ capacity: 5, minProduction: 6 }, "minProduction"],
    [{ storage: 0, maxBacklog: 0 }, "storage"],
    [{ holdingcost: 1 }, "holdingcost"],
  ])("refuses %#", (options, path) => {
    expect(refusal(() => modelFromFit(fit, options)).path).toBe(path);
  });
});

describe("recommend", () => {
  test("is the plan's quantity for the coming period's probabilities, above the safety stock", () => {
    const result = recommend(history, { ...COSTS, regimes: 2, inventory: 200 });
    const regime = [0, 1].map(
      (to) => fit.filtered[0].at(-1) * fit.transition[0][to] + fit.filtered[1].at(-1) * fit.transition[1][to],
    );
    expect(result.regimes.map(({ probability }) => probability)).toEqual(near(regime, 10));
    expect(result.safetyStock).toBeGreaterThan(0);
    const { quantity } = planPeriod(solve(result.model), { inventory: 200 - result.safetyStock, regime });
    expect(result.quantity).toBeCloseTo(quantity, 4);
    expect(result.expectedStock).toBeCloseTo(200 + result.quantity - result.expectedDemand, 9);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  test("falls from capacity to nothing as stock rises", () => {
    const quantities = [-5000, 0, 300, 900, 30_000].map(
      (inventory) => recommend(history, { ...COSTS, fit, inventory }).quantity,
    );
    expect(quantities).toEqual(quantities.toSorted((a, b) => b - a));
    expect([quantities[0], quantities.at(-1)]).toEqual(near([1400, 0], 6));
  });

  test.each([1e-7, 1e6])("is the same in units %d times the size", (factor) => {
    const quantity = (scale) =>
      recommend(
        values.map((value) => value * scale),
        { regimes: 2, inventory: 200 * scale },
      ).quantity / scale;
    expect(quantity(factor) / quantity(1)).toBeCloseTo(1, 3);
  });

  test("names the limit that the stock is past", () => {
    expect(() => recommend(history, { fit, inventory: 500, storage: 100 })).toThrow("--storage");
  });

  test("is not thrown by an outlier in the last row", () => {
    const quantity = (last) => recommend([...values, last], { regimes: 2 }).quantity;
    expect(quantity(1e9)).toBe(quantity(null));
  });

  test("follows new rows with a saved fit", () => {
    const result = recommend(monthly([...values, 1600, 1700]), { fit: JSON.parse(JSON.stringify(fit)) });
    expect(result.regimes[1].probability).toBeCloseTo(fit.transition[1][1], 4);
    expect(refusal(() => recommend(monthly(values.slice(0, 50)), { fit })).path).toBe("fit");
    expect(refusal(() => recommend(history, { fit, regimes: 3 })).path).toBe("regimes");
  });

  const steady = generate({ means: [1000], variances: [400], transition: [[1]] }, 72, 2).values;
  const peaked = steady.map((value, period) => value + (period % 12 === 11 ? 1200 : 0));
  test("adds the season back", () => {
    const { expectedDemand, quantity } = recommend(monthly(peaked.slice(0, 71)), { remove: "auto", inventory: 25 });
    expect(Math.abs(expectedDemand - 2200)).toBeLessThan(40);
    expect(Math.abs(quantity - 2200)).toBeLessThan(60);
  });

  test("builds ahead of a peak that is above capacity", () => {
    const result = recommend(monthly(peaked.slice(0, 70)), { remove: "auto", capacity: 1600, safetyStock: 0 });
    expect(Math.abs(result.seasonalReserve - 600)).toBeLessThan(40);
    expect(result.quantity).toBeGreaterThan(1570);
    expect(result.quantity).toBeLessThanOrEqual(1600);
  });
});

describe("backtest", () => {
  test.each([{}, { remove: "both", refitEvery: 5 }, { ...COSTS, maxBacklog: 0 }])("never looks ahead %#", (options) => {
    const run = (series) => backtest(monthly(series), { starts: 6, ...options });
    const known = values.slice(0, 57);
    const one = run([...known, ...values.slice(57, 66)]);
    const other = run([...known, 9000, 0, 1e6, null, ...values.slice(0, 20)]);
    // The decision for period 57 is made before its demand is seen.
    const decisions = ({ policies }, count) => policies.map(({ production }) => production.slice(0, count));
    expect(decisions(other, 57 - 36 + 1)).toEqual(decisions(one, 57 - 36 + 1));
    expect(decisions(other, 57 - 36 + 2)).not.toEqual(decisions(one, 57 - 36 + 2));
  });

  test("decides as recommend would have, and its books add up", () => {
    const costs = {
      ...COSTS,
      storage: 900,
      maxBacklog: 50,
      shortageCost: 700,
      overflowCost: 80,
      regimes: 2,
      inventory: 100,
    };
    const result = backtest(history, { ...costs, warmUp: 80, refitEvery: 20 });
    expect(result.policies[0].production[0]).toBe(recommend(monthly(values.slice(0, 80)), costs).quantity);
    const within = (stock) => Math.min(Math.max(stock, -50), 900);
    const holding = (stock) => Math.max(30 * within(stock), -250 * within(stock));
    for (const { production, stock, cost, fillRate } of result.policies) {
      let total = 0;
      let unmet = 0;
      result.demand.forEach((demand, k) => {
        const start = stock[k - 1] ?? 100;
        const end = start + production[k] - demand;
        expect(stock[k]).toBeCloseTo(within(end), 9);
        expect(production[k]).toBeLessThanOrEqual(1400);
        total += 0.4 * (production[k] - 1000) ** 2 + 700 * Math.max(-50 - end, 0) + 80 * Math.max(end - 900, 0);
        total += (holding(start) + 4 * holding((start + end) / 2) + holding(end)) / 6;
        unmet += Math.max(-end, 0);
      });
      expect(cost).toBeCloseTo(total / 40, 6);
      expect(fillRate).toBeCloseTo(1 - unmet / result.demand.reduce((a, b) => a + b), 9);
    }
  });

  const long = { warmUp: 300, refitEvery: 150, starts: 6 };
  const extraCosts = ({ policies }) => Object.fromEntries(policies.map(({ name, extraCost }) => [name, extraCost]));
  test("the plan beats every rival where regimes are real", () => {
    const { regimes, ...rivals } = extraCosts(backtest(generate(TWO_REGIMES, 1500, 1).values, { ...long, regimes: 2 }));
    expect(regimes).toBe(0);
    expect(Object.keys(rivals)).toEqual(["one-regime", "base-stock", "chase", "level"]);
    expect(Math.min(...Object.values(rivals))).toBeGreaterThan(0.05);
  });

  test("base-stock is tuned well enough to come close where there are none", () => {
    const noise = generate({ means: [100], variances: [100], transition: [[1]] }, 1500, 1).values;
    const extra = extraCosts(backtest(noise, { ...long, regimes: 1 }));
    expect(extra["one-regime"]).toBe(0);
    expect(Math.abs(extra["base-stock"])).toBeLessThan(0.06);
  });

  test("says when an outlier dominates the costs", () => {
    expect(codes(backtest([...values.slice(0, 50), 1e9], { regimes: 1 }))).toContain("outliers-charged");
  });

  test("refuses too short or too long a history", () => {
    expect(refusal(() => backtest(values.slice(0, 15))).code).toBe("too-little-data");
    expect(refusal(() => backtest(values, { regimes: 6 })).path).toBe("warmUp");
    expect(refusal(() => backtest(new Float64Array(20_001))).code).toBe("too-large");
  });
});
