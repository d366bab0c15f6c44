import { expect, test } from "vitest";
import { pricePolicy, solve } from "../../src/entries/index.js";
import { automotive, refusal, withRegimes } from "./support.js";

const { limit: _, ...unlimited } = automotive;
const spread = (goods) => ({ volatility: Array.from({ length: goods }, (__, good) => 0.5 + good / goods) });
const reflecting = { limit: { lower: -4, upper: 4 }, boundary: { type: "reflect" } };

test.each([
  ["collocation", automotive, {}, 0.001, 1],
  ["separated", withRegimes({ ...automotive, ...reflecting, goods: 200 }, spread(200)), {}, 1, 200],
  ["riccati", withRegimes({ ...unlimited, goods: 30 }, spread(30)), {}, 1, 100],
  ["plane", withRegimes({ ...automotive, goods: 2 }, spread(2)), {}, 5, 5000],
  ["picard", automotive, { method: "picard" }, 0.5, 5000],
])("maxWork stops a %s solve, and leaves one that fits as it is", (method, model, options, little, enough) => {
  const error = refusal(() => solve(model, { ...options, maxWork: little }));
  expect(error).toMatchObject({ code: "too-large", path: "maxWork" });
  const { diagnostics } = solve(model, { ...options, maxWork: enough });
  expect(diagnostics.method).toBe(method);
  expect(diagnostics).toEqual(solve(model, options).diagnostics);
});

test("it also bounds the pricing of a policy", () => {
  expect(refusal(() => pricePolicy(automotive, (stock) => -stock, { maxWork: 0.001 })).path).toBe("maxWork");
});

test.each([0, -1, "much"])("a maxWork of %s is refused", (maxWork) => {
  expect(refusal(() => solve(automotive, { maxWork }))).toMatchObject({ code: "invalid-value" });
});
