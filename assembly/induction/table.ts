import { create, Doubles, zeros } from "../memory";
import { addScaled } from "./vectors";

/** The share of a step, or of a pack, that is put down to rounding. */
export const ROUNDING = 1e-9;

/** Costs or probabilities at evenly spaced levels of stock, in one row for each regime. */
@final
@unmanaged
export class Table {
  start: f64;
  step: f64;
  rows: i32;
  count: i32;
  values: Doubles;
  /** Packs make costs ripple with the stock's remainder, and this is a ripple's length in steps. It is below `count`. */
  cycle: i32;

  /** A table of zeros. */
  static open(rows: i32, start: f64, step: f64, count: i32): Table {
    const table = create<Table>();
    table.start = start;
    table.step = step;
    table.rows = rows;
    table.count = count;
    table.cycle = 1;
    table.values = zeros(rows * count);
    return table;
  }

  setCycle(pack: f64): void {
    const cycle = nearest(pack / this.step);
    if (cycle > 1 && cycle < <f64>this.count) this.cycle = <i32>cycle;
  }

  /** Zeros at the same levels. */
  blank(rows: i32): Table {
    const table = Table.open(rows, this.start, this.step, this.count);
    table.cycle = this.cycle;
    return table;
  }

  @inline
  row(index: i32): Doubles {
    return this.values.from(index * this.count);
  }

  @inline
  level(index: i32): f64 {
    return this.start + <f64>index * this.step;
  }

  @inline
  get end(): f64 {
    return this.level(this.count - 1);
  }

  /** How many steps above the start a level lies, to the nearest. */
  @inline
  stepsTo(level: f64): f64 {
    return nearest((level - this.start) / this.step);
  }

  /** A row at a fractional index. It is linear between points, and needs two. */
  @inline
  between(row: Doubles, index: f64): f64 {
    if (!(index >= 0 && index < <f64>(this.count - 1))) return this.beyond(row, index);
    const left = <i32>index;
    return row[left] + (index - <f64>left) * (row[left + 1] - row[left]);
  }

  /** Past either end, the outermost cycle repeats, each time changed by as much as it changes itself. */
  beyond(row: Doubles, index: f64): f64 {
    const cycle = this.cycle;
    const first = index < 0 ? 0 : this.count - 1 - cycle;
    const repeats = floor((index - <f64>first) / <f64>cycle);
    const within = index - repeats * <f64>cycle;
    const left = min(max(<i32>within, first), first + cycle - 1);
    const rise = row[first + cycle] - row[first];
    return row[left] + (within - <f64>left) * (row[left + 1] - row[left]) + repeats * rise;
  }

  at(row: i32, level: f64): f64 {
    return this.between(this.row(row), (level - this.start) / this.step);
  }

  scale(factor: f64): void {
    for (let k = 0; k < this.rows * this.count; k++) this.values[k] *= factor;
  }

  /** Shares `mass` between the points on either side of `level`, which keeps the mean. */
  deposit(row: i32, level: f64, mass: f64): void {
    const index = min(max((level - this.start) / this.step, 0), <f64>(this.count - 1));
    const left = <i32>(index + ROUNDING);
    const share = index - <f64>left > ROUNDING ? index - <f64>left : 0;
    this.row(row)[left] += mass * (1 - share);
    if (share > 0) this.row(row)[left + 1] += mass * share;
  }

  /** A new table whose row r is the sum over s of `weights[r * down + s * across]` times row s. */
  combine(rows: i32, weights: Doubles, down: i32, across: i32): Table {
    const sums = this.blank(rows);
    for (let r = 0; r < rows; r++) {
      for (let s = 0; s < this.rows; s++) {
        const weight = weights[r * down + s * across];
        if (weight !== 0) addScaled(this.row(s), weight, this.count, sums.row(r));
      }
    }
    return sums;
  }

  /** Costs by the next regime, as expected from each present one. */
  expectedFrom(transition: Doubles): Table {
    return this.rows === 1 ? this : this.combine(this.rows, transition, this.rows, 1);
  }

  /** Probabilities by the present regime, carried to the next. */
  carriedBy(transition: Doubles): Table {
    return this.rows === 1 ? this : this.combine(this.rows, transition, 1, this.rows);
  }
}
