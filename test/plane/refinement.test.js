// Models on which an iteration or an estimate can go wrong without any sign.
import { expect, test } from "vitest";
import { solve } from "../../src/entries/index.js";
import { randomModel } from "../solve/random-models.js";
import { randomPoints } from "./random-models.js";
import { correlated, gaps } from "./support.js";

test.each([
  ["kinks of a linear cost cut a disc's cells under a small discount", 300_023, 1e-3, 2e-4],
  ["stock rests on the side of a longer cell", 300_006, 1e-3, 1e-4],
  ["bounds put kinks in production under a small discount", 300_018, 6e-3, 5e-4],
  ["regimes switch thousands of times along a ridge", 300_043, 1e-2, 3e-3],
  ["very little noise leaves sharp ridges on a disc", 300_010, 5e-3, 1e-3],
  ["noise is perfectly correlated and drift is forced", 300_161, 2e-2, 5e-3],
])("the estimate covers the error where %s", (_, seed, tolerance, tighter) => {
  const model = randomModel(seed, "plane");
  const [plan, tight] = [tolerance, tighter].map((each) => solve(model, { tolerance: each }));
  const covered = plan.diagnostics.errorEstimate + tight.diagnostics.errorEstimate;
  expect(gaps(plan, tight, model).value).toBeLessThan(covered);
});

const plant = (demand, volatility, production) => ({
  demand,
  volatility,
  correlation: correlated(-0.5),
  discount: 0.1,
  production,
  holding: 1,
});
const capped = {
  regimes: [2, 1.2].map((demand) => plant(demand, 0.5, { min: 0, max: 3 })),
  switching: [
    [0, 0.6],
    [0.9, 0],
  ],
};
const floored = { regimes: [plant(2, 0.2, { min: 0 })] };
const box = { lower: -4, upper: 4 };

test.each([
  ["a box, with a floor and a capacity", capped, box],
  ["a disc, with a floor and a capacity", capped, 4],
  ["a box, with a floor alone", floored, box],
])("an exit cost that means never does not reach far inside %s", (_, rest, limit) => {
  const model = { goods: 2, ...rest, limit, boundary: { type: "stop", cost: 1e9 } };
  const plan = solve(model, { tolerance: 5e-3 });
  // Stock never gets near the limit, so the separate goods behind any wall are the exact answer.
  const exact = solve({ ...model, limit: box, boundary: { type: "reflect" } });
  const { value, production } = gaps(plan, exact, model, randomPoints({ limit: 0.5 }, 300));
  expect(value).toBeLessThan(5e-3);
  expect(production).toBeLessThan(0.02);
  for (let share = 0.85; share < 1; share += 0.003) {
    expect(plan.production([4 * share, 0], 0)[0]).toBeLessThan(2);
    expect(plan.production([0, -4 * share], 0)[1]).toBeGreaterThan(2);
  }
});
