import * as v from "valibot";
import { fieldError, type PlannerError } from "../errors.js";
import { isRecord } from "./schemas.js";
import { describe, suggest } from "./wording.js";

const FIRST_ISSUE = { abortEarly: true };

/**
 * A checked copy of `input`, or a PlannerError for its first fault.
 * `subject` names the input as a whole ("model", "options"); `root` is put before the path of its fields.
 */
export function parse<Schema extends v.GenericSchema>(
  schema: Schema,
  input: unknown,
  subject: string,
  root = "",
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, input, FIRST_ISSUE);
  if (result.success) return result.output;
  throw refusal(result.issues[0], subject, root);
}

function pathOf(root: string, keys: readonly unknown[]): string {
  return keys.reduce<string>((path, key) => {
    if (typeof key === "number") return `${path}[${key}]`;
    const name = String(key).slice(0, 100);
    return path ? `${path}.${name}` : name;
  }, root);
}

function refusal(issue: v.BaseIssue<unknown>, subject: string, root: string): PlannerError {
  const keys = issue.path?.map((step) => step.key) ?? [];
  const path = pathOf(root, keys) || subject;
  const got = describe(issue.input);

  if (issue.type === "strict_object") {
    const last = issue.path?.at(-1);
    if (last?.origin !== "key") return fieldError("invalid-value", path, `must be an object; got ${got}.`);
    return fieldRefusal(last.input, issue.message.split(","), pathOf(root, keys.slice(0, -1)), subject, path);
  }
  if (issue.type === "picklist" || (issue.type === "variant" && keys.at(-1) === "type")) {
    const choices = suggest(typeof issue.input === "string" ? issue.input : "", issue.message.split(","));
    if (issue.input === undefined) return fieldError("missing-field", path, `is missing. ${choices}`);
    return fieldError("invalid-value", path, `cannot be ${got}. ${choices}`);
  }
  if (issue.type === "variant") {
    return fieldError("invalid-value", path, `must be an object with a type; got ${got}.`);
  }
  // A count can be too large, but a share is just wrong.
  const tooLarge = issue.type === "max_length" || (issue.type === "max_value" && Number.isInteger(issue.requirement));
  return fieldError(tooLarge ? "too-large" : "invalid-value", path, `${issue.message}; got ${got}.`);
}

function fieldRefusal(owner: unknown, known: string[], ownerPath: string, subject: string, path: string) {
  if (!isRecord(owner)) {
    return fieldError("invalid-value", ownerPath || subject, `must be an object; got ${describe(owner)}.`);
  }
  // A misspelt key usually shows up first as a missing one, and the spelling is the thing to fix.
  const unknown = Object.keys(owner).find((key) => !known.includes(key));
  if (unknown === undefined) return fieldError("missing-field", path, "is missing; add it.");
  return fieldError("unknown-field", pathOf(ownerPath, [unknown]), `is not a known field. ${suggest(unknown, known)}`);
}
