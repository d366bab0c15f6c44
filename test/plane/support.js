import { checkModel } from "../../src/continuous/model/problem.js";
import { createPlan } from "../../src/continuous/plan/plan.js";
import { solvePlane } from "../../src/continuous/solve/plane.js";
import { randomPoints } from "./random-models.js";

export const correlated = (correlation) => [
  [1, correlation],
  [correlation, 1],
];

/** A plan by the two-dimensional method, also where `solve` would choose an exact one. */
export function planeOf(model, accuracy = {}, policy = undefined) {
  const problem = checkModel(model);
  return createPlan({ problem, policy, ...solvePlane(problem, accuracy, policy) });
}

/** The largest gap in value, and the gap in production that 99% of points stay within, as shares of their scales. */
export function gaps(plan, exact, model, points = randomPoints(model, 1500)) {
  const sorted = (quantity) => {
    const read = (from) => model.regimes.flatMap((_, regime) => Array.from(from[quantity](points, regime)));
    const expected = read(exact);
    const scale = expected.reduce((largest, each) => Math.max(largest, Math.abs(each)), 0);
    return Float64Array.from(read(plan), (got, k) => Math.abs(got - expected[k]) / scale).sort();
  };
  const production = sorted("productions");
  return { value: sorted("values").at(-1), production: production[Math.floor(0.99 * production.length)] };
}

export function refusalOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("expected a refusal");
}
