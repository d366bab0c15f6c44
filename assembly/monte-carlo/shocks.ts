// Normal shocks with the goods' correlation. They depend on the seed, the path, the good and the step alone, so two
// policies meet the same demand (common random numbers).
import { dot } from "../algebra";
import { List, Slice, setStackTop, slice, stackTop } from "../memory";
import { Quad } from "./quad";
import { Draw, drawNormals } from "./random";
import { line, times } from "./vector";

const COUNTER_STRIDE: u32 = 0x9e3779b9;

/** What else a step may draw. */
export enum Purpose {
  Extreme,
  Bridge,
  /** Each attempt at a chi-squared draw takes two. */
  ChiSquared,
}

export class Shocks {
  /** Keys a coordinate of a lane by a random word, for a path that starts in `round`. */
  static seed(quad: Quad, lane: i32, coordinate: i32, word: u64, round: u32): void {
    const seeds = quad.seeds.column(lane);
    seeds.setBits(2 * coordinate, <u32>word - round * COUNTER_STRIDE);
    seeds.setBits(2 * coordinate + 1, <u32>(word >> 32));
  }

  /** Random bits for a coordinate that are unrelated to its shocks, for stride number `count` of the round's step. */
  static spare(quad: Quad, coordinate: i32, round: u32, count: u32, purpose: u32): v128 {
    const counter = i32x4.add(quad.seeds[2 * coordinate], i32x4.splat(round * COUNTER_STRIDE));
    const key = i32x4.add(quad.seeds[2 * coordinate + 1], i32x4.splat(count * 0x85ebca6b + purpose * 0xc2b2ae35));
    return Draw.bits(v128.not(counter), v128.not(key));
  }

  /** Sets the first `count` vectors of shocks. An even round draws those of the next one too. */
  static draw(seeds: Quad, shocks: Quad, count: i32, round: u32): void {
    if (round & 1) for (let at = shocks, end = shocks.from(count); at !== end; at = at.from(1)) at[0] = at[count];
    else drawNormals(changetype<usize>(seeds), count, round * COUNTER_STRIDE, changetype<usize>(shocks));
  }
}

export function factorSize(goods: i32): i32 {
  return (goods * (goods + 1)) >> 1;
}

/** The Cholesky factor of a correlation matrix, which is empty for independent goods: its lower triangle by rows. */
export function choleskyFactor(correlation: List, goods: i32): Slice<f32> {
  const factor = slice<f32>(factorSize(goods));
  const top = stackTop();
  const exact = slice<f64>(factorSize(goods));
  for (let row = 0, at = 0; row < goods; row++) {
    const own = exact.from(at);
    for (let column = 0; column <= row; column++, at++) {
      const other = exact.from(factorSize(column));
      const rest =
        correlation.length > 0
          ? correlation.values[row * goods + column] - dot(own, other, column)
          : f64(row === column);
      // A good that the earlier ones determine has no shock of its own.
      if (column === row) own[column] = rest > 1e-12 ? sqrt(rest) : 0;
      else own[column] = other[column] > 0 ? rest / other[column] : 0;
      factor[at] = <f32>own[column];
    }
  }
  setStackTop(top);
  return factor;
}

/** Correlates the shocks of the quads from `at` to `end`, in place. The goods of a path lie in `group` quads. */
export function correlate(at: Slice<Quad>, end: Slice<Quad>, group: i32, goods: i32): void {
  for (; at !== end; at = at.from(group)) {
    const factor = at[0].factor;
    const shocks = at[0].shocks;
    for (let good = goods - 1; good > 1; good--) {
      const row = factor.from((good * (good + 1)) >> 1);
      let sum = times(row[good], shocks[good]);
      let other = good & 1;
      if (other) sum = line(sum, row[0], shocks[0]);
      for (; other < good; other += 2)
        sum = f32x4.add(sum, line(times(row[other], shocks[other]), row[other + 1], shocks[other + 1]));
      shocks[good] = sum;
    }
    shocks[1] = line(times(factor[1], shocks[0]), factor[2], shocks[1]);
  }
}
