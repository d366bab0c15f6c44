// One declaration file per entry, holding only what the public names need.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";

// As deep as src/, so that imports of build/ still resolve.
const PER_FILE = ".declarations";

function emitPerFile() {
  const manifest = createRequire(import.meta.url).resolve("typescript/package.json");
  const tsc = join(dirname(manifest), JSON.parse(readFileSync(manifest, "utf8")).bin.tsc);
  const flags = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--stripInternal", "--outDir", PER_FILE];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: "inherit" });
}

function configure(name, source) {
  const entry = resolve(source.replace(/^src/, PER_FILE).replace(/\.ts$/, ".d.ts"));
  const compilerOptions = { module: "nodenext", lib: ["es2023", "dom"], types: [], strict: true, skipLibCheck: true };
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve("package.json"),
    configObject: {
      projectFolder: resolve("."),
      mainEntryPointFilePath: entry,
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      dtsRollup: { enabled: true, untrimmedFilePath: resolve(`dist/${name}.d.ts`) },
      tsdocMetadata: { enabled: false },
      newlineKind: "lf",
    },
  });
}

export function buildTypes(entries) {
  try {
    emitPerFile();
    const configs = Object.entries(entries).map(([name, source]) => configure(name, source));
    const additionalEntryPoints = configs.map((config) => config.mainEntryPointFilePath);
    const compilerState = CompilerState.create(configs[0], { additionalEntryPoints });
    const messageCallback = (message) => {
      message.handled = message.logLevel !== "error";
    };
    for (const config of configs) {
      if (!Extractor.invoke(config, { compilerState, localBuild: true, messageCallback }).succeeded) {
        throw new Error(`Could not bundle the types of ${config.mainEntryPointFilePath}.`);
      }
    }
    for (const name of Object.keys(entries)) cpSync(`dist/${name}.d.ts`, `dist/cjs/${name}.d.ts`);
  } finally {
    rmSync(PER_FILE, { recursive: true, force: true });
  }
}
