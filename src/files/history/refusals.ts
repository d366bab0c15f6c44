// The ways in which a file is refused. A fault of the file as a whole has the path "history".
import { describe } from "../../check/wording.js";
import { PlannerError } from "../../errors.js";
import type { Sentence } from "../../messages.js";

type Words = string | Sentence;

export const invalidFile = (message: Words, cause?: unknown) =>
  new PlannerError("invalid-file", "history", message, { cause });

export const tooLarge = (message: Words) => new PlannerError("too-large", "history", message);

/** The file can be read in several ways, and the option at `path` settles which. */
export const ambiguous = (path: string, message: Words) => new PlannerError("ambiguous-file", path, message);

/** The sentence for a cell that should hold a number. */
export const badNumber = (line: number, cell: unknown, heading: string | undefined, fault = "not a number") =>
  `Line ${line} has ${describe(cell)} under ${describe(heading)}, which is ${fault}. Correct it, or leave it empty.`;
