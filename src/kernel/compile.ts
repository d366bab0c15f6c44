// Builds for edge hosts replace this file, since their modules come compiled.

/** "0" to "9" are 0x30 to 0x39, and "a" to "f" are 0x61 to 0x66. */
const digit = (code: number) => (code & 15) + 9 * (code >> 6);

function decodeHex(hex: string): Uint8Array<ArrayBuffer> {
  // The host's own decoders are many times faster than the loop, which shows in a cold start.
  const { fromHex } = Uint8Array as { fromHex?: (text: string) => Uint8Array<ArrayBuffer> };
  const decoded = fromHex?.(hex) ?? globalThis.Buffer?.from(hex, "hex");
  if (decoded) return decoded;
  const bytes = new Uint8Array(hex.length / 2);
  for (let k = 0; k < bytes.length; k++)
    bytes[k] = 16 * digit(hex.charCodeAt(2 * k)) + digit(hex.charCodeAt(2 * k + 1));
  return bytes;
}

/** Undoes `pack` in scripts/build-kernel.mjs. */
function unpack(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let count = 0;
  for (let k = 0; k < text.length; k++) {
    const code = text.charCodeAt(k) - 37;
    bytes[count++] = code < 0 ? text.charCodeAt(++k) - 37 - 90 * code : code;
  }
  return bytes.subarray(0, count);
}

export function compile(text: string): WebAssembly.Module {
  // A module's first byte is 0.
  return new WebAssembly.Module(text.startsWith("00") ? decodeHex(text) : unpack(text));
}
