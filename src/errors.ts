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
  readonly code: ErrorCode;
  readonly path: string;

  constructor(code: ErrorCode, path: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    this.path = path;
    Object.defineProperty(this, BRAND, { value: true });
  }

  // A program that mixes import and require holds two copies of this class.
  static override [Symbol.hasInstance](value: unknown): value is PlannerError {
    return typeof value === "object" && value !== null && BRAND in value;
  }

  toJSON(): { code: ErrorCode; path: string; message: string } {
    return { code: this.code, path: this.path, message: this.message };
  }
}

/** Something to know before acting on a result that is otherwise sound. */
export interface Warning {
  code: string;
  message: string;
}
