// The library, once per kind of host, and the command.
import { cpSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { build, transformSync } from "esbuild";
import { portableLoader } from "./loader.mjs";

export const ENTRIES = {
  index: "src/entries/index.ts",
  lite: "src/entries/lite.ts",
  schedule: "src/entries/schedule.ts",
  catalog: "src/entries/catalog.ts",
  analysis: "src/entries/analysis.ts",
  history: "src/entries/history.ts",
  report: "src/entries/report.ts",
};

const COMMAND = { cli: "src/cli/main.ts", worker: "src/cli/threads/worker.ts" };

/** Unbundled hosts pay for each file and each byte in a cold start, so they get each of these as one small file. */
const STANDALONE = ["index", "lite", "schedule"];

// Whatever is not in `dependencies` is bundled, so that a plain page can import the core entry.
const { dependencies } = createRequire(import.meta.url)("../../package.json");

/** These cannot be required, as Jest does by default, so the CommonJS build holds a copy. */
const ESM_ONLY = ["@observablehq/plot", "linkedom", "saxen"];

const COMMON = {
  bundle: true,
  format: "esm",
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2022",
  external: [...Object.keys(dependencies), "node:*"],
  metafile: true,
  plugins: [portableLoader],
};

/** Edge hosts refuse to compile bytes, so their builds import each kernel module, already compiled. */
function importKernel(query) {
  return {
    name: "import-kernel",
    setup(bundler) {
      bundler.onResolve({ filter: /\.code\.js$/ }, ({ path }) => ({
        path: path.replace(".code.js", `.wasm${query}`),
        external: true,
      }));
      bundler.onLoad({ filter: /kernel[\\/]compile\.ts$/ }, () => ({
        contents: "export const compile = (module) => module;",
      }));
    },
  };
}

/**
 * Builds entries that share chunks. esbuild also has each entry import every chunk below it for its side effects;
 * there are none, and a user's bundler would warn of each such line.
 */
async function buildSplit(options, convert = (code) => code) {
  const { outputFiles, metafile } = await build({ ...COMMON, ...options, splitting: true, write: false });
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true });
    const code = convert(text.replace(/import ?"\.\/chunk-\w+\.js";\n?/g, ""));
    writeFileSync(path, code, { mode: code.startsWith("#!") ? 0o755 : 0o644 });
  }
  return metafile;
}

async function buildForEdge(host, query) {
  const plugins = [portableLoader, importKernel(query)];
  await buildSplit({ entryPoints: ENTRIES, minify: true, outdir: `dist/${host}`, plugins });
  for (const file of readdirSync("build").filter((name) => name.endsWith(".wasm"))) {
    cpSync(`build/${file}`, `dist/${host}/${file}`);
  }
}

/** esbuild splits only ES modules, so these are converted afterwards. */
async function buildCommonJs() {
  const entryPoints = Object.fromEntries(Object.entries(ENTRIES).filter(([name]) => !STANDALONE.includes(name)));
  const metafile = await buildSplit(
    { entryPoints, outdir: "dist/cjs", external: COMMON.external.filter((name) => !ESM_ONLY.includes(name)) },
    (code) => transformSync(code, { format: "cjs", platform: "node" }).code,
  );
  writeFileSync("dist/cjs/package.json", '{ "type": "commonjs", "sideEffects": false }\n');
  return metafile;
}

async function buildStandalone(name) {
  const alone = { ...COMMON, entryPoints: [ENTRIES[name]], minify: true };
  await build({ ...alone, outfile: `dist/${name}.js` });
  await build({ ...alone, outfile: `dist/cjs/${name}.js`, format: "cjs", platform: "node" });
}

/** Gives the metafiles of the builds that between them hold all bundled code. */
export async function buildLibrary() {
  // Bundlers take the ".shared" files, whose chunks, and so kernel modules, serve every entry.
  const shared = Object.entries(ENTRIES).map(([name, file]) => [
    STANDALONE.includes(name) ? `${name}.shared` : name,
    file,
  ]);
  const [modules, commonJs] = await Promise.all([
    buildSplit({ entryPoints: { ...Object.fromEntries(shared), ...COMMAND }, outdir: "dist" }),
    buildCommonJs(),
    ...STANDALONE.map(buildStandalone),
    buildForEdge("workerd", ""),
    buildForEdge("edge-light", "?module"),
  ]);
  return [modules, commonJs];
}
