// Compiles each file in assembly/modules to build/<name>.wasm, and generates its host side.
// The compiler's options are in asconfig.json, which has a target for each flag and "release" for neither.
//   node scripts/build-kernel.mjs [names] [--checked | --profile]
// --checked writes build/<name>.checked.js, with assertions and bounds checks, for the tests.
// --profile keeps function names, for profilers, and writes the text format too.
import { readdirSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { moduleDeclarations } from "./kernel/declarations.mjs";
import { readInterface } from "./kernel/interface.mjs";
import { moduleScripts } from "./kernel/marshal.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { checked: { type: "boolean" }, profile: { type: "boolean" } },
});
const names = positionals.length > 0 ? positionals : readdirSync("assembly/modules").map((file) => file.slice(0, -3));

const target = values.checked ? "checked" : values.profile ? "profile" : "release";
// These mark their own hot code as inline, and do without the 2 KB table behind Math.exp.
const SHRUNK = ["simulation"];

async function compile(name) {
  const shrink = SHRUNK.includes(name);
  const flags = ["--config", "asconfig.json", "--target", target, "--outFile", "module.wasm"];
  if (shrink) flags.push("--shrinkLevel", "1");
  if (values.profile) flags.push("--textFile", `build/${name}.wat`);
  const result = {};
  let program;
  const transform = {
    afterInitialize(initialised) {
      program = initialised;
    },
    afterCompile(module) {
      result.description = readInterface(program, module, `assembly/modules/${name}`);
      for (const constant of Object.keys(result.description.constants)) module.removeExport(constant);
      // Allocation is never hot, and copied to every caller it would be a quarter of the kernel.
      for (const pattern of ["stack/*", "memory/create<*", "memory/slice<*", "memory/zeros", "memory/list*"]) {
        binaryen.setPassArgument("no-inline", `assembly/${pattern}`);
        module.runPasses(["no-inline"]);
      }
      // Shrinking would leave out even the inlining that costs no bytes.
      if (shrink && !values.checked) {
        binaryen.setOneCallerInlineMaxSize(400);
        module.runPasses(["remove-unused-module-elements", "vacuum", "inlining-optimizing"]);
      }
    },
  };
  const writeFile = (file, contents) => {
    if (file === "module.wasm") result.bytes = Buffer.from(contents);
    else writeFileSync(file, contents);
  };
  const { error } = await asc.main([`assembly/modules/${name}.ts`, ...flags], {
    stderr: process.stderr,
    transforms: [transform],
    writeFile,
  });
  if (error) process.exit(1);
  return result;
}

for (const name of names) {
  const { bytes, description } = await compile(name);
  // Hex gzips a tenth smaller than base64, in which a repeated run of bytes has three spellings.
  const code = `export default "${bytes.toString("hex")}";\n`;
  writeFileSync(`build/${name}.${values.checked ? "checked" : "code"}.js`, code);
  if (!values.checked) writeFileSync(`build/${name}.wasm`, bytes);
  for (const [file, text] of Object.entries(moduleScripts(name, description))) writeFileSync(`build/${file}`, text);
  writeFileSync(`build/${name}.d.ts`, moduleDeclarations(name, description));
}
