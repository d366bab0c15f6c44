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

export const compile = (hex: string) => new WebAssembly.Module(decodeHex(hex));
