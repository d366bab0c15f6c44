// What scripts/build-kernel.mjs generates for each file in assembly/modules.

/** An address in one module's memory, good until its frame ends. 0 is null. */
export type Pointer = number;

export interface KernelModule<Kernel> {
  /** The module's bytes as text; on edge hosts, the compiled module. */
  code: string;
  /** Wraps its exports, so that records and arrays are copied into the heap, and records and lists out of it. */
  bind(heap: object, exports: Stack): Kernel;
}

/** The exports of assembly/host.ts, which every module has. */
export interface Stack {
  memory: WebAssembly.Memory;
  LIST_HEADER: WebAssembly.Global;
  allocate(bytes: number): Pointer;
  stackTop(): Pointer;
  setStackTop(pointer: Pointer): void;
  takeOutOfMemory(): number;
}
