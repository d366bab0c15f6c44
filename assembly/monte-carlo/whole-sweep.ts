// The hot loop of whole-steps.ts. In terms of the half-way position y = x - b(x) / 2, the trapezoid rule reads
// y' = y + b(x) + shock, and the cell gives b(x) as a line in y. Costs are summed by Horner's rule, and so are valued at
// the latest point.
import { FIRST_LINE, LINE_BYTES, LINE_SHIFT, WHOLE_LINE } from "./cell";
import { Quad } from "./quad";
import { MAGNITUDE, Step } from "./trapezoid";
import {
  all,
  firstColumn,
  firstHalves,
  HALF,
  line,
  minus,
  ONE,
  plus,
  secondColumn,
  secondHalves,
  square,
  times,
} from "./vector";

/** The vectors that stand in for a quad. A lane that is not kept there has zeros, and an idle cell. */
export enum Own {
  /** The cell of Euler's guess at the coming point. */
  Cell,
  HalfWay,
  /** At the latest point. */
  Drift,
  Production,
  Holding,
  /** With the step from the latest point, and without it. */
  Martingale,
  Settled,
  Cells,
  Reach,
  Noise,
  DriftOffset,
  /** The inverse of a step's discount factor. */
  Growth,
  End,
}

/** Finds the next point of each lane, and steps from it. Stops at a quad with a cell that allows no whole step. */
export function sweep(own: Quad, end: Quad, shocks: Quad, point: usize, pointBytes: usize, isControlled: bool): Quad {
  const one = all(ONE);
  const half = all(HALF);
  const magnitude = all(MAGNITUDE);
  do {
    let row0 = own.row(0, WHOLE_LINE, Own.Cell);
    let row1 = own.row(1, WHOLE_LINE, Own.Cell);
    let row2 = own.row(2, WHOLE_LINE, Own.Cell);
    let row3 = own.row(3, WHOLE_LINE, Own.Cell);
    let left = firstHalves(row0, row1);
    let right = firstHalves(row2, row3);
    const marked = secondColumn(left, right);
    if (i32x4.bitmask(i32x4.shl(marked, 31)) !== 15) break;
    const halfWay = own[Own.HalfWay];
    const drift = line(firstColumn(left, right), marked, halfWay);
    const halfDrift = times(half, drift);
    const position = plus(halfWay, halfDrift);
    const growth = own[Own.Growth];
    const noise = own[Own.Noise];
    const shock = times(noise, shocks[0]);
    // Added by itself, a steady drift would be rounded the same way at every step.
    const next = plus(halfWay, plus(shock, drift));
    left = secondHalves(row0, row1);
    right = secondHalves(row2, row3);
    const holding = line(firstColumn(left, right), secondColumn(left, right), position);
    own[Own.Holding] = line(holding, growth, own[Own.Holding]);
    own[Own.Production] = line(square(plus(drift, own[Own.DriftOffset])), growth, own[Own.Production]);
    own[Own.HalfWay] = next;
    own[Own.Drift] = drift;
    v128.store(point, position);
    if (isControlled) {
      row0 = own.row(0, FIRST_LINE + 16, Own.Cell);
      row1 = own.row(1, FIRST_LINE + 16, Own.Cell);
      row2 = own.row(2, FIRST_LINE + 16, Own.Cell);
      row3 = own.row(3, FIRST_LINE + 16, Own.Cell);
      left = firstHalves(row0, row1);
      right = firstHalves(row2, row3);
      const bend = secondColumn(left, right);
      const response = minus(
        times(shock, line(firstColumn(left, right), bend, next)),
        times(times(half, bend), line(square(noise), shock, shock)),
      );
      left = secondHalves(row0, row1);
      right = secondHalves(row2, row3);
      const settled = times(growth, own[Own.Martingale]);
      own[Own.Settled] = settled;
      const jumpRate = line(firstColumn(left, right), secondColumn(left, right), position);
      own[Own.Martingale] = plus(settled, minus(response, jumpRate));
    }
    const guess = plus(next, halfDrift);
    const index = Step.index(guess, own[Own.Reach], LINE_SHIFT, one, magnitude);
    own[Own.Cell] = i32x4.add(own[Own.Cells], i32x4.shl(index, ctz(LINE_BYTES)));
    own = own.from(Own.End);
    shocks = shocks.from(1);
    point += pointBytes;
  } while (own !== end);
  return own;
}
