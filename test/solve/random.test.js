// A quick slice of what `node scripts/stress.mjs` runs.
import { expect, test } from "vitest";
import * as planner from "../../src/entries/index.js";
import { checkRandom } from "./check-random.js";
import { FAMILIES, randomModel } from "./random-models.js";

test.each(FAMILIES)("random %s models are solved to their tolerance", (family) => {
  for (let seed = 0; seed < (family === "plane" ? 3 : 60); seed++) {
    const { refused, error, errorEstimate, tolerance, slack } = checkRandom(planner, randomModel(seed, family));
    expect(refused, `seed ${seed}`).toBeUndefined();
    expect(errorEstimate, `seed ${seed}`).toBeLessThanOrEqual(tolerance);
    expect(error, `seed ${seed}: the tighter solve was refused`).toBeDefined();
    expect(error, `seed ${seed}`).toBeLessThanOrEqual(errorEstimate + slack);
  }
});

test.each([
  [4, "separated", "a thin layer at a reflecting limit"],
  [136, "separated", "a policy that switches a hair from the limit"],
  [147, "reflect", "a kink close to a knot"],
  [179, "reflect", "a kink close to a knot"],
  [105_623, "paper", "a switching layer at an exit"],
  [106_792, "paper", "a switching layer at an exit"],
  [103_521, "separated", "an unfinished Newton step under a tiny discount"],
])("the estimate covers model %s %s: %s", (seed, family) => {
  const { error, errorEstimate, slack } = checkRandom(planner, randomModel(seed, family));
  expect(error).toBeLessThanOrEqual(errorEstimate + slack);
});
