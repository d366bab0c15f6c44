// Arithmetic on two doubles at once, under names short enough to read a formula in.
import { Lanes } from "../hidden-markov/lanes";

// V8 rebuilds a vector constant from scalars at every use, so these stay in memory.
const SERIES = memory.data<f64>([2, 2.0 / 3, 0.4, 2.0 / 7, 2.0 / 9, 1, Math.LN2, 4503599627370496 + 1023]);
const BITS = memory.data<u64>([0x3ff0000000000000 - 0x3fe6a09e00000000, 0x4330000000000000, 0x3ff0000000000000]);

export class P {
  @inline
  static add(left: v128, right: v128): v128 {
    return f64x2.add(left, right);
  }

  @inline
  static sub(left: v128, right: v128): v128 {
    return f64x2.sub(left, right);
  }

  @inline
  static mul(left: v128, right: v128): v128 {
    return f64x2.mul(left, right);
  }

  @inline
  static div(left: v128, right: v128): v128 {
    return f64x2.div(left, right);
  }

  /** start + left * right. */
  @inline
  static multiplyAdd(start: v128, left: v128, right: v128): v128 {
    return f64x2.add(start, f64x2.mul(left, right));
  }

  @inline
  static sum(pair: v128): f64 {
    return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
  }

  @inline
  static swap(pair: v128): v128 {
    return f64x2.shuffle(pair, pair, 1, 0);
  }

  @inline
  static lane(pair: v128, lane: i32): f64 {
    return lane === 0 ? f64x2.extract_lane(pair, 0) : f64x2.extract_lane(pair, 1);
  }

  /** The logarithm of normal positive numbers, to 1e-9. */
  @inline
  static log(x: v128): v128 {
    // The fraction is taken between the square roots of a half and of two.
    const exponent = i64x2.shr_u(i64x2.add(x, v128.load64_splat(BITS)), 52);
    const fraction = i64x2.add(i64x2.sub(x, i64x2.shl(exponent, 52)), v128.load64_splat(BITS, 16));
    const power = P.sub(v128.or(exponent, v128.load64_splat(BITS, 8)), v128.load64_splat(SERIES, 56));
    const one = v128.load64_splat(SERIES, 40);
    const s = P.div(P.sub(fraction, one), P.add(fraction, one));
    const square = P.mul(s, s);
    let series = P.multiplyAdd(v128.load64_splat(SERIES, 24), square, v128.load64_splat(SERIES, 32));
    series = P.multiplyAdd(v128.load64_splat(SERIES, 16), square, series);
    series = P.multiplyAdd(v128.load64_splat(SERIES, 8), square, series);
    series = P.multiplyAdd(v128.load64_splat(SERIES), square, series);
    return P.multiplyAdd(P.mul(s, series), power, v128.load64_splat(SERIES, 48));
  }
}

/** e^x for x <= 0. `Math.exp` would bring a table that does not compress. */
export function decay(x: f64): f64 {
  return f64x2.extract_lane(Lanes.exp(f64x2.splat(x)), 0);
}

/** As `P.log`. */
export function log(x: f64): f64 {
  return f64x2.extract_lane(P.log(f64x2.splat(x)), 0);
}
