// Runs the built command, dist/cli.js, as a user would. `npm run build` must have run.
import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/cli.js");

/** Gives { status, stdout, stderr }. Options: `input`, `cwd`, `node` (flags for Node), and others of spawnSync. */
export function run(args, { node = [], ...options } = {}) {
  const settings = { encoding: "utf8", maxBuffer: 1 << 28, timeout: 100_000, ...options };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...node, CLI, ...args], settings);
  return { status, stdout, stderr };
}

/** The parsed output of a run with --json, which must succeed. */
export function runJson(args, options) {
  const { status, stdout, stderr } = run([...args, "--json"], options);
  if (status !== 0) throw new Error(`regime-planner ${args.join(" ")} exited with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/**
 * Starts the command and returns at once; it is killed when the test ends.
 * `until("stderr", /pattern/)` waits for a match, and `ended` gives { status, signal, stdout, stderr }.
 */
export function start(args, options) {
  const child = spawn(process.execPath, [CLI, ...args], options);
  onTestFinished(() => child.kill("SIGKILL"));
  const seen = { stdout: "", stderr: "" };
  for (const stream of Object.keys(seen)) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      seen[stream] += text;
    });
  }
  const ended = new Promise((resolve) => child.on("close", (status, signal) => resolve({ status, signal, ...seen })));
  const until = (stream, pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(seen[stream]) && resolve(seen[stream].match(pattern));
      child[stream].on("data", look);
      look();
      ended.then(() => reject(new Error(`The command ended before printing ${pattern}: ${seen.stderr}`)));
    });
  return { child, ended, until };
}

/** A directory that lasts for the current test, holding `files`: text, bytes, or objects to save as JSON. */
export function scratch(files = {}) {
  const directory = mkdtempSync(join(tmpdir(), "regime-planner-"));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(directory, name), isRaw ? content : JSON.stringify(content));
  }
  return directory;
}
