import { describe, expect, test } from "vitest";
import { forecast, forecastCatalog } from "../../src/entries/schedule.js";
import { randomSource } from "../history/generate.js";
import { generate, KINDS, mean, monthly, times } from "./generate.js";

const numbersOf = ({ periods }) =>
  periods
    .flatMap((row) => [row, row.cumulative])
    .flatMap((row) => [row.mean, row.deviation, ...Object.values(row.quantiles)]);
const catalog = (histories, options) =>
  forecastCatalog(
    histories.map((history, id) => ({ id, history })),
    options,
  ).items;

describe("ranges cover as often as they say", () => {
  // Ties count as covered, so a count's range covers more than its share.
  test.each(Object.keys(KINDS))("%s", (kind) => {
    const trials = times(600, (seed) => {
      const values = generate(kind, 75, seed);
      const { periods } = forecast(monthly(values.slice(0, 72)), { horizon: 3 });
      return [
        [periods[0].quantiles, values[72]],
        [periods[2].cumulative.quantiles, values[72] + values[73] + values[74]],
      ];
    });
    for (const span of [0, 1]) {
      const covered = (low, high, margin) =>
        mean(
          trials.map(({ [span]: [range, actual] }) => +(actual > range[low] - margin && actual < range[high] + margin)),
        );
      for (const [low, high, share, slack] of [
        // The trend's noise grows with its level, faster than the model assumes: see the limits in docs/forecast.md.
        ["p10", "p90", 0.8, kind === "trend" ? 0.11 : 0.06],
        // Totals with spikes are another limit: over 8,000 trials, this range holds 91% of them.
        ["p2.5", "p97.5", 0.95, kind === "spikes" ? 0.06 : 0.04],
      ]) {
        expect(covered(low, high, 1e-6)).toBeGreaterThan(share - slack);
        expect(covered(low, high, -1e-6)).toBeLessThan(share + slack);
      }
    }
  });
});

test("patterns are found where they are, and seldom elsewhere", () => {
  const found = (kind, pattern) =>
    mean(times(100, (seed) => +forecast(monthly(generate(kind, 72, seed)), { horizon: 1 }).patterns.includes(pattern)));
  for (const pattern of ["trend", "season", "regimes", "sparse"]) {
    expect(found(pattern, pattern), pattern).toBeGreaterThan(0.85);
    expect(found("steady", pattern), pattern).toBeLessThan(0.05);
  }
});

test.each([1e-200, 0.37, 12, 1e90])("a change of units by %d scales the answer", (factor) => {
  for (const kind of Object.keys(KINDS)) {
    const histories = times(4, (seed) => generate(kind, 60, seed).map(Math.round));
    const scaled = catalog(histories.map((values) => monthly(values.map((value) => value * factor)))).flatMap(
      numbersOf,
    );
    // A variance of 1e-400 cannot be held, so this also shows that none is formed on the way.
    const errors = catalog(histories.map(monthly))
      .flatMap(numbersOf)
      .map((value, k) => Math.abs(scaled[k] / factor - value) / (1 + value));
    expect(Math.max(...errors), kind).toBeLessThan(1e-7);
  }
});

test("any history gives ordered, finite figures of 0 or more, whose means add up", () => {
  const { uniform, normal, pick } = randomSource("odd");
  const draws = [
    () => 0,
    () => null,
    () => 1,
    () => -uniform(),
    () => Math.exp(8 * normal()),
    () => 100 + normal(),
    () => 1e100,
  ];
  for (let trial = 0; trial < 300; trial++) {
    const length = pick([1, 2, 3, 12, 13, 14, 25, 53, 110]);
    const period = pick([null, "month", "week", "day", "quarter", "year", "hour"]);
    const histories = times(pick([1, 2, 5]), () => {
      const [some, change] = [times(3, () => pick(draws)), length * uniform()];
      const values = times(length, (t) => (t < change && uniform() < 0.9 ? some[0] : pick(some.slice(1)))());
      return period === "month" ? monthly(values) : { values, period };
    });
    for (const [k, item] of catalog(histories, { horizon: 14 }).entries()) {
      const label = JSON.stringify([trial, period, histories[k].values]);
      expect(item.error !== undefined, label).toBe(histories[k].values.every((value) => value === null));
      if (item.error) continue;
      expect(
        numbersOf(item).every((value) => value >= 0 && value < Infinity),
        label,
      ).toBe(true);
      const quantiles = Object.values(item.periods[13].cumulative.quantiles);
      expect(quantiles, label).toEqual(quantiles.toSorted((a, b) => a - b));
      const total = 14 * mean(item.periods.map((row) => row.mean));
      const scale = Math.max(...histories[k].values, 0);
      expect(Math.abs(item.periods[13].cumulative.mean - total), label).toBeLessThanOrEqual(
        1e-4 * total + 1e-9 * scale,
      );
      expect(item.findings.join(), label).not.toMatch(/NaN|undefined|Infinity/);
    }
  }
});

test("a longer horizon changes no earlier period", () => {
  for (const kind of Object.keys(KINDS)) {
    const history = monthly(generate(kind, 60, 0));
    expect(forecast(history, { horizon: 40 }).periods.slice(0, 2)).toEqual(forecast(history, { horizon: 2 }).periods);
  }
});

describe("a catalogue", () => {
  const peak = (t) => (t % 12 === 10 ? 3 : 1);
  const items = (count, periods, noise) =>
    times(count, (seed) => {
      const { normal } = randomSource(seed);
      return times(periods, (t) => 100 * peak(t) * Math.exp(noise * normal() - noise ** 2 / 2));
    });

  test("finds a shared season better than its items do alone", () => {
    const histories = items(40, 34, 0.4).map(monthly);
    const error = (results) => mean(results.map(({ periods }) => Math.abs(periods[0].mean - 300)));
    expect(error(catalog(histories))).toBeLessThan(0.6 * error(histories.map((history) => forecast(history))));
  });

  test("lends its season to a new item, and not to a flat one", () => {
    const histories = items(20, 46, 0.1);
    const fresh = histories[0].map((value, t) => (t < 38 ? null : value));
    const results = catalog([fresh, generate("steady", 46, 3), ...histories].map(monthly));
    expect(results[0].periods[0].mean).toBeGreaterThan(180);
    expect(results[1].periods[0].mean).toBeLessThan(125);
  });

  test("counts a peak seen only once as season: not twice, and not as noise", () => {
    const level = (t) => 100 * ({ 1: 2, 4: 2, 10: 4 }[t % 12] ?? 1);
    const histories = items(20, 22, 0.05).map((values) =>
      monthly(values.map((value, t) => ((value / 100) * level(t)) / peak(t))),
    );
    for (const { periods } of catalog(histories)) {
      expect(Math.abs(periods[0].mean / 400 - 1)).toBeLessThan(0.25);
      expect(periods[0].deviation).toBeLessThan(40);
    }
  });

  test("lets no item see a later period through another", () => {
    const [early, ...later] = items(10, 48, 0.2);
    const history = monthly(early.slice(0, 34));
    expect(catalog([history, ...later.map(monthly)])[0]).toEqual({ id: 0, ...forecast(history) });
  });
});
