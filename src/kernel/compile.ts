// Builds for edge hosts replace this file with an import of kernel.wasm.
import base64 from "../../build/kernel-base64.js";

export function compileKernel(): WebAssembly.Module {
  // Where it exists, Buffer decodes many times faster than the loop, which shows in a cold start.
  const fast = globalThis.Buffer?.from(base64, "base64");
  if (fast) return new WebAssembly.Module(fast);
  const characters = atob(base64);
  const bytes = new Uint8Array(characters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
  return new WebAssembly.Module(bytes);
}
