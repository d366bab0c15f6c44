// From the bytes or text of a file to a model or a plan. `name` is what messages call the file.
import { isRecord } from "../../check/schemas.js";
import { PlannerError } from "../../errors.js";
import { checkSize } from "../../files/size.js";
import { decodeText } from "../../files/text.js";
import { checkModel } from "../model/problem.js";
import type { Model } from "../model/types.js";
import { loadPlan, type Plan } from "../plan/plan.js";
import { parseJson } from "./json.js";
import { MAX_JSON_BYTES, TOO_LARGE_FIX } from "./limits.js";
import { parseYaml } from "./yaml.js";

/** A checked model, with its plan if the file was a saved plan. */
export interface ModelFile {
  model: Model;
  plan?: Plan;
}

/** Whatever a JSON or YAML file holds, unchecked. */
export function parseDocument(content: Uint8Array | string, name: string): unknown {
  checkSize(content.length, MAX_JSON_BYTES, name, TOO_LARGE_FIX);
  const text = decodeText(content, name);
  const first = /\S/.exec(text)?.[0];
  if (first === undefined) throw new PlannerError("invalid-file", name, `${name} is empty.`);
  if (first === "`")
    throw new PlannerError("invalid-file", name, `${name} is in a Markdown fence. Remove the \`\`\` lines.`);
  const isJson = "{[/".includes(first) && !/\.ya?ml$/i.test(name);
  return isJson ? parseJson(text, name) : parseYaml(text, name);
}

/** Tells a model from a table, by its name or how it begins. */
export function looksLikeModel(name: string, text: string): boolean {
  return /\.(jsonc?|ya?ml)$/i.test(name) || /^\s*\{|^regimes:/m.test(text);
}

export function isSavedPlan(document: unknown): boolean {
  return isRecord(document) && ("format" in document || "solution" in document);
}

/** YAML reads `description:` with nothing after it as null. */
function withoutBlankText(model: Record<string, unknown>): object {
  const isBlank = ([key, value]: [string, unknown]) => value === null && (key === "description" || key === "name");
  return Object.fromEntries(Object.entries(model).filter((entry) => !isBlank(entry)));
}

export function readModelFile(content: Uint8Array | string, name: string): ModelFile {
  const document = parseDocument(content, name);
  if (!isRecord(document)) {
    const message = `${name} is not a model. A model is a JSON or YAML object with a list of regimes.`;
    throw new PlannerError("invalid-file", name, message);
  }
  try {
    if (!isSavedPlan(document)) return { model: checkModel(withoutBlankText(document)).model };
    const plan = loadPlan(document);
    return { model: plan.model, plan };
  } catch (cause) {
    if (!(cause instanceof PlannerError)) throw cause;
    throw new PlannerError(cause.code, cause.path, `${name}: ${cause.message}`, { cause });
  }
}
