// The kernel's memory is one stack, released by the host when a call ends. Nothing here uses `new`.

/** Pointers stay below 2^31, so that JavaScript reads them as positive numbers. */
const MOST_BYTES: f64 = 2147418112;

let top: usize = (__heap_base + 15) & ~15;
let outOfMemory = false;

export function stackTop(): usize {
  return top;
}

export function setStackTop(pointer: usize): void {
  top = pointer;
}

/** Grows memory to at least `end` bytes, or traps. */
export function reserve(end: f64): void {
  const pages = memory.size();
  if (end <= <f64>pages * 65536) return;
  if (end <= MOST_BYTES) {
    const needed = <i32>Math.ceil(end / 65536) - pages;
    // Each growth costs the host a new buffer, so take an eighth more when it is to be had.
    if (memory.grow(needed + (pages >> 3) + 2) >= 0 || memory.grow(needed) >= 0) return;
  }
  outOfMemory = true;
  unreachable();
}

/** Tells the host whether a trap came from `reserve`. */
export function takeOutOfMemory(): bool {
  const happened = outOfMemory;
  outOfMemory = false;
  return happened;
}

/** Bytes aligned for SIMD, not cleared. The size is a double so that a product of counts cannot wrap around. */
export function allocate(bytes: f64): usize {
  const pointer = top;
  reserve(<f64>pointer + bytes + 16);
  top = (pointer + <usize>bytes + 15) & ~15;
  return pointer;
}

/** A cleared instance of an unmanaged class. Field initialisers do not run. */
export function create<T>(): T {
  const pointer = allocate(<f64>offsetof<T>());
  memory.fill(pointer, 0, offsetof<T>());
  return changetype<T>(pointer);
}

/** A bare array in the kernel's memory: no length and no bounds check. */
@final
@unmanaged
export class Slice<T> {
  @inline
  @operator("[]")
  get(index: i32): T {
    return load<T>(this.address(index));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: T): void {
    store<T>(this.address(index), value);
  }

  @inline
  address(index: i32): usize {
    return changetype<usize>(this) + ((<usize>index) << alignof<T>());
  }

  /** The same array, starting at `index`. */
  @inline
  from(index: i32): Slice<T> {
    return changetype<Slice<T>>(this.address(index));
  }

  @inline
  clear(count: i32): void {
    memory.fill(changetype<usize>(this), 0, (<usize>count) << alignof<T>());
  }

  @inline
  copyFrom(source: Slice<T>, count: i32): void {
    memory.copy(changetype<usize>(this), changetype<usize>(source), (<usize>count) << alignof<T>());
  }
}

export type Doubles = Slice<f64>;

/** An array of `count` items, not cleared. */
export function slice<T>(count: i32): Slice<T> {
  return changetype<Slice<T>>(allocate(<f64>count * <f64>sizeof<T>()));
}

export function zeros(count: i32): Doubles {
  const values = slice<f64>(count);
  values.clear(count);
  return values;
}
