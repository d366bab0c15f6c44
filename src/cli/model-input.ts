import { type ModelFile, parseDocument, readModelFile } from "../continuous/files/document.js";
import { MAX_JSON_BYTES, TOO_LARGE_FIX } from "../continuous/files/limits.js";
import { inputName, readBytes } from "./input.js";

const read = (file: string) => readBytes(file, MAX_JSON_BYTES, TOO_LARGE_FIX);

/** Whatever a JSON or YAML file holds, unchecked. */
export async function readDocument(file: string): Promise<unknown> {
  return parseDocument(await read(file), inputName(file));
}

/** A checked model, with its plan if the file is a saved plan. */
export async function readModel(file: string): Promise<ModelFile> {
  return readModelFile(await read(file), inputName(file));
}
