import { expect } from "vitest";
import { PAPER_CASES } from "../../src/continuous/model/examples.js";
import { PlannerError } from "../../src/entries/index.js";

export const { automotive } = PAPER_CASES;

export const evenly = (from, to, count) =>
  Array.from({ length: count + 1 }, (_, k) => from + ((to - from) * k) / count);

/** The model with these fields set in every regime. */
export const withRegimes = (model, fields) => ({
  ...model,
  regimes: model.regimes.map((regime) => ({ ...regime, ...fields })),
});

/** The largest gap between two functions at these points, as a share of the second one's largest size. */
export function relativeGap(points, actual, expected) {
  const flat = (values) => points.flatMap((point) => values(point));
  const [got, wanted] = [flat(actual), flat(expected)];
  return Math.max(...got.map((value, k) => Math.abs(value - wanted[k]))) / Math.max(...wanted.map(Math.abs));
}

/** A plan's value in every regime, as a function of inventory. */
export const valuesOf = (plan) => (inventory) => plan.regimeNames.map((name) => plan.value(inventory, name));

export function refusal(call) {
  try {
    call();
  } catch (error) {
    expect(error).toBeInstanceOf(PlannerError);
    return error;
  }
  throw new Error("The call was not refused.");
}
