// biome-ignore-all lint/correctness/noPrecisionLoss: these literals are 64-bit integers.
import { create } from "../memory";
import { all, line, minus, ONE, over, plus, square, times } from "./vector";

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

  /** The word that comes after `skipped` others, without using any. */
  peek(skipped: i32): u64 {
    return scramble(this.state + GOLDEN * <u64>(skipped + 1));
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

// Random numbers four at a time, from arithmetic that is exactly rounded and so the same on every machine.

/** The multipliers of Wellons's lowbias32 hash, then a last bit. */
const HASH = memory.data<u32>([0x21f0aaad, 0x735a2d97, 1]);
/** The mask of a fraction; the bits of sqrt(1/2), and of 2^23 times that. */
const FRACTION = memory.data<u32>([0x7fffff, 0x3f3504f3, 0x4ab504f3]);
/** 4 atanh(x) / x in powers of x^2, to 1e-6 for |x| < 0.172; then 2 ln 2. */
const LOGARITHM = memory.data<f32>([4, 1.333075, 0.8254, 1.38629436]);
/** The cosine and sine of the odd multiples of pi / 1024 within 90 degrees of 0, each followed by its opposite. */
const DIRECTIONS = memory.data(8192, 16);
/** Ten bits pick a direction, eight bytes long. */
const DIRECTION_MASK = memory.data<u32>([1023 << 3]);

export function tabulateDirections(): void {
  // Those of pi / 1024, and of twice that.
  let cosine = 0.9999952938095762;
  let sine = 0.003067956762965976;
  for (let k = 0; k < 256; k++) {
    v128.store(16 * k, f32x4(<f32>cosine, <f32>sine, <f32>-cosine, <f32>-sine), DIRECTIONS);
    v128.store(16 * (511 - k), f32x4(<f32>cosine, <f32>-sine, <f32>-cosine, <f32>sine), DIRECTIONS);
    const turned = cosine * 0.9999811752826011 - sine * 0.006135884649154475;
    sine = sine * 0.9999811752826011 + cosine * 0.006135884649154475;
    cosine = turned;
  }
}

export class Draw {
  /** 32 random bits per lane, from a counter that steps by a large odd number and a key. */
  static bits(counter: v128, key: v128): v128 {
    return Draw.hash(counter, key, all(HASH), all(HASH + 4));
  }

  @inline
  static hash(counter: v128, key: v128, first: v128, second: v128): v128 {
    const once = i32x4.add(i32x4.mul(v128.xor(counter, i32x4.shr_u(counter, 16)), first), key);
    const twice = i32x4.mul(v128.xor(once, i32x4.shr_u(once, 15)), second);
    return v128.xor(twice, i32x4.shr_u(twice, 15));
  }

  /** A uniform made of the top 22 bits, in units of 2^-23. */
  @inline
  static uniform(bits: v128, lastBit: v128): v128 {
    return f32x4.convert_i32x4_s(v128.or(i32x4.shr_u(bits, 9), lastBit));
  }

  /** -2 ln x, with x given in units of 2^-23. */
  static twiceLogarithm(x: v128): v128 {
    v128.store(PAIR, x, 16);
    takeLogarithms(PAIR + 16, PAIR + 32);
    return v128.load(PAIR, 16);
  }

  /** -2 ln u, for a uniform u. */
  static twiceExponential(bits: v128): v128 {
    return Draw.twiceLogarithm(Draw.uniform(bits, all(HASH + 8)));
  }

  /** Of the two normals that these bits give, the first. */
  static normal(bits: v128): v128 {
    v128.store(PAIR, v128.and(i32x4.shl(bits, 3), all(DIRECTION_MASK)));
    Draw.twiceExponential(bits);
    boxMuller(PAIR, 16);
    return v128.load(PAIR);
  }
}

const PAIR = memory.data(32, 16);

/** Replaces each x, given in units of 2^-23, by -2 ln x. */
function takeLogarithms(at: usize, end: usize): void {
  const one = all(ONE);
  const mask = all(FRACTION);
  const root = all(FRACTION + 4);
  const scaledRoot = all(FRACTION + 8);
  const term0 = all(LOGARITHM);
  const term1 = all(LOGARITHM + 4);
  const term2 = all(LOGARITHM + 8);
  const perPower = all(LOGARITHM + 12);
  do {
    // x = 2^power * fraction, with the fraction within a factor of sqrt 2 of 1.
    const split = i32x4.sub(v128.load(at), scaledRoot);
    const fraction = i32x4.add(v128.and(split, mask), root);
    const ratio = over(minus(one, fraction), plus(one, fraction));
    const squared = square(ratio);
    const series = times(ratio, line(term0, line(term1, term2, squared), squared));
    v128.store(at, minus(series, times(f32x4.convert_i32x4_s(i32x4.shr_s(split, 23)), perPower)));
    at += 16;
  } while (at < end);
}

/**
 * Turns offsets into DIRECTIONS, and the values of -2 ln u which follow them, into two standard normals. Their 22 bits of
 * radius reach 5.65, and their 1,024 directions leave every moment below that order exact.
 */
function boxMuller(start: usize, bytes: usize): void {
  const end = start + bytes;
  let at = start;
  do {
    const radius = f32x4.sqrt(v128.load(at + bytes));
    const low = v128.load64_lane(load<u32>(at, 4), v128.load64_zero(load<u32>(at), DIRECTIONS), 1, DIRECTIONS);
    const high = v128.load64_lane(load<u32>(at, 12), v128.load64_zero(load<u32>(at, 8), DIRECTIONS), 1, DIRECTIONS);
    v128.store(at, times(radius, f32x4.shuffle(low, high, 0, 2, 4, 6)));
    v128.store(at + bytes, times(radius, f32x4.shuffle(low, high, 1, 3, 5, 7)));
    at += 16;
  } while (at < end);
}

/** Writes `count` vectors of normals from as many pairs of a counter and a key, then `count` more. */
export function drawNormals(seeds: usize, count: i32, advance: u32, start: usize): void {
  const bytes = <usize>count * 16;
  const end = start + bytes;
  const step = i32x4.splat(advance);
  const first = all(HASH);
  const second = all(HASH + 4);
  const lastBit = all(HASH + 8);
  const mask = all(DIRECTION_MASK);
  // Short loops overlap better than one long one.
  let at = start;
  do {
    const bits = Draw.hash(i32x4.add(v128.load(seeds), step), v128.load(seeds, 16), first, second);
    v128.store(at, v128.and(i32x4.shl(bits, 3), mask));
    v128.store(at + bytes, Draw.uniform(bits, lastBit));
    at += 16;
    seeds += 32;
  } while (at < end);
  takeLogarithms(end, end + bytes);
  boxMuller(start, bytes);
}
