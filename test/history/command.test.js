import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { fitRegimes, readHistory, recommend } from "../../src/entries/history.js";
import { ROOT, run, runJson, scratch } from "../support/command.js";

const SALES = join(ROOT, "examples/sales.csv");
const history = readHistory(readFileSync(SALES));

test("one command goes from an export to a recommendation", () => {
  const { status, stdout, stderr } = run(["recommend", SALES, "--inventory", "200", "--capacity", "1400"]);
  const { quantity } = recommend(history, { inventory: 200, capacity: 1400 });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toContain(`Produce ${Number(quantity.toPrecision(4)).toLocaleString("en-US")} in the next month.`);
  expect(stdout).toContain("--holding-cost 1 ");
});

test("fit writes a model that solve takes, and a fit that recommend takes", () => {
  const cwd = scratch();
  const { stdout } = run(["fit", SALES, "--holding-cost", "30", "--out", "model.yaml", "--save-fit", "fit.json"], {
    cwd,
  });
  expect(stdout).toContain(fitRegimes(history).logLikelihood.toFixed(4));
  expect(run(["solve", "model.yaml"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  const result = runJson(["recommend", "-", "--fit", "fit.json", "--base", "model.yaml"], {
    cwd,
    input: readFileSync(SALES),
  });
  expect(result.quantity).toBe(recommend(history, { holdingCost: 30 }).quantity);
});

test("fit and backtest print CSV", () => {
  const lines = (...args) =>
    run([...args, SALES, "--regimes", "2", "--csv"])
      .stdout.trim()
      .split(/\r?\n/);
  const periods = lines("fit");
  expect(periods[0]).toBe("date,demand,adjusted,filtered_low,filtered_high,smoothed_low,smoothed_high");
  expect(periods).toHaveLength(history.values.length + 1);
  const names = lines("backtest", "--refit-every", "50").map((line) => line.split(",")[0]);
  expect(names).toEqual(["name", "regimes", "one-regime", "base-stock", "chase", "level"]);
});

test("an unclear file exits with 2, and a fit that does not settle with 1", () => {
  const input = "a,b\n5,7\n9,2\n4,4\n8,1\n";
  expect(run(["fit", "-"], { input })).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("--column"),
  });
  expect(run(["fit", SALES, "--max-iterations", "2"])).toMatchObject({ status: 1, stdout: "" });
});

describe("under a 256 MB heap, input past a limit is refused", () => {
  const bomb = () => zipSync({ "xl/workbook.xml": new Uint8Array(129 * 2 ** 20) }, { level: 1 });
  const withFalseSize = (zip) => {
    new DataView(zip.buffer).setUint32(Buffer.from(zip).lastIndexOf("PK\x01\x02") + 24, 1000, true);
    return zip;
  };
  test.each([
    ["bytes", () => Buffer.alloc(401 * 2 ** 20, "1234567,\n"), /larger than 400 MB/],
    ["rows", () => "1\n".repeat(12_000_001), /more than 12000000 rows/],
    ["columns", () => "1,".repeat(20_001), /more than 20000 columns/],
    ["line length", () => "x".repeat(2 ** 21), /longer than 1 MB/],
    ["periods", () => "t,y\n1,5\n2,9\n3,4\n4,8\n5,1\n9999999999,2", /more than 5000000 periods/],
    ["a workbook", bomb, /larger than 128 MB/],
    ["a workbook that hides its size", () => withFalseSize(bomb()), /workbook is damaged/],
  ])("%s", (_name, content, message) => {
    const { status, stderr } = run(["fit", "-"], { input: content(), node: ["--max-old-space-size=256"] });
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  });
});

test("the built entry loads without TextDecoder", () => {
  const entry = JSON.stringify(new URL("../../dist/history.js", import.meta.url));
  const script = `delete globalThis.TextDecoder; const { readHistory } = await import(${entry});
    console.log(readHistory(Buffer.from("N\\n1\\n5")).values.join());`;
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" })).toBe("1,5\n");
});
