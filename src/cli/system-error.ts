import { getSystemErrorMap } from "node:util";
import { PlannerError } from "../errors.js";

/** Turns the system's complaint about a file into a refusal: "Cannot read a.json: no such file or directory." */
export function fileRefusal(cause: unknown, action: string, path: string): unknown {
  const reason = getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0)?.[1];
  if (reason === undefined) return cause;
  const plain = reason.replace("illegal operation on a directory", "it is a directory");
  return new PlannerError("invalid-file", path, `Cannot ${action}: ${plain}.`, { cause });
}
