// The passes of trapezoid.ts for two coupled goods.
import { FIRST_LINE, PLANE_SHIFT } from "./cell";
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
  ONE,
  over,
  plus,
  secondColumn,
  secondHalves,
  square,
  times,
} from "./vector";

/** The slopes that `Plane.at` leaves. */
const GATHERED = memory.data(32, 16);

class Plane {
  /** Returns the offset of the guess's cell along one axis, and writes the start of the stride to the trail. */
  @inline
  static predict(quad: Quad, k: i32, point: Quad, hasDrifts: bool): v128 {
    const axis = quad.axis(k);
    const position = axis[Field.Position];
    const drift = axis[Field.Drift];
    point[k] = plus(position, axis[Field.Offset]);
    if (hasDrifts) point[2 + k] = drift;
    const guess = Step.guess(axis, position, drift, quad[Field.Stride], quad.shocks[k]);
    return Step.offset(axis, guess, PLANE_SHIFT);
  }

  /** The value at (first, second) of one of each lane's planes. Leaves its slopes in GATHERED. */
  @inline
  static at(quad: Quad, index: i32, first: v128, second: v128): v128 {
    const row0 = quad.row(0, FIRST_LINE + 16 * index);
    const row1 = quad.row(1, FIRST_LINE + 16 * index);
    const row2 = quad.row(2, FIRST_LINE + 16 * index);
    const row3 = quad.row(3, FIRST_LINE + 16 * index);
    const left = firstHalves(row0, row1);
    const right = firstHalves(row2, row3);
    const slope0 = secondColumn(left, right);
    const slope1 = firstColumn(secondHalves(row0, row1), secondHalves(row2, row3));
    if (index !== 2 && index !== 5) {
      v128.store(GATHERED, slope0);
      v128.store(GATHERED, slope1, 16);
    }
    return line(line(firstColumn(left, right), slope0, first), slope1, second);
  }
}

export function predictPlanes(batch: Batch, offset: usize, hasDrifts: bool): void {
  for (let at = batch.quads, end = batch.end; at !== end; at = at.from(1)) {
    const quad = at[0];
    const point = Trail.point(quad, offset);
    const cell = i32x4.add(Plane.predict(quad, 0, point, hasDrifts), Plane.predict(quad, 1, point, hasDrifts));
    quad[Field.Cell] = choose(quad.isActive, i32x4.add(quad[Field.Cells], cell), quad[Field.Cell]);
  }
}

export function correctPlanes(batch: Batch, missed: Batch, next: u32): void {
  const one = all(ONE);
  const least = all(HALF);
  const end = batch.end;
  missed.count = 0;
  for (let at = batch.quads; at !== end; at = at.from(1)) {
    const quad = at[0];
    if (!Step.admit(quad, missed, next)) continue;
    const other = quad.axis(1);
    const half = quad[Field.Half];
    const guess0 = quad[Field.Guess];
    const guess1 = other[Field.Guess];
    const rise0 = minus(Plane.at(quad, 0, guess0, guess1), quad[Field.Drift]);
    // (I - half * Jacobian) change = rise, by Cramer's rule.
    const diagonal0 = minus(one, times(half, v128.load(GATHERED)));
    const across0 = times(half, v128.load(GATHERED, 16));
    const rise1 = minus(Plane.at(quad, 1, guess0, guess1), other[Field.Drift]);
    const across1 = times(half, v128.load(GATHERED));
    const diagonal1 = minus(one, times(half, v128.load(GATHERED, 16)));
    const determinant = minus(times(diagonal0, diagonal1), times(across0, across1));
    const gain = over(one, f32x4.pmax(times(least, quad[Field.Lead]), determinant));
    const change0 = times(gain, line(times(diagonal1, rise0), across0, rise1));
    const change1 = times(gain, line(times(diagonal0, rise1), across1, rise0));
    const position0 = line(guess0, half, change0);
    const position1 = line(guess1, half, change1);
    const production0 = Step.move(quad, position0, plus(quad[Field.Drift], change0));
    const production1 = Step.move(other, position1, plus(other[Field.Drift], change1));
    quad.addCosts(half, line(production0, other[Field.Weight], production1), Plane.at(quad, 2, position0, position1));
  }
}

export function controlPlanes(batch: Batch): void {
  for (let at = batch.quads, end = batch.end; at !== end; at = at.from(1)) {
    const quad = at[0];
    const other = quad.axis(1);
    const half = quad[Field.Half];
    const noise0 = quad[Field.Noise];
    const noise1 = other[Field.Noise];
    const shock0 = times(noise0, quad.shocks[0]);
    const shock1 = times(noise1, quad.shocks[1]);
    // A quadratic changes by the shock times its slope half way through the shock.
    const first = line(line(quad[Field.Position], half, quad[Field.Drift]), shock0, all(HALF));
    const second = line(line(other[Field.Position], half, other[Field.Drift]), shock1, all(HALF));
    let response = times(shock0, Plane.at(quad, 3, first, second));
    let trace = times(square(noise0), v128.load(GATHERED));
    const across = v128.load(GATHERED, 16);
    response = line(response, shock1, Plane.at(quad, 4, first, second));
    trace = line(trace, square(noise1), v128.load(GATHERED, 16));
    if (quad.factor)
      trace = line(trace, times(times(noise0, noise1), quad.factor[1]), plus(across, v128.load(GATHERED)));
    response = minus(response, times(half, trace));
    quad.addMartingale(response, Plane.at(quad, 5, quad[Field.Position], other[Field.Position]), false);
  }
}
