import type { KernelExports } from "../../build/kernel-exports.js";
import { PlannerError } from "../errors.js";
import { instantiateKernel } from "./instance.js";

/** Writes numbers in the order in which the kernel's `Packet` reads them. */
export interface PacketWriter {
  number(value: number): void;
  /** The length, then the values. A single number goes as a list of one. */
  list(values: number | ArrayLike<number>): void;
  /** Rows of equal length, as one list. */
  rows(rows: readonly ArrayLike<number>[]): void;
}

/**
 * The kernel for the length of one library call. Its memory is a stack: all that a call allocates is released
 * when the call ends, and a callback that calls the library again works above it.
 */
export class Frame implements PacketWriter {
  readonly kernel: KernelExports = instantiateKernel();
  #doubles = new Float64Array(0);
  #cursor = 0;
  #resident: { key: object; pointer: number; top: number } | undefined;
  #offered: { key: object; pointer: number; top: number } | undefined;

  /** All of the kernel's memory; a pointer divided by 8 indexes it. Stale after any call that may allocate. */
  get doubles(): Float64Array {
    // Growth empties earlier views.
    if (this.#doubles.length === 0) this.#doubles = new Float64Array(this.kernel.memory.buffer);
    return this.#doubles;
  }

  /** Room for `count` doubles, not cleared. */
  allocate(count: number): number {
    return this.kernel.allocate(count * 8);
  }

  copyIn(values: ArrayLike<number>): number {
    const pointer = this.allocate(values.length);
    this.doubles.set(values, pointer / 8);
    return pointer;
  }

  copyOut(pointer: number, count: number): Float64Array {
    return this.doubles.slice(pointer / 8, pointer / 8 + count);
  }

  /** As `copyOut`, into a plain array, which is far quicker to create when short. */
  readList(pointer: number, count: number): number[] {
    const { doubles } = this;
    const values: number[] = [];
    for (let k = pointer / 8; values.length < count; k++) values.push(doubles[k] as number);
    return values;
  }

  /** The pointer to a packet of whatever `write` writes. `write` must not call the kernel. */
  send(write: (packet: PacketWriter) => void): number {
    const pointer = this.kernel.stackTop();
    this.#cursor = pointer / 8;
    write(this);
    this.kernel.allocate(this.#cursor * 8 - pointer);
    return pointer;
  }

  number(value: number): void {
    this.#room(1)[this.#cursor++] = value;
  }

  list(values: number | ArrayLike<number>): void {
    if (typeof values === "number") {
      this.number(1);
      this.number(values);
    } else {
      this.number(values.length);
      this.#append(values);
    }
  }

  rows(rows: readonly ArrayLike<number>[]): void {
    this.number(rows.length * (rows[0]?.length ?? 0));
    for (const row of rows) this.#append(row);
  }

  #append(values: ArrayLike<number>): void {
    const doubles = this.#room(values.length);
    if (values.length > 16) doubles.set(values, this.#cursor);
    else for (let k = 0; k < values.length; k++) doubles[this.#cursor + k] = values[k] as number;
    this.#cursor += values.length;
  }

  #room(count: number): Float64Array {
    if (this.#cursor + count > this.#doubles.length) this.kernel.reserve((this.#cursor + count) * 8);
    return this.doubles;
  }

  /**
   * The pointer that `load` gives, without loading again if the previous call loaded the same key: a run of lookups
   * in one plan copies it once. Call it first in a frame, and never change what it loaded.
   */
  resident(key: object, load: () => number): number {
    if (this.#offered?.key === key) {
      this.#resident = this.#offered;
      this.kernel.setStackTop(this.#offered.top);
    } else {
      this.#resident = { key, pointer: load(), top: this.kernel.stackTop() };
    }
    this.#offered = undefined;
    return this.#resident.pointer;
  }

  run<Result>(work: (frame: Frame) => Result, outermost: boolean): Result {
    const base = this.kernel.stackTop();
    this.#offered = outermost ? this.#resident : undefined;
    this.#resident = undefined;
    try {
      return work(this);
    } finally {
      this.kernel.setStackTop(base);
      if (!outermost) this.#resident = undefined;
    }
  }
}

let shared: Frame | undefined;
let depth = 0;

/** Runs `work` with the kernel, instantiating it on first use. No pointer may outlive the call. */
export function withKernel<Result>(work: (frame: Frame) => Result): Result {
  shared ??= new Frame();
  const frame = shared;
  try {
    return frame.run(work, depth++ === 0);
  } catch (cause) {
    if (!(cause instanceof WebAssembly.RuntimeError && frame.kernel.takeOutOfMemory())) throw cause;
    const message =
      "The work needs more memory than this host allows (at most 2 GB). Use a smaller model or a looser tolerance.";
    throw new PlannerError("too-large", "model", message, { cause });
  } finally {
    depth--;
  }
}
