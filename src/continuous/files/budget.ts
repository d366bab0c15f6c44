import { PlannerError } from "../../errors.js";
import { MAX_DEPTH, MAX_NUMBERS, MAX_PARTS } from "./limits.js";

/** Counts what a document holds as it is read, to refuse one that would exhaust the stack or the heap. */
export class Budget {
  readonly #name: string;
  #numbers = 0;
  #parts = 0;

  constructor(name: string) {
    this.#name = name;
  }

  checkDepth(depth: number): void {
    if (depth > MAX_DEPTH) this.#refuse(`is nested more than ${MAX_DEPTH} levels deep, which no model or plan is.`);
  }

  spend(value: unknown, depth: number): void {
    this.checkDepth(depth);
    if (typeof value === "number") {
      if (++this.#numbers > MAX_NUMBERS)
        this.#refuse(`expands to more than ${MAX_NUMBERS} numbers. Split the goods up.`);
    } else if (++this.#parts > MAX_PARTS) {
      this.#refuse(`expands to more than ${MAX_PARTS} lists, fields and texts. Split the goods up.`);
    }
  }

  #refuse(reason: string): never {
    throw new PlannerError("too-large", this.#name, `${this.#name} ${reason}`);
  }
}
