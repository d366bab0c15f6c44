import { expect, test } from "vitest";
import { checkModel } from "../../src/continuous/model/problem.js";
import { planState } from "../../src/continuous/plan/plan.js";
import { surfaceFits } from "../../src/continuous/plan/surface.js";
import { loadPlan, simulate, solve } from "../../src/entries/index.js";
import reference from "../fixtures/reference/goods-disc-correlated.json";
import { randomModel, randomPoints } from "./random-models.js";
import { gaps, refusalOf } from "./support.js";

const { model } = reference;
const box = { ...model, limit: { lower: [-2, -1], upper: [1.5, 2] } };
const bounded = model.regimes.map((regime) => ({ ...regime, demand: 1, production: { min: -1, max: 3 } }));

test("agrees with the reference, also in production at the centre", () => {
  const plan = solve(model);
  for (const regime of [0, 1]) {
    reference.inventory.forEach((point, k) => {
      expect(plan.value(point, regime)).toBeCloseTo(reference.value[regime][k], 3);
      for (const good of [0, 1]) {
        expect(plan.production(point, regime)[good]).toBeCloseTo(reference.production[regime][k][good], 2);
      }
    });
  }
});

test.each([
  ["a box that stops", box],
  ["a steep exit cost", { ...box, boundary: { type: "stop", cost: 1e8 } }],
  [
    "a steep exit cost that capacity cannot always avoid",
    { ...box, regimes: bounded, boundary: { type: "stop", cost: 1e5 } },
  ],
  ...[0, 1, 2, 3].map((seed) => [`random model ${seed}`, randomModel(seed, "coupled", 0.5)]),
])("the estimate covers the gap to a tighter solve: %s", (_, each) => {
  const [loose, tight] = [4e-3, 5e-4].map((tolerance) => solve(each, { tolerance }));
  const covered = loose.diagnostics.errorEstimate + tight.diagnostics.errorEstimate;
  expect(gaps(loose, tight, each).value).toBeLessThan(covered);
});

test("simulated paths cost what the plan says on a disc that reflects", () => {
  const plan = solve({ ...model, regimes: bounded, boundary: { type: "reflect", shortageCost: 2, overflowCost: 2 } });
  const { cost } = simulate(plan, { paths: 300, inventory: [1.2, -1], regime: 0, seed: "disc" });
  const value = plan.value([1.2, -1], 0);
  expect(Math.abs(cost.mean - value)).toBeLessThan(4 * cost.standardError + 0.02 * value);
});

test("a saved plan is small and gives the same answers", () => {
  const plan = solve({ ...model, boundary: { type: "stop", cost: 1e6 } });
  const text = JSON.stringify(plan);
  const points = randomPoints(model, 200);
  expect(text.length).toBeLessThan(100_000);
  expect(loadPlan(text).productions(points, 1)).toEqual(plan.productions(points, 1));
});

test.each([
  ["a cut outside its rectangle", ({ cuts }) => ({ cuts: [1.5, ...cuts.slice(1)] })],
  ["a tree that ends early", ({ cuts }) => ({ cuts: cuts.slice(0, -2) })],
  ["too few coefficients", ({ coefficients }) => ({ coefficients: coefficients.slice(1) })],
  ["a rim as wide as the limit", () => ({ rims: [1, 0] })],
  ["too few marks for straight cells", ({ straight }) => ({ straight: straight.slice(1) })],
])("a surface with %s does not fit", (_, damage) => {
  const { solution } = planState(solve(model));
  expect(surfaceFits(solution, checkModel(model))).toBe(true);
  expect(surfaceFits({ ...solution, ...damage(solution) }, checkModel(model))).toBe(false);
});

test("too many points are refused, and the next call works", () => {
  expect(refusalOf(() => solve(model, { points: 5000 }))).toMatchObject({ code: "too-large", path: "points" });
  expect(solve(model, { points: 65 }).diagnostics.nodes).toBeGreaterThan(64 * 64);
});

test("a tolerance past the limit on cells is refused with one that works", () => {
  const regimes = Array.from({ length: 16 }, () => ({ ...model.regimes[0] }));
  const many = { ...box, regimes, switching: regimes.map(() => regimes.map(() => 0)) };
  const error = refusalOf(() => solve(many, { tolerance: 1e-11, points: 129 }));
  expect(error).toMatchObject({ code: "unreachable-tolerance", path: "tolerance" });
  const tolerance = Number(/Use a tolerance of (\S+) or more/.exec(error.message)[1]);
  expect(solve(many, { tolerance, points: 129 }).diagnostics.errorEstimate).toBeLessThanOrEqual(tolerance);
});
