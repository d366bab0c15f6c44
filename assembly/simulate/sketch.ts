import { create, Slice, setStackTop, slice, stackTop } from "../memory";

/** Writes numbers one after another, for the host to read. */
@final
@unmanaged
export class Output {
  private next: usize;

  static open(start: Slice<f64>): Output {
    const output = create<Output>();
    output.next = start.address(0);
    return output;
  }

  number(value: f64): void {
    store<f64>(this.next, value);
    this.next += 8;
  }

  /** The length, then the values. */
  list(values: Slice<f64>, count: i32): void {
    this.number(count);
    for (let k = 0; k < count; k++) this.number(values[k]);
  }
}

/** Numbers that a sketch writes before its counts. */
export const SKETCH_HEADER = 9;

/**
 * A histogram that finds its own range. A value's key is the top of the bit pattern of 1 + |value - centre| / scale,
 * so keys are even within `scale` of the centre and logarithmic beyond. A bin is 2^shift keys, for the least shift
 * at which all values fit. That depends only on the extremes, so sketches merge exactly (src/simulate/sketch.ts).
 */
@final
@unmanaged
export class Sketch {
  private centre: f64;
  private inverseScale: f64;
  private sum: f64;
  private least: f64;
  private most: f64;
  private lowKey: i32;
  private highKey: i32;
  private shift: i32;
  /** One less than the number of bins, which lie on a ring. */
  private mask: i32;
  private counts: Slice<u32>;

  /** `bins` is a power of two. */
  static create(bins: i32, centre: f64, scale: f64): Sketch {
    const sketch = create<Sketch>();
    sketch.centre = centre;
    sketch.inverseScale = 1 / scale;
    sketch.least = Infinity;
    sketch.most = -Infinity;
    sketch.lowKey = i32.MAX_VALUE;
    sketch.highKey = i32.MIN_VALUE;
    sketch.mask = bins - 1;
    sketch.counts = slice<u32>(bins);
    sketch.counts.clear(bins);
    return sketch;
  }

  add(value: f64): void {
    const offset = (value - this.centre) * this.inverseScale;
    const size = <i32>(reinterpret<i64>(1 + abs(offset)) >> 32) - 0x3ff00000;
    const key = size ^ <i32>(reinterpret<i64>(offset) >> 63);
    if (value < this.least || value > this.most) this.widen(value, key);
    this.counts[(key >> this.shift) & this.mask]++;
    this.sum += value;
  }

  private widen(value: f64, key: i32): void {
    const mask = this.mask;
    const before = this.shift;
    const first = this.lowKey >> before;
    const last = this.highKey >> before;
    this.least = min(this.least, value);
    this.most = max(this.most, value);
    this.lowKey = min(this.lowKey, key);
    this.highKey = max(this.highKey, key);
    while (<u32>((this.highKey >> this.shift) - (this.lowKey >> this.shift)) > <u32>mask) this.shift++;
    if (this.shift === before) return;
    const top = stackTop();
    const old = slice<u32>(mask + 1);
    old.copyFrom(this.counts, mask + 1);
    this.counts.clear(mask + 1);
    for (let bin = first; bin <= last; bin++) this.counts[(bin >> (this.shift - before)) & mask] += old[bin & mask];
    setStackTop(top);
  }

  write(output: Output): void {
    const first = this.lowKey >> this.shift;
    const last = this.highKey >> this.shift;
    const isEmpty = first > last;
    output.number(this.centre);
    output.number(1 / this.inverseScale);
    output.number(this.sum);
    output.number(isEmpty ? 0 : this.least);
    output.number(isEmpty ? 0 : this.most);
    output.number(this.mask + 1);
    output.number(this.shift);
    output.number(isEmpty ? 0 : first);
    output.number(isEmpty ? 0 : last - first + 1);
    for (let bin = first; bin <= last; bin++) output.number(this.counts[bin & this.mask]);
  }
}
