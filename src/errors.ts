import { field, type Message, type Sentence, say, textOf, withText, word } from "./messages.js";

/** Why a call was refused. Later releases may add codes; none is renamed. */
export type ErrorCode =
  | "invalid-value"
  | "missing-field"
  | "unknown-field"
  | "out-of-range"
  | "too-large"
  | "invalid-file"
  | "ambiguous-file"
  | "too-little-data"
  | "unsupported-model"
  | "unreachable-tolerance"
  | "underflow"
  | "not-converged"
  | "wasm-unavailable";

const BRAND = Symbol.for("regime-planner.error");

/** Every refusal. `path` names the field, option or file to change, and the message says how. */
export class PlannerError extends Error {
  override readonly name = "PlannerError";
  /** Why the call was refused. */
  readonly code: ErrorCode;
  /** The field, option or file to change. */
  readonly path: string;

  /** The library throws these; a program seldom needs to make one. */
  constructor(
    code: ErrorCode,
    path: string,
    message: string,
    options?: {
      /** The error that led to this one. */
      cause?: unknown;
    },
  );
  /** @internal */
  constructor(code: ErrorCode, path: string, message: string | Sentence, options?: { cause?: unknown });
  constructor(code: ErrorCode, path: string, message: string | Sentence, options?: { cause?: unknown }) {
    super(typeof message === "string" ? message : word(message), options);
    if (typeof message !== "string") withText(this, message);
    this.code = code;
    this.path = path;
    Object.defineProperty(this, BRAND, { value: true });
  }

  // A program that mixes import and require holds two copies of this class.
  static override [Symbol.hasInstance](value: unknown): value is PlannerError {
    return typeof value === "object" && value !== null && BRAND in value;
  }

  /** The same three fields, for a response or a log. */
  toJSON(): Pick<PlannerError, "code" | "path" | "message"> {
    return withText({ code: this.code, path: this.path, message: this.message }, textOf(this));
  }
}

/** Something to know before acting on a result that is otherwise sound. */
export interface Warning {
  /** A short name that stays the same between releases, such as "stopped-selling". */
  code: string;
  /** A sentence for the user. */
  message: string;
}

export const warning = (code: string, text: Sentence): Warning => withText({ code, message: word(text) }, text);

/** An error whose message is the path and then `fault`. Only a path's first name can be an option. */
export function fieldError(code: ErrorCode, path: string, fault: string | Sentence): PlannerError {
  const [name = ""] = /^\w*/.exec(path) ?? [];
  return new PlannerError(code, path, say`${field(name)}${path.slice(name.length)} ${fault}`);
}

/** A PlannerError as plain data, which can cross between threads. */
export interface Refusal extends Message {
  code: ErrorCode;
  path: string;
}

export function refusalOf(error: ReturnType<PlannerError["toJSON"]>): Refusal {
  return { code: error.code, path: error.path, text: textOf(error) };
}

export const errorOf = ({ code, path, text }: Refusal) => new PlannerError(code, path, text);

/** The result of `work`, or its refusal. */
export function attempt<Result>(work: () => Result): Result | PlannerError {
  try {
    return work();
  } catch (error) {
    if (error instanceof PlannerError) return error;
    throw error;
  }
}
