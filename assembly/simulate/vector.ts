// V8 rebuilds a vector constant from scalars at every use, so the hot loops keep theirs in memory: see `Vector.all`.
export const ONE = memory.data<f32>([1]);
export const HALF = memory.data<f32>([0.5]);

// `min` and `max` without their branches.

export function lesser(left: f64, right: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(left), f64x2.splat(right)), 0);
}

export function greater(left: f64, right: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(left), f64x2.splat(right)), 0);
}

export class Vector {
  /** The four bytes at `address`, in every lane. */
  @inline
  static all(address: usize): v128 {
    return v128.load32_splat(address);
  }

  @inline
  static line(intercept: v128, slope: v128, at: v128): v128 {
    return f32x4.add(intercept, f32x4.mul(slope, at));
  }

  // Four rows of two lines each become vectors of intercepts and slopes in two rounds of shuffles.

  @inline
  static firstLines(row: v128, nextRow: v128): v128 {
    return f32x4.shuffle(row, nextRow, 0, 4, 1, 5);
  }

  @inline
  static secondLines(row: v128, nextRow: v128): v128 {
    return f32x4.shuffle(row, nextRow, 2, 6, 3, 7);
  }

  @inline
  static intercepts(lines: v128, nextLines: v128): v128 {
    return f64x2.shuffle(lines, nextLines, 0, 2);
  }

  @inline
  static slopes(lines: v128, nextLines: v128): v128 {
    return f64x2.shuffle(lines, nextLines, 1, 3);
  }
}
