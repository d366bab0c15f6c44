import { cpSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, inject, test } from "vitest";
import { ROOT, scratch } from "../support/command.js";
import { consumerDirectory, INSTALLED } from "../support/consumer.js";
import { execute, installInto } from "../support/install.js";

const tool = (name, args, cwd = ROOT) => execute(join(ROOT, "node_modules/.bin", name), args, cwd);
const read = (path) => readFileSync(join(INSTALLED, path), "utf8");

function expectMainJob(output) {
  const [expected] = output.match(/(?<=expected (cost:|by the plan) +)[\d.]+/i);
  const [, mean, error] = output.match(/([\d.]+) ± ([\d.]+)/);
  const reference = JSON.parse(readFileSync(join(ROOT, "test/fixtures/reference/core-automotive.json")));
  expect(Number(expected)).toBeCloseTo(reference.value[0][reference.inventory.indexOf(0)], 3);
  expect(Math.abs(mean - expected)).toBeLessThan(4 * error + 0.005 * expected);
}

function expectInstallWorks(project) {
  const examples = join(project, "node_modules/regime-planner/examples");
  cpSync(join(examples, "node.mjs"), join(project, "example.mjs"));
  expectMainJob(execute(process.execPath, ["example.mjs"], project));
  const command = join(project, "node_modules/.bin/regime-planner");
  expectMainJob(execute(command, ["simulate", join(examples, "automotive.json")], project));
}

test("npm start prints the policy, the expected cost and the simulated cost", () => {
  const output = execute("npm", ["start"], ROOT);
  expect(output).toMatch(/stock +produce: high +produce: low/);
  expect(output).toContain("1,000 paths");
  expect(output.match(/automotive, three goods/g)).toHaveLength(2);
  expectMainJob(output);
});

test("an install from npm pack runs the main job", () => expectInstallWorks(inject("consumer")));

test("an install from a git URL builds itself and runs the main job", { timeout: 600_000 }, () => {
  const directory = scratch();
  const repository = join(directory, "repository");
  const filter = (path) => !/^(\.git|node_modules|dist)$/.test(relative(ROOT, path));
  cpSync(ROOT, repository, { recursive: true, filter });
  const git = (...args) =>
    execute("git", ["-c", "user.name=test", "-c", "user.email=test@example.invalid", ...args], repository);
  git("init");
  git("add", ".");
  git("commit", "--no-gpg-sign", "--message", "Copy");
  installInto(join(directory, "project"), `git+${pathToFileURL(repository)}`);
  expectInstallWorks(join(directory, "project"));
});

test("publint and attw find nothing", () => {
  expect(tool("publint", ["run", inject("tarball"), "--strict"])).toContain("All good");
  expect(tool("attw", [inject("tarball"), "--no-definitely-typed"])).toContain("No problems found");
});

test("the declarations stand alone and catch a mistake, for import and for require", () => {
  const source = `
    import { type Model, solve } from "regime-planner";
    import * as analysis from "regime-planner/analysis";
    import * as catalog from "regime-planner/catalog";
    import * as history from "regime-planner/history";
    import * as lite from "regime-planner/lite";
    import * as schedule from "regime-planner/schedule";
    import * as report from "regime-planner/report";
    const model: Model = { regimes: [{ volatility: 1, discount: 1, holding: 1 }] };
    export const rate: number = solve(model).production(0);
    export const entries = [analysis, catalog, history, lite, report, schedule];
    const costing = (holding: Model["regimes"][0]["holding"]) => holding;
    costing((y) => y * y);
    costing(([first, second]) => first * second);
    costing((y: number) => y);
    costing((y: number[]) => y.length);
    // @ts-expect-error
    costing({ type: "lineer", excess: 1, backlog: 1 });
    // @ts-expect-error
    solve({ regimes: [{ volatility: "high" }] });`;
  const directory = consumerDirectory({ "use.mts": source, "use.cts": source });
  const flags = ["--noEmit", "--strict", "--module", "node16", "--lib", "es2022", "--skipLibCheck", "false"];
  expect(tool("tsc", [...flags, "use.mts", "use.cts"], directory)).toBe("");
});

const KILOBYTES = { index: 160, lite: 50, schedule: 110 };

test.each(Object.keys(KILOBYTES).flatMap((name) => [`dist/${name}.js`, `dist/workerd/${name}.js`]))(
  "%s, with all that it loads, is within its limit when gzipped",
  async (entry) => {
    const options = { bundle: true, write: false, metafile: true, outdir: "unused", loader: { ".wasm": "binary" } };
    const { metafile } = await build({ ...options, absWorkingDir: INSTALLED, entryPoints: [entry] });
    const files = Object.keys(metafile.inputs);
    expect(files.filter((file) => !file.startsWith("dist/"))).toEqual([]);
    const size = files.reduce((sum, file) => sum + gzipSync(readFileSync(join(INSTALLED, file))).length, 0);
    expect(size).toBeLessThanOrEqual(1000 * KILOBYTES[basename(entry, ".js")]);
  },
);

test("the licences of bundled code are shipped", () => {
  const named = read("dist/THIRD-PARTY-NOTICES.txt").match(/(?<=-\n)\S+(?= \d)/g);
  expect(named).toEqual(
    expect.arrayContaining(["assemblyscript", "valibot", "seedrandom", "yaml", "@observablehq/plot"]),
  );
});

test("the lock file names no registry", () => {
  expect(readFileSync(join(ROOT, "package-lock.json"), "utf8")).not.toContain('"resolved"');
});
