// schedule and forecast for a catalogue.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { joinCatalog, readCatalog } from "../../src/entries/history.js";
import { backtestCatalog, forecastCatalog, scheduleCatalog } from "../../src/entries/schedule.js";
import { plan } from "../../src/planning/review.js";
import { prepare } from "../../src/planning/run.js";
import { finish } from "../../src/steps.js";
import { run, runJson, scratch } from "../support/command.js";

const MAIN = ["schedule", "sales.csv", "--items", "items.csv"];
const month = (t) => new Date(Date.UTC(2023, t)).toISOString().slice(0, 7);
const noise = (t, item = 0) => (t * 37 + item * 11) % 23;
const rowsOf = (text) => Papa.parse(text.trim(), { header: true }).data;

function example() {
  const cwd = scratch();
  expect(run(["example", "catalog"], { cwd }).stdout).toContain(MAIN.join(" "));
  const read = (name) => readFileSync(join(cwd, name));
  return { cwd, read, items: joinCatalog(readCatalog(read("sales.csv")), { items: read("items.csv") }).items };
}

function sales(demands, months = 24) {
  const lines = Object.entries(demands).flatMap(([id, demand]) =>
    Array.from({ length: months }, (_, t) => `${id},${month(t)},${demand(t)}\n`),
  );
  return `SKU,Month,Units\n${lines.join("")}`;
}

describe("the example", () => {
  test("gets to a workbook in two commands, and shows every kind of exception", () => {
    const { cwd, read } = example();
    const { status, stdout } = run([...MAIN, "--out", "schedule.xlsx"], { cwd });
    expect(status).toBe(0);
    expect(stdout).toMatch(/^Make \d+ of 40 items.*MOQ +min order/s);
    for (const title of [
      "will run out",
      "overstocked",
      "regime just changed",
      "stopped selling",
      "too little history",
    ]) {
      expect(stdout).toContain(title);
    }
    const parts = unzipSync(read("schedule.xlsx"));
    const names = strFromU8(parts["xl/workbook.xml"]).match(/(?<=<sheet name=")[^"]+/g);
    expect(names).toEqual(["Make now", "Schedule", "Exceptions", "Load", "Assumptions"]);
    const sheet = strFromU8(parts["xl/worksheets/sheet2.xml"]);
    expect([sheet.match(/<row\b/g).length, sheet.includes(">0110<")]).toEqual([1 + 40 * 12, true]);
  });

  test("JSON and CSV carry the library's answers", () => {
    const { cwd, items } = example();
    const expected = scheduleCatalog(items, { maxBacklog: 0 }).items;
    const args = [...MAIN, "--max-backlog", "0"];
    const result = runJson([...args, "--backtest", "6"], { cwd });
    const figures = ({ warnings, ...rest }) => rest;
    expect(result.items.map(figures)).toEqual(JSON.parse(JSON.stringify(expected.map(figures))));
    expect(result.backtest.policies).toEqual(backtestCatalog(items, { maxBacklog: 0, periods: 6 }).policies);
    expect(result.load[3].quantity).toBeCloseTo(expected.reduce((sum, { periods }) => sum + periods[3].quantity, 0));
    const table = (name) => rowsOf(run([...args, "--table", name], { cwd }).stdout);
    expect(table("make-now").map(({ item, quantity }) => [item, +quantity])).toEqual(
      expected.map(({ id, quantity }) => [id, quantity]),
    );
    expect(table("schedule").map(({ closingStock }) => +closingStock)).toEqual(
      expected.flatMap(({ periods }) => periods.map(({ closingStock }) => closingStock)),
    );
    expect(table("exceptions").map(({ item, message }) => [item, message])).toEqual(
      result.exceptions.map(({ id, message }) => [id, message]),
    );
  });

  test("never replaces a planner's own file", () => {
    const cwd = scratch({ "items.csv": "mine" });
    expect(run(["example", "catalog"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/items.csv is there/),
    });
    expect(readFileSync(join(cwd, "items.csv"), "utf8")).toBe("mine");
    expect(run(["example", "catalog", "--out", "demo"], { cwd }).status).toBe(0);
  });
});

test("flags are the defaults, strays are listed, and a bad item spoils no other", () => {
  const steady = (t) => 100 + noise(t);
  const cwd = scratch({
    "sales.csv": sales({ "007": steady, "=1+1": steady, bad: steady, unlisted: steady }),
    "items.csv": "Item,On hand,MOQ,Capacity\n007,5,,\n=1+1,,,\nbad,1,500,100\nunsold,1,,\n",
    "orders.csv": "Item,Due date,Quantity\n007,2025-02-10,40\n",
  });
  const { status, stdout } = run([...MAIN, "--orders", "orders.csv", "--inventory", "70", "--json"], { cwd });
  const result = JSON.parse(stdout);
  expect(status).toBe(2);
  expect(result.items.map(({ inventory, error }) => inventory ?? error.path)).toEqual([5, 70, "minOrder", 70]);
  expect(result.items[0].periods[1].arrivals - result.items[0].periods[1].quantity).toBeCloseTo(40);
  expect(result).toMatchObject({ withoutData: ["unlisted"], withoutSales: [{ id: "unsold" }] });
  expect(result.exceptions[0]).toMatchObject({ id: "bad", message: expect.stringMatching(/^min order \(500\)/) });
  expect(run(MAIN, { cwd }).stdout).toMatch(/1 item could not be scheduled.*left out: unsold.*defaults: unlisted/s);
  const csv = run([...MAIN, "--csv"], { cwd });
  expect(csv.stdout).toMatch(/^"?'=1\+1/m);
  expect(csv.stderr).toMatch(/^error: Left out "bad". min order \(500\)/);
});

test("a forecast as CSV says why an item is missing", () => {
  const cwd = scratch({ "sales.csv": sales({ bad: (t) => (t === 5 ? "seven" : 7), good: (t) => 100 + noise(t) }) });
  const { status, stderr } = run(["forecast", "sales.csv", "--csv"], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining('error: Left out "bad". Not forecast')]);
});

test("periods without a row are one warning, and not an exception for each item", () => {
  const input = sales({ a: (t) => t % 3, b: (t) => (t + 1) % 2, c: () => 5 }).replace(/^.*,0\n/gm, "");
  const { warnings, exceptions } = runJson(["schedule", "-"], { input });
  expect(warnings).toContainEqual({ code: "gaps-as-zero", message: expect.stringContaining("2 items (a, b)") });
  expect(exceptions.filter(({ kind }) => kind === "warning")).toEqual([]);
});

test("exceptions are priced, and the dearest comes first", () => {
  const history = Array(24).fill(100);
  const items = [
    { id: "fine", history, inventory: 100 },
    { id: "idle", history, inventory: 1100 },
    { id: "short", history, inventory: 130, leadTime: 3, backlogCost: 50 },
    { id: "lost", history, inventory: 130, leadTime: 3, maxBacklog: 0, shortageCost: 50 },
  ];
  const { exceptions } = finish(plan(finish(prepare({ items }, {})))).review;
  expect(exceptions.map(({ id, kind, cost }) => [id, kind, Math.round(cost)])).toEqual([
    ["short", "runs-out", 50 * (70 + 170)],
    ["lost", "runs-out", 50 * 170],
    ["idle", "overstocked", 5500],
  ]);
});

describe("any number of threads", () => {
  const demands = Object.fromEntries(Array.from({ length: 1100 }, (_, k) => [`A${k}`, (t) => (k % 50) + noise(t, k)]));
  const text = sales(demands, 12);

  test.each(["schedule", "forecast"])("gives %s the same workbook, and the library's answers", (command) => {
    const cwd = scratch({ "sales.csv": text });
    const args = [command, "sales.csv", "--horizon", "2", "--quiet"];
    const [one, three] = ["1", "3"].map((threads) => {
      const { stdout } = run([...args, "--threads", threads, "--out", "out.xlsx"], { cwd });
      return stdout + readFileSync(join(cwd, "out.xlsx"), "base64");
    });
    expect(three === one).toBe(true);
    const library = { schedule: scheduleCatalog, forecast: forecastCatalog }[command];
    const periods = ({ items }) => JSON.stringify(items.map((item) => item.periods));
    const expected = periods(library(readCatalog(text).items, { horizon: 2 }));
    expect(periods(runJson([...args, "--threads", "2"], { cwd })) === expected).toBe(true);
  });

  test("work past a limit is refused before it starts", () => {
    const cwd = scratch();
    writeFileSync(
      join(cwd, "sales.csv"),
      sales(Object.fromEntries(Array.from({ length: 5000 }, (_, k) => [`A${k}`, noise])), 3),
    );
    expect(run(["schedule", "sales.csv", "--horizon", "500"], { cwd }).stderr).toMatch(/--horizon can be at most 400/);
    expect(run(["schedule", "sales.csv", "--backtest", "500"], { cwd }).stderr).toMatch(
      /--backtest can be at most 240/,
    );
  });
});
