// The README and docs/, as installed: examples run, models solve, and links lead somewhere.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { ROOT, run } from "../support/command.js";
import { consumerDirectory } from "../support/consumer.js";
import { execute } from "../support/install.js";

const docs = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
const pages = ["README.md", ...docs.map((name) => `docs/${name}`)];
const sources = ["assembly", "src"].flatMap((top) =>
  readdirSync(join(ROOT, top), { recursive: true }).map((name) => join(top, name)),
);
const notes = ["CONTRIBUTING.md", ...sources.filter((name) => name.endsWith(".md"))];
const read = (page) => readFileSync(join(ROOT, page), "utf8");

const FENCED = /^```(.*)\n([\s\S]*?)^```$/gm;
const env = { ...process.env, PATH: join(inject("consumer"), "node_modules/.bin") + delimiter + process.env.PATH };

/** Examples may take for granted only the files that the README's `example` commands write. */
function readersDirectory() {
  const directory = consumerDirectory();
  const commands = read("README.md").match(/^npx regime-planner example .*/gm);
  runShell(commands.join("\n"), directory);
  return directory;
}

/** Installing, building and testing have tests of their own, and a server never returns. */
const NOT_RUN =
  /^(\w+=\S+ )?(npm|git|cd|\.ci\/run|npx (?!regime-planner)|node (scripts|bench))\b|(regime-planner|cli\.js) serve\b/;

function runShell(code, directory) {
  const lines = code.replaceAll("\\\n", " ").split("\n");
  const script = lines.filter((line) => !NOT_RUN.test(line)).join("\n");
  execute(
    "bash",
    ["-e", "-o", "pipefail", "-c", script.replaceAll("npx regime-planner", "regime-planner")],
    directory,
    { env },
  );
}

function runModule(code, directory) {
  writeFileSync(join(directory, "example.mjs"), code);
  expect(execute(process.execPath, ["example.mjs"], directory)).not.toMatch(/\bNaN\b|^undefined$/m);
}

function solveIfModel(code, directory) {
  if (/^\s*"?regimes"?:/m.test(code) && /volatility/.test(code))
    execute("regime-planner", ["solve", "-"], directory, { env, input: code });
}

// A block tagged otherwise, such as "js fragment", is not run.
const RUNNERS = { js: runModule, sh: runShell, json: solveIfModel, yaml: solveIfModel };

function anchorsOf(page) {
  const headings =
    read(page)
      .replace(FENCED, "")
      .match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

describe.each(pages)("%s", (page) => {
  // In order and in one directory, since a command may use what an earlier one wrote.
  test("its examples run", () => {
    const directory = readersDirectory();
    for (const [block, language, code] of read(page).matchAll(FENCED)) {
      expect.soft(() => RUNNERS[language]?.(code, directory), block).not.toThrow();
    }
  });
});

describe.each([...pages, ...notes])("%s", (page) => {
  test("its links lead somewhere", () => {
    for (const [link, file, anchor] of read(page)
      .replace(FENCED, "")
      .matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      expect.soft(existsSync(join(ROOT, target)), link).toBe(true);
      if (anchor && existsSync(join(ROOT, target))) expect.soft(anchorsOf(target), link).toContain(anchor);
    }
  });
});

test("the pages that comments and messages name exist", () => {
  const named = sources
    .filter((name) => name.endsWith(".ts"))
    .flatMap((name) => read(name).match(/docs\/[\w-]+\.md/g) ?? []);
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter((page) => !pages.includes(page))).toEqual([]);
});

test("every snippet passes as strict TypeScript", () => {
  const snippets = pages.flatMap((page) =>
    [...read(page).matchAll(FENCED)]
      .filter(([, language]) => language === "js" || language === "ts")
      .map(([, , code], k) => [`${page.replace(/\W/g, "-")}-${k}.mts`, `${code}\nexport {};`]),
  );
  expect(snippets.length).toBeGreaterThan(10);
  const directory = consumerDirectory(Object.fromEntries(snippets));
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "--skipLibCheck", ...types];
  const tsc = join(ROOT, "node_modules/.bin/tsc");
  expect(execute(tsc, [...flags, ...snippets.map(([name]) => name)], directory)).toBe("");
});

test("every flag of every command is in the docs", () => {
  const manual = pages.map(read).join("\n");
  for (const command of run(["--help"]).stdout.match(/(?<=^ {2})[a-z-]+(?= \[options\])/gm)) {
    const flags = run([command, "--help"]).stdout.match(/(?<=^ {2}(-\w, )?)--(?!help)[a-z-]+/gm);
    expect
      .soft(
        flags.filter((flag) => !manual.includes(flag)),
        command,
      )
      .toEqual([]);
  }
});
