import { expect, test } from "vitest";
import { solve } from "../../src/entries/index.js";
import { gaps, refusalOf } from "./support.js";

const box = { limit: { lower: [-1, -2], upper: [2, 1] }, boundary: { type: "reflect" } };
const modelOf = (holding, place, regime) => ({
  goods: 2,
  ...place,
  regimes: [{ volatility: [0.8, 0.5], discount: 0.3, holding, ...regime }],
});
const recorded = (plan) => plan.model.regimes[0].holding;

test("a function that is a sum is split, and solved exactly", () => {
  const plan = solve(modelOf(([x, y]) => 1e4 + 2 * x * x + Math.abs(y - 0.1), box));
  const twin = solve(modelOf([2, { type: "linear", excess: 1, backlog: 1, target: 0.1 }], box));
  expect(plan.diagnostics.method).toBe("separated");
  expect(plan.value([0.4, -1]) - 1e4 / 0.3).toBeCloseTo(twin.value([0.4, -1]), 1);
  expect(plan.production([0.4, -1])[1]).toBeCloseTo(twin.production([0.4, -1])[1], 2);
});

test("a slight coupling is not taken for a sum", () => {
  expect(recorded(solve(modelOf(([x, y]) => x * x + y * y + 1e-9 * x * y, box))).type).toBe("grid");
});

test.each([
  [
    "a polynomial, on few points",
    ([x, y]) => 2 * x * x + x * y + y * y,
    {
      type: "quadratic",
      weight: [
        [2, 0.5],
        [0.5, 1],
      ],
    },
    33,
  ],
  ["a cone", ([x, y]) => Math.hypot(x - 0.2, y), { type: "power", weight: 1, exponent: 1, target: [0.2, 0] }, 257],
])("%s agrees with the built-in cost", (_, holding, builtIn, points) => {
  for (const place of [box, { limit: 1.5 }]) {
    const model = modelOf(builtIn, place);
    const plan = solve(modelOf(holding, place));
    expect(recorded(plan).values).toHaveLength(points);
    expect(gaps(plan, solve(model, { tolerance: 1e-4 }), model).value).toBeLessThan(1e-3);
  }
});

test.each([0.1, 3, 7e5])("a function is called only within a disc of radius %d", (limit) => {
  let furthest = 0;
  const holding = ([x, y]) => {
    furthest = Math.max(furthest, Math.hypot(x, y));
    return ((x + y) / limit) ** 2;
  };
  solve(modelOf(holding, { limit }, { volatility: limit, production: { cost: limit ** -2 } }));
  expect(furthest).toBeLessThanOrEqual(limit);
  expect(furthest).toBeGreaterThan(0.999 * limit);
});

test("a function too sharp for its grid is refused, not solved wrongly", () => {
  const holding = ([x, y]) => 1 - Math.exp(-((x * x + y * y) / 0.01 ** 2));
  const error = refusalOf(() => solve(modelOf(holding, box, { volatility: 0.02, production: { cost: 0.1 } })));
  expect(error).toMatchObject({ code: "unreachable-tolerance", path: "regimes[0].holding" });
});

test("a function that returns NaN is named", () => {
  expect(refusalOf(() => solve(modelOf(([x, y]) => Math.sqrt(x * y), box))).path).toBe("regimes[0].holding");
});
