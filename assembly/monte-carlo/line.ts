// The passes of trapezoid.ts for one good, or for the radius of a ball.
import { FIRST_LINE, LINE_SHIFT } from "./cell";
import { Field } from "./fields";
import { Batch, Quad } from "./quad";
import { Trail } from "./trail";
import { Step } from "./trapezoid";
import {
  all,
  choose,
  firstColumn,
  firstHalves,
  HALF,
  line,
  minus,
  over,
  plus,
  secondColumn,
  secondHalves,
  splat,
  square,
  times,
} from "./vector";

/** A slope of 0 with its mark would be a subnormal number, on which arithmetic is slow. */
const UNMARKED = memory.data<i32>([~1]);

class Line {
  /** Writes the start of the stride to the trail at `offset`, if it `traces`. Every lane takes the first stride of a step. */
  @inline
  static predict(quad: Quad, isFirst: bool, offset: usize, traces: bool, hasDrifts: bool): void {
    const position = quad[Field.Position];
    const drift = quad[Field.Drift];
    const guess = Step.guess(quad, position, drift, quad[Field.Stride], quad.shocks[0]);
    let cell = i32x4.add(quad[Field.Cells], Step.offset(quad, guess, LINE_SHIFT));
    if (traces) {
      Trail.point(quad, offset)[0] = position;
      if (hasDrifts) Trail.point(quad, offset)[1] = drift;
    } else if (!isFirst) {
      cell = choose(quad.isActive, cell, quad[Field.Cell]);
    }
    quad[Field.Cell] = cell;
  }

  /** In a ball, `turn` must have run. */
  @inline
  static control(quad: Quad, goodsInBall: i32, isFirst: bool): void {
    const isRadial = goodsInBall > 0;
    const row0 = quad.row(0, FIRST_LINE + 16);
    const row1 = quad.row(1, FIRST_LINE + 16);
    const row2 = quad.row(2, FIRST_LINE + 16);
    const row3 = quad.row(3, FIRST_LINE + 16);
    const position = quad[Field.Position];
    const halfWay = line(position, quad[Field.Half], quad[Field.Drift]);
    let left = firstHalves(row0, row1);
    let right = firstHalves(row2, row3);
    const bend = secondColumn(left, right);
    const slope = line(firstColumn(left, right), bend, halfWay);
    left = secondHalves(row0, row1);
    right = secondHalves(row2, row3);
    const jumpRate = line(firstColumn(left, right), secondColumn(left, right), position);

    const noise = quad[Field.Noise];
    const shock = isRadial ? quad[Field.Along] : quad.shocks[0];
    let curved = times(bend, minus(square(shock), quad[Field.Stride]));
    if (isRadial) {
      // Across the radius the value bends by slope / radius, which tends to `bend` at the centre.
      const radius = plus(f32x4.abs(plus(halfWay, quad[Field.Offset])), noise);
      const across = line(minus(quad[Field.Squares], square(shock)), splat(1 - <f32>goodsInBall), quad[Field.Stride]);
      curved = line(curved, over(line(slope, bend, noise), radius), across);
    }
    const response = times(noise, line(times(slope, shock), times(noise, all(HALF)), curved));
    quad.addMartingale(response, jumpRate, isFirst);
  }
}

/** The first stride of one good, which is most of all work: the control variate and the predictor in one pass. */
export function startLines(batch: Batch, isControlled: bool, offset: usize, hasDrifts: bool): void {
  const end = batch.end;
  let at = batch.quads;
  do {
    const quad = at[0];
    if (isControlled) Line.control(quad, 0, true);
    Line.predict(quad, true, offset, true, hasDrifts);
    at = at.from(1);
  } while (at !== end);
}

/** The same for a ball, or a later stride. */
export function predictLines(batch: Batch, isControlled: bool, goodsInBall: i32, isFirst: bool): void {
  for (let at = batch.quads, end = batch.end; at !== end; at = at.from(1)) {
    if (isControlled) Line.control(at[0], goodsInBall, isFirst);
    Line.predict(at[0], isFirst, 0, false, false);
  }
}

/** `missed` may be `batch` itself. */
export function correctLines(batch: Batch, missed: Batch, next: u32): void {
  const unmarked = all(UNMARKED);
  const end = batch.end;
  let at = batch.quads;
  missed.count = 0;
  do {
    const quad = at[0];
    const row0 = quad.row(0, FIRST_LINE);
    const row1 = quad.row(1, FIRST_LINE);
    const row2 = quad.row(2, FIRST_LINE);
    const row3 = quad.row(3, FIRST_LINE);
    let left = firstHalves(row0, row1);
    let right = firstHalves(row2, row3);
    const marked = secondColumn(left, right);
    const slope = v128.and(marked, unmarked);
    at = at.from(1);
    if (i32x4.bitmask(i32x4.shl(marked, 31)) !== 15 && !Step.admit(quad, missed, next)) continue;
    const half = quad[Field.Half];
    const guess = quad[Field.Guess];
    const drift = quad[Field.Drift];
    const rise = line(minus(firstColumn(left, right), drift), slope, guess);
    const change = over(rise, minus(quad[Field.Lead], times(half, slope)));
    const position = line(guess, half, change);
    left = secondHalves(row0, row1);
    right = secondHalves(row2, row3);
    const holding = line(firstColumn(left, right), secondColumn(left, right), position);
    quad.addCosts(half, Step.move(quad, position, plus(drift, change)), holding);
  } while (at !== end);
}
