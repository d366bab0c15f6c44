// Normal shocks with the goods' correlation.

import { dot } from "../algebra";
import { ln } from "../logarithm";
import { allocate, create, Doubles, Slice, setStackTop, slice, stackTop } from "../memory";
import { Problem } from "../model/problem";
import { Draw, Stream } from "./random";

/** The Cholesky factor of a correlation matrix: its lower triangle, row after row. */
export type Factor = Slice<f32>;

function factorize(correlation: Doubles, goods: i32): Factor {
  const entries = (goods * (goods + 1)) >> 1;
  const factor = slice<f32>(entries);
  const top = stackTop();
  const exact = slice<f64>(entries);
  for (let row = 0, at = 0; row < goods; row++) {
    const own = exact.from(at);
    for (let column = 0; column <= row; column++, at++) {
      const other = exact.from((column * (column + 1)) >> 1);
      const rest = correlation[row * goods + column] - dot(own, other, column);
      // A good that the earlier ones determine has no shock of its own.
      if (column === row) own[column] = rest > 1e-8 ? sqrt(rest) : 0;
      else own[column] = other[column] > 0 ? rest / other[column] : 0;
      factor[at] = <f32>own[column];
    }
  }
  setStackTop(top);
  return factor;
}

/** A factor per regime; null where the goods are independent. */
export function correlationFactors(problem: Problem): Slice<Factor> {
  const factors = slice<Factor>(problem.regimeCount);
  for (let regime = 0; regime < problem.regimeCount; regime++) {
    const correlation = problem.regimes[regime].correlation;
    factors[regime] = correlation.length > 0 ? factorize(correlation.values, problem.goods) : changetype<Factor>(0);
  }
  return factors;
}

function weighted(weights: usize, shocks: usize, index: usize): v128 {
  return f32x4.mul(v128.load32_splat(weights + index * 4), v128.load(shocks + index * 16));
}

/** Correlates a vector of shocks per good, in place, in the lanes whose bits are set. */
export function correlate(factor: Factor, goods: i32, shocks: usize, lanes: i32): void {
  const mask = i32x4.ne(v128.and(i32x4.splat(lanes), i32x4(1, 2, 4, 8)), i32x4.splat(0));
  for (let good = goods - 1; good > 0; good--) {
    let weights = factor.address((good * (good + 1)) >> 1);
    let source = shocks;
    const own = shocks + <usize>good * 16;
    let sum = f32x4.splat(0);
    for (; source + 48 <= own; source += 64, weights += 16) {
      const low = f32x4.add(inline.always(weighted(weights, source, 0)), inline.always(weighted(weights, source, 1)));
      const high = f32x4.add(inline.always(weighted(weights, source, 2)), inline.always(weighted(weights, source, 3)));
      sum = f32x4.add(sum, f32x4.add(low, high));
    }
    for (; source <= own; source += 16, weights += 4) sum = f32x4.add(sum, inline.always(weighted(weights, source, 0)));
    v128.store(own, v128.bitselect(sum, v128.load(own), mask));
  }
}

/** One path's shocks, made eight steps ahead: each lane is a step. */
@final
@unmanaged
export class Shocks {
  private size: i32;
  private buffer: usize;
  private stream: Stream;
  private factor: Factor;
  private step: i32;
  private current: usize;

  static create(size: i32): Shocks {
    const shocks = create<Shocks>();
    shocks.size = size;
    shocks.buffer = allocate(<f64>size * 32);
    return shocks;
  }

  /** Drops the shocks made ahead. */
  restart(stream: Stream, factor: Factor): void {
    this.stream = stream;
    this.factor = factor;
    this.step = 7;
  }

  /** Moves on to the next step's shocks. */
  advance(): void {
    const step = (this.step + 1) & 7;
    const early = this.buffer;
    const late = early + <usize>this.size * 16;
    this.step = step;
    this.current = (step < 4 ? early : late) + <usize>(step & 3) * 4;
    if (step > 0) return;
    for (let at: usize = 0; early + at < late; at += 16) {
      const bits = i64x2(this.stream.word(), this.stream.word());
      Draw.normals(bits, Draw.twiceExponential(bits), early + at, late + at);
    }
    if (!this.factor) return;
    correlate(this.factor, this.size, early, 15);
    correlate(this.factor, this.size, late, 15);
  }

  @inline
  at(coordinate: i32): f64 {
    return <f64>load<f32>(this.current + <usize>coordinate * 16);
  }

  /** The sum of `count` squared normals, by Marsaglia and Tsang's method for the gamma law. Uses up steps. */
  chiSquared(count: i32): f64 {
    if (count === 0) return 0;
    const mode = 0.5 * <f64>count - 1.0 / 3;
    while (true) {
      this.advance();
      const normal = this.at(0);
      const square = normal * normal;
      if (count === 1) return square;
      const root = 1 + normal / sqrt(9 * mode);
      if (root <= 0) continue;
      const cube = root * root * root;
      const uniform = this.stream.uniform();
      if (uniform < 1 - 0.0331 * square * square) return 2 * mode * cube;
      if (ln(uniform) < 0.5 * square + mode * (1 - cube + ln(cube))) return 2 * mode * cube;
    }
  }
}
