import { describe, expect, test } from "vitest";
import { solve } from "../../src/entries/index.js";
import { automotive, evenly, relativeGap, valuesOf, withRegimes } from "./support.js";

const flat = (cost) => ({
  type: "table",
  points: [
    [0, cost],
    [1, cost],
  ],
});

/** With production fixed at demand, the equation is linear. */
const idle = { limit: 3, regimes: [{ volatility: 0.5, discount: 0.7, holding: 2, production: { min: 0, max: 0 } }] };
const idleRate = Math.sqrt(2 * 0.7) / 0.5;
const idleFree = (y) => (2 * y * y) / 0.7 + (2 * 0.25) / 0.49;
const idleValue = (y) => idleFree(y) - (idleFree(3) * Math.cosh(idleRate * y)) / Math.cosh(idleRate * 3);

describe("one good", () => {
  test.each([1e-3, 1e-6, 1e-9, 1e-12])("no control, to a tolerance of %s", (tolerance) => {
    const plan = solve(idle, { tolerance });
    const error = relativeGap(evenly(-3, 3, 997), (y) => plan.value(y), idleValue);
    expect(error).toBeLessThanOrEqual(plan.diagnostics.errorEstimate + 1e-15);
    expect(plan.diagnostics.errorEstimate).toBeLessThanOrEqual(tolerance);
  });

  test("the error falls with the sixth power of the mesh's width", () => {
    const [coarse, fine] = [41, 81].map((points) => {
      const plan = solve(idle, { tolerance: 0.1, points });
      expect(plan.diagnostics.nodes).toBe(points);
      return relativeGap(evenly(0, 3, 4001), (y) => plan.value(y), idleValue);
    });
    expect(Math.log2(coarse / fine)).toBeCloseTo(6, 0);
  });

  test("no control between reflecting limits with unequal costs", () => {
    const plan = solve({ ...idle, boundary: { type: "reflect", shortageCost: 7, overflowCost: 1 } });
    const even = (4 - 12 / 0.7) / (idleRate * Math.sinh(idleRate * 3));
    const odd = -3 / (idleRate * Math.cosh(idleRate * 3));
    const exact = (y) => idleFree(y) + even * Math.cosh(idleRate * y) + odd * Math.sinh(idleRate * y);
    expect(relativeGap(evenly(-3, 3, 500), (y) => plan.value(y), exact)).toBeLessThan(1e-6);
  });

  test.each([1, 0.1, 0.01])("a flat cost and no discount, through a ridge of volatility %s", (volatility) => {
    const plan = solve({ limit: { lower: 1, upper: 5 }, regimes: [{ volatility, discount: 1e-13, holding: flat(9) }] });
    const rate = 3 / volatility ** 2;
    const logCosh = (x) => Math.abs(x) + Math.log1p(Math.exp(-2 * Math.abs(x)));
    const points = [...evenly(1, 5, 200), ...evenly(3 - 4 / rate, 3 + 4 / rate, 100)];
    const exact = (y) => 2 * volatility ** 2 * (logCosh(2 * rate) - logCosh(rate * (y - 3)));
    expect(relativeGap(points, (y) => plan.value(y), exact)).toBeLessThan(1e-6);
    expect(
      relativeGap(
        points,
        (y) => plan.production(y),
        (y) => 3 * Math.tanh(rate * (y - 3)),
      ),
    ).toBeLessThan(1e-3);
  });

  test.each([1e3, 1e12, 1e300])("an exit cost of %s means never, and the value rises like a logarithm", (cost) => {
    const plan = solve({ ...automotive, limit: 2, boundary: { type: "stop", cost } });
    const twin = solve({ ...automotive, limit: 2, boundary: { type: "stop", cost: 500 } }, { tolerance: 1e-9 });
    expect(relativeGap(evenly(-1.99, 1.99, 50), valuesOf(plan), valuesOf(twin))).toBeLessThan(1e-5);
    // Powers of two, on either side of where the mesh ends.
    for (const distance of [2 ** -20, 2 ** -36, 2 ** -44]) {
      expect(plan.value(2 - distance / 2, 0) - plan.value(2 - distance, 0)).toBeCloseTo(2 * Math.LN2, 3);
    }
    expect(plan.value(-2, 1)).toBe(cost);
    expect(plan.production(2, 0)).toBeLessThan(-1e9);
    expect(plan.warnings).toEqual([]);
  });

  test("a huge exit cost does not drown the interior when production is bounded", () => {
    const model = withRegimes(
      { ...automotive, boundary: { type: "stop", cost: 1e12 } },
      { production: { min: -20, max: 20 } },
    );
    expect(solve(model).value(0, 0) / solve({ ...automotive, limit: undefined }).value(0, 0)).toBeCloseTo(1, 6);
  });

  test.each([1e4, 1e7, 1e9])("a limit as far as %s does not drown the centre", (limit) => {
    const free = solve({ ...automotive, limit: undefined }).value(0, 0);
    for (const boundary of [{ type: "stop" }, { type: "reflect" }]) {
      expect(solve({ ...automotive, limit, boundary }).value(0, 0) / free).toBeCloseTo(1, 4);
      expect(
        solve({ ...automotive, limit: { lower: -limit / 3, upper: limit }, boundary }).value(0, 0) / free,
      ).toBeCloseTo(1, 4);
    }
  });

  test("stock that is pressed against a reflecting limit under fast switching pays for the shortfall", () => {
    const regime = (demand, volatility) => ({
      demand,
      volatility,
      discount: 1,
      holding: 0,
      production: { target: 0, min: 0, max: 0 },
    });
    const plan = solve({
      limit: { lower: 0, upper: 1 },
      boundary: { type: "reflect", shortageCost: 1 },
      switching: [
        [0, 3e5],
        [1e5, 0],
      ],
      regimes: [regime(30, 1e-3), regime(10, 2e-3)],
    });
    // The mean demand is 15; starting in the dearer regime adds 15 for 1 / 400,001 of a unit of time.
    expect(plan.value(0, 0) / (15 + 15 / 400_001)).toBeCloseTo(1, 6);
  });

  test("geometric stock is additive stock in its logarithm", () => {
    const shared = { discount: 0.2, volatility: 0.4, production: { target: 0.1, max: 0.8 } };
    const geometric = solve({
      dynamics: "geometric",
      limit: { lower: 0.5, upper: 8 },
      boundary: { type: "reflect", shortageCost: 4, overflowCost: 0.25 },
      regimes: [{ ...shared, demand: 0.3, holding: { type: "linear", excess: 1, backlog: 3, target: 2 } }],
    });
    const additive = solve({
      limit: { lower: Math.log(0.5), upper: Math.log(8) },
      boundary: { type: "reflect", shortageCost: 2, overflowCost: 2 },
      regimes: [{ ...shared, demand: 0.38, holding: (x) => Math.max(Math.exp(x) - 2, 3 * (2 - Math.exp(x))) }],
    });
    expect(
      relativeGap(
        evenly(0.5, 8, 60),
        (y) => geometric.value(y),
        (y) => additive.value(Math.log(y)),
      ),
    ).toBeLessThan(2e-6);
  });

  test.each([
    [{ type: "power", weight: 2, exponent: 1.3, target: 0.4 }, (y) => 2 * Math.abs(y - 0.4) ** 1.3],
    [{ type: "logcosh", weight: 3, rate: 9 }, (y) => 3 * Math.log(Math.cosh(9 * y))],
    [{ type: "exponential", weight: 1, rate: 2, target: -1 }, (y) => Math.expm1(2 * Math.abs(y + 1))],
    [
      {
        type: "table",
        points: [
          [-1, 2],
          [0.3, 0],
          [1, 0.7],
        ],
      },
      (y) => (y < 0.3 ? (2 * (0.3 - y)) / 1.3 : y - 0.3),
    ],
  ])("a function gives what the form %j gives", (form, cost) => {
    const [formed, sampled] = [form, cost].map((holding) => solve(withRegimes(automotive, { holding })));
    expect(relativeGap(evenly(-4, 4, 200), valuesOf(sampled), valuesOf(formed))).toBeLessThan(2e-6);
  });

  test("a cost that jumps", () => {
    const plan = solve({
      ...idle,
      limit: 12,
      boundary: { type: "reflect" },
      regimes: [{ ...idle.regimes[0], holding: (y) => (y > 0.3 ? 7 : 0) }],
    });
    const exact = (y) => (y > 0.3 ? 10 - 5 * Math.exp(idleRate * (0.3 - y)) : 5 * Math.exp(idleRate * (y - 0.3)));
    expect(relativeGap(evenly(-5, 5, 333), (y) => plan.value(y), exact)).toBeLessThan(1e-6);
  });

  test.each([1e-3, 1.25e4])("the answer does not depend on the unit of stock (%s)", (unit) => {
    const regimes = automotive.regimes.map(({ volatility, discount, holding }) => ({
      discount,
      volatility: volatility * unit,
      holding: holding / unit ** 2,
      production: { cost: 1 / unit ** 2 },
    }));
    const scaled = valuesOf(solve({ ...automotive, limit: 4 * unit, regimes }));
    expect(relativeGap(evenly(-4, 4, 100), (y) => scaled(y * unit), valuesOf(solve(automotive)))).toBeLessThan(2e-6);
  });

  test("32 regimes that are copies of two behave as those two", () => {
    const regimes = Array.from({ length: 32 }, (_, k) => ({ ...automotive.regimes[k % 2], name: undefined }));
    const switching = regimes.map((_, from) =>
      regimes.map((_, to) =>
        from === to ? 0 : (from + to) % 2 ? automotive.switching[from % 2][to % 2] / 16 : 0.1 * (to % 3),
      ),
    );
    const plan = solve({ limit: 4, regimes, switching });
    const pair = (y) => [plan.value(y, 6), plan.value(y, 31)];
    expect(relativeGap(evenly(-4, 4, 100), pair, valuesOf(solve(automotive)))).toBeLessThan(2e-6);
  });

  test("no cost anywhere has a value of zero", () => {
    const plan = solve(withRegimes(automotive, { holding: 0 }));
    expect([plan.value(1, 0), plan.production(1, 1), plan.diagnostics.errorEstimate]).toEqual([0, 0, 0]);
  });
});
