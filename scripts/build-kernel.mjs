// Compiles assembly/ to build/kernel.wasm, and derives from it the inlined copy and the types of its exports.
// `node scripts/build-kernel.mjs profile` keeps function names, for profilers.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const { error } = await asc.main(["--target", process.argv[2] ?? "release"], { stderr: process.stderr });
if (error) process.exit(1);

const base64 = readFileSync("build/kernel.wasm").toString("base64");
writeFileSync("build/kernel-base64.js", `export default "${base64}";\n`);
writeFileSync("build/kernel-base64.d.ts", "declare const base64: string;\nexport default base64;\n");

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
