import { allocate } from "../memory";

/**
 * A position is a state's distance from where the stock rests, in units of its spread. Its cell along an axis is the
 * top bits of 1 + |position| in single precision: 32 cells within one spread (8 in a plane), and as many again for each
 * doubling. Cells of negative positions have the complementary index, so that they lie just below the others.
 */
export const LINE_SHIFT = 18;
export const PLANE_SHIFT = 20;

export function cellShift(size: i32): i32 {
  return size > 1 ? PLANE_SHIFT : LINE_SHIFT;
}

export function cellStart(cell: i32, size: i32): f64 {
  return <f64>reinterpret<f32>((cell << cellShift(size)) + reinterpret<i32>(<f32>1)) - 1;
}

/**
 * After its header a cell has affine functions of the position, all per step: each drift, the holding cost, each slope
 * of the value, and the jump rate. One is (intercept, slope) on a line, and (intercept, slope, slope, unused) in a plane.
 */
export const FIRST_LINE = 16;

/** On a line, the last row is for whole-steps.ts: the drift as a line in the half-way position, and the holding cost. */
export const WHOLE_LINE = FIRST_LINE + 32;
export const LINE_BYTES = WHOLE_LINE + 16;

/** In a plane, a second header follows the lines, for the second wall. */
export const SECOND_WALL = FIRST_LINE + 96;

export function lineCount(size: i32): i32 {
  return 2 * size + 2;
}

export function cellBytes(size: i32): i32 {
  return size > 1 ? SECOND_WALL + 16 : LINE_BYTES;
}

/** Not set in a cell that is not fitted yet, or that must be subdivided. */
export const FITS = 1;
/** A whole step from the cell is accurate, and clear of a stopping limit. */
export const SMOOTH = 2;

@final
@unmanaged
export class Cell {
  /** The longest accurate stride from the cell. */
  stride: f32;
  /** Its flags; or in a cell that does not fit, the address of the root of its subdivision, which may be stale. */
  flags: i32;
  /** The boundary layer of the first wall, negative where the policy may push away from it, and infinite if it is far. */
  layer: f32;
  /** How much the inward drift grows per unit of gap, between that wall and the cell. */
  stiffness: f32;

  /** The rank of the cell that holds a distance from position 0. */
  @inline
  static rank(distance: f32, size: i32): i32 {
    return (reinterpret<i32>(1 + distance) - reinterpret<i32>(<f32>1)) >> (size > 1 ? PLANE_SHIFT : LINE_SHIFT);
  }

  @inline
  term(size: i32, line: i32, power: i32): usize {
    return changetype<usize>(this) + FIRST_LINE + 4 * (2 * size * line + power);
  }

  /** On a line, SMOOTH and `isWhole` stand in the last bits of the drift's slopes, which the lanes load anyway. */
  mark(flags: i32, size: i32): void {
    const slope = this.term(1, 0, 1);
    this.flags = flags;
    if (size > 1) return;
    const isSmooth = (flags & SMOOTH) !== 0;
    store<i32>(slope, (load<i32>(slope) & ~1) | i32(isSmooth));
    const whole = changetype<usize>(this) + WHOLE_LINE;
    const gain: f32 = 1 / (1 - 0.5 * this.slope(0));
    v128.store(whole, f32x4.mul(v128.load(this.term(1, 0, 0)), f32x4(gain, gain, 1, 1)));
    // Adding 1e-20 keeps a marked 0 from being a subnormal number, on which arithmetic is slow.
    const bits = reinterpret<i32>(load<f32>(whole, 4) + 1e-20);
    store<i32>(whole, (bits & ~1) | i32(isSmooth && this.layer === Infinity), 4);
  }

  /** Whether a step from this cell of a line is SMOOTH, and out of reach of a reflecting limit too. */
  @inline
  get isWhole(): bool {
    return <bool>(load<i32>(changetype<usize>(this), WHOLE_LINE + 4) & 1);
  }

  /** On a line. */
  @inline
  slope(line: i32): f32 {
    return load<f32>(this.term(1, line, 1));
  }

  @inline
  at(size: i32, line: i32, first: f32, second: f32): f32 {
    const terms = this.term(size, line, 0);
    const sum = load<f32>(terms) + load<f32>(terms, 4) * first;
    return size > 1 ? sum + load<f32>(terms, 8) * second : sum;
  }

  /** Cleared, with room for a plane. */
  static create(): Cell {
    const cell = allocate(cellBytes(2));
    memory.fill(cell, 0, cellBytes(2));
    return changetype<Cell>(cell);
  }
}
