import { create, List, list, Slice, setStackTop, slice, stackTop } from "../memory";

/** The top 20 bits of a double's fraction. */
export const KEYS_PER_DOUBLING = 1 << 20;

/**
 * A histogram that finds its own range. A value's key is the top of the bit pattern of 1 + |value - centre| / scale,
 * so keys are even within `scale` of the centre and logarithmic beyond. A bin is 2^shift keys, for the least shift
 * at which all values fit. That depends only on the extremes, so sketches merge exactly (src/continuous/simulate/sketch.ts).
 */
@record
@final
@unmanaged
export class Sketch {
  centre: f64;
  scale: f64;
  sum: f64;
  min: f64;
  max: f64;
  /** The most bins it may have. Each is 2^shift keys wide, and `counts` starts at bin `first`. */
  room: i32;
  shift: i32;
  first: i32;
  @plain counts: List;
  private inverseScale: f64;
  private lowKey: i32;
  private highKey: i32;
  /** On a ring. */
  private bins: Slice<u32>;

  /** `bins` is a power of two. */
  static create(bins: i32, centre: f64, scale: f64): Sketch {
    const sketch = create<Sketch>();
    sketch.centre = centre;
    sketch.scale = scale;
    sketch.inverseScale = 1 / scale;
    sketch.min = Infinity;
    sketch.max = -Infinity;
    sketch.lowKey = i32.MAX_VALUE;
    sketch.highKey = i32.MIN_VALUE;
    sketch.room = bins;
    sketch.bins = slice<u32>(bins);
    sketch.bins.clear(bins);
    return sketch;
  }

  @inline
  add(value: f64): void {
    const offset = (value - this.centre) * this.inverseScale;
    const size = <i32>(reinterpret<i64>(1 + abs(offset)) >> 32) - 0x3ff00000;
    const key = size ^ <i32>(reinterpret<i64>(offset) >> 63);
    if (value < this.min || value > this.max) this.widen(value, key);
    this.bins[(key >> this.shift) & (this.room - 1)]++;
    this.sum += value;
  }

  private widen(value: f64, key: i32): void {
    const mask = this.room - 1;
    const before = this.shift;
    const first = this.lowKey >> before;
    const last = this.highKey >> before;
    this.min = min(this.min, value);
    this.max = max(this.max, value);
    this.lowKey = min(this.lowKey, key);
    this.highKey = max(this.highKey, key);
    while (<u32>((this.highKey >> this.shift) - (this.lowKey >> this.shift)) > <u32>mask) this.shift++;
    if (this.shift === before) return;
    const top = stackTop();
    const old = slice<u32>(mask + 1);
    old.copyFrom(this.bins, mask + 1);
    this.bins.clear(mask + 1);
    for (let bin = first; bin <= last; bin++) this.bins[(bin >> (this.shift - before)) & mask] += old[bin & mask];
    setStackTop(top);
  }

  /** Fills in the rest of what the host reads. */
  close(): void {
    const first = this.lowKey >> this.shift;
    const count = this.lowKey > this.highKey ? 0 : (this.highKey >> this.shift) - first + 1;
    // Adding 0 turns -0, which JSON cannot carry, into 0.
    this.centre += 0;
    this.min = count > 0 ? this.min + 0 : 0;
    this.max = count > 0 ? this.max + 0 : 0;
    this.first = count > 0 ? first : 0;
    this.counts = list<f64>(count);
    for (let k = 0; k < count; k++) this.counts.values[k] = this.bins[(first + k) & (this.room - 1)];
  }
}
