// What the project must keep at its top level, and that the build really reads the compiler's options from there.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "./support/command.js";
import { execute } from "./support/install.js";

const readJson = (name) => JSON.parse(readFileSync(join(ROOT, name), "utf8"));

test("the required entries are at the top level", () => {
  const required = ["package.json", "asconfig.json", "assembly", "src", "test", "bench", "build"];
  expect(readdirSync(ROOT)).toEqual(expect.arrayContaining(required));
});

test("the required packages are declared", () => {
  const { dependencies, devDependencies } = readJson("package.json");
  const required = ["assemblyscript", "@assemblyscript/loader", "vitest", "commander", "seedrandom"];
  expect(Object.keys({ ...dependencies, ...devDependencies })).toEqual(expect.arrayContaining(required));
});

test("the kernel does not compile unless asconfig.json turns SIMD on", () => {
  const config = readJson("asconfig.json");
  expect(config.options.enable).toContain("simd");
  const cwd = scratch({ "asconfig.json": { ...config, options: { ...config.options, enable: [] } } });
  cpSync(join(ROOT, "assembly"), join(cwd, "assembly"), { recursive: true });
  const build = () => execute(process.execPath, [join(ROOT, "scripts/build-kernel.mjs"), "picard"], cwd);
  expect(build).toThrow(/Feature 'simd' is not enabled/);
});
