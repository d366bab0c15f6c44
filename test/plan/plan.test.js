import { describe, expect, test } from "vitest";
import { PLANT_CASES } from "../../src/continuous/model/examples.js";
import { solve } from "../../src/entries/index.js";
import { automotive, evenly, refusal, withRegimes } from "../solve/support.js";

const plan = solve(automotive);
const heatPumps = PLANT_CASES["heat-pumps"];

describe("lookups", () => {
  test("a whole array gives what single calls give", () => {
    const stocks = evenly(-4, 4, 37);
    expect(Array.from(plan.values(stocks, "low"))).toEqual(stocks.map((stock) => plan.value(stock, 1)));
    expect(Array.from(plan.productions(Float64Array.from(stocks), 0))).toEqual(
      stocks.map((stock) => plan.production(stock, "high")),
    );
    expect(plan.values([], 0)).toHaveLength(0);
  });

  test("several goods come as rows or laid end to end", () => {
    const paint = solve(PLANT_CASES.paint);
    const rows = [
      [0, 10, 20],
      [100, -5, 3],
    ];
    const rates = rows.flatMap((row) => paint.production(row, 0));
    expect(Array.from(paint.productions(rows, 0))).toEqual(rates);
    expect(Array.from(paint.productions(rows.flat(), 0))).toEqual(rates);
    expect(refusal(() => paint.value(0, 0)).message).toMatch(/list of 3 numbers/);
    expect(refusal(() => paint.value([0, 0, 151], 0))).toMatchObject({ code: "out-of-range", path: "inventory[2]" });
    expect(
      refusal(() =>
        paint.values(
          [
            [0, 0, 0],
            [1, 2],
          ],
          0,
        ),
      ).path,
    ).toBe("inventories[1]");
  });

  test("probabilities blend the regimes", () => {
    const blend = 0.25 * plan.production(1, 0) + 0.75 * plan.production(1, 1);
    expect(plan.production(1, [0.25, 0.75])).toBeCloseTo(blend, 14);
    expect(plan.production(1, { low: 0.75, high: 0.25 })).toBeCloseTo(blend, 14);
  });

  test.each([
    [() => plan.value(4.001, 0), "out-of-range", "inventory", /from -4 to 4/],
    [() => plan.value(Number.NaN, 0), "invalid-value", "inventory", /finite/],
    [() => plan.value("1", 0), "invalid-value", "inventory", /finite/],
    [() => plan.value([1, 2], 0), "invalid-value", "inventory", /plan.values takes many/],
    [() => plan.values([0, 1, 9], 0), "out-of-range", "inventories[2]", /outside/],
    [() => plan.value(0), "missing-field", "regime", /index from 0 to 1/],
    [() => plan.value(0, 2), "invalid-value", "regime", /index from 0 to 1/],
    [() => plan.value(0, "hihg"), "invalid-value", "regime", /Did you mean "high"/],
    [() => plan.production(0, [0.5, 0.6]), "invalid-value", "regime", /sum to 1/],
    [() => plan.levels(1), "too-large", "good", /from 0 to 0/],
    [() => solve({ ...automotive, goods: 2 }).value([3, 3], 0), "out-of-range", "inventory", /limit of 4/],
    [() => solve({ ...automotive, limit: undefined }).value(1e200, 0), "out-of-range", "inventory", /overflows/],
  ])("refusal %#", (call, code, path, message) => {
    expect(refusal(call)).toMatchObject({ code, path, message: expect.stringMatching(message) });
  });

  test("a plan keeps its own copy of the model", () => {
    const model = structuredClone(automotive);
    const own = solve(model);
    model.regimes[0].production = { max: -9 };
    own.model.limit = 1;
    expect(own.model).toEqual(automotive);
    expect(own.production(2, 0)).toBe(plan.production(2, 0));
  });
});

describe("a planner's terms", () => {
  test("the warning gives the level at which the policy turns toward the limit", () => {
    const [{ exitsAbove, exitsBelow, steersTo }] = plan.levels();
    expect([steersTo, exitsBelow]).toEqual([0, -exitsAbove]);
    expect(plan.production(exitsAbove - 1e-4, 0)).toBeLessThan(0);
    expect(plan.production(exitsAbove + 1e-4, 0)).toBeGreaterThan(0);
    expect(plan.warnings).toEqual([
      { code: "policy-seeks-exit", message: expect.stringContaining(`±${exitsAbove.toFixed(3)} in "high"`) },
    ]);
  });

  test("only the cheap side of an uneven limit draws stock", () => {
    const uneven = solve({ ...automotive, limit: { lower: -1, upper: 6 }, boundary: { type: "stop", cost: 20 } });
    expect(uneven.levels()[0]).toMatchObject({ exitsBelow: null, exitsAbove: expect.any(Number) });
    expect(uneven.warnings[0].message).not.toMatch(/below/);
  });

  test("levels are where production meets demand, capacity and its floor", () => {
    const pumps = solve(heatPumps);
    const { steersTo, fullCapacityBelow, stopsAbove } = pumps.levels()[0];
    expect(pumps.warnings).toEqual([]);
    expect(pumps.production(steersTo, 0)).toBeCloseTo(1350, 6);
    expect(pumps.production(fullCapacityBelow - 0.01, 0)).toBe(1400);
    expect(pumps.production(fullCapacityBelow + 0.01, 0)).toBeLessThan(1400);
    expect(stopsAbove).toBeNull();

    const nimble = solve(withRegimes(heatPumps, { production: { cost: 0.01, min: 0, max: 1200 } }));
    const [short, slack] = nimble.levels();
    expect(short.steersTo).toBeNull();
    expect(nimble.production(slack.stopsAbove + 0.01, 1)).toBe(0);
    expect(nimble.production(slack.stopsAbove - 0.01, 1)).toBeGreaterThan(0);
  });

  test.each([
    [{ max: 990 }, ["capacity-below-demand"]],
    [{ max: 995 }, []],
    [{ min: 995 }, ["floor-above-demand"]],
  ])("production %j against a long-run demand of 992.9", (bounds, codes) => {
    const { warnings } = solve(withRegimes(heatPumps, { production: { cost: 0.4, ...bounds } }));
    expect(warnings.map(({ code }) => code)).toEqual(codes);
    for (const { message } of warnings) expect(message).toMatch(/against 992\.9/);
  });
});
