// biome-ignore-all lint/correctness/noPrecisionLoss: these literals are 64-bit integers.
import { create } from "../memory";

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
  private state: u64;

  static create(): Stream {
    return create<Stream>();
  }

  /** Different keys and indices give unrelated streams. */
  open(key: u64, index: u64): void {
    this.state = scramble(key + scramble(index + GOLDEN));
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
    return -Math.log(this.uniform());
  }
}

/** Random numbers four at a time, from arithmetic that is exactly rounded and so the same on every machine. */
export class Draw {
  /** 32 random bits per lane from a counter and a key: the multipliers are those of Wellons's triple32 hash. */
  @inline
  static bits(counter: v128, key: v128): v128 {
    let word = i32x4.mul(v128.xor(counter, i32x4.shr_u(counter, 17)), i32x4.splat(0xed5ad4bb));
    word = i32x4.add(word, key);
    word = i32x4.mul(v128.xor(word, i32x4.shr_u(word, 11)), i32x4.splat(0xac4c1b51));
    word = i32x4.mul(v128.xor(word, i32x4.shr_u(word, 15)), i32x4.splat(0x31848bab));
    return v128.xor(word, i32x4.shr_u(word, 14));
  }

  /** -2 ln u, for a uniform u made of the top 22 bits. */
  @inline
  static twiceExponential(bits: v128): v128 {
    const odd = f32x4.convert_i32x4_s(v128.or(i32x4.shr_u(bits, 9), i32x4.splat(1)));
    // u = 2^power * mantissa, with the mantissa within a factor of sqrt 2 of 1.
    const rootOfHalf = i32x4.splat(0x3f3504f3);
    const split = i32x4.sub(odd, i32x4.splat(0x3f3504f3 + (23 << 23)));
    const power = f32x4.convert_i32x4_s(i32x4.shr_s(split, 23));
    const mantissa = i32x4.add(v128.and(split, i32x4.splat(0x7fffff)), rootOfHalf);
    // ln mantissa = 2 atanh(ratio), to 2e-7.
    const one = f32x4.splat(1);
    const ratio = f32x4.div(f32x4.sub(one, mantissa), f32x4.add(one, mantissa));
    const square = f32x4.mul(ratio, ratio);
    const tail = f32x4.mul(square, f32x4.add(f32x4.splat(1.333075), f32x4.mul(square, f32x4.splat(0.8254))));
    const fraction = f32x4.mul(ratio, f32x4.add(f32x4.splat(4), tail));
    return f32x4.sub(fraction, f32x4.mul(power, f32x4.splat(1.38629436)));
  }

  /**
   * Stores two vectors of standard normals, by Box and Muller: 22 bits of radius, which reach 5.65, and 1,024
   * directions, which leave every moment below that order exact.
   */
  @inline
  static normals(bits: v128, first: usize, second: usize): void {
    const radius = v128.or(f32x4.sqrt(Draw.twiceExponential(bits)), i32x4.shl(bits, 31));
    // Half the angle lies within 45 degrees of 0, where three terms give its sine to 6e-7.
    const turn = f32x4.convert_i32x4_s(i32x4.shl(v128.or(bits, i32x4.splat(1)), 22));
    const half = f32x4.mul(turn, f32x4.splat(<f32>(Math.PI / 4 / 2147483648)));
    const square = f32x4.mul(half, half);
    const tail = f32x4.mul(square, f32x4.add(f32x4.splat(-0.16660162), f32x4.mul(square, f32x4.splat(0.008121558))));
    const sine = f32x4.mul(half, f32x4.add(f32x4.splat(0.999995), tail));
    const sineSquared = f32x4.mul(sine, sine);
    const cosineSquared = f32x4.sub(f32x4.splat(1), sineSquared);
    v128.store(first, f32x4.mul(radius, f32x4.sub(cosineSquared, sineSquared)));
    v128.store(second, f32x4.mul(f32x4.mul(radius, f32x4.add(sine, sine)), f32x4.sqrt(cosineSquared)));
  }
}
