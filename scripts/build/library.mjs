// The library, once per kind of host, and the command.
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { build, transformSync } from "esbuild";

export const ENTRIES = { index: "src/index.ts", history: "src/history/index.ts", report: "src/report/index.ts" };

// Whatever is not in `dependencies` is bundled, so that a plain page can import the core entry.
const { dependencies } = createRequire(import.meta.url)("../../package.json");

const COMMON = {
  bundle: true,
  format: "esm",
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2022",
  external: [...Object.keys(dependencies), "node:*"],
  metafile: true,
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

async function buildForEdge(host, specifier) {
  const plugins = [importKernel(specifier)];
  await build({ ...COMMON, entryPoints: ENTRIES, splitting: true, minify: true, outdir: `dist/${host}`, plugins });
  cpSync("build/kernel.wasm", `dist/${host}/kernel.wasm`);
}

/** esbuild splits only ES modules, so these are converted afterwards. */
async function buildCommonJs() {
  const { index: _, ...entryPoints } = ENTRIES;
  const { outputFiles } = await build({ ...COMMON, entryPoints, splitting: true, outdir: "dist/cjs", write: false });
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, transformSync(text, { format: "cjs", platform: "node" }).code);
  }
  writeFileSync("dist/cjs/package.json", '{ "type": "commonjs", "sideEffects": false }\n');
}

/** Unbundled hosts pay for each file and each byte in a cold start, so they get the core entry as one small file. */
async function buildCoreAlone() {
  const alone = { ...COMMON, entryPoints: [ENTRIES.index], minify: true };
  await build({ ...alone, outfile: "dist/index.js" });
  await build({ ...alone, outfile: "dist/cjs/index.js", format: "cjs", platform: "node" });
}

/** Gives the metafile of the build that holds every module. */
export async function buildLibrary() {
  const { index: core, ...subpaths } = ENTRIES;
  const [{ metafile }] = await Promise.all([
    // Bundlers take core.js, which shares its chunks and so its kernel with the subpaths.
    build({ ...COMMON, entryPoints: { core, ...subpaths, cli: "src/cli/main.ts" }, splitting: true, outdir: "dist" }),
    buildCoreAlone(),
    buildCommonJs(),
    buildForEdge("workerd", "./kernel.wasm"),
    buildForEdge("edge-light", "./kernel.wasm?module"),
  ]);
  return metafile;
}
