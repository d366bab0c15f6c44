// Objects and arrays on the kernel's stack.
import { allocate, checkBounds, IS_CHECKED } from "./stack";

export { allocate, setStackTop, stackTop } from "./stack";

/** A cleared instance of an unmanaged class. Field initialisers do not run. */
export function create<T>(): T {
  const pointer = allocate(<f64>offsetof<T>());
  memory.fill(pointer, 0, offsetof<T>());
  return changetype<T>(pointer);
}

/** A shallow copy of an unmanaged object. */
export function copyOf<T>(original: T): T {
  const pointer = allocate(<f64>offsetof<T>());
  memory.copy(pointer, changetype<usize>(original), offsetof<T>());
  return changetype<T>(pointer);
}

/** The compiler finds an overridden method by the class's id, which it expects this far before the object. */
const CLASS_ID_OFFSET = 8;
const OBJECT_HEADER = 16;

/** As `create`, for a class that overrides methods, which an unmanaged one cannot. */
export function createVirtual<T>(): T {
  const pointer = allocate(<f64>(OBJECT_HEADER + offsetof<T>())) + OBJECT_HEADER;
  store<u32>(pointer - CLASS_ID_OFFSET, idof<T>());
  memory.fill(pointer, 0, offsetof<T>());
  return changetype<T>(pointer);
}

/** A bare array: it has no length, and its bounds are checked only in the checked build. */
@final
@unmanaged
export class Slice<T> {
  @inline
  @operator("[]")
  get(index: i32): T {
    return load<T>(this.span(index, 1));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: T): void {
    store<T>(this.span(index, 1), value);
  }

  /** `index` may be that of the end. */
  @inline
  address(index: i32): usize {
    return this.span(index, 0);
  }

  /** The address of `count` items from `index` on. */
  @inline
  span(index: i32, count: i32): usize {
    const address = changetype<usize>(this) + ((<usize>index) << alignof<T>());
    if (IS_CHECKED) checkBounds(changetype<usize>(this), address, (<usize>count) << alignof<T>());
    return address;
  }

  /** The same array, starting at `index`. */
  @inline
  from(index: i32): Slice<T> {
    return changetype<Slice<T>>(this.address(index));
  }

  @inline
  clear(count: i32): void {
    memory.fill(this.span(0, count), 0, (<usize>count) << alignof<T>());
  }

  @inline
  copyFrom(source: Slice<T>, count: i32): void {
    memory.copy(this.span(0, count), source.span(0, count), (<usize>count) << alignof<T>());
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

/** A list's items start this far after its length, which keeps them aligned for SIMD. */
export const LIST_HEADER = 16;

/** An array that knows its length, so that either side can read what the other wrote. */
@final
@unmanaged
export class List<T = f64> {
  length: i32;

  @inline
  get values(): Slice<T> {
    return changetype<Slice<T>>(changetype<usize>(this) + LIST_HEADER);
  }

  /** A list of one stands for every good. */
  @inline
  forGood(good: i32): T {
    return this.values[this.length === 1 ? 0 : good];
  }
}

/** A list of `count` items, not cleared. */
export function list<T>(count: i32): List<T> {
  const items = changetype<List<T>>(allocate(LIST_HEADER + <f64>count * <f64>sizeof<T>()));
  items.length = count;
  return items;
}

/** A copy of the first `count` of `values`. */
export function listOf<T>(values: Slice<T>, count: i32): List<T> {
  const items = list<T>(count);
  items.values.copyFrom(values, count);
  return items;
}
