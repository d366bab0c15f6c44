import { expect, test } from "vitest";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { compare, elasticities, sweep } from "../../src/entries/analysis.js";
import { solve } from "../../src/entries/index.js";
import { ROOT, run, scratch } from "../support/command.js";

const model = EXAMPLES["heat-pumps"];
const TOO_LITTLE = 1e-9;

test("every analysis passes maxWork to its solves", () => {
  const refusal = { code: "too-large", path: "maxWork" };
  for (const analyse of [compare, elasticities]) {
    expect(() => analyse(model, { maxWork: TOO_LITTLE })).toThrow(expect.objectContaining(refusal));
  }
  const axis = { field: "demand", values: [1], scale: true };
  expect(sweep(model, axis, { maxWork: TOO_LITTLE }).points[0].error).toMatchObject(refusal);
  expect(sweep(model, axis, { maxWork: 1e4 })).toEqual(sweep(model, axis));
});

test.each(["solve", "simulate", "batch", "sweep", "compare", "report"])("%s takes --max-work", (command) => {
  const { status, stderr } = run([command, "-", "--max-work", String(TOO_LITTLE)], { input: JSON.stringify(model) });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/needs more than (--max-work|maxWork)/)]);
});

test.each(["recommend", "backtest"])("%s takes --max-work", (command) => {
  const { status, stderr } = run([command, "examples/sales.csv", "--max-work", String(TOO_LITTLE)], { cwd: ROOT });
  expect([status, stderr]).toEqual([2, expect.stringContaining("needs more than --max-work")]);
});

test("--max-work does not make a saved plan be solved again", () => {
  const cwd = scratch({ "plan.json": solve(model) });
  expect(run(["solve", "plan.json", "--max-work", String(TOO_LITTLE)], { cwd }).status).toBe(0);
});
