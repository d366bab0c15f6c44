import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { formatNumber, formatShare, table } from "../../src/cli/table.js";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { ROOT, run, runJson, scratch } from "../support/command.js";

const input = JSON.stringify(EXAMPLES.automotive);

test("--version is the package's", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json")));
  expect(run(["--version"])).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
});

test("every command has help with an example", () => {
  const names = run(["--help"]).stdout.match(/(?<=^ {2})[a-z-]+(?= \[options\])/gm);
  const promised = [
    "schedule",
    "forecast",
    "example",
    "solve",
    "simulate",
    "batch",
    "fit",
    "recommend",
    "backtest",
    "sweep",
    "compare",
    "report",
  ];
  expect(names).toEqual(expect.arrayContaining(promised));
  for (const name of names) expect(run([name, "--help"]).stdout).toContain(`  regime-planner ${name}`);
});

test.each([
  ["slove -", /Did you mean solve/],
  ["solve - --tolerence 1e-3", /Did you mean --tolerance/],
  ["solve", /missing required argument 'model'/],
  ["solve - extra", /too many arguments/],
  ["solve missing.json", /Cannot read missing.json: no such file/],
  ["solve .", /Cannot read \.: it is a directory/],
  ["solve - --json --csv", /cannot be used with/],
  ["solve - --tolerance 1,5", /--tolerance.*Write a number/],
  ["solve - --tolerance=", /--tolerance.*Write a number/],
  ["solve - --tolerance 1e-30", /^error: --tolerance 1e-30 is finer/],
  ["solve - --inventory 9", /^error: --inventory 9 is outside the limit/],
  ["solve - --at 1,000", /--at.*thousands marks/],
  ["solve - --inventory 1,2", /^error: --inventory has 2 entries/],
  ["solve - --at 0,9", /^error: --at 9 is outside the limit/],
  ["solve - --good 1", /^error: --good must be/],
  ["solve - --rows 1e9", /^error: --rows must be/],
  ["solve - --regime hihg", /^error: --regime "hihg" .* Did you mean "high"/],
  ["simulate - --paths 0", /^error: --paths must be/],
  ["simulate - --first-path -1", /^error: --first-path must be/],
  ["simulate - --max-steps 10", /--max-steps/],
  ["simulate - --table paths", /--record/],
  ["merge - -", /Only one file can be -/],
  ["batch --tolerance 0", /^error: --tolerance must be/],
  ["example automotiv", /Did you mean "automotive"/],
  ["example constructor", /no example "constructor"/],
])("%s is bad input", (line, message) => {
  const { status, stdout, stderr } = run(line.split(" "), { input });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([status, stdout]).toEqual([2, ""]);
});

test("a failure that is not the input's exits with 1", () => {
  const { status, stderr } = run(["solve", "-"], { input, node: ["--jitless"] });
  expect(stderr).toMatch(/error: This host has no WebAssembly/);
  expect(status).toBe(1);
});

test("names stay text in the terminal and in CSV", () => {
  const [high, low] = EXAMPLES.automotive.regimes;
  const regimes = [
    { ...high, name: "=1+1" },
    { ...low, name: "\x1b[2J\u202e\nlow" },
  ];
  const model = JSON.stringify({ ...EXAMPLES.automotive, name: "\x1b]0;x\x07", units: { stock: "\x9b1m" }, regimes });
  for (const command of ["solve", "simulate"]) {
    const { stdout, stderr } = run([command, "-", "--regime", "1"], { input: model });
    expect(stdout).toContain("\\u001b[2J\\u202e\\u000alow");
    expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect(run(["solve", "-", "--csv"], { input: model }).stdout).toContain(`\n"'=1+1",0,-4,`);
});

describe("example", () => {
  test("lists every example", () => {
    expect(runJson(["example"]).map(({ name }) => name)).toEqual([...Object.keys(EXAMPLES), "catalog"]);
  });

  test("writes JSON or YAML that solve reads back unchanged", () => {
    const cwd = scratch();
    for (const file of ["paint.json", "paint.yaml"]) {
      run(["example", "paint", "--out", file], { cwd });
      expect(runJson(["solve", file], { cwd }).model).toEqual(EXAMPLES.paint);
    }
    expect(readFileSync(join(cwd, "paint.yaml"), "utf8")).toMatch(/^name: paint\n/);
  });

  test("matches the file that npm start uses", () => {
    expect(JSON.parse(readFileSync(join(ROOT, "examples/automotive.json")))).toEqual(EXAMPLES.automotive);
  });
});

test("numbers and tables are laid out for reading", () => {
  const numbers = [-0, 1234567.8, -1234.5678, 0.000123456, 1.23456e-7, 99999.9, 2e20];
  expect(numbers.map((value) => formatNumber(value))).toEqual([
    "0",
    "1,234,568",
    "-1,234.6",
    "0.00012346",
    "1.2346e-7",
    "100,000",
    "2e+20",
  ]);
  expect([0, 1e-5, 0.1234, 0.9999, 1].map(formatShare)).toEqual(["0%", "<0.1%", "12.3%", ">99.9%", "100%"]);
  const rows = [
    ["旺季", 1200],
    ["e\u0301te\u0301", null],
  ];
  expect(table(["name", "stock"], rows)).toBe("name  stock\n旺季  1,200\ne\u0301te\u0301       -");
});
