import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { randomModel } from "../solve/random-models.js";
import { correlated, gaps, refusalOf } from "./support.js";

test.each([
  ["disc", 6],
  ["box", 23],
])("a cell whose own error barely passes is halved if it holds the gap open: %s", (_, seed) => {
  const model = randomModel(seed, "plane");
  const [plan, tight] = [1e-3, 4e-4].map((tolerance) => solve(model, { tolerance }));
  expect(plan.diagnostics.nodes).toBeLessThan(10_000);
  expect(gaps(plan, tight, model).value).toBeLessThan(plan.diagnostics.errorEstimate);
});

test("a solve that is nearly there is given the work to finish", { timeout: 120_000 }, () => {
  // Four regimes, each with its own ridges, and a correlation of 1.
  const model = randomModel(30, "plane");
  const [plan, loose] = [1e-3, 1e-2].map((tolerance) => solve(model, { tolerance }));
  expect(plan.diagnostics.errorEstimate).toBeLessThan(1e-3);
  expect(gaps(loose, plan, model).value).toBeLessThan(loose.diagnostics.errorEstimate);
});

test("an exit cost that spills over the inside is refused, and not given as the value", () => {
  const model = {
    goods: 2,
    limit: { lower: [-4, -3], upper: [4, 5] },
    boundary: { type: "stop", cost: 1e12 },
    regimes: [
      {
        demand: 2,
        volatility: 0.2,
        correlation: correlated(-0.5),
        discount: 0.01,
        production: { cost: 1, min: 0 },
        holding: 1,
      },
    ],
  };
  const error = refusalOf(() => solve(model, { tolerance: 0.02 }));
  expect(error.code).toBe("not-converged");
  expect(error.message).toContain("boundary.cost");
});
