import { LineCounter, parseDocument } from "yaml";
import { PlannerError } from "../errors.js";
import { Budget, checkSize } from "./budget.js";
import { MAX_ALIAS_USES, MAX_DEPTH, MAX_YAML_BYTES } from "./limits.js";

/** Aliases share their target, so a short file can stand for a vast or endless one. */
function spendExpanded(value: unknown, depth: number, budget: Budget): void {
  budget.spend(value, depth);
  if (typeof value !== "object" || value === null) return;
  for (const item of Object.values(value)) spendExpanded(item, depth + 1, budget);
}

export function parseYaml(text: string, name: string): unknown {
  checkSize(text.length, MAX_YAML_BYTES, name, "Write a model of this size as JSON.");
  const lineCounter = new LineCounter();
  const options = { lineCounter, merge: true, prettyErrors: false, stringKeys: true, logLevel: "error" } as const;
  let value: unknown;
  try {
    const document = parseDocument(text.replace(/\r\n?/g, "\n"), options);
    const [fault] = [...document.errors, ...document.warnings];
    if (fault?.code === "RESOURCE_EXHAUSTION") throw new RangeError(fault.message);
    if (fault) {
      const { line, col } = lineCounter.linePos(fault.pos[0]);
      const reason = fault.code === "MULTIPLE_DOCS" ? "A second document starts here. Keep one" : fault.message;
      throw new PlannerError("invalid-file", name, `${name}, line ${line}, column ${col}: ${reason.slice(0, 200)}.`);
    }
    value = document.toJS({ maxAliasCount: MAX_ALIAS_USES });
  } catch (cause) {
    throw cause instanceof PlannerError ? cause : refusal(cause as Error, name);
  }
  spendExpanded(value, 0, new Budget(name));
  return value;
}

function refusal(cause: Error, name: string): PlannerError {
  if (cause instanceof RangeError) {
    const message = `${name} is nested more than ${MAX_DEPTH} levels deep, which no model is.`;
    return new PlannerError("too-large", name, message, { cause });
  }
  if (/alias count/.test(cause.message)) {
    const message = `${name} expands its aliases more than ${MAX_ALIAS_USES} times. Write the values out.`;
    return new PlannerError("too-large", name, message, { cause });
  }
  return new PlannerError("invalid-file", name, `${name} is not valid YAML: ${cause.message.slice(0, 200)}.`, {
    cause,
  });
}
