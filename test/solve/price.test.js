import { expect, test } from "vitest";
import { loadPlan, pricePolicy, solve } from "../../src/entries/index.js";
import { randomInventories, randomModel } from "./random-models.js";
import { automotive, evenly, refusal, relativeGap, valuesOf, withRegimes } from "./support.js";

const families = ["paper", "stop", "reflect", "geometric", "radial", "separated", "unbounded"];

test.each(families)("the optimal policy costs its own value: %s", (family) => {
  for (let seed = 0; seed < 12; seed++) {
    const model = randomModel(seed, family);
    const plan = solve(model);
    const priced = pricePolicy(model, plan);
    expect(relativeGap(randomInventories(model, 10), valuesOf(priced), valuesOf(plan)), `seed ${seed}`).toBeLessThan(
      2e-5,
    );
  }
});

test("a linear rule has a quadratic cost", () => {
  const model = { limit: 15, boundary: { type: "reflect" }, regimes: [{ volatility: 1, discount: 0.5, holding: 3 }] };
  const priced = pricePolicy(model, (stock) => -2 * stock);
  const curvature = (3 + 4) / (0.5 + 4);
  expect(
    relativeGap(
      evenly(-3, 3, 30),
      (y) => priced.value(y),
      (y) => curvature * (y * y + 2),
    ),
  ).toBeLessThan(1e-6);
  expect(priced.production(1.25)).toBeCloseTo(-2.5, 9);
});

test("a borrowed linear policy has one cost with and without a distant limit", () => {
  const world = {
    switching: automotive.switching,
    regimes: automotive.regimes.map((regime, index) => ({ ...regime, demand: 1 + index })),
  };
  const guide = solve({ regimes: [{ ...world.regimes[0], production: { cost: 2, target: 0.5 } }] });
  const free = pricePolicy(world, guide);
  const boxed = pricePolicy({ ...world, limit: 20, boundary: { type: "reflect" } }, guide);
  expect(relativeGap(evenly(-3, 3, 12), valuesOf(boxed), valuesOf(free))).toBeLessThan(1e-7);
  expect(free.value(0, 1)).toBeGreaterThan(solve(world).value(0, 1));
});

test("no rule beats the optimal policy, and each is held to the bounds", () => {
  const model = withRegimes(automotive, { production: { min: -1, max: 2 } });
  const best = solve(model);
  for (const rule of [() => 0, (stock) => (stock < 0.2 ? 9 : -9), (stock, regime) => regime - stock]) {
    const priced = pricePolicy(model, rule);
    expect(priced.production(-3, 1)).toBe(Math.min(2, rule(-3, 1)));
    for (const stock of evenly(-3.9, 3.9, 20)) expect(priced.value(stock, 0)).toBeGreaterThan(best.value(stock, 0));
    expect(loadPlan(JSON.stringify(priced)).production(1, 1)).toBe(priced.production(1, 1));
  }
});

test("a policy that expects less noise than there is pays the exit cost that it thought it would never pay", () => {
  const model = {
    limit: 1,
    boundary: { type: "stop", cost: 1e9 },
    regimes: [{ volatility: 1, discount: 0.3, holding: 1 }],
  };
  const guide = solve(withRegimes(model, { volatility: 0.5 }));
  expect(pricePolicy(model, guide).value(0)).toBeGreaterThan(1e8);
  expect(pricePolicy(model, solve(withRegimes(model, { volatility: 1.2 }))).value(0)).toBeLessThan(100);
});

test.each([
  [automotive, () => Number.NaN, /returned NaN/],
  [automotive, 3, /plan or a function/],
  [{ ...automotive, goods: 2 }, () => 0, /one good only/],
  [{ ...automotive, limit: 5 }, solve(automotive), /does not cover/],
])("refusal %#", (model, policy, message) => {
  expect(refusal(() => pricePolicy(model, policy))).toMatchObject({
    path: "policy",
    message: expect.stringMatching(message),
  });
});
