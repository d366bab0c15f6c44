// biome-ignore-all lint/correctness/noPrecisionLoss: these literals are 64-bit integers.
import { create } from "../memory";
import { ONE, Vector } from "./vector";

const GOLDEN: u64 = 0x9e3779b97f4a7c15;

function scramble(word: u64): u64 {
  const once = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
  const twice = (once ^ (once >> 27)) * 0x94d049bb133111eb;
  return twice ^ (twice >> 31);
}

/** SplitMix64 (Steele, Lea and Flood). */
@final
@unmanaged
export class Stream {
  /** Four waiting times made at once, of which `waitsLeft` are unused. */
  waits: v128;
  private waitsLeft: i32;
  private state: u64;

  static create(): Stream {
    return create<Stream>();
  }

  /** Different keys and indices give unrelated streams. */
  open(key: u64, index: u64): void {
    this.state = scramble(key + scramble(index + GOLDEN));
    this.waitsLeft = 0;
  }

  word(): u64 {
    this.state += GOLDEN;
    return scramble(this.state);
  }

  /** Strictly between 0 and 1. */
  uniform(): f64 {
    return (<f64>(<i64>(this.word() >> 12)) + 0.5) * f64.EPSILON;
  }

  exponential(): f64 {
    if (this.waitsLeft === 0) {
      this.waits = Draw.twiceExponential(i64x2(this.word(), this.word()));
      this.waitsLeft = 4;
    }
    return 0.5 * <f64>load<f32>(changetype<usize>(this) + 4 * --this.waitsLeft, offsetof<Stream>("waits"));
  }
}

/** Those of Wellons's lowbias32 hash. */
const MULTIPLIERS = memory.data<u32>([0x21f0aaad, 0x735a2d97]);
const LAST_BIT = memory.data<u32>([1]);
const MANTISSA = memory.data<u32>([0x7fffff]);
/** The bits of sqrt(1/2), and of 2^23 times that. */
const ROOT_OF_HALF = memory.data<u32>([0x3f3504f3, 0x4ab504f3]);
/** 4 atanh(x) / x in powers of x^2, to 1e-6 for |x| < 0.172; then 2 ln 2. */
const LOGARITHM = memory.data<f32>([4, 1.333075, 0.8254, 1.38629436]);
/** sin(x pi / 4) / x in powers of x^2, to 6e-7 for |x| < 1, with x given in units of 2^-9. */
const SINE = memory.data<f32>([1.53397311e-3, -6.0136615e-10, 6.8982504e-17]);

/** Random numbers four at a time, from arithmetic that is exactly rounded and so the same on every machine. */
export class Draw {
  /** 32 random bits per lane, from a counter that steps by a large odd number and a key. */
  @inline
  static bits(counter: v128, key: v128): v128 {
    const once = i32x4.add(i32x4.mul(v128.xor(counter, i32x4.shr_u(counter, 16)), Vector.all(MULTIPLIERS)), key);
    const twice = i32x4.mul(v128.xor(once, i32x4.shr_u(once, 15)), Vector.all(MULTIPLIERS + 4));
    return v128.xor(twice, i32x4.shr_u(twice, 15));
  }

  /** -2 ln u, for a uniform u made of the top 22 bits. */
  @inline
  static twiceExponential(bits: v128): v128 {
    const odd = f32x4.convert_i32x4_s(v128.or(i32x4.shr_u(bits, 9), Vector.all(LAST_BIT)));
    // u = 2^power * mantissa, with the mantissa within a factor of sqrt 2 of 1.
    const split = i32x4.sub(odd, Vector.all(ROOT_OF_HALF + 4));
    const power = f32x4.convert_i32x4_s(i32x4.shr_s(split, 23));
    const mantissa = i32x4.add(v128.and(split, Vector.all(MANTISSA)), Vector.all(ROOT_OF_HALF));
    const one = Vector.all(ONE);
    const ratio = f32x4.div(f32x4.sub(one, mantissa), f32x4.add(one, mantissa));
    const fraction = f32x4.mul(ratio, Draw.evenSeries(LOGARITHM, ratio));
    return f32x4.sub(fraction, f32x4.mul(power, Vector.all(LOGARITHM + 12)));
  }

  /**
   * Stores two vectors of standard normals, by Box and Muller: 22 bits of radius, which reach 5.65, and 1,024
   * directions, which leave every moment below that order exact.
   */
  @inline
  static normals(bits: v128, twiceExponential: v128, first: usize, second: usize): void {
    const radius = v128.or(f32x4.sqrt(twiceExponential), i32x4.shl(bits, 31));
    // Of half the angle, which lies within 45 degrees of 0.
    const half = f32x4.convert_i32x4_s(v128.or(i32x4.shr_s(i32x4.shl(bits, 22), 22), Vector.all(LAST_BIT)));
    const sine = f32x4.mul(half, Draw.evenSeries(SINE, half));
    const sineSquared = f32x4.mul(sine, sine);
    const cosineSquared = f32x4.sub(Vector.all(ONE), sineSquared);
    v128.store(first, f32x4.mul(radius, f32x4.sub(cosineSquared, sineSquared)));
    v128.store(second, f32x4.mul(f32x4.mul(radius, f32x4.add(sine, sine)), f32x4.sqrt(cosineSquared)));
  }

  @inline
  private static evenSeries(terms: usize, x: v128): v128 {
    const square = f32x4.mul(x, x);
    return Vector.line(Vector.all(terms), Vector.line(Vector.all(terms + 4), Vector.all(terms + 8), square), square);
  }
}
