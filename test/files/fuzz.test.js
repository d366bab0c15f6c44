// Whatever is done to a model or a plan, reading and using it ends in finite numbers or a PlannerError.
// For a longer run: FUZZ_TRIALS=100000 FUZZ_SEED=other npx vitest run test/files/fuzz --testTimeout 0
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { readModelFile } from "../../src/continuous/files/document.js";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { writePlanFile } from "../../src/continuous/plan/file.js";
import { PlannerError, solve } from "../../src/entries/index.js";
import { mutateBytes, mutateValue, randomSource } from "../support/mutate.js";

const TRIALS = Number(process.env.FUZZ_TRIALS ?? 800);

const { automotive } = EXAMPLES;
const costing = (holding) => ({ ...automotive, regimes: automotive.regimes.map((regime) => ({ ...regime, holding })) });
const matrix = [
  [2, 0.5],
  [0.5, 1],
];
const models = [
  ...Object.values(EXAMPLES),
  { ...automotive, goods: 3, boundary: { type: "stop", cost: 5 } },
  { ...costing({ type: "quadratic", weight: matrix, target: [1, -1] }), goods: 2, limit: undefined },
  {
    ...costing({ type: "logcosh", weight: 1, rate: 2, target: 1 }),
    dynamics: "geometric",
    limit: { lower: 0.5, upper: 4 },
  },
  costing({
    type: "table",
    points: [
      [-4, 9],
      [0, 0],
      [4, 3],
    ],
  }),
  costing((stock) => stock * stock),
];
const plans = models.map((model) => solve(model, { tolerance: 1e-3 }).toJSON());
// Solved once only, since these take longer.
const slowPlans = [
  solve({ ...costing({ type: "quadratic", weight: matrix }), goods: 2, limit: 2 }, { tolerance: 0.02 }).toJSON(),
  solve({ ...automotive, limit: 1 }, { method: "picard", tolerance: 0.02 }).toJSON(),
];
const documents = { model: plans.map((plan) => plan.model), plan: [...plans, ...slowPlans] };

/** Damage under a fresh checksum, which gets past that guard and on to the kernel. */
function resealed(plan, random) {
  const part = random.pick(["model", "solution"]);
  const { model, ...damaged } = { ...plan, [part]: mutateValue(plan[part], random) };
  // The writer, which never meets unchecked input, cannot take this one.
  if (JSON.stringify([model, damaged.solution]).includes("toString")) return resealed(plan, random);
  return JSON.stringify(writePlanFile({ ...damaged, problem: { model } }));
}

/** Damage to the bytes or to the values, in each format that a file may have. */
const DAMAGE = {
  "JSON bytes": (document, random) => mutateBytes(JSON.stringify(document), random),
  "UTF-16 bytes": (document, random) => mutateBytes(Buffer.from(JSON.stringify(document), "utf16le"), random),
  "YAML bytes": (document, random) => mutateBytes(stringify(document), random),
  values: (document, random) => JSON.stringify(mutateValue(document, random)),
  "values, under a fresh checksum": resealed,
};

function use(content) {
  const { model, plan = solve(model, { tolerance: 1e-3 }) } = readModelFile(content, "file");
  const stocks = Array(plan.goods).fill(0.75);
  const levels = plan.levels().flatMap(({ regime: _, ...found }) => Object.values(found).map((level) => level ?? 0));
  return [plan.value(stocks, 0), ...plan.production(stocks, 0), ...levels];
}

test.each([
  ["model", "JSON bytes"],
  ["model", "UTF-16 bytes"],
  ["model", "YAML bytes"],
  ["model", "values"],
  ["plan", "JSON bytes"],
  ["plan", "values"],
  ["plan", "values, under a fresh checksum"],
])("a %s with damaged %s", (kind, damage) => {
  const random = randomSource(`${kind} ${damage} ${process.env.FUZZ_SEED ?? ""}`);
  let answered = 0;
  for (let trial = 0; trial < TRIALS; trial++) {
    const content = DAMAGE[damage](random.pick(documents[kind]), random);
    try {
      if (!use(content).every(Number.isFinite)) throw new Error("A result is not finite.");
      answered++;
    } catch (cause) {
      if (!(cause instanceof PlannerError)) throw new Error(`Trial ${trial}: ${content.slice(0, 2000)}`, { cause });
    }
  }
  // Both outcomes must occur, or the damage tests little.
  expect(answered).toBeGreaterThan(0);
  expect(answered).toBeLessThan(TRIALS);
});
