import { describe, expect, test } from "vitest";
import { solve } from "../../src/entries/index.js";
import { randomPoints } from "./random-models.js";
import { correlated, planeOf } from "./support.js";

/** The one-regime model whose value is `value`, found by putting it into the equation. */
function manufactured(value, limit, correlation) {
  const volatility = [0.9, 0.6];
  const step = 1e-4;
  const holding = ([x, y]) => {
    const at = (across, up) => value(x + across * step, y + up * step);
    const slopes = [(at(1, 0) - at(-1, 0)) / (2 * step), (at(0, 1) - at(0, -1)) / (2 * step)];
    const curvature =
      volatility[0] ** 2 * (at(1, 0) - 2 * at(0, 0) + at(-1, 0)) +
      volatility[1] ** 2 * (at(0, 1) - 2 * at(0, 0) + at(0, -1)) +
      (correlation * volatility[0] * volatility[1] * (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1))) / 2;
    return 0.4 * at(0, 0) - curvature / (2 * step * step) + (slopes[0] ** 2 + slopes[1] ** 2) / 4;
  };
  return { goods: 2, limit, regimes: [{ volatility, correlation: correlated(correlation), discount: 0.4, holding }] };
}

function errorAgainst(value, plan, model) {
  const points = randomPoints(model, 1000);
  const exact = Array.from({ length: 1000 }, (_, k) => value(points[2 * k], points[2 * k + 1]));
  const errors = plan.values(points).map((got, k) => Math.abs(got - exact[k]));
  return Math.max(...errors) / Math.max(...exact.map(Math.abs));
}

describe.each([
  ["disc", 1, (x, y) => (1 - x * x - y * y) * (2 + Math.sin(3 * x + y))],
  ["box", { lower: -1, upper: 1 }, (x, y) => (1 - x * x) * (1 - y * y) * (2 + Math.sin(3 * x + y))],
])("a manufactured value on a %s", (_, limit, value) => {
  test.each([0, 0.7, -1])("is within its estimate at correlation %d", (correlation) => {
    const model = manufactured(value, limit, correlation);
    const plan = solve(model);
    expect(plan.diagnostics.method).toBe("plane");
    expect(plan.diagnostics.errorEstimate).toBeLessThanOrEqual(1e-3);
    expect(errorAgainst(value, plan, model)).toBeLessThan(plan.diagnostics.errorEstimate);
  });

  test("meets a very loose tolerance too", () => {
    const wavy = (x, y) => value(x, y) * Math.cos(6 * y - 2 * x);
    const model = manufactured(wavy, limit, 0.5);
    expect(errorAgainst(wavy, solve(model, { tolerance: 0.5 }), model)).toBeLessThan(0.02);
  });

  test("converges at better than the fourth order", () => {
    // Wavy enough that the finer mesh's error stays above the rounding of a saved plan, and small enough that
    // neither mesh is stretched or refined.
    const wavy = (x, y) => 0.002 * value(x, y) * Math.cos(4 * y - 2 * x);
    const model = manufactured(wavy, limit, 0.5);
    const [coarse, fine] = [33, 65].map((points) => {
      const plan = planeOf(model, { tolerance: 0.02, points });
      return errorAgainst(wavy, plan, model);
    });
    expect(coarse / fine).toBeGreaterThan(16);
  });
});

test("a constant holding cost behind a free wall is worth the cost over the discount", () => {
  const holding = {
    type: "table",
    points: [
      [-1, 3],
      [1, 3],
    ],
  };
  const regimes = [{ volatility: [1, 0.2], correlation: correlated(0.5), discount: 1e-6, holding }];
  const plan = solve({ goods: 2, limit: 1, boundary: { type: "reflect" }, regimes });
  expect(plan.value([0.3, -0.5]) / 6e6).toBeCloseTo(1, 6);
  expect(Math.abs(plan.production([0.3, -0.5])[0])).toBeLessThan(1e-4);
});

test("no cost at all is worth nothing", () => {
  const plan = solve({ goods: 2, limit: 1, regimes: [{ volatility: [1, 0.2], discount: 1, holding: 0 }] });
  expect(plan.value([0.3, -0.5])).toBe(0);
});
