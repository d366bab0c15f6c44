import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { compare, elasticities, sweep } from "../../src/entries/analysis.js";
import { solve } from "../../src/entries/index.js";
import { run, runJson, scratch } from "../support/command.js";

const model = EXAMPLES.automotive;
const input = JSON.stringify(model);

test("sweep gives the library's result, with its axes in the order typed", () => {
  const axes = [
    { field: "holding", from: 1, to: 2, points: 3, scale: true },
    { field: "limit", values: [3, 4] },
  ];
  const args = [
    "sweep",
    "-",
    "--scale",
    "holding=1:2:3",
    "--vary",
    "limit=3,4",
    "--regime",
    "low",
    "--inventory",
    "-1",
  ];
  expect(runJson(args, { input })).toEqual(sweep(model, axes, { regime: "low", inventory: -1 }));
  expect(runJson(["sweep", "-"], { input })).toEqual(elasticities(model));
});

test("sweep marks a failed point, and fails only if all do", () => {
  const { status, stdout, stderr } = run(["sweep", "-", "--vary", "volatility=-1,1"], { input });
  expect([status, stderr]).toEqual([0, expect.stringContaining("1 of 2 points failed")]);
  expect(stdout).toMatch(/-1 +failed/);
  expect(run(["sweep", "-", "--vary", "volatility=-1,0"], { input }).status).toBe(2);
  expect(run(["sweep", "-", "--vary", "volatility"], { input }).stderr).toMatch(/field=from:to/);
});

test("a regime named like a formula stays text in CSV", () => {
  const named = JSON.stringify({
    ...model,
    regimes: model.regimes.map((each, k) => ({ ...each, name: ["=1+1", "@x"][k] })),
  });
  for (const args of [["compare"], ["sweep", "--vary", "limit=3,4"]]) {
    const cells = Papa.parse(run([...args, "-", "--csv"], { input: named }).stdout).data.flat();
    expect(cells.some((cell) => cell.includes("=1+1"))).toBe(true);
    expect(cells.filter((cell) => /^[=@]/.test(cell))).toEqual([]);
  }
});

test("compare prices a saved plan and tables, jumps included", () => {
  const cwd = scratch({
    "plan.json": solve(model),
    "rule.csv": "stock,production\n-4,8\n4,-8\n",
    "jump.csv": "stock;low;high\n0;1;2\n0;-1;-2\n",
  });
  const flags = ["plan.json", "rule.csv", "jump.csv"].flatMap((file) => ["--policy", file]);
  const own = runJson(["compare", "-", ...flags], { input, cwd }).policies.slice(4);
  const policies = { plan: solve(model), rule: (y) => -2 * y, jump: (y, regime) => (y < 0 ? 1 : -1) * (2 - regime) };
  const expected = compare(model, { policies }).policies.slice(4);
  expect(own.map(({ trueCost }) => trueCost)).toEqual(expected.map(({ trueCost }) => expect.closeTo(trueCost, 4)));
  expect(own.every(({ trueCost }) => trueCost > 0)).toBe(true);
});

test.each([
  ["stock,production\n1,2\n0,3\n", /rising order/],
  ["stock,production\n0,1\n1,lots\n", /row 3/],
  ["stock,production\n0,1,5\n", /row 2/],
  ["stock,hihg,low\n0,1,2\n", /none for the regime "high"/],
])("compare refuses the table %j", (table, message) => {
  const { status, stderr } = run(["compare", "-", "--policy", "rule.csv"], {
    input,
    cwd: scratch({ "rule.csv": table }),
  });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("paper reproduces three rows of Table 6, and writes the figures", () => {
  const cwd = scratch();
  const cases = runJson(["paper", "--out", "paper.html"], { cwd });
  expect(cases.map(({ agrees }) => agrees)).toEqual([true, true, true, false]);
  expect(cases[0].ours.K).toEqual([expect.closeTo(-0.71678236, 7), expect.closeTo(-14.51484276, 7)]);
  expect(cases[3].ours.source).toBe("fallback");
  expect(readFileSync(join(cwd, "paper.html"), "utf8").match(/<figure/g)).toHaveLength(20);
});

test("report writes HTML, a chart or a sweep's SVG, and refuses what it cannot", () => {
  const cwd = scratch({ "model.json": model });
  expect(run(["report", "model.json", "--paths", "50"], { cwd }).stdout).toMatch(
    /^<!doctype html>.*50 simulated paths/s,
  );
  expect(run(["report", "model.json", "--chart", "policy", "--width", "500"], { cwd }).stdout).toMatch(
    /^<svg [^>]*width="500"/,
  );
  run(["sweep", "model.json", "--vary", "limit=1:4", "--out", "cost.svg"], { cwd });
  expect(readFileSync(join(cwd, "cost.svg"), "utf8")).toContain("Expected cost against limit");
  for (const [flags, message] of [
    [["--out", "a.svg"], /--chart/],
    [["--out", "a.pdf"], /print the HTML/],
    [["--capacity", "3"], /--capacity applies only with --history/],
    [["--chart", "value-map"], /two goods/],
  ]) {
    expect(run(["report", "model.json", ...flags], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  }
});
