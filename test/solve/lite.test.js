import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as core from "../../src/entries/index.js";
import * as lite from "../../src/entries/lite.js";
import { randomModel } from "./random-models.js";
import { automotive, refusal } from "./support.js";

const saved = (name) => readFileSync(new URL(`../fixtures/compatibility/plan-v1${name}.json`, import.meta.url), "utf8");
const NAMES_THE_FULL_ENTRY = { code: "unsupported-model", message: expect.stringContaining('"regime-planner"') };

test.each(["paper", "stop", "reflect", "geometric", "radial", "separated"])(
  "%s models give the full entry's plan",
  (family) => {
    const model = randomModel(5, family);
    expect(lite.solve(model).toJSON()).toEqual(core.solve(model).toJSON());
  },
);

test.each(["", "-separated", "-picard", "-borrowed", "-rule"])("plan-v1%s.json opens", (name) => {
  expect(lite.loadPlan(saved(name)).levels()).toEqual(core.loadPlan(saved(name)).levels());
});

test.each([
  ["two coupled goods", () => lite.solve(randomModel(5, "plane"))],
  ["a model with no limit", () => lite.solve({ ...automotive, limit: undefined })],
  ["the paper's method", () => lite.solve(automotive, { method: "picard" })],
  ["a saved plan for two coupled goods", () => lite.loadPlan(saved("-plane"))],
  ["a saved plan with no limit", () => lite.loadPlan(saved("-quadratic"))],
])("%s is refused, and the full entry is named", (_, work) => {
  expect(refusal(work).toJSON()).toMatchObject(NAMES_THE_FULL_ENTRY);
});
