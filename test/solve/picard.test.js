import { describe, expect, test } from "vitest";
import { PAPER_CASES } from "../../src/continuous/model/examples.js";
import { checkModel } from "../../src/continuous/model/problem.js";
import { fallbackK } from "../../src/continuous/solve/picard/constants.js";
import { Sweep } from "../../src/continuous/solve/picard/sweep.js";
import { paperSystem } from "../../src/continuous/solve/picard/system.js";
import { monotoneConstants, solve } from "../../src/entries/index.js";
import { automotive, evenly, refusal, relativeGap, valuesOf, withRegimes } from "./support.js";

const names = Object.keys(PAPER_CASES);
const closeTo = (values, digits) => values.map((value) => expect.closeTo(value, digits));

describe("K, S and Lambda", () => {
  test.each([
    ["volatility", [-0.71678236, -14.51484276], [-27.939, -10542], true],
    ["discount", [-0.6628934, -1.08576566], [-35.28, -37.38], false],
    ["holding", [-1.21996939, -1.03553639], [-85.89, -69.72], true],
  ])("reproduce the %s row of Table 6", (name, K, lambda, proved) => {
    const constants = monotoneConstants(PAPER_CASES[name]);
    expect(constants).toMatchObject({ K: closeTo(K, 7), lambda: closeTo(lambda, 2), source: "lemma", proved });
    expect(constants.S.map(Math.log)).toEqual(
      closeTo(
        K.map((value) => 16 * value),
        6,
      ),
    );
  });

  test("an unproved K is not a bound: the discount case exceeds it near the limit", () => {
    const [K] = monotoneConstants(PAPER_CASES.discount).K;
    expect(solve(PAPER_CASES.discount).value(3.99, 0)).toBeGreaterThan(-2 * K * (16 - 3.99 ** 2));
  });

  test("fall back where the lemma has no negative root", () => {
    const K = [-Math.sqrt(5) / 2, -Math.sqrt(5) / 0.18];
    expect(monotoneConstants(automotive)).toMatchObject({ K: closeTo(K, 12), source: "fallback", proved: true });
    expect(monotoneConstants(automotive).lambda[0]).toBeCloseTo(-85.89, 9);
  });
});

describe("the sweep", () => {
  test.each(names)("falls monotonically and stays between the bounds: %s", (name) => {
    const model = PAPER_CASES[name];
    const constants = monotoneConstants(model);
    const K = constants.proved ? constants.K : fallbackK(paperSystem(checkModel(model)));
    const sweep = new Sweep(paperSystem(checkModel(model)), 201);
    let before = [0, 1].map((regime) => sweep.values(regime));
    for (let check = 0; check < 700; check++) {
      sweep.advance(check < 500 ? 1 : 200);
      const after = [0, 1].map((regime) => sweep.values(regime));
      // u falls from 1 just as z rises from 0.
      const faults = after.flatMap((values, regime) =>
        values.filter((z, k) => {
          const bound = -2 * model.regimes[regime].volatility ** 2 * K[regime] * (16 - (k / 25 - 4) ** 2);
          return !(z >= before[regime][k] - 1e-11 && z <= bound + 1e-11);
        }),
      );
      expect(faults).toEqual([]);
      before = after;
    }
    expect(before[0][100]).toBeGreaterThan(1);
  });

  test("makes the paper's update", () => {
    const { lambda } = monotoneConstants(automotive);
    const sweep = new Sweep(paperSystem(checkModel(automotive)), 20);
    const h = 8 / 19;
    let u = [0, 1].map(() => new Array(20).fill(1));
    for (let pass = 0; pass < 50; pass++) {
      u = u.map((row, i) => {
        const { volatility, discount, holding } = automotive.regimes[i];
        const [rate, other] = [automotive.switching[i][1 - i], automotive.regimes[1 - i].volatility];
        return row.map((value, k) => {
          if (k === 0 || k === 19) return 1;
          const logs =
            2 * (rate + discount) * volatility ** 2 * Math.log(value) - 2 * rate * other ** 2 * Math.log(u[1 - i][k]);
          const g = (value * (holding * (k * h - 4) ** 2 + logs)) / volatility ** 4;
          return (row[k - 1] + row[k + 1] - h * h * (g + lambda[i] * value)) / (2 - lambda[i] * h * h);
        });
      });
    }
    sweep.advance(50);
    expect(sweep.values(1)).toEqual(
      closeTo(
        u[1].map((value) => -0.18 * Math.log(value)),
        11,
      ),
    );
  });

  test.each(names)("approaches the default method as the grid is refined, and knows its error: %s", (name) => {
    const exact = valuesOf(solve(PAPER_CASES[name]));
    const errors = [51, 100, 201, 401].map((points) => {
      const plan = solve(PAPER_CASES[name], { method: "picard", points });
      const error = relativeGap(evenly(-4, 4, 3001), valuesOf(plan), exact);
      expect(plan.diagnostics).toMatchObject({ method: "picard", nodes: points });
      expect(plan.diagnostics.errorEstimate / error).toBeGreaterThanOrEqual(1);
      expect(plan.diagnostics.errorEstimate / error).toBeLessThan(1.2);
      expect(plan.warnings.some(({ code }) => code === "coarse-grid")).toBe(plan.diagnostics.errorEstimate > 0.01);
      return error;
    });
    expect(errors).toEqual(errors.toSorted((a, b) => b - a));
    // Second order, once the grid resolves the ridge.
    expect(errors[2] / errors[3]).toBeGreaterThan(name === "discount" || name === "holding" ? 3.8 : 2.5);
  });

  test("records its convergence", () => {
    const { history, iterations } = solve(automotive, { method: "picard", points: 101 }).diagnostics;
    expect(history[0].iteration).toBe(1);
    expect(history.at(-1).iteration).toBe(iterations);
    expect(history.at(-1).change).toBeLessThan(1e-6 * history[0].change);
  });

  test.each([1, 3])("takes %s regimes and a production cost", (count) => {
    const regimes = evenly(1, 2, 2)
      .slice(0, count)
      .map((volatility) => ({ volatility, discount: 0.5, holding: 3 - volatility, production: { cost: volatility } }));
    const model = {
      limit: 2,
      regimes,
      switching: regimes.map((_, from) => regimes.map((_, to) => (from === to ? 0 : 0.2 + to))),
    };
    const plan = solve(model, { method: "picard", tolerance: 1e-4 });
    expect(relativeGap(evenly(-2, 2, 77), valuesOf(plan), valuesOf(solve(model)))).toBeLessThan(1e-4);
  });

  test.each([
    [withRegimes(automotive, { volatility: 0.05 }), {}, "underflow", "regimes[0].volatility"],
    [automotive, { tolerance: 1e-6 }, "unreachable-tolerance", "tolerance"],
    [automotive, { tolerance: 1e-3, points: 51 }, "unreachable-tolerance", "tolerance"],
    [automotive, { points: 20_001 }, "too-large", "points"],
    [{ ...automotive, goods: 2 }, {}, "unsupported-model", "goods"],
    [{ ...automotive, boundary: { type: "reflect" } }, {}, "unsupported-model", "boundary"],
    [{ ...automotive, limit: undefined }, {}, "unsupported-model", "limit"],
  ])("refuses and names the default method: case %#", (model, options, code, path) => {
    const error = refusal(() => solve(model, { method: "picard", ...options }));
    expect(error).toMatchObject({ code, path, message: expect.stringContaining('default method, "auto"') });
  });
});
