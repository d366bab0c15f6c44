import { describe, expect, test } from "vitest";
import { averagedModel } from "../../src/continuous/analysis/static-models.js";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { checkModel } from "../../src/continuous/model/problem.js";
import { compare } from "../../src/entries/analysis.js";
import { pricePolicy, simulate, solve } from "../../src/entries/index.js";

const { automotive } = EXAMPLES;
const { limit: _, ...unbounded } = automotive;
const held = (model, regime) => ({ ...model, switching: undefined, regimes: [model.regimes[regime]] });
const average = (model) => averagedModel(checkModel(model));

/** The cost from zero in "high" of producing -gain * stock in the unbounded automotive case, by Cramer's rule. */
function linearRuleCost(gain) {
  const pair = (d0, d1, r0, r1) => [r0 * d1 + 0.6 * r1, r1 * d0 + 0.9 * r0].map((top) => top / (d0 * d1 - 0.54));
  const [a0, a1] = pair(0.9 + 2 * gain, 1.7 + 2 * gain, 5 + gain ** 2, 1 + gain ** 2);
  return pair(0.9, 1.7, a0, 0.09 * a1)[0];
}

describe("policies", () => {
  test("match the closed form, predicted and true", () => {
    // Long-run shares are 0.6 and 0.4.
    const statics = [
      [5, 0.3, 1],
      [1, 0.8, 0.09],
      [3.4, 0.5, 0.636],
    ];
    const rivals = compare(unbounded).policies.slice(1);
    expect(rivals.map(({ name }) => name)).toEqual(["high", "low", "averaged"]);
    statics.forEach(([holding, discount, variance], row) => {
      const gain = (Math.sqrt(discount ** 2 + 4 * holding) - discount) / 2;
      expect(rivals[row].predictedCost).toBeCloseTo((variance * gain) / discount, 7);
      expect(rivals[row].trueCost).toBeCloseTo(linearRuleCost(gain), 7);
    });
  });

  test.each(Object.keys(EXAMPLES))("never beat the switching plan: %s", (name) => {
    const [best, ...rivals] = compare(EXAMPLES[name]).policies;
    for (const { trueCost, extraCost, error } of rivals) {
      expect(error).toBeUndefined();
      expect(trueCost).toBeGreaterThan(best.trueCost);
      expect(extraCost).toBe(trueCost - best.trueCost);
    }
  });

  test.each(["automotive", "heat-pumps"])("cost extra what simulation with common random numbers finds: %s", (name) => {
    // A steeper discount keeps the plant's paths short.
    const { regimes } = EXAMPLES[name];
    const model = {
      ...EXAMPLES[name],
      regimes: regimes.map((each) => ({ ...each, discount: Math.max(each.discount, 0.05) })),
    };
    const plans = [solve(model), ...[held(model, 1), average(model)].map((each) => pricePolicy(model, solve(each)))];
    // Plain path costs over a long horizon owe nothing to the solved values.
    const { dt, horizon } = simulate(plans[0], { paths: 16 });
    const settings = { seed: "pairs", dt, horizon: 2 * horizon, varianceReduction: false, paths: 200 };
    const batches = plans.map((plan) =>
      Array.from({ length: 16 }, (_, batch) => simulate(plan, { ...settings, firstPath: 200 * batch }).cost.mean),
    );
    compare(model)
      .policies.slice(2)
      .forEach(({ extraCost }, rival) => {
        const gaps = batches[rival + 1].map((cost, batch) => cost - batches[0][batch]);
        const mean = gaps.reduce((sum, gap) => sum + gap) / 16;
        const error = Math.sqrt(gaps.reduce((sum, gap) => sum + (gap - mean) ** 2, 0) / (16 * 15));
        expect(error).toBeLessThan(0.2 * extraCost);
        expect(Math.abs(mean - extraCost)).toBeLessThan(4 * error + 0.02 * extraCost);
      });
  });

  test("include the user's own, and one that fails is marked", () => {
    const wide = { ...automotive, limit: 12, boundary: { type: "reflect" } };
    const policies = { broken: () => Number.NaN, linear: (stock) => -1.5 * stock, best: solve(wide) };
    const [broken, linear, best] = compare(wide, { policies }).policies.slice(4);
    expect(broken).toMatchObject({ kind: "own", trueCost: null, error: { code: "invalid-value" } });
    expect(linear.trueCost).toBeCloseTo(linearRuleCost(1.5), 3);
    expect(best.extraCost).toBeCloseTo(0, 3);
  });

  test("of one regime have nothing to be compared with", () => {
    expect(compare(held(automotive, 0))).toMatchObject({ policies: [{ kind: "switching" }], orderings: [] });
  });
});

describe("the averaged model", () => {
  const withRegimes = (first, second, rest) => ({
    ...automotive,
    ...rest,
    regimes: [first, second].map((own, index) => ({ ...automotive.regimes[index], ...own })),
  });

  test("averages noise as covariance, and drops a bound that a regime lacks", () => {
    const first = {
      volatility: [1, 2],
      correlation: [
        [1, 0.5],
        [0.5, 1],
      ],
      production: { max: 3, min: -1 },
    };
    const [regime] = average(withRegimes(first, { volatility: 3, production: { max: 8 } }, { goods: 2 })).regimes;
    expect(regime.volatility).toEqual([expect.closeTo(Math.sqrt(4.2), 12), expect.closeTo(Math.sqrt(6), 12)]);
    expect(regime.correlation[0][1]).toBeCloseTo(0.6 / Math.sqrt(4.2 * 6), 12);
    expect(regime.production).toMatchObject({ min: undefined, max: expect.closeTo(5, 12) });
  });

  test.each([1, 3])("averages holding costs of unlike forms as costs, for %i goods", (goods) => {
    const box = { goods, limit: { lower: -4, upper: 4 }, boundary: { type: "reflect" } };
    const model = average(withRegimes({ holding: { type: "linear", excess: 1, backlog: 10 } }, { holding: 2 }, box));
    expect(model.regimes[0].holding.at(-1)(-2)).toBeCloseTo(0.6 * 20 + 0.4 * 8, 12);
  });

  test("averages a weight matrix with a plain weight", () => {
    const matrix = {
      holding: {
        type: "quadratic",
        weight: [
          [5, 1],
          [1, 5],
        ],
      },
    };
    const { weight } = average(withRegimes(matrix, {}, { goods: 2, limit: undefined })).regimes[0].holding;
    expect(weight[0]).toEqual([expect.closeTo(3.4, 12), expect.closeTo(0.6, 12)]);
  });
});

describe("orderings", () => {
  test("Theorem 3 fails near both limits, exactly where the costs cross", () => {
    const [{ theorem, higher, holds, failures, worst }] = compare(EXAMPLES.volatility).orderings;
    expect({ theorem, higher, holds }).toEqual({
      theorem: 3,
      higher: { regime: "volatile", held: false },
      holds: false,
    });
    const [left, right] = failures;
    expect([failures.length, left.to, right.to]).toEqual([2, expect.closeTo(-right.from, 6), expect.closeTo(4, 3)]);
    expect(right.from).toBeLessThan(3);
    const plan = solve(EXAMPLES.volatility);
    expect(plan.value(right.from, 0)).toBeCloseTo(plan.value(right.from, 1), 3);
    expect(worst.lower - worst.higher).toBeGreaterThanOrEqual(6.625 - 6.158);
  });

  test.each([
    ["discount", 4],
    ["holding", 5],
  ])("the %s case bears out Theorem %i, in either order", (name, theorem) => {
    const model = EXAMPLES[name];
    const swapped = {
      ...model,
      regimes: model.regimes.toReversed(),
      switching: [
        [0, 0.9],
        [0.6, 0],
      ],
    };
    for (const each of [model, swapped]) {
      const [main, ...outer] = compare(each).orderings;
      expect(main).toMatchObject({ theorem, holds: true, higher: { regime: model.regimes[0].name }, worst: null });
      expect(outer.map((ordering) => ordering.theorem)).toEqual([null, null]);
    }
  });

  test("Theorem 6 makes three claims, and no theorem covers a plant", () => {
    expect(compare(automotive).orderings.map(({ theorem }) => theorem)).toEqual([6, 6, 6]);
    expect(compare(EXAMPLES["heat-pumps"]).orderings.map(({ theorem }) => theorem)).toEqual([null, null, null]);
  });

  test("solver error between equal costs is no failure", () => {
    const twins = { ...automotive, regimes: ["a", "b"].map((name) => ({ ...automotive.regimes[0], name })) };
    expect(compare(twins).orderings.map(({ holds }) => holds)).toEqual([true, true, true]);
  });
});
