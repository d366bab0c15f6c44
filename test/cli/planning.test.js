import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { formatNumber } from "../../src/cli/table.js";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { partsOf } from "../../src/continuous/simulate/simulate.js";
import { loadPlan, simulate, solve } from "../../src/entries/index.js";
import { run, runJson, scratch } from "../support/command.js";

const given = (model) => ({ input: JSON.stringify(model) });
const csvRows = (args, model) =>
  Papa.parse(run(args, given(model)).stdout.trim(), { header: true, dynamicTyping: true }).data;
const { automotive, paint, "heat-pumps": heatPumps } = EXAMPLES;

describe("solve", () => {
  test("states the plan in the planner's units", () => {
    const plan = solve(heatPumps);
    const { stdout } = run(["solve", "-", "--inventory", "-250"], given(heatPumps));
    const rows = stdout.split("\n").map((line) => line.trim().split(/ {2,}/));
    const { steersTo, fullCapacityBelow } = plan.levels()[0];
    const shown = (...numbers) => numbers.map((value) => formatNumber(value));
    expect(rows).toContainEqual(["regime", "produce (units per month)", "expected cost (EUR)"]);
    expect(rows).toContainEqual(["normal", ...shown(plan.production(-250, 1), plan.value(-250, 1))]);
    expect(rows.map((row) => row.slice(0, 3))).toContainEqual(["subsidy", ...shown(steersTo, fullCapacityBelow)]);
  });

  test("warns on standard error, unless quiet", () => {
    expect(run(["solve", "-"], given(automotive)).stderr).toMatch(/^warning: .*\[policy-seeks-exit\]\n$/);
    expect(run(["solve", "-", "--quiet"], given(automotive)).stderr).toBe("");
  });

  test("saves a plan that the library and the command open", () => {
    const cwd = scratch({ "model.json": automotive });
    expect(
      run(["solve", "model.json", "--method", "picard", "--tolerance", "1e-2", "--out", "plan.json"], { cwd }).stdout,
    ).toBe("");
    const plan = loadPlan(readFileSync(join(cwd, "plan.json"), "utf8"));
    expect(plan.diagnostics.method).toBe("picard");
    expect(runJson(["solve", "plan.json", "--inventory", "1", "--regime", "1"], { cwd }).summary.regimes).toEqual([
      { regime: "low", value: plan.value(1, "low"), production: plan.production(1, "low") },
    ]);
    expect(runJson(["solve", "plan.json", "--method", "auto"], { cwd }).diagnostics.method).not.toBe("picard");
  });

  test("a regime named like a number is found by its name", () => {
    const regimes = automotive.regimes.map((regime, k) => ({ ...regime, name: String(1 - k) }));
    expect(runJson(["solve", "-", "--regime", "0"], given({ ...automotive, regimes })).summary.regimes[0].regime).toBe(
      "0",
    );
  });

  test("CSV follows one good at full precision, with the others at the inventory", () => {
    const plan = solve(paint);
    const rows = csvRows(["solve", "-", "--csv", "--good", "1", "--rows", "3", "--inventory", "10,20,30"], paint);
    expect(rows.map(({ stock }) => stock)).toEqual([-40, 130, 300, -40, 130, 300]);
    for (const { regime, stock, production, value } of rows) {
      expect([production, value]).toEqual([
        plan.production([10, stock, 30], regime)[1],
        plan.value([10, stock, 30], regime),
      ]);
    }
  });

  test("the table stays inside a ball, and finds the stocks that matter where there is no limit", () => {
    const stocks = (args, model) =>
      csvRows(["solve", "-", "--csv", "--rows", "2", ...args], model).map((row) => row.stock);
    expect(stocks(["--inventory", "0,3"], { ...automotive, goods: 2, limit: 5 })).toEqual([-4, 4, -4, 4]);
    const [low, high] = stocks([], {
      regimes: [{ volatility: 10, discount: 1e-4, holding: { type: "quadratic", weight: 4, target: 500 } }],
    });
    // Stock is pulled back at a rate of 2, so its standard deviation is 5.
    expect([low, high]).toEqual([expect.closeTo(485, 1), expect.closeTo(515, 1)]);
  });

  test("many goods give a short text, and JSON has them all", () => {
    const demand = Array.from({ length: 40 }, (_, good) => good / 10);
    const regimes = automotive.regimes.map((regime) => ({ ...regime, demand, production: { target: 2 } }));
    const model = { ...automotive, goods: 40, limit: { lower: -3, upper: 3 }, boundary: { type: "reflect" }, regimes };
    const { stdout } = run(["solve", "-"], given(model));
    expect(stdout).toContain("and 28 more goods");
    expect(stdout.split("\n").length).toBeLessThan(70);
    const figures = runJson(["solve", "-", "--summary"], given(model));
    expect(Object.keys(figures)).toEqual(["summary", "warnings", "diagnostics"]);
    expect(figures.summary.levels).toHaveLength(80);
  });
});

describe("simulate", () => {
  test("gives the library's bytes on any number of threads", () => {
    const plan = solve(heatPumps);
    let paths = 2000;
    while (partsOf(plan, { paths }).length < 5) paths = Math.round(1.3 * paths);
    const args = ["simulate", "-", "--paths", String(paths), "--record", "3", "--json", "--threads"];
    const [one, three] = ["1", "3"].map((threads) => run([...args, threads], given(heatPumps)).stdout);
    expect(three === one).toBe(true);
    expect(JSON.parse(three)).toEqual(JSON.parse(JSON.stringify(simulate(plan, { paths, record: 3 }))));
  });

  const options = {
    paths: 64,
    seed: "q3",
    inventory: 200,
    regime: "normal",
    dt: 0.05,
    horizon: 12,
    firstPath: 5,
    record: 2,
  };
  const flags =
    "--paths 64 --seed q3 --inventory 200 --regime normal --dt 0.05 --horizon 12 --first-path 5 --record 2".split(" ");
  const expected = (more) => JSON.parse(JSON.stringify(simulate(solve(heatPumps), { ...options, ...more })));

  test("passes every flag to the library", () => {
    const printed = runJson(["simulate", "-", ...flags, "--no-variance-reduction"], given(heatPumps));
    expect(printed).toEqual(expected({ varianceReduction: false }));
  });

  test("states the service of each good", () => {
    const { stdout } = run(["simulate", "-", "--paths", "32", "--horizon", "50"], given(paint));
    expect(stdout).toMatch(
      /^good +fill rate +time in backlog +mean stock \(tonnes\) +time at capacity.*\n +0 .*\n +1 .*\n +2 /m,
    );
  });

  test("has three tables", () => {
    const { cost, bands, trajectories } = expected();
    const rows = (...more) => csvRows(["simulate", "-", ...flags, ...more], heatPumps);
    expect(rows("--table", "summary")).toContainEqual({ measure: "cost.mean", good: null, value: cost.mean });
    expect(rows("--table", "bands").map(({ p95 }) => p95)).toEqual(bands[0].p95);
    expect(rows("--csv").map(({ stock }) => stock)).toEqual(trajectories.flatMap(({ inventory }) => inventory[0]));
  });

  test("split runs merge into the whole", () => {
    const cwd = scratch({ "model.json": automotive });
    run(["simulate", "model.json", "--paths", "300", "--out", "a.json"], { cwd });
    run(["simulate", "model.json", "--paths", "700", "--first-path", "300", "--out", "b.json"], { cwd });
    const merged = runJson(["merge", "b.json", "a.json"], { cwd });
    const whole = simulate(solve(automotive));
    expect([merged.paths, merged.steps, merged.cost.mean]).toEqual([
      1000,
      whole.steps,
      expect.closeTo(whole.cost.mean, 9),
    ]);
    expect(run(["merge", "a.json", "b.json"], { cwd }).stdout).toContain("1,000 paths");
  });
});
