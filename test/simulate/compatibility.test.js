import { describe, expect, test } from "vitest";
import { mergeRuns, simulate, solve } from "../../src/entries/index.js";
import saved from "../fixtures/compatibility/runs-v1.json";
import current from "../fixtures/compatibility/runs-v2.json";
import { expectNear } from "./support.js";

describe.each(Object.entries(saved))("runs of version 1: %s", (_, { model, options, parts, merged }) => {
  test("merge with each other as they did, in stages too", () => {
    const whole = mergeRuns(parts.toReversed());
    expect(whole).toMatchObject(merged);
    expect(whole.trajectories).toEqual(parts[0].trajectories);
    expect(mergeRuns([mergeRuns([parts[0]]), parts[1]])).toEqual(whole);
  });

  test("are refused beside a new one, also once merged", () => {
    const later = simulate(solve(model), { ...options, firstPath: 5, paths: 2 });
    for (const runs of [
      [...parts, later],
      [later, mergeRuns(parts)],
    ]) {
      expect(() => mergeRuns(runs)).toThrow(
        expect.objectContaining({ code: "invalid-value", message: expect.stringMatching(/draw different paths/) }),
      );
    }
  });
});

test("separate goods still meet the shocks that they met in version 1", () => {
  const { model, options, parts } = saved.separated;
  const [path] = simulate(solve(model), { ...options, paths: 1, record: 1 }).trajectories;
  const [old] = parts[0].trajectories;
  expect(path.time).toEqual(old.time);
  for (const [k, stock] of old.inventory[0].entries()) expectNear(path.inventory[0][k], stock, 1e-4);
  expectNear(path.cost / old.cost, 1, 1e-4);
});

test.each(Object.entries(current))("runs of version 2 merge, and their seed still gives their paths: %s", (_, each) => {
  const { model, options, parts, merged } = each;
  expect(mergeRuns(parts)).toMatchObject(merged);
  const { cost } = simulate(solve(model), { ...options, paths: 5 });
  for (const figure of ["mean", "min", "max"]) expectNear(cost[figure] / merged.cost[figure], 1, 1e-6);
});
