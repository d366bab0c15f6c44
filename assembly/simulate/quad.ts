// The hot loop: one good of four paths at a time, in single precision.
//
// A quad is a run of vectors with one path in each lane, followed by its trail. Quads lie one after another, the
// goods of the same four paths together:
//
//                 lane 0   lane 1   lane 2   lane 3
//   POSITION    | path a | path b | path c | path d |     \
//   DRIFT       | path a | path b | path c | path d |      | quad: good 0 of paths a to d
//   ...                                                    |
//   TRAIL       | 128 points, each a position and a drift /
//   POSITION    | path a | path b | path c | path d |        next quad: good 1, or the next four paths
//
// Each lane has its own regime, clock and table. A round moves every lane on by one step; the quads do not depend on
// each other, so the processor overlaps their lookups.
import { Slice } from "../memory";
import { TRAIL_BYTES, TRAIL_POINTS } from "./path";
import { Draw } from "./random";
import { CELL_SHIFT, FIRST_CELL } from "./table";
import { BRIDGE_REACH } from "./walker";

// Offsets in a quad. Time is in steps, and positions and costs are in the units of the lane's table.
/** Where Euler's rule says that the last step ended. */
export const POSITION: usize = 0;
/** The drift at the start of the last step, and half that step's length. */
export const DRIFT: usize = 16;
export const HALF_STEP: usize = 32;
/** Time left in the leg. */
export const LEFT: usize = 48;
/** Since the start of the leg, as are the sums below. */
export const DISCOUNT: usize = 64;
export const PRODUCTION: usize = 80;
export const HOLDING: usize = 96;
export const SURPRISE: usize = 112;
/** The discounted jump rate at the start of the latest step. */
export const JUMP_RATE: usize = 128;
/** Distance pushed back at each wall, plain and discounted. */
export const LOST: usize = 144;
export const SCRAPPED: usize = 160;
export const LOST_DISCOUNTED: usize = 176;
export const SCRAPPED_DISCOUNTED: usize = 192;
// Copies from the lane's table.
export const CELLS: usize = 208;
export const DRIFT_OFFSET: usize = 224;
export const NOISE: usize = 240;
export const FADE: usize = 256;
export const LOWER: usize = 272;
export const UPPER: usize = 288;
/** The random bits of a round are a hash of KEY and of COUNTER plus COUNTER_STRIDE times the round. */
export const COUNTER: usize = 304;
export const KEY: usize = 320;
export const TRAIL: usize = 384;
export const QUAD_BYTES: usize = TRAIL + TRAIL_BYTES;

export const COUNTER_STRIDE: u32 = 0x9e3779b9;

class Vector {
  @inline
  static line(intercept: v128, slope: v128, at: v128): v128 {
    return f32x4.add(intercept, f32x4.mul(slope, at));
  }

  @inline
  static addTo(address: usize, amount: v128): void {
    v128.store(address, f32x4.add(v128.load(address), amount));
  }

  @inline
  static low(left: v128, right: v128): v128 {
    return f32x4.shuffle(left, right, 0, 4, 1, 5);
  }

  @inline
  static high(left: v128, right: v128): v128 {
    return f32x4.shuffle(left, right, 2, 6, 3, 7);
  }

  @inline
  static intercepts(left: v128, right: v128): v128 {
    return f64x2.shuffle(left, right, 0, 2);
  }

  @inline
  static slopes(left: v128, right: v128): v128 {
    return f64x2.shuffle(left, right, 1, 3);
  }
}

/** Writes a vector of shocks per quad for an even round, then as many for the round after. */
export function drawShocks(quads: usize, count: i32, round: u32, shocks: usize): void {
  const counter = i32x4.splat(round * COUNTER_STRIDE);
  const bytes = <usize>count * 16;
  for (let at = shocks, quad = quads; at < shocks + bytes; at += 16, quad += QUAD_BYTES) {
    Draw.normals(Draw.bits(i32x4.add(v128.load(quad, COUNTER), counter), v128.load(quad, KEY)), at, at + bytes);
  }
}

/** Reflects the step from `start` to `end` at the nearer wall, as the walker does. Returns where it ends. */
function reflect(quad: usize, round: u32, start: v128, end: v128, variance: v128, discount: v128): v128 {
  const zero = f32x4.splat(0);
  const lower = v128.load(quad, LOWER);
  const upper = v128.load(quad, UPPER);
  const isUpper = f32x4.gt(f32x4.add(start, end), f32x4.add(lower, upper));
  const flip = i32x4.shl(isUpper, 31);
  const wall = v128.bitselect(upper, lower, isUpper);
  const before = v128.xor(f32x4.sub(start, wall), flip);
  const after = v128.xor(f32x4.sub(end, wall), flip);
  const reach = f32x4.mul(variance, f32x4.splat(<f32>BRIDGE_REACH));
  const isNear = f32x4.lt(f32x4.mul(f32x4.pmax(before, zero), after), reach);
  if (!v128.any_true(isNear)) return end;

  const counter = i32x4.add(v128.load(quad, COUNTER), i32x4.splat(round * COUNTER_STRIDE));
  const excursion = f32x4.mul(variance, Draw.twiceExponential(Draw.bits(counter, v128.not(v128.load(quad, KEY)))));
  const moved = f32x4.sub(after, before);
  const twice = f32x4.sub(f32x4.sqrt(Vector.line(excursion, moved, moved)), f32x4.add(before, after));
  const beyond = v128.and(f32x4.pmax(f32x4.mul(twice, f32x4.splat(0.5)), zero), isNear);
  const lost = v128.andnot(beyond, isUpper);
  const scrapped = v128.and(beyond, isUpper);
  Vector.addTo(quad + LOST, lost);
  Vector.addTo(quad + SCRAPPED, scrapped);
  Vector.addTo(quad + LOST_DISCOUNTED, f32x4.mul(lost, discount));
  Vector.addTo(quad + SCRAPPED_DISCOUNTED, f32x4.mul(scrapped, discount));
  return f32x4.add(end, v128.xor(beyond, flip));
}

/**
 * One round. It is the trapezoid rule with one lookup a step: the cell where Euler's rule ended gives the drift that
 * corrects the last step, and then the next one. A lane stands still if its leg is over or its cell is rough. Lists
 * the quads with such lanes in `halts`, as 16 times the quad's index plus a bit per lane, and returns their number.
 */
export function stepQuads(
  quads: usize,
  count: i32,
  round: u32,
  shocks: usize,
  isControlled: bool,
  reflects: bool,
  halts: Slice<i32>,
): i32 {
  const one = f32x4.splat(1);
  const onTrail = TRAIL + <usize>(round & (TRAIL_POINTS - 1)) * 32;
  let halted = 0;
  for (let index = 0, quad = quads; index < count * 16; index += 16, quad += QUAD_BYTES) {
    const guess = v128.load(quad, POSITION);
    const rank = i32x4.sub(i32x4.shr_u(f32x4.add(f32x4.abs(guess), one), CELL_SHIFT), i32x4.splat(FIRST_CELL));
    const cells = i32x4.add(v128.load(quad, CELLS), i32x4.shl(v128.xor(rank, i32x4.shr_s(guess, 31)), 5));
    const cell0 = <usize>i32x4.extract_lane(cells, 0);
    const cell1 = <usize>i32x4.extract_lane(cells, 1);
    const cell2 = <usize>i32x4.extract_lane(cells, 2);
    const cell3 = <usize>i32x4.extract_lane(cells, 3);
    let row0 = v128.load(cell0);
    let row1 = v128.load(cell1);
    let row2 = v128.load(cell2);
    let row3 = v128.load(cell3);
    const driftSlope = Vector.slopes(Vector.low(row0, row1), Vector.low(row2, row3));
    const driftThere = Vector.line(
      Vector.intercepts(Vector.low(row0, row1), Vector.low(row2, row3)),
      driftSlope,
      guess,
    );
    const holdingSlope = Vector.slopes(Vector.high(row0, row1), Vector.high(row2, row3));
    const holdingBase = Vector.intercepts(Vector.high(row0, row1), Vector.high(row2, row3));

    // Finish the last step.
    const lastHalf = v128.load(quad, HALF_STEP);
    const implicit = Vector.line(lastHalf, f32x4.mul(lastHalf, lastHalf), driftSlope);
    const correction = f32x4.mul(f32x4.sub(driftThere, v128.load(quad, DRIFT)), implicit);
    const position = f32x4.add(guess, correction);
    const drift = Vector.line(driftThere, driftSlope, correction);
    v128.store(quad, drift, DRIFT);
    v128.store(quad + onTrail, position);
    v128.store(quad + onTrail, drift, 16);

    const left = v128.load(quad, LEFT);
    const step = v128.andnot(f32x4.pmin(left, one), i32x4.shr_s(i32x4.shl(holdingBase, 31), 31));
    const half = f32x4.mul(step, f32x4.splat(0.5));
    v128.store(quad, f32x4.sub(left, step), LEFT);
    v128.store(quad, half, HALF_STEP);
    const stands = i32x4.eq(step, i32x4.splat(0));
    const lanes = i32x4.bitmask(stands);
    halts[halted] = index | lanes;
    halted += <i32>(lanes !== 0);

    // The costs at this point count for half of the step on either side.
    const discount = v128.load(quad, DISCOUNT);
    const weight = f32x4.mul(discount, f32x4.add(lastHalf, half));
    const offTarget = f32x4.add(drift, v128.load(quad, DRIFT_OFFSET));
    Vector.addTo(quad + PRODUCTION, f32x4.mul(weight, f32x4.mul(offTarget, offTarget)));
    Vector.addTo(quad + HOLDING, f32x4.mul(weight, Vector.line(holdingBase, holdingSlope, position)));
    const fade = v128.load(quad, FADE);
    const midway = f32x4.sub(discount, f32x4.mul(discount, f32x4.mul(fade, half)));
    v128.store(quad, f32x4.sub(discount, f32x4.mul(midway, f32x4.mul(fade, step))), DISCOUNT);

    const deviation = f32x4.mul(v128.load(quad, NOISE), f32x4.sqrt(step));
    const shock = f32x4.mul(deviation, v128.load(shocks + index));
    const move = Vector.line(shock, drift, step);
    let next = f32x4.add(position, move);

    if (isControlled) {
      row0 = v128.load(cell0, 16);
      row1 = v128.load(cell1, 16);
      row2 = v128.load(cell2, 16);
      row3 = v128.load(cell3, 16);
      const bend = Vector.slopes(Vector.low(row0, row1), Vector.low(row2, row3));
      const slope = Vector.line(Vector.intercepts(Vector.low(row0, row1), Vector.low(row2, row3)), bend, position);
      const jumpSlope = Vector.slopes(Vector.high(row0, row1), Vector.high(row2, row3));
      const jumpBase = Vector.intercepts(Vector.high(row0, row1), Vector.high(row2, row3));
      const jumpRate = f32x4.mul(discount, Vector.line(jumpBase, jumpSlope, position));
      const square = f32x4.sub(f32x4.mul(shock, move), f32x4.mul(deviation, deviation));
      const change = Vector.line(f32x4.mul(slope, shock), f32x4.mul(bend, f32x4.splat(0.5)), square);
      Vector.addTo(quad + SURPRISE, f32x4.sub(f32x4.mul(midway, change), f32x4.mul(jumpRate, step)));
      v128.store(quad, v128.bitselect(v128.load(quad, JUMP_RATE), jumpRate, stands), JUMP_RATE);
    }
    if (reflects) next = inline.always(reflect(quad, round, position, next, f32x4.mul(deviation, deviation), midway));
    v128.store(quad, next, POSITION);
  }
  return halted;
}
