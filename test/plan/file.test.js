import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loadPlan, solve } from "../../src/entries/index.js";
import { FAMILIES, randomInventories, randomModel } from "../solve/random-models.js";
import { automotive, refusal, withRegimes } from "../solve/support.js";

const saved = (plan) => JSON.parse(JSON.stringify(plan));
const answers = (plan, points) => ({
  lookups: plan.regimeNames.map((name) => [plan.values(points, name), plan.productions(points, name)]),
  rest: [plan.diagnostics, plan.warnings, plan.levels(), plan.model],
});

test.each(FAMILIES)("a %s plan gives the same answers after saving", (family) => {
  const model = randomModel(1, family);
  const plan = solve(model);
  const points = randomInventories(model, 20);
  expect(answers(loadPlan(saved(plan)), points)).toEqual(answers(plan, points));
});

test.each([
  ["a function", () => solve(withRegimes(automotive, { holding: (y) => Math.abs(y - 1) }))],
  ["the paper's method", () => solve(automotive, { method: "picard", points: 41 })],
])("a plan from %s survives as text", (_, make) => {
  const plan = make();
  expect(answers(loadPlan(JSON.stringify(plan)), [-4, 0.3, 4])).toEqual(answers(plan, [-4, 0.3, 4]));
});

test("keys may be reordered and regimes renamed", () => {
  const reversed = JSON.parse(JSON.stringify(solve(automotive)), (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value,
  );
  reversed.model.regimes[0].name = "busy";
  expect(loadPlan(reversed).value(1, "busy")).toBe(solve(automotive).value(1, 0));
});

test.each([
  [(file) => Object.assign(file.model.regimes[0], { holding: 6 }), "plan", /edited or damaged/],
  [(file) => Object.assign(file.model, { boundary: { type: "reflect" } }), "plan", /edited or damaged/],
  [(file) => file.solution.curves[0].coefficients.pop(), "plan", /edited or damaged/],
  [(file) => Object.assign(file, { formatVersion: 2 }), "plan.formatVersion", /Upgrade/],
  [(file) => Object.assign(file, automotive, { format: undefined }), "plan", /solve it first/],
])("edit %# is refused", (edit, path, message) => {
  const file = saved(solve(automotive));
  edit(file);
  expect(refusal(() => loadPlan(file))).toMatchObject({
    code: "invalid-file",
    path,
    message: expect.stringMatching(message),
  });
});

// These files stand for what users have saved. They are never regenerated.
describe("format 1", () => {
  const fixture = (name) =>
    JSON.parse(readFileSync(new URL(`../fixtures/compatibility/${name}`, import.meta.url), "utf8"));

  test("a model with every field still means the same", () => {
    const { inventory, value } = fixture("answers-v1.json").model;
    expect(solve(fixture("model-v1.json")).value(inventory, 1) / value).toBeCloseTo(1, 5);
  });

  test.each(Object.entries(fixture("answers-v1.json").plans))(
    "%s opens whole",
    (name, { inventory, value, production }) => {
      const plan = loadPlan(fixture(name));
      expect(plan.value(inventory, 1) / value).toBeCloseTo(1, 12);
      expect([plan.production(inventory, 1)].flat()).toEqual(
        [production].flat().map((rate) => expect.closeTo(rate, 9)),
      );
      expect(saved(plan)).toMatchObject({ model: fixture(name).model, diagnostics: fixture(name).diagnostics });
    },
  );
});
