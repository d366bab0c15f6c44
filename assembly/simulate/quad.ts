// The hot loops: one good of four paths at a time, in single precision.
//
// A quad is a run of vectors with one path in each lane. Quads lie one after another, the
// goods of the same four paths together:
//
//                lane 0   lane 1   lane 2   lane 3
//   HalfWay    | path a | path b | path c | path d |   \
//   Guess      | path a | path b | path c | path d |    | a quad: good 0 of paths a to d
//   ...        |        |        |        |        |   /
//   HalfWay    | path a | path b | path c | path d |      the next quad: good 1, or the next four paths
//
// Each lane has its own regime, clock and table. A round moves every lane on by one whole step; the quads do not depend
// on each other, so the processor overlaps their lookups.
//
// The step is the implicit trapezoid rule, x' = x + (b(x) + b(x')) / 2 + shock, at the price of Euler's. In terms of the
// half-way position y = x - b(x) / 2 it reads y' = y + b(x) + shock, and the table gives b(x) as a line in y. Euler's
// guess at x' only picks the cell.

import { BRIDGE_REACH } from "./limit";
import { Draw } from "./random";
import { CELL_SHIFT, FIRST_CELL, Line } from "./table";
import { POINT_BYTES } from "./trail";
import { HALF, ONE, Vector } from "./vector";

/** Offsets in a quad. Time is in steps, and positions and costs are in the units of the lane's table. */
export enum Field {
  HalfWay = 0,
  Guess = 16,
  /** The address of the guess's cell. */
  Cell = 32,
  /** The round in which the lane has no whole step left in its leg. */
  Due = 48,
  // Sums by Horner's rule, and so valued at the latest point.
  Production = 64,
  Holding = 80,
  Surprise = 96,
  // Copies from the lane's table.
  Cells = 112,
  DriftOffset = 128,
  Noise = 144,
  Growth = 160,
  /** A round's random bits are a hash of this plus COUNTER_STRIDE times the round, and of the key. */
  Counter = 176,
  Key = 192,
  /** The sign bit is set in lanes whose step in this round does not count. */
  Halted = 208,
  Lower = 224,
  Upper = 240,
  /** Distance pushed back at each wall: plain, then by Horner's rule. */
  Lost = 256,
  Scrapped = 272,
  LostValued = 288,
  ScrappedValued = 304,
}
export const QUAD_BYTES: usize = 320;
export const COUNTER_STRIDE: u32 = 0x9e3779b9;
/** Quads whose halted lanes fit in one word. */
export const BATCH = 8;

const MAGNITUDE = memory.data<u32>([0x7fffffff]);
const CELL_ZERO = memory.data<u32>([FIRST_CELL]);
const REACH = memory.data<f32>([<f32>BRIDGE_REACH]);

class Quad {
  /** Stores the guess and the address of its cell, as `Table.cell` finds it. */
  @inline
  static locate(quad: usize, guess: v128): void {
    const bits = f32x4.add(v128.and(guess, Vector.all(MAGNITUDE)), Vector.all(ONE));
    const index = v128.xor(i32x4.sub(i32x4.shr_u(bits, CELL_SHIFT), Vector.all(CELL_ZERO)), i32x4.shr_s(guess, 31));
    v128.store(quad, guess, Field.Guess);
    v128.store(quad, i32x4.add(v128.load(quad, Field.Cells), i32x4.shl(index, 5)), Field.Cell);
  }
}

/** Writes a vector of shocks per quad for an even round, then as many for the round after. */
export function drawShocks(quads: usize, count: i32, round: u32, shocks: usize): void {
  const counter = i32x4.splat(round * COUNTER_STRIDE);
  const bytes = <usize>count * 16;
  // Two short loops overlap better than one long one.
  for (let at = shocks, quad = quads; at < shocks + bytes; at += 16, quad += QUAD_BYTES) {
    const bits = Draw.bits(i32x4.add(v128.load(quad, Field.Counter), counter), v128.load(quad, Field.Key));
    v128.store(at, bits);
    v128.store(at + bytes, Draw.twiceExponential(bits));
  }
  for (let at = shocks; at < shocks + bytes; at += 16)
    Draw.normals(v128.load(at), v128.load(at + bytes), at, at + bytes);
}

/** Adds the coming step to the control variate, as the walker does. Rough cells add nothing. */
export function control(quads: usize, count: i32, round: u32, shocks: usize): void {
  const now = i32x4.splat(round);
  for (let at = shocks, quad = quads; at < shocks + <usize>count * 16; at += 16, quad += QUAD_BYTES) {
    const row0 = v128.load(load<usize>(quad, Field.Cell), Line.Slope);
    const row1 = v128.load(load<usize>(quad, Field.Cell + 4), Line.Slope);
    const row2 = v128.load(load<usize>(quad, Field.Cell + 8), Line.Slope);
    const row3 = v128.load(load<usize>(quad, Field.Cell + 12), Line.Slope);
    const guess = v128.load(quad, Field.Guess);
    let left = Vector.firstLines(row0, row1);
    let right = Vector.firstLines(row2, row3);
    const bend = Vector.slopes(left, right);
    const slope = Vector.line(Vector.intercepts(left, right), bend, guess);
    left = Vector.secondLines(row0, row1);
    right = Vector.secondLines(row2, row3);
    const jumpRate = Vector.line(Vector.intercepts(left, right), Vector.slopes(left, right), guess);

    const noise = v128.load(quad, Field.Noise);
    const shock = f32x4.mul(noise, v128.load(at));
    const square = f32x4.mul(f32x4.sub(f32x4.mul(shock, shock), f32x4.mul(noise, noise)), Vector.all(HALF));
    const change = f32x4.sub(Vector.line(f32x4.mul(slope, shock), bend, square), jumpRate);
    const counted = v128.andnot(change, i32x4.eq(v128.load(quad, Field.Due), now));
    v128.store(
      quad,
      Vector.line(counted, v128.load(quad, Field.Surprise), v128.load(quad, Field.Growth)),
      Field.Surprise,
    );
  }
}

/**
 * Writes each lane's point to `points`, adds the costs there and takes a step, for up to BATCH quads. Returns a bit
 * for each lane that is due or in a rough cell, four to a quad: its step is to be taken again from that point.
 */
export function advance(quads: usize, count: i32, round: u32, shocks: usize, points: usize): u32 {
  const now = i32x4.splat(round);
  let point = points + <usize>count * POINT_BYTES;
  let halted: u32 = 0;
  for (let at = shocks + <usize>count * 16, quad = quads + <usize>count * QUAD_BYTES; at > shocks; ) {
    at -= 16;
    quad -= QUAD_BYTES;
    point -= POINT_BYTES;
    const row0 = v128.load(load<usize>(quad, Field.Cell));
    const row1 = v128.load(load<usize>(quad, Field.Cell + 4));
    const row2 = v128.load(load<usize>(quad, Field.Cell + 8));
    const row3 = v128.load(load<usize>(quad, Field.Cell + 12));
    const halfWay = v128.load(quad, Field.HalfWay);
    let left = Vector.firstLines(row0, row1);
    let right = Vector.firstLines(row2, row3);
    const flagged = Vector.slopes(left, right);
    const drift = Vector.line(Vector.intercepts(left, right), flagged, halfWay);
    left = Vector.secondLines(row0, row1);
    right = Vector.secondLines(row2, row3);
    const holding = Vector.line(Vector.intercepts(left, right), Vector.slopes(left, right), halfWay);

    const halfDrift = f32x4.mul(drift, Vector.all(HALF));
    const next = f32x4.add(Vector.line(halfWay, v128.load(quad, Field.Noise), v128.load(at)), drift);
    v128.store(point, f32x4.add(halfWay, halfDrift));
    v128.store(point, drift, 16);
    v128.store(quad, next, Field.HalfWay);
    Quad.locate(quad, f32x4.add(next, halfDrift));

    const growth = v128.load(quad, Field.Growth);
    const offTarget = f32x4.add(drift, v128.load(quad, Field.DriftOffset));
    const production = f32x4.mul(offTarget, offTarget);
    v128.store(quad, Vector.line(production, v128.load(quad, Field.Production), growth), Field.Production);
    v128.store(quad, Vector.line(holding, v128.load(quad, Field.Holding), growth), Field.Holding);

    const halts = v128.or(i32x4.shl(flagged, 31), i32x4.eq(v128.load(quad, Field.Due), now));
    v128.store(quad, halts, Field.Halted);
    halted = (halted << 4) | i32x4.bitmask(halts);
  }
  return halted;
}

/** Reflects the steps just taken at the nearer wall, as the walker does. */
export function reflect(quads: usize, count: i32, round: u32, points: usize): void {
  const zero = f32x4.splat(0);
  const last = quads + <usize>count * QUAD_BYTES;
  for (let quad = quads, point = points; quad < last; quad += QUAD_BYTES, point += POINT_BYTES) {
    const start = v128.load(point);
    const end = v128.load(quad, Field.Guess);
    const lower = v128.load(quad, Field.Lower);
    const upper = v128.load(quad, Field.Upper);
    const isUpper = f32x4.gt(f32x4.add(start, end), f32x4.add(lower, upper));
    const flip = i32x4.shl(isUpper, 31);
    const wall = v128.bitselect(upper, lower, isUpper);
    const before = v128.xor(f32x4.sub(start, wall), flip);
    const after = v128.xor(f32x4.sub(end, wall), flip);
    const variance = f32x4.mul(v128.load(quad, Field.Noise), v128.load(quad, Field.Noise));
    const mayTouch = f32x4.lt(f32x4.mul(f32x4.pmax(before, zero), after), f32x4.mul(variance, Vector.all(REACH)));
    const isNear = v128.andnot(mayTouch, i32x4.shr_s(v128.load(quad, Field.Halted), 31));

    let lostValued = f32x4.mul(v128.load(quad, Field.LostValued), v128.load(quad, Field.Growth));
    let scrappedValued = f32x4.mul(v128.load(quad, Field.ScrappedValued), v128.load(quad, Field.Growth));
    if (v128.any_true(isNear)) {
      const counter = i32x4.add(v128.load(quad, Field.Counter), i32x4.splat(round * COUNTER_STRIDE));
      const bits = Draw.bits(v128.not(counter), v128.not(v128.load(quad, Field.Key)));
      const moved = f32x4.sub(after, before);
      const root = f32x4.sqrt(Vector.line(f32x4.mul(variance, Draw.twiceExponential(bits)), moved, moved));
      const beyond = f32x4.mul(f32x4.sub(root, f32x4.add(before, after)), Vector.all(HALF));
      const distance = v128.and(f32x4.pmax(beyond, zero), isNear);
      const lost = v128.andnot(distance, isUpper);
      const scrapped = v128.and(distance, isUpper);
      v128.store(quad, f32x4.add(v128.load(quad, Field.Lost), lost), Field.Lost);
      v128.store(quad, f32x4.add(v128.load(quad, Field.Scrapped), scrapped), Field.Scrapped);
      lostValued = f32x4.add(lostValued, lost);
      scrappedValued = f32x4.add(scrappedValued, scrapped);
      const push = f32x4.sub(lost, scrapped);
      v128.store(quad, f32x4.add(v128.load(quad, Field.HalfWay), push), Field.HalfWay);
      Quad.locate(quad, f32x4.add(end, push));
    }
    v128.store(quad, lostValued, Field.LostValued);
    v128.store(quad, scrappedValued, Field.ScrappedValued);
  }
}
