import { createReadStream } from "node:fs";
import { PlannerError } from "../errors.js";
import { checkSize } from "../files/size.js";
import { checkNotOutput } from "./out-file.js";
import { fileRefusal } from "./system-error.js";
import { note } from "./terminal.js";

let standardInputTaken = false;

/** What messages call a file argument. */
export function inputName(file: string): string {
  return file === "-" ? "standard input" : file;
}

/** The bytes of a file, or of standard input for "-", as they arrive. */
export async function* readChunks(file: string): AsyncGenerator<Buffer> {
  if (file === "-") {
    if (standardInputTaken) throw new PlannerError("invalid-value", "-", "Only one file can be - (standard input).");
    standardInputTaken = true;
    if (process.stdin.isTTY) note("Reading standard input; end it with Ctrl-D.");
  }
  try {
    checkNotOutput(file);
    yield* file === "-" ? process.stdin : createReadStream(file);
  } catch (cause) {
    throw fileRefusal(cause, `read ${inputName(file)}`, file);
  }
}

/** A whole file. It is refused as soon as it passes `mostBytes`, so an endless one does no harm. */
export async function readBytes(file: string, mostBytes: number, fix = "Use a smaller file."): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of readChunks(file)) {
    size += chunk.length;
    checkSize(size, mostBytes, inputName(file), fix);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
