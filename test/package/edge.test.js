import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { simulate, solve } from "../../src/entries/index.js";
import { consumerDirectory, INSTALLED } from "../support/consumer.js";
import { startWorker } from "../support/workerd.js";

const model = EXAMPLES.automotive;
const good = { model, inventory: 1, regime: "high" };

let worker;
beforeAll(async () => {
  const directory = consumerDirectory({ "worker.js": pathToFileURL(join(INSTALLED, "examples/edge/worker.js")) });
  worker = await startWorker(join(directory, "worker.js"));
});
afterAll(() => worker?.stop());

async function post(body) {
  const response = await fetch(worker.url, {
    method: "POST",
    body: typeof body === "string" ? body : JSON.stringify(body),
  });
  return { status: response.status, ...(await response.json()) };
}

test("it answers as the library does", async () => {
  const plan = solve(model, { tolerance: 1e-4 });
  const { mean } = simulate(plan, { inventory: 1, regime: "high", paths: 200, seed: "q3" }).cost;
  expect(await post({ ...good, paths: 200, seed: "q3" })).toMatchObject({
    status: 200,
    production: plan.production(1, "high"),
    expectedCost: plan.value(1, "high"),
    simulation: { mean },
  });
});

test("it takes only POST", async () => {
  const response = await fetch(worker.url);
  expect([response.status, response.headers.get("allow")]).toEqual([405, "POST"]);
  expect((await response.json()).error.code).toBe("method-not-allowed");
});

const slowToDiscount = {
  limit: 1,
  boundary: { type: "reflect" },
  regimes: [{ volatility: 1, discount: 1e-6, holding: 1 }],
};

const jagged = { type: "table", points: Array.from({ length: 150 }, (_, k) => [k / 16 - 4, 50 * (k % 2)]) };
const hardToSolve = {
  ...model,
  regimes: model.regimes.map((each) => ({ ...each, volatility: 0.01, holding: jagged })),
};

test.each([
  ["no body", "", 400, "body"],
  ["broken JSON", "{", 400, "body"],
  ["a list", [], 422, "body"],
  ["a large body", { ...good, seed: "x".repeat(10_000) }, 413, "body"],
  ["an unknown field", { ...good, tolerance: 1e-12 }, 422, "tolerance"],
  ["no model", { inventory: 0 }, 422, "model"],
  ["a bad model", { ...good, model: { ...model, limit: -1 } }, 422, "limit"],
  ["stock outside the limit", { ...good, inventory: 9 }, 422, "inventory"],
  ["many goods", { ...good, model: { ...model, goods: 2 } }, 413, "goods"],
  ["many regimes", { ...good, model: { ...model, regimes: Array(5).fill(model.regimes[0]) } }, 413, "regimes"],
  ["many paths", { ...good, paths: 1e9 }, 413, "paths"],
  ["a long solve", { ...good, model: hardToSolve }, 413, "maxWork"],
  ["very long paths", { model: slowToDiscount, inventory: 0, paths: 1000 }, 413, "maxSteps"],
])("%s is refused in JSON", async (_, body, status, path) => {
  expect(await post(body)).toMatchObject({ status, error: { path, message: expect.any(String) } });
});

test("under load, each of many mixed requests gets its own answer", async () => {
  const limits = [2, 3, 4, 5];
  const plans = limits.map((limit) => solve({ ...model, limit }, { tolerance: 1e-4 }));
  const client = async (_, first) => {
    for (let k = first; k < 800; k += 16) {
      const inventory = k % 7 === 0 ? 99 : (k % 13) / 10;
      const answer = await post({ model: { ...model, limit: limits[k % 4] }, inventory, regime: "low", paths: 16 });
      if (inventory === 99) expect(answer.error.code).toBe("out-of-range");
      else expect(answer.production).toBe(plans[k % 4].production(inventory, "low"));
    }
  };
  await Promise.all(Array.from({ length: 16 }, client));
});
