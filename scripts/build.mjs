// Builds dist/: the library once per kind of host, and its type declarations.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build, transformSync } from "esbuild";
import { writeJsonSchema } from "./build/json-schema.mjs";
import { writeNotices } from "./build/notices.mjs";
import { buildTypes } from "./build/types.mjs";

const run = (script, ...args) => execFileSync(process.execPath, [script, ...args], { stdio: "inherit" });

const library = {
  entryPoints: { index: "src/index.ts", history: "src/history/index.ts", report: "src/report/index.ts" },
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2022",
  // The core entry carries its few small dependencies, so that a plain page can import it.
  external: ["@e965/xlsx", "@observablehq/plot", "fflate", "linkedom", "papaparse"],
};

/** Edge hosts refuse to compile bytes, so their builds import the kernel as a module. */
function importKernel(specifier) {
  return {
    name: "import-kernel",
    setup(bundler) {
      bundler.onResolve({ filter: /kernel\.wasm/ }, ({ path }) => ({ path, external: true }));
      bundler.onLoad({ filter: /kernel[\\/]compile\.ts$/ }, () => ({
        contents: `import kernel from "${specifier}"; export const compileKernel = () => kernel;`,
      }));
    },
  };
}

async function buildCommonJs() {
  const { outputFiles } = await build({ ...library, outdir: "dist/cjs", write: false });
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, transformSync(text, { format: "cjs", platform: "node" }).code);
  }
  writeFileSync("dist/cjs/package.json", '{ "type": "commonjs", "sideEffects": false }\n');
}

rmSync("dist", { recursive: true, force: true });
run("scripts/build-kernel.mjs");
const { metafile } = await build({
  ...library,
  metafile: true,
  entryPoints: { ...library.entryPoints, cli: "src/cli/main.ts" },
  external: [...library.external, "commander", "node:*"],
  outdir: "dist",
});
await buildCommonJs();
for (const [host, specifier] of [
  ["workerd", "./kernel.wasm"],
  ["edge-light", "./kernel.wasm?module"],
]) {
  await build({ ...library, outdir: `dist/${host}`, plugins: [importKernel(specifier)] });
  cpSync("build/kernel.wasm", `dist/${host}/kernel.wasm`);
}
run("scripts/build-web.mjs");
await writeJsonSchema();
writeNotices([metafile]);
buildTypes(library.entryPoints);
