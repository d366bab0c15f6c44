import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createFilter, fitRegimes, loadFit, modelFromFit } from "../../src/entries/history.js";
import { solve } from "../../src/entries/index.js";
import { codes, generate, monthStarts, randomSource, refusal, TWO_REGIMES } from "./generate.js";

const THREE_REGIMES = {
  means: [10, 20, 32],
  variances: [4, 9, 16],
  transition: [
    [0.93, 0.05, 0.02],
    [0.04, 0.9, 0.06],
    [0.03, 0.07, 0.9],
  ],
};
const { values } = generate(TWO_REGIMES, 200, "fit");
const base = fitRegimes(values, { regimes: 2 });
const near = (numbers, digits) => numbers.map((number) => expect.closeTo(number, digits));

/** Each path of regimes with its joint density, from a stationary start. */
function everyPath(series, { means, variances, transition, shares }) {
  let paths = [{ regimes: [], density: 1 }];
  for (const value of series) {
    paths = paths.flatMap(({ regimes, density }) =>
      means.map((mean, to) => {
        const normal = Math.exp(-((value - mean) ** 2) / (2 * variances[to])) / Math.sqrt(2 * Math.PI * variances[to]);
        const move = regimes.length ? transition[regimes.at(-1)][to] : shares[to];
        return { regimes: [...regimes, to], density: density * move * (value === null ? 1 : normal) };
      }),
    );
  }
  return paths;
}

/** The log-likelihood by the online filter, which shares no code with the fit. */
function logLikelihood(series, parameters) {
  const { means, variances } = parameters;
  const filter = createFilter(parameters);
  return series.reduce((sum, value) => {
    const density = (k) =>
      Math.exp(-((value - means[k]) ** 2) / (2 * variances[k])) / Math.sqrt(2 * Math.PI * variances[k]);
    const total = filter.nextProbabilities.reduce((mixed, probability, k) => mixed + probability * density(k), 0);
    filter.update(value);
    return sum + Math.log(total);
  }, 0);
}

describe("the likelihood", () => {
  test("and the probabilities equal sums over every path", () => {
    const series = [1.2, 0.4, 0.9, null, 2.1, 3.5, 2.6, 4.1, 1.9, 3.3, 0.2, 1.6, 0.7];
    const fit = fitRegimes(series, { regimes: 2 });
    const total = (paths) => paths.reduce((sum, { density }) => sum + density, 0);
    const low = (paths, period) => total(paths.filter(({ regimes }) => regimes[period] === 0)) / total(paths);
    const paths = everyPath(series, fit);
    expect(fit.logLikelihood).toBeCloseTo(Math.log(total(paths)), 9);
    expect(fit.smoothed[0]).toEqual(
      near(
        series.map((_, period) => low(paths, period)),
        9,
      ),
    );
    expect(fit.filtered[0]).toEqual(
      near(
        series.map((_, period) => low(everyPath(series.slice(0, period + 1), fit), period)),
        9,
      ),
    );
  });

  // With few switches the start weighs as much as the transitions, and plain EM stops well short.
  const oneSwitch = generate(
    {
      ...TWO_REGIMES,
      transition: [
        [0.98, 0.02],
        [0, 1],
      ],
    },
    120,
    3,
  ).values;
  test.each([
    ["one switch", oneSwitch, 2],
    ["two regimes", values, 2],
    ["three regimes", generate(THREE_REGIMES, 300, 1).values, 3],
  ])("is at its peak in every parameter: %s", (_name, series, regimes) => {
    const fit = fitRegimes(series, { regimes });
    expect(logLikelihood(series, fit)).toBeCloseTo(fit.logLikelihood, 8);
    for (const factor of [0.995, 1.005]) {
      const nudged = (list, k) => list.with(k, list[k] * factor);
      const moves = fit.means.flatMap((_, k) => [
        { means: nudged(fit.means, k) },
        { variances: nudged(fit.variances, k) },
        ...fit.transition[k].map((_, to) => {
          const row = nudged(fit.transition[k], to);
          return {
            transition: fit.transition.with(
              k,
              row.map((entry) => entry / row.reduce((a, b) => a + b)),
            ),
          };
        }),
      ]);
      for (const move of moves)
        expect(logLikelihood(series, { ...fit, ...move })).toBeLessThan(fit.logLikelihood + 1e-7);
    }
  });

  test("equals that of statsmodels", () => {
    const { cases } = JSON.parse(readFileSync(new URL("../fixtures/history/statsmodels.json", import.meta.url)));
    for (const { series, regimes, variance, logLikelihood: expected } of cases) {
      expect(fitRegimes(series, { regimes, variance }).logLikelihood).toBeCloseTo(expected, 4);
    }
  });

  test("is no higher after ten times the starts", () => {
    for (let seed = 0; seed < 12; seed++) {
      const series = generate({ ...TWO_REGIMES, means: [850, 900 + 40 * seed] }, 150, seed).values;
      const thorough = fitRegimes(series, { regimes: 2, starts: 500, seed });
      expect(fitRegimes(series, { regimes: 2 }).logLikelihood).toBeGreaterThan(thorough.logLikelihood - 1e-3);
    }
  });
});

describe("known parameters are recovered", () => {
  test.each([
    ["one regime", { means: [50], variances: [25], transition: [[1]] }, 2000, {}],
    ["two", TWO_REGIMES, 3000, {}],
    ["two, from more than the excerpt", TWO_REGIMES, 20_000, { regimes: 2 }],
    ["two with one variance", { ...TWO_REGIMES, variances: [22_500, 22_500] }, 3000, { variance: "common" }],
    ["three", THREE_REGIMES, 3000, {}],
  ])("%s", (_name, truth, periods, options) => {
    const fit = fitRegimes(generate(truth, periods, "recover").values, { starts: 10, ...options });
    expect(fit.means).toHaveLength(truth.means.length);
    expect(fit.warnings).toEqual([]);
    truth.means.forEach((mean, k) => {
      const count = periods * fit.shares[k];
      expect(Math.abs(fit.means[k] - mean)).toBeLessThan(4 * Math.sqrt(truth.variances[k] / count));
      expect(Math.abs(fit.variances[k] / truth.variances[k] - 1)).toBeLessThan(5 * Math.sqrt(2 / count));
      for (const [to, p] of truth.transition[k].entries()) {
        expect(Math.abs(fit.transition[k][to] - p)).toBeLessThanOrEqual(4 * Math.sqrt((p * (1 - p)) / count));
      }
    });
  });
});

describe("what trips other tools", () => {
  test.each([
    [1e-7, 0],
    [1e6, 0],
    [1, 1e9],
  ])("values times %d plus %d", (factor, offset) => {
    const fit = fitRegimes(
      values.map((value) => value * factor + offset),
      { regimes: 2 },
    );
    expect(fit.means.map((mean) => (mean - offset) / factor)).toEqual(near(base.means, 2));
    expect(fit.logLikelihood + values.length * Math.log(factor)).toBeCloseTo(base.logLikelihood, 5);
  });

  test.each([
    [0, 1e12],
    [77, -1e5],
    [199, 2e4],
    [199, 1e99],
  ])("an outlier in period %d of %d", (period, outlier) => {
    const fit = fitRegimes(values.with(period, outlier));
    expect(fit).toMatchObject({ outliers: [period], means: fitRegimes(values.with(period, null)).means });
    expect(fit.means).toHaveLength(2);
    expect(codes(fit)).toEqual(["outliers-ignored"]);
    const kept = fitRegimes(values.with(period, outlier), { regimes: 2, outliers: "keep" });
    expect(kept.outliers).toEqual([]);
    expect(loadFit(JSON.stringify(kept))).toEqual(kept);
  });

  test("a new level at the end is no outlier", () => {
    expect(fitRegimes([...values, ...values, 9000, 9100, 9050], { regimes: 3 }).outliers).toEqual([]);
  });

  test("a constant run becomes a regime with a floor on its variance", () => {
    const fit = fitRegimes(values.map((value, period) => (period >= 60 && period < 120 ? 0 : value)));
    expect(fit.means[0]).toBeCloseTo(0, 6);
    expect(fit.means).toHaveLength(3);
    expect(codes(fit)).toEqual(expect.arrayContaining(["many-zeros", "variance-floor"]));
    expect(solve(modelFromFit(fit).model).production(0, 0)).toBeGreaterThanOrEqual(0);
  });

  test("intermittent demand keeps its mean", () => {
    const { uniform } = randomSource(5);
    const series = Array.from({ length: 300 }, () => (uniform() < 0.8 ? 0 : Math.ceil(20 * uniform())));
    const { means, shares, outliers } = fitRegimes(series);
    expect(outliers).toEqual([]);
    const mean = means.reduce((sum, each, k) => sum + each * shares[k], 0);
    expect(mean).toBeCloseTo(series.reduce((a, b) => a + b) / 300, 1);
  });

  test("too many regimes", () => {
    expect(refusal(() => fitRegimes(values.slice(0, 20), { regimes: 6 }))).toMatchObject({
      code: "too-little-data",
      path: "regimes",
    });
    const noise = generate({ means: [5], variances: [1], transition: [[1]] }, 80, 1).values;
    expect(codes(fitRegimes(noise, { regimes: 5 }))).toContain("too-many-regimes");
    expect(fitRegimes(noise).means).toHaveLength(1);
  });

  test("the seed changes neither the order nor the answer, and one seed gives the same bits", () => {
    for (const seed of [1, 2, "q3"])
      expect(fitRegimes(values, { regimes: 2, seed }).means).toEqual(near(base.means, 2));
    expect(fitRegimes(values, { regimes: 2 })).toEqual(base);
  });

  test.each([1, 3, 6])("a cap of %d iterations is not convergence", (maxIterations) => {
    const slow = generate({ ...TWO_REGIMES, means: [850, 950] }, 300, 2).values;
    expect(refusal(() => fitRegimes(slow, { regimes: 2, maxIterations }))).toMatchObject({ code: "not-converged" });
  });

  test.each([
    [[], "too-little-data"],
    [[7, 7, 7, 7, 7, 7], "too-little-data"],
    [[0.1, 0.1, 0.1, 0.1, 0.1, 0.1], "too-little-data"],
    [[1, 2, Number.NaN, 4, 5], "invalid-value"],
    [[1, 2, "3", 4, 5], "invalid-value"],
    ["1,2,3", "invalid-value"],
    [new Float64Array(5_000_001), "too-large"],
  ])("bad history %#", (series, code) => {
    expect(refusal(() => fitRegimes(series)).code).toBe(code);
  });
});

describe("trend and season", () => {
  const steady = generate({ means: [1000], variances: [900], transition: [[1]] }, 96, 9).values;
  const swing = (period) => Math.sin((Math.PI * period) / 6);
  const monthly = (shape) => ({ values: steady.map(shape), dates: monthStarts(96), period: "month" });

  test("are detected, with or without dates", () => {
    const history = monthly((value, period) => value + 5 * period + 200 * swing(period));
    for (const input of [history, history.values]) {
      expect(codes(fitRegimes(input, { regimes: 1 }))).toEqual(["season-detected", "trend-detected"]);
    }
  });

  test.each([
    [false, (level, period) => level + 300 * swing(period)],
    [true, (level, period) => level * (1 + 0.3 * swing(period))],
  ])("are removed, and added back to the forecast (multiplicative: %s)", (multiplicative, seasonal) => {
    const fit = fitRegimes(
      monthly((value, period) => seasonal(value + 10 * period, period)),
      { remove: "auto" },
    );
    expect(fit).toMatchObject({ regimeNames: ["steady"], warnings: [], pattern: { multiplicative } });
    expect(fit.pattern.slope).toBeCloseTo(10, 0);
    const filter = createFilter(fit, { resume: true });
    for (let period = 96; period < 108; period++) {
      expect(Math.abs(filter.expectedDemand / seasonal(1000 + 10 * period, period) - 1)).toBeLessThan(0.03);
      filter.update(null);
    }
  });

  test("lasting regimes are seldom taken for either", () => {
    const alarms = Array.from({ length: 200 }, (_, seed) =>
      codes(fitRegimes(generate(TWO_REGIMES, 120, seed).values, { regimes: 1 })),
    );
    expect(alarms.flat().length).toBeLessThan(0.05 * alarms.length);
  });

  test("a season needs two cycles", () => {
    expect(() => fitRegimes(steady.slice(0, 20), { remove: "season", seasonLength: 12 })).toThrow("needs 24 periods");
  });
});

describe("a saved fit", () => {
  test("from the first release still opens and gives the same forecast", () => {
    const fit = loadFit(readFileSync(new URL("../fixtures/compatibility/fit-v1.json", import.meta.url), "utf8"));
    const filter = createFilter(fit, { resume: true });
    expect(filter.expectedDemand).toBeCloseTo(701.8834991, 6);
    expect(modelFromFit(fit).model.regimes.map(({ demand }) => demand)).toEqual(fit.means);
  });

  test("is refused if it is from a later release, or damaged", () => {
    expect(() => loadFit({ ...base, formatVersion: 2 })).toThrow("Upgrade");
    expect(() => loadFit({ ...base, periods: 3 })).toThrow("damaged");
    expect(() =>
      loadFit({
        ...base,
        transition: [
          [0.5, 0.1],
          [0.5, 0.5],
        ],
      }),
    ).toThrow("sum to 1");
    expect(() => loadFit("{")).toThrow("not a saved fit");
  });
});
