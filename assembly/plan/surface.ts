import { ln } from "../logarithm";
import { Doubles, Slice, slice } from "../memory";
import { Problem } from "../model/problem";
import { Cell } from "./cell";
import { Chart, layerHeight, TURN } from "./chart";

/** Squares along each axis of the table from which a search for a cell starts. */
const SQUARES = 32;
/** Coefficients along each axis of a cell. */
export const CELL_SIZE = 5;
export const CELL_COEFFICIENTS = CELL_SIZE * CELL_SIZE;
/** The Gauss-Lobatto points of -1 to 1 are its ends, its middle, and this far from the middle. */
const INNER_POINT: f64 = 0.6546536707079771;

/** The height and slope at `x` of a quartic, or of straight lines through values at the Gauss-Lobatto points. */
function curveAt(terms: Doubles, x: f64, isStraight: bool): v128 {
  if (isStraight) {
    const piece = i32(x > -INNER_POINT) + i32(x > 0) + i32(x > INNER_POINT);
    const width = piece % 3 === 0 ? 1 - INNER_POINT : INNER_POINT;
    const share = (x - (piece === 0 ? -1 : <f64>(piece - 2) * INNER_POINT)) / width;
    return f64x2((1 - share) * terms[piece] + share * terms[piece + 1], (terms[piece + 1] - terms[piece]) / width);
  }
  const height = terms[0] + x * (terms[1] + x * (terms[2] + x * (terms[3] + x * terms[4])));
  return f64x2(height, terms[1] + x * (2 * terms[2] + x * (3 * terms[3] + x * 4 * terms[4])));
}

/**
 * The value of two coupled goods: a polynomial on each cell of a chart. Points are given as states: stocks, or their
 * logs if geometric.
 */
@record
@final
@unmanaged
export class Surface {
  /** At the point last looked up: the value, and its slopes along the chart's axes. */
  private slope0: f64;
  private slope1: f64;
  private height: f64;
  /** The direction of the first axis. */
  private cos: f64;
  private sin: f64;
  private chart: Chart;
  private rows: Doubles;
  private starts: Slice<Cell>;
  private cells: i32;
  // As in a saved plan: see src/continuous/plan/surface.ts.
  stretch: Doubles;
  rims: Doubles;
  straight: Doubles;
  cuts: Doubles;
  coefficients: Doubles;

  open(problem: Problem): void {
    this.chart = Chart.over(problem);
    for (let axis = 0; axis < 2; axis++) this.chart.shapeAxis(axis, this.stretch[axis], this.rims[axis]);
    this.rows = slice<f64>(2 * CELL_SIZE);
    this.starts = slice<Cell>(SQUARES * SQUARES);
    this.grow(Cell.whole(), this.cuts);
  }

  /** Reads a rectangle: 0 for a cell, or else its cut (negative across the second axis) and its two parts. */
  private grow(cell: Cell, cuts: Doubles): Doubles {
    for (let row = <i32>ceil(cell.lower0 * SQUARES); row < <i32>(cell.upper0 * SQUARES); row++) {
      for (let column = <i32>ceil(cell.lower1 * SQUARES); column < <i32>(cell.upper1 * SQUARES); column++) {
        this.starts[row * SQUARES + column] = cell;
      }
    }
    if (cuts[0] === 0) {
      cell.first = this.cells++;
      return cuts.from(1);
    }
    cell.axis = cuts[0] > 0 ? 0 : 1;
    cell.cut = abs(cuts[0]);
    cell.low = cell.part(cell.axis, cell.cut, 0);
    cell.high = cell.part(cell.axis, cell.cut, 1);
    return this.grow(changetype<Cell>(cell.high), this.grow(changetype<Cell>(cell.low), cuts.from(1)));
  }

  value(regime: i32, first: f64, second: f64): f64 {
    this.lookUp(regime, first, second);
    return this.height;
  }

  gradient(regime: i32, first: f64, second: f64, slopes: Doubles): void {
    this.lookUp(regime, first, second);
    slopes[0] = this.cos * this.slope0 - this.sin * this.slope1;
    slopes[1] = this.sin * this.slope0 + this.cos * this.slope1;
  }

  private lookUp(regime: i32, first: f64, second: f64): void {
    const chart = this.chart;
    let share0 = (first - chart.centre[0]) / chart.half[0];
    let share1 = (second - chart.centre[1]) / chart.half[1];
    let around: f64 = 1;
    this.cos = 1;
    this.sin = 0;
    if (chart.polar) {
      share1 = second / chart.half[0];
      // The centre has no angle, so its slope is read just beside it.
      if (abs(share0) + abs(share1) < 1e-9) share0 = 1e-9;
      const radius = sqrt(share0 * share0 + share1 * share1);
      this.cos = share0 / radius;
      this.sin = share1 / radius;
      const turns = Math.atan2(share1, share0) / TURN;
      share1 = turns < 0 ? turns + 1 : turns;
      share0 = radius;
      around = 1 / (radius * chart.half[0]);
    }
    this.evaluate(regime, chart.position(0, share0), chart.position(1, share1));
    this.slope0 *= chart.density(0, share0);
    this.slope1 *= chart.density(1, share1) * around;
    if (chart.problem.reflects) return;
    this.crossRim(regime, 0, share0);
    if (!chart.polar) this.crossRim(regime, 1, share1);
  }

  private evaluate(regime: i32, first: f64, second: f64): void {
    const square = min(<i32>(first * SQUARES), SQUARES - 1) * SQUARES + min(<i32>(second * SQUARES), SQUARES - 1);
    const cell = this.starts[square].find(first, second, 3);
    const scale0 = 2 / cell.width(0);
    const scale1 = 2 / cell.width(1);
    const down = (first - cell.lower0) * scale0 - 1;
    const across = (second - cell.lower1) * scale1 - 1;
    const powers = this.coefficients.from((cell.first * this.chart.problem.regimeCount + regime) * CELL_COEFFICIENTS);
    const form = <i32>this.straight[cell.first];
    const rows = this.rows;
    for (let row = 0; row < CELL_SIZE; row++) {
      const curve = curveAt(powers.from(row * CELL_SIZE), across, form > 1);
      rows[row] = f64x2.extract_lane(curve, 0);
      rows[CELL_SIZE + row] = f64x2.extract_lane(curve, 1);
    }
    const curve = curveAt(rows, down, (form & 1) > 0);
    this.height = f64x2.extract_lane(curve, 0);
    this.slope0 = f64x2.extract_lane(curve, 1) * scale0;
    this.slope1 = f64x2.extract_lane(curveAt(rows.from(CELL_SIZE), down, (form & 1) > 0), 0) * scale1;
  }

  /** Carries the value from the chart's edge to the exit cost on the limit. */
  private crossRim(regime: i32, axis: i32, share: f64): void {
    const chart = this.chart;
    const exitCost = chart.problem.exitCost;
    const distance = (1 - abs(share)) * chart.half[axis];
    if (distance < chart.rim[axis]) {
      const left = max(distance / chart.rim[axis], 0);
      const side: f64 = share > 0 ? 1 : -1;
      const own = chart.problem.regimes[regime];
      const layer = layerHeight(own, axis === 0 ? side * this.cos : 0, side * (axis === 0 ? this.sin : 1));
      const rise = exitCost - this.height;
      if (rise > 1e-9 * layer) {
        const drop = Math.exp(-rise / layer);
        // On the limit itself the slope may overflow, so it is taken from just inside.
        const inside = max(left, 1e-4);
        this.height -= layer * ln(left + (1 - left) * drop);
        changetype<Doubles>(this)[axis] /= inside + (1 - inside) * drop;
      } else {
        this.height += rise * (1 - left);
      }
    }
    if (distance <= 0) this.height = exitCost;
  }
}
