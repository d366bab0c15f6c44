// Compiles assembly/ to build/kernel.wasm, and derives from it the inlined copy and the types of its exports.
// `node scripts/build-kernel.mjs profile` keeps function names, for profilers.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

/** Allocation and packet reading are never hot, and copied to every caller they would be a quarter of the kernel. */
const keepColdCodeOutOfLine = {
  afterCompile(module) {
    for (const pattern of ["assembly/memory/*", "assembly/packet/*"]) {
      binaryen.setPassArgument("no-inline", pattern);
      module.runPasses(["no-inline"]);
    }
  },
};

// Related functions compress better side by side.
const flags = ["--target", process.argv[2] ?? "release", "--runPasses", "reorder-functions-by-name,reorder-locals"];
const { error } = await asc.main(flags, { stderr: process.stderr, transforms: [keepColdCodeOutOfLine] });
if (error) process.exit(1);

// Hex gzips a tenth smaller than base64, in which a repeated run of bytes has three spellings.
writeFileSync("build/kernel-hex.js", `export default "${readFileSync("build/kernel.wasm", "hex")}";\n`);
writeFileSync("build/kernel-hex.d.ts", "declare const hex: string;\nexport default hex;\n");

// The kernel is called without asc's glue, so a pointer is a plain number and a bool is 0 or 1.
const signatures = [...readFileSync("build/kernel.d.ts", "utf8").matchAll(/^ {2}export function (.*)$/gm)].map(
  ([, signature]) => `  ${signature.replace(/__(Internref|Record)\d+(<\w+>)?( \| null)?|\bboolean\b/g, "number")}\n`,
);
writeFileSync(
  "build/kernel-exports.d.ts",
  `export interface KernelExports {\n  memory: WebAssembly.Memory;\n${signatures.join("")}}\n`,
);
rmSync("build/kernel.js");
rmSync("build/kernel.d.ts");
