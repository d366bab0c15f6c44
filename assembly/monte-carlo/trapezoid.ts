// The step of a part with a table: the implicit trapezoid rule, x' = x + h (b(x) + b(x')) / 2 + shock, of weak order 2.
// It needs one lookup: Euler's guess at x' picks a cell, in which the drift b is affine and the rule can be solved. So a
// stride is a predictor pass and a corrector pass, between which the limit has its say. See line.ts and plane.ts.
//
// A third pass adds to the martingale control variate the first two terms of the value's response to the shock, less
// their means. Every factor is fixed before the shock is drawn, so its mean is 0 whatever the value is. Slopes are taken
// half a stride on, where the shock acts on average.
import { cellShift, FITS, SMOOTH } from "./cell";
import { Field } from "./fields";
import { Batch, Quad } from "./quad";
import { all, choose, line, ONE, plus, square, times } from "./vector";

export const MAGNITUDE = memory.data<u32>([0x7fffffff]);

export class Step {
  @inline
  static guess(axis: Quad, position: v128, drift: v128, stride: v128, shock: v128): v128 {
    const guess = plus(position, line(times(axis[Field.Noise], shock), stride, drift));
    axis[Field.Guess] = guess;
    return guess;
  }

  /** A position's cell along one axis, as `Table.index` finds it. */
  @inline
  static index(position: v128, reach: v128, shift: i32, one: v128, magnitude: v128): v128 {
    const distance = f32x4.pmin(reach, v128.and(position, magnitude));
    return v128.xor(i32x4.shr_u(i32x4.sub(plus(distance, one), one), shift), i32x4.shr_s(position, 31));
  }

  /** The same in bytes. */
  @inline
  static offset(axis: Quad, position: v128, shift: i32): v128 {
    return i32x4.mul(Step.index(position, axis[Field.Reach], shift, all(ONE), all(MAGNITUDE)), axis[Field.Pitch]);
  }

  /**
   * Returns whether the cells of a quad's guesses fit, or else lists it in `missed`. Sets its alarm to the round `next`
   * if one is rough.
   */
  @inline
  static admit(quad: Quad, missed: Batch, next: u32): bool {
    const flags = quad.sharedFlags;
    if (!(flags & FITS)) missed.push(quad);
    quad.alarm[0] = select<u8>(quad.alarm[0], <u8>next, (flags & (FITS | SMOOTH)) !== FITS);
    return (flags & FITS) !== 0;
  }

  /** Ends the stride along one axis. Returns its production cost. */
  @inline
  static move(axis: Quad, position: v128, drift: v128): v128 {
    axis[Field.Position] = position;
    axis[Field.Drift] = drift;
    return square(plus(drift, axis[Field.DriftOffset]));
  }
}

/** Finds the cells of the guesses again, in the lanes that take this stride. */
export function locate(quad: Quad, size: i32): void {
  let cell = quad[Field.Cells];
  for (let k = 0; k < size; k++) {
    const axis = quad.axis(k);
    cell = i32x4.add(cell, Step.offset(axis, axis[Field.Guess], cellShift(size)));
  }
  quad[Field.Cell] = choose(quad.isActive, cell, quad[Field.Cell]);
}
