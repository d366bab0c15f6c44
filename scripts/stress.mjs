// Solves seeded random models of every family, and checks each against a tighter solve. Build first.
//   node scripts/stress.mjs [models = 10000] [first seed = 0] [family]
import * as planner from "regime-planner";
import { checkRandom } from "../test/solve/check-random.js";
import { FAMILIES, randomModel } from "../test/solve/random-models.js";

const [count = 10_000, first = 0, only] = process.argv.slice(2);
const families = only ? only.split(",") : FAMILIES;
const rows = Object.fromEntries(
  families.map((family) => [
    family,
    { models: 0, refused: 0, unchecked: 0, "above estimate": 0, "above tolerance": 0 },
  ]),
);

for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
  const family = families[seed % families.length];
  const { refused, error, errorEstimate, tolerance, slack } = checkRandom(planner, randomModel(seed, family));
  const findings = {
    refused,
    unchecked: !refused && error === undefined,
    "above estimate": error > errorEstimate + slack,
    "above tolerance": error > tolerance + slack,
  };
  rows[family].models++;
  for (const [finding, found] of Object.entries(findings)) {
    if (!found) continue;
    rows[family][finding]++;
    if (finding !== "unchecked")
      console.error(`${family} ${seed}: ${finding}, ${refused ?? `${error} against ${errorEstimate}`}`);
  }
}
console.table(rows);
process.exitCode = Object.values(rows).some((row) => row["above tolerance"] > 0) ? 1 : 0;
