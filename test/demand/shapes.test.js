import { describe, expect, test } from "vitest";
import { forecast, forecastCatalog } from "../../src/entries/schedule.js";
import { codes, randomSource } from "../history/generate.js";
import { generate, mean, monthly, times } from "./generate.js";

const next = (history) => forecast(history, { horizon: 1 }).periods[0];
const within = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);
const noisy = (count, level, seed = 1) => {
  const { normal } = randomSource(seed);
  return times(count, (t) => level(t) * (1 + 0.04 * normal()));
};
const spaced = (values, days) => ({
  values,
  dates: values.map((_, k) => new Date(Date.UTC(2020, 0, 6 + k * days)).toISOString().slice(0, 10)),
});

describe("histories that do not vary", () => {
  test("constant orders are certain", () => {
    const { periods, patterns, warnings } = forecast(times(12, () => 50));
    expect(periods[11]).toMatchObject({ mean: 50, deviation: 0, quantiles: { p5: 50, p95: 50 } });
    expect(periods[11].cumulative.mean).toBe(600);
    expect([patterns, warnings]).toEqual([["constant"], []]);
  });

  test("all zeros forecast nothing, with a warning", () => {
    const result = forecast(times(20, () => 0));
    expect(result.periods[11].cumulative.quantiles["p97.5"]).toBe(0);
    expect(codes(result)).toEqual(["no-demand"]);
  });

  test("one period gets a wide range, with a warning", () => {
    const result = forecast([140]);
    within(result.periods[0].mean, 140, 1e-9);
    within(result.periods[0].deviation, 70, 0.02);
    expect(codes(result)).toEqual(["short-history"]);
  });
});

describe("seasons", () => {
  const december = (t) => (t % 12 === 11 ? 1500 : 200);

  test.each([
    ["with dates", monthly],
    ["as a plain list", (values) => values],
  ])("a peak seen twice is expected again, %s", (_, wrap) => {
    const { periods, patterns } = forecast(wrap(noisy(35, december)));
    // Three standard errors of a mean of two noisy periods, on a level that is not exact.
    within(periods[0].mean, 1500, 0.11);
    within(periods[1].mean, 200, 0.11);
    expect(patterns).toEqual(["season"]);
  });

  test.each([
    ["day", 1, 7, 70],
    ["week", 7, 365.25 / 7, 160],
  ])("by the %s", (period, days, cycle, count) => {
    const level = (t) => 100 + 50 * Math.sin((2 * Math.PI * t) / cycle);
    const result = forecast(spaced(noisy(count, level), days), { horizon: 30 });
    expect(result.period).toBe(period);
    expect(mean(result.periods.map((row, h) => Math.abs(row.mean / level(count + h) - 1)))).toBeLessThan(0.05);
  });

  test("days have a week and a year at once", () => {
    const level = (t) => (t % 7 > 4 ? 40 : 100) * (1 + 0.5 * Math.sin((2 * Math.PI * t) / 365.25));
    const { periods } = forecast(spaced(noisy(1100, level), 1), { horizon: 120 });
    expect(mean(periods.map((row, h) => Math.abs(row.mean / level(1100 + h) - 1)))).toBeLessThan(0.05);
  });

  test("by the quarter", () => {
    const level = (t) => [80, 100, 160, 60][t % 4];
    const { periods } = forecast({ values: noisy(16, level), period: "quarter" }, { horizon: 4 });
    for (const [h, row] of periods.entries()) within(row.mean, level(h), 0.08);
  });

  test("months without any demand come back as such", () => {
    const { periods } = forecast(monthly(noisy(50, (t) => (t % 12 < 6 ? 100 : 0))));
    within(periods[0].mean, 100, 0.1);
    expect(periods[6].mean).toBeLessThan(5);
  });

  test("demand that follows a month's weekdays", () => {
    const weekdays = (month) =>
      times(31, (day) => new Date(Date.UTC(2015, month, day + 1))).filter(
        (date) => date.getUTCMonth() === month % 12 && date.getUTCDay() % 6 !== 0,
      ).length;
    const { periods } = forecast(monthly(times(72, (month) => 10 * weekdays(month))));
    for (const [h, row] of periods.entries()) within(row.mean, 10 * weekdays(72 + h), 0.015);
  });
});

describe("changes of level", () => {
  test("growth of 8% a month goes on", () => {
    const result = forecast(monthly(times(36, (t) => Math.round(100 * 1.08 ** t))));
    within(result.periods[0].mean, 100 * 1.08 ** 36, 0.03);
    expect(result.patterns).toEqual(["trend"]);
  });

  test("a decline stops at zero", () => {
    const { periods } = forecast(times(30, (t) => 300 - 10 * t));
    expect(periods[11].mean).toBeLessThan(1);
    expect(Math.min(...periods.map((row) => row.quantiles["p2.5"]))).toBeGreaterThanOrEqual(0);
  });

  test("one period is enough to see the return of a regime", () => {
    const isHigh = (t) => (t >= 13 && t < 30) || (t >= 47 && t < 55) || t >= 79;
    const result = forecast(monthly(noisy(80, (t) => (isHigh(t) ? 200 : 100))));
    within(result.periods[0].quantiles.p50, 200, 0.03);
    expect(result.models[0]).toEqual({ name: "regimes", weight: 1 });
    expect(result.findings[0]).toMatch(/two levels.*high one since 2021-08-01 \(99% sure\)/);
    expect(result.regimeChange).toMatchObject({ to: "high", periodsAgo: 1 });

    // The mean follows the chain's own closed form.
    const [low, high] = result.regimes;
    const settled = high.duration / (low.duration + high.duration);
    const chance = settled + (high.probability - settled) * (1 - 1 / low.duration - 1 / high.duration) ** 11;
    within(result.periods[11].mean, low.mean + chance * (high.mean - low.mean), 0.02);
  });

  test("the zeros before a launch are set aside", () => {
    const result = forecast([...times(22, () => 0), 3, 140]);
    within(result.periods[0].mean, 140, 1e-9);
    expect([result.patterns, codes(result)]).toEqual([["launch"], ["short-history"]]);
  });

  test("a phase-out is followed down, with a warning", () => {
    const result = forecast(noisy(40, (t) => (t < 32 ? 500 : 0)));
    expect(result.periods[0].quantiles.p50).toBeLessThan(5);
    expect([result.patterns.at(-1), codes(result)]).toEqual(["phase-out", ["closing-zeros"]]);
  });

  test.each([1, 2, 6])("a spike %i periods ago lifts neither the level nor the usual range", (ago) => {
    const { quantiles } = next(noisy(48, (t) => (t === 48 - ago ? 1000 : 100)));
    within(quantiles.p50, 100, 0.1);
    expect(quantiles.p90).toBeLessThan(125);
  });

  test("frequent spikes are in the upper tail", () => {
    const spikes = [9, 16, 27, 35, 41, 54, 58, 68];
    const result = forecast(noisy(72, (t) => (spikes.includes(t) ? 300 : 100)));
    within(result.periods[0].quantiles.p50, 100, 0.1);
    within(result.periods[0].quantiles.p95, 300, 0.15);
    expect(result.patterns).toEqual(["spikes"]);
  });
});

describe("sparse demand and gaps", () => {
  test("counts come in the history's own lots", () => {
    const result = forecast(generate("sparse", 60, 2).map((count) => 12 * count));
    for (const value of Object.values(result.periods[2].cumulative.quantiles)) {
      expect(value / 12).toBeCloseTo(Math.round(value / 12), 9);
    }
    expect(result.periods[0].quantiles.p10).toBe(0);
    expect(result.patterns).toContain("sparse");
  });

  test("a first sale is not chased", () => {
    within(next([...times(23, () => 0), 140]).mean, 140 / 24, 0.5);
  });

  test("unknown periods are not zeros, and widen the range at the end", () => {
    const values = generate("drift", 60, 1);
    within(next(values.map((value, t) => (t % 5 === 2 ? null : value))).mean, next(values).mean, 0.06);
    expect(next([...values, ...times(20, () => null)]).deviation).toBeGreaterThan(1.2 * next(values).deviation);
    expect(next([null, null, ...values])).toEqual(next(values));
  });

  test("net returns count as no demand, with a warning", () => {
    const withRow = (value) => forecast(generate("sparse", 40, 1).with(20, value));
    expect(withRow(-3).periods).toEqual(withRow(0).periods);
    expect(codes(withRow(-3))).toContain("returns");
  });
});

describe("a one-off", () => {
  const usual = noisy(24, () => 100);

  test.each([0, 1, 10, 22].flatMap((at) => [1e3, 1e6].map((size) => [size, at])))(
    "of %d in period %d is set aside",
    (size, at) => {
      const result = forecast(monthly(usual.with(at, size)));
      const { mean, quantiles } = result.periods[0];
      for (const figure of [mean, quantiles.p10, quantiles.p90]) within(figure, 100, 0.15);
      expect(codes(result)).toEqual(["one-off"]);
    },
  );

  test("in the latest period is capped", () => {
    expect(next(usual.with(23, 1e5)).mean).toBeLessThan(200);
  });

  test.each([[[2, 3]], [[3, 20]], [[0, 7, 15]]])("in each of the periods %j is set aside", (periods) => {
    const result = forecast(monthly(usual.map((value, t) => (periods.includes(t) ? 1e4 : value))));
    const { mean, quantiles } = result.periods[0];
    for (const figure of [mean, quantiles.p10, quantiles.p90]) within(figure, 100, 0.15);
    expect(codes(result)).toEqual(periods.map(() => "one-off"));
  });

  test("is not a new level", () => {
    const result = forecast(monthly(usual.map((value, t) => (t > 20 ? 30 * value : value))));
    expect(codes(result)).toEqual([]);
    expect(result.periods[0].mean).toBeGreaterThan(2000);
  });

  test("that is less extreme and comes twice adds no more than the history's average", () => {
    const history = usual.with(9, 1500).with(16, 1500);
    expect(next(history).mean).toBeLessThan(1.5 * mean(history));
  });
});

test("a round order in one month of each year is expected in that month", () => {
  const { quantiles } = next(monthly(times(47, (t) => (t % 12 === 11 ? 500 : 0))));
  expect(quantiles.p10).toBeGreaterThan(200);
  expect(quantiles.p90).toBeLessThan(700);
});

test("no quantile of the running total falls", () => {
  const lows = forecast([100, 110, 95, 105], { horizon: 52 }).periods.map(({ cumulative }) => cumulative.quantiles.p5);
  expect(lows).toEqual(lows.toSorted((a, b) => a - b));
});

test("a new item does not take its season from one odd neighbour", () => {
  const fresh = { id: "new", history: monthly([...times(32, () => null), 95, 104, 99, 102]) };
  const odd = { id: "odd", history: monthly(times(36, (t) => (t === 24 ? 500 : 0))) };
  within(forecastCatalog([fresh, odd]).items[0].periods[0].mean, 100, 0.05);
});
