// Closed pipes, signals and places that cannot be written: no stack trace, and no half-written file.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { patiently } from "../../src/cli/out-file.js";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { CLI, run, scratch, start } from "../support/command.js";

const model = JSON.stringify(EXAMPLES.automotive);
const ENDLESS = ["--paths", "100000000"];
const files = () => ({ "model.json": model, "out.json": "earlier" });

function expectUntouched(cwd) {
  expect(fs.readdirSync(cwd).sort()).toEqual(["model.json", "out.json"]);
  expect(fs.readFileSync(join(cwd, "out.json"), "utf8")).toBe("earlier");
  expect(fs.readFileSync(join(cwd, "model.json"), "utf8")).toBe(model);
}

describe("a closed pipe", () => {
  test("ends a long table quietly", async () => {
    const { child, ended } = start(["solve", "model.json", "--csv", "--rows", "20000"], { cwd: scratch(files()) });
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await ended).toMatchObject({ status: 0, stderr: "" });
  });

  test("ends a batch whose input is still open", async () => {
    const { child, ended } = start(["batch", "--quiet"]);
    child.stdout.destroy();
    child.stdin.write(`${model}\n`);
    expect(await ended).toMatchObject({ status: 0, stderr: "" });
  });

  test("on standard error does not lose the result", async () => {
    const { child, ended } = start(["solve", "model.json"], { cwd: scratch(files()) });
    child.stderr.destroy();
    expect(await ended).toMatchObject({ status: 0, stdout: expect.stringContaining("estimated error") });
  });
});

describe.each(["SIGINT", "SIGTERM"])("%s", (signal) => {
  test("stops a long simulation, which showed its progress", async () => {
    const cwd = scratch(files());
    const { child, until, ended } = start(["simulate", "model.json", ...ENDLESS, "--out", "out.json"], { cwd });
    await until("stderr", /of 100,000,000 paths/);
    child.kill(signal);
    expect(await ended).toMatchObject({ signal, stderr: expect.stringMatching(/^(.* paths \(\d+%\)\n)+$/) });
    expectUntouched(cwd);
  });

  test("stops a batch in the middle of a long line", async () => {
    const cwd = scratch(files());
    const { child, until, ended } = start(["batch", "--out", "out.json", "--threads", "1"], { cwd });
    child.stdin.write(`${model}\n{"model":${model},"simulate":{"paths":1e8}}\n`);
    await until("stderr", /of 100,000,000 paths/);
    child.kill(signal);
    expect((await ended).signal).toBe(signal);
    expectUntouched(cwd);
  });

  test("during the write itself lets the file be finished", async () => {
    const cwd = scratch(files());
    const { child, ended } = start(["solve", "model.json", "--rows", "30000", "--out", "out.json"], { cwd });
    const watcher = fs.watch(cwd, () => child.kill(signal));
    await ended;
    watcher.close();
    expect(fs.readdirSync(cwd).sort()).toEqual(["model.json", "out.json"]);
    expect(JSON.parse(fs.readFileSync(join(cwd, "out.json"))).summary.policy.stocks).toHaveLength(30_000);
  });
});

describe("--out", () => {
  test.each([
    ["nowhere/out.json", /no such file or directory/],
    ["model.json/out.json", /not a directory/],
    [".", /name of a file/],
    ["./model.json", /also an input/],
  ])("%s is refused before the work starts", (out, message) => {
    const cwd = scratch(files());
    const { status, stderr } = run(["simulate", "model.json", ...ENDLESS, "--out", out], { cwd });
    expect(stderr).toMatch(message);
    expect(stderr).toMatch(/^error: .*--out.*\n$/);
    expect(status).toBe(2);
    expectUntouched(cwd);
  });

  test.each(["solve", "batch --plans"])("that fills up during %s keeps the earlier file", (command) => {
    const cwd = scratch(files());
    const line = `ulimit -f 1; exec "$0" "$1" ${command} model.json --out out.json`;
    const { status, stderr } = spawnSync("sh", ["-c", line, process.execPath, CLI], { cwd, encoding: "utf8" });
    expect([status, stderr]).toEqual([2, "error: Cannot write --out out.json: file too large.\n"]);
    expectUntouched(cwd);
  });

  test.each([
    ["win32", "EPERM", 3, 4],
    ["win32", "EBUSY", Infinity, 10],
    ["win32", "ENOSPC", 3, 1],
    ["linux", "EPERM", 3, 1],
  ])("on %s, a rename that fails with %s %d times is tried %d times", (platform, code, refusals, tries) => {
    let count = 0;
    const rename = () => {
      if (++count <= refusals) throw Object.assign(new Error(code), { code });
    };
    if (tries > refusals) patiently(rename, platform);
    else expect(() => patiently(rename, platform)).toThrow(code);
    expect(count).toBe(tries);
  });

  test("keeps a link a link, and a private file private", () => {
    const cwd = scratch(files());
    fs.chmodSync(join(cwd, "out.json"), 0o600);
    fs.symlinkSync("out.json", join(cwd, "link.json"));
    run(["batch", "model.json", "--out", "link.json"], { cwd });
    expect(fs.lstatSync(join(cwd, "link.json")).isSymbolicLink()).toBe(true);
    expect(fs.statSync(join(cwd, "out.json")).mode & 0o777).toBe(0o600);
    expect(JSON.parse(fs.readFileSync(join(cwd, "out.json"))).line).toBe(1);
  });

  test("writes into a named pipe rather than over it", async () => {
    const cwd = scratch();
    spawnSync("mkfifo", ["pipe"], { cwd });
    const { ended } = start(["example", "automotive", "--out", "pipe"], { cwd });
    expect(JSON.parse(await fs.promises.readFile(join(cwd, "pipe")))).toEqual(EXAMPLES.automotive);
    await ended;
    expect(fs.statSync(join(cwd, "pipe")).isFIFO()).toBe(true);
  });
});
