// The forecast as a schedule uses it: the upper tails of totals, checked against the processes that made the data.
import { describe, expect, test } from "vitest";
import { forecast, schedule } from "../../src/entries/schedule.js";
import { randomSource } from "../history/generate.js";
import { generate, mean, times } from "./generate.js";

const weekly = (values) => ({ values, period: "week" });
const months = (values) => ({ values, period: "month" });
const sum = (values) => values.reduce((total, value) => total + value, 0);
const totalOf = (history, horizon, quantiles) => forecast(history, { horizon, quantiles }).periods.at(-1).cumulative;
const noisy = (count, level, noise, seed) => {
  const { normal } = randomSource(seed);
  return times(count, (t) => level(t) * (1 + noise * normal()));
};

describe("sparse demand", () => {
  const SIZES = {
    regular: ({ uniform }) => Math.ceil(12 * (0.5 + uniform())),
    exponential: ({ uniform }) => Math.ceil(-12 * Math.log(1 - uniform())),
    packs: ({ pick }) => pick([6, 6, 6, 6, 12, 12, 24]),
  };
  const lumpy = (size, seed) => {
    const random = randomSource(`${size} ${seed}`);
    const chance = [0.05, 0.1, 0.2, 0.3][seed % 4];
    const draw = () => (random.uniform() < chance ? SIZES[size](random) : 0);
    return { history: weekly(times(100 + ((seed * 37) % 161), draw)), draw };
  };

  /** From the upper quantiles of the forecast. A schedule would round this up to whole packs. */
  function levelFilling(history, share) {
    const demands = times(4, (part) => {
      const quantiles = times(99, (k) => 0.5 + (4 * k + part + 0.5) / 792);
      return Object.values(forecast(history, { horizon: 1, quantiles }).periods[0].quantiles);
    }).flat();
    let level = 0;
    while (sum(demands.map((demand) => Math.min(demand, level))) < share * sum(demands)) level++;
    return level;
  }

  test.each(Object.keys(SIZES))("with %s sizes gets the fill rate that it asks for", (size) => {
    const fills = times(160, (seed) => {
      const { history, draw } = lumpy(size, seed);
      const quantity = levelFilling(history, 0.95);
      const orders = times(1000, draw);
      return sum(orders.map((order) => Math.min(order, quantity))) / sum(orders);
    });
    expect(mean(fills)).toBeGreaterThan(0.94);
    expect(mean(fills)).toBeLessThan(0.975);
  });

  test.each([1, 3, 9])("is covered by the 95% quantile over %i periods", (span) => {
    const covers = Object.keys(SIZES).flatMap((size) =>
      times(120, (seed) => {
        const { history, draw } = lumpy(size, seed);
        const { p95 } = totalOf(history, span, [0.95]).quantiles;
        return mean(times(100, () => +(sum(times(span, draw)) <= p95 + 1e-9)));
      }),
    );
    expect(mean(covers)).toBeGreaterThan(0.935);
    expect(mean(covers)).toBeLessThan(0.97);
  });

  test("has the moments of a compound binomial total, in whole units", () => {
    const random = randomSource("compound");
    const history = { values: times(3000, () => (random.uniform() < 0.1 ? SIZES.regular(random) : 0)), period: "year" };
    // The sizes are even from 7 to 18.
    const [first, second] = [1, 2].map((power) => mean(times(12, (k) => (7 + k) ** power)));
    const chance = totalOf(history, 1, []).mean / first;
    expect(Math.abs(chance - 0.1)).toBeLessThan(0.02);
    for (const span of [1, 3, 9]) {
      const none = (1 - chance) ** span;
      const total = totalOf(history, span, [none - 0.03, none + 0.03, 0.97, 0.999]);
      const variance = span * (chance * second - (chance * first) ** 2);
      // Doubt about the rate can only widen it.
      expect(total.deviation / Math.sqrt(variance)).toBeGreaterThan(0.97);
      expect(total.deviation / Math.sqrt(variance)).toBeLessThan(1.12);
      const quantiles = Object.values(total.quantiles);
      expect([quantiles[0], quantiles[1] > 1]).toEqual([0, true]);
      for (const value of quantiles) expect(value).toBeCloseTo(Math.round(value), 9);
    }
  });
});

describe("a long total", () => {
  const safety = (values) => {
    const { mean: expected, quantiles } = totalOf(weekly(values), 27, [0.95]);
    return quantiles.p95 - expected;
  };

  test.each([0.1, 0.2])("of steady demand with noise of %d has the spread of independent periods", (noise) => {
    const exact = 1.645 * 100 * noise * Math.sqrt(27);
    const ratio = mean(times(20, (seed) => safety(noisy(1040, () => 100, noise, seed)))) / exact;
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(1.25);
  });

  test("of a wandering level is wide enough", () => {
    const covers = times(300, (seed) => {
      const values = generate("drift", 309, seed);
      return +(sum(values.slice(300)) <= totalOf(weekly(values.slice(0, 300)), 9, [0.95]).quantiles.p95);
    });
    expect(mean(covers)).toBeGreaterThan(0.92);
  });

  test("follows a jump after twenty steady years", () => {
    const level = (t) => (t < 1040 ? 100 : 150);
    const means = times(10, (seed) => totalOf(weekly(noisy(1048, level, 0.1, seed)), 4, []).mean / 4);
    expect(Math.min(...means)).toBeGreaterThan(135);
  });
});

test.each([
  [1000, 200, 24],
  [1000, 50, 36],
  [300, 150, 24],
])("a drop from %i to %i, %i months ago, is not expected to reverse", (from, to, ago) => {
  const values = noisy(36 + ago, (t) => (t < 36 ? from : to), 0.1, 1);
  const { p99 } = totalOf(months(values), 3, [0.99]).quantiles;
  expect(p99 / totalOf(months(values.slice(36)), 3, [0.99]).quantiles.p99).toBeLessThan(1.1);
  const stock = (history) => schedule(months(history), { fillRate: 0.98, leadTime: 2 }).quantity;
  expect(stock(values) / stock(values.slice(36))).toBeLessThan(1.1);
});

describe("an item that has stopped selling", () => {
  const stopped = (sold, silent) => noisy(sold + silent, (t) => (t < sold ? 100 : 0), 0.1, 1);

  test.each([
    ["a year of months", months(stopped(36, 12))],
    ["a year of weeks", weekly(stopped(60, 52))],
    ["sparse sales", months(times(90, (t) => (t < 60 && t % 3 === 0 ? 7 : 0)))],
  ])("has no demand after %s", (_, history) => {
    const { periods, patterns, findings } = forecast(history);
    expect(periods.at(-1).cumulative).toMatchObject({ mean: 0, deviation: 0 });
    expect(patterns).toContain("phase-out");
    expect(findings.at(-1)).toMatch(/none is forecast/);
    expect(schedule(history, { fillRate: 0.95, leadTime: 2 }).quantity).toBe(0);
  });

  test.each([
    ["twenty weeks", weekly(stopped(60, 20))],
    ["a first season", weekly(stopped(20, 30))],
    ["a late season", months(times(50, (t) => (t % 12 < 2 && t < 48 ? 100 : 0)))],
    ["a gap like an earlier one", months([...stopped(20, 14), ...stopped(20, 18)])],
  ])("may still sell after %s", (_, history) => {
    expect(totalOf(history, 12, []).mean).toBeGreaterThan(0);
  });

  test("is seldom a sparse one that goes on", () => {
    const { uniform } = randomSource("alive");
    const means = times(500, () => totalOf(months(times(60, () => +(uniform() < 0.15))), 1, []).mean);
    expect(means.filter((value) => value === 0).length).toBeLessThan(3);
  });
});

describe("the planner's own figure", () => {
  const stock = (history, figure) =>
    schedule(history, { expectedDemand: times(24, () => figure), serviceLevel: 0.95 }).quantity;
  const steady = noisy(48, () => 100, 0.05, 1);

  test("gets the default error where the history is too short or of another size", () => {
    const unknown = stock([0], 1000);
    // An error of 50%, skewed, puts the 95% quantile a little over 1.645 deviations above the figure.
    expect(unknown).toBeGreaterThan(1822);
    expect(unknown).toBeLessThan(1950);
    for (const history of [[5], [900.3, 1001.7], steady]) expect(stock(history, 1000) / unknown).toBeCloseTo(1, 1);
  });

  test("gets the history's error where that is comparable", () => {
    expect(stock(steady, 120)).toBeGreaterThan(125);
    expect(stock(steady, 120)).toBeLessThan(135);
  });

  test.each([
    [0.02, 0],
    [0.2, 1],
    [0.3, 1],
  ])("of %d for a slow mover needs %i whole units", (figure, units) => {
    const slow = times(60, (t) => +[2, 7, 9, 16, 24, 25, 33, 38, 41, 47, 54, 58].includes(t));
    expect(stock(slow, figure)).toBeCloseTo(units, 6);
  });
});
