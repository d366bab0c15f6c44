import { describe, expect, test } from "vitest";
import { simulationModule } from "../../build/simulation.js";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { PlannerError, simulate, solve } from "../../src/entries/index.js";
import { withKernel } from "../../src/kernel/frame.js";
import { expectAgreement, REFERENCE_MODELS } from "./support.js";

const plan = solve(EXAMPLES.automotive);
const usual = simulate(plan, { paths: 40 });
const codes = (run) => run.warnings.map(({ code }) => code);

test.each([
  [{ paths: 0 }, "invalid-value", "paths"],
  [{ paths: 2.5 }, "invalid-value", "paths"],
  [{ paths: 1e12 }, "too-large", "paths"],
  [{ paths: 1e9 }, "too-large", "maxSteps"],
  [{ dt: 1e-12 }, "too-large", "maxSteps"],
  [{ horizon: 1e300 }, "too-large", "maxSteps"],
  [{ maxSteps: 1000 }, "too-large", "maxSteps"],
  [{ dt: 0 }, "invalid-value", "dt"],
  [{ horizon: Number.NaN }, "invalid-value", "horizon"],
  [{ seed: {} }, "invalid-value", "seed"],
  [{ inventory: 5 }, "out-of-range", "inventory"],
  [{ inventory: null }, "invalid-value", "inventory"],
  [{ regime: "hihg" }, "invalid-value", "regime"],
  [{ record: 5000 }, "too-large", "record"],
  [{ watch: [0, 0] }, "invalid-value", "watch"],
  [{ watch: [1] }, "too-large", "watch[0]"],
  [{ onProgress: 1 }, "invalid-value", "onProgress"],
  [{ pahts: 10 }, "unknown-field", "pahts"],
  [null, "invalid-value", "options"],
])("%j is refused, and the next call works", (options, code, path) => {
  expect(() => simulate(plan, options)).toThrow(PlannerError);
  expect(() => simulate(plan, options)).toThrow(expect.objectContaining({ code, path }));
  expect(simulate(plan, { paths: 40 })).toEqual(usual);
});

test("what is not a plan is refused", () => {
  for (const given of [undefined, EXAMPLES.automotive]) expect(() => simulate(given)).toThrow(PlannerError);
});

test("a cost that overflows is refused", () => {
  expect(() => simulate(solve(REFERENCE_MODELS["goods-unbounded"]), { inventory: 1e200 })).toThrow(/overflows/);
});

test("defaults", () => {
  expect(simulate(plan)).toMatchObject({
    paths: 1000,
    seed: "0",
    inventory: 0,
    regime: 0,
    trajectories: [],
    warnings: [],
  });
  expect(simulate(plan, { paths: 40, seed: "0", dt: usual.dt, horizon: usual.horizon })).toEqual(usual);
  expect(simulate(solve({ ...EXAMPLES.automotive, limit: { lower: 0, upper: 4 } }), { paths: 1 }).inventory).toBe(2);
});

test("a model with no cost costs exactly nothing", () => {
  const run = simulate(solve({ limit: 4, regimes: [{ volatility: 1, discount: 0.3, holding: 0 }] }), { paths: 100 });
  expect([run.cost.mean, run.cost.max, run.cost.shares.holding, run.warnings]).toEqual([0, 0, 0, []]);
});

test("steps are counted over all paths", () => {
  const still = solve({ limit: 40, regimes: [EXAMPLES.automotive.regimes[0]] });
  expect(simulate(still, { paths: 7, dt: 0.01, horizon: 3 }).steps).toBe(7 * 300);
  expect(simulate(still, { paths: 7, dt: 0.01, horizon: 3.001 }).steps).toBe(7 * 301);
});

test("a step that is too long is cut, not trusted", () => {
  expectAgreement(simulate(plan, { paths: 200, dt: 1000 }), plan.value(0, 0));
});

test("maxSteps also stops work that could not be foreseen", () => {
  const options = { paths: 100, horizon: 0.5, maxSteps: 20_000 };
  expect(simulate(plan, options).steps).toBeLessThan(20_000);
  expect(() => simulate(plan, { ...options, inventory: 3.9 })).toThrow(/has reached maxSteps/);
});

test("a maxSteps that just covers the planned steps is enough near a reflecting limit too", () => {
  const regimes = [{ volatility: 0.05, discount: 0.3, holding: 1 }];
  const reflecting = solve({ limit: { lower: -1, upper: 2 }, boundary: { type: "reflect" }, regimes });
  const run = simulate(reflecting, { paths: 10, inventory: 1.999, dt: 0.0625, horizon: 4, maxSteps: 640 });
  expect(run.steps).toBeGreaterThan(660);
});

describe("warnings", () => {
  test("a short horizon", () => {
    const run = simulate(plan, { horizon: 1 });
    expect(codes(run)).toEqual(["short-horizon"]);
    expectAgreement(run, plan.value(0, 0));
  });

  test("a default horizon that the work bound cut", () => {
    const run = simulate(
      solve({ limit: 40, boundary: { type: "reflect" }, regimes: [{ volatility: 1, discount: 1e-5, holding: 5 }] }),
      { paths: 32 },
    );
    expect(codes(run)).toEqual(["short-horizon"]);
    expect(run.steps / 32).toBeLessThan(6e5);
  });

  test("few paths", () => {
    expect(codes(simulate(plan, { paths: 1 }))).toEqual(["few-paths"]);
  });
});

describe("onProgress", () => {
  test("rises to the total", () => {
    const calls = [];
    simulate(plan, { paths: 2000, onProgress: (...call) => calls.push(call) });
    expect(calls.length).toBeGreaterThan(3);
    expect(calls.at(-1)).toEqual([2000, 2000]);
    expect(calls).toEqual(calls.toSorted(([a], [b]) => a - b));
  });

  test("may cancel", () => {
    const stop = new Error("stop");
    const onProgress = () => {
      throw stop;
    };
    expect(() => simulate(plan, { paths: 1e8, onProgress })).toThrow(stop);
    expect(simulate(plan, { paths: 40 })).toEqual(usual);
  });

  test("may call the library, and grow its memory", () => {
    const onProgress = () => {
      simulate(solve(EXAMPLES.holding), { paths: 4 });
      plan.values(new Float64Array(1e5), 0);
    };
    const options = { paths: 100, record: 2 };
    expect(simulate(plan, { ...options, onProgress })).toEqual(simulate(plan, options));
  });
});

test("memory does not grow with paths or calls", () => {
  const used = (paths) => {
    let top;
    const onProgress = () => {
      top = withKernel(simulationModule, ({ stack }) => stack.stackTop());
    };
    simulate(plan, { paths, onProgress });
    return top;
  };
  expect(used(19_200)).toBe(used(96));
});
