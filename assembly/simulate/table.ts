// One good's plan in one regime, as straight lines that the lanes can look up without a search.

/**
 * A position is a state's distance from where the stock rests, in units of its spread. Its cell is the top bits of
 * 1 + |position| in single precision: 32 cells within one spread, and 32 more for each doubling. Cells of negative
 * positions have the complementary index, so that they lie just below the others.
 */
export const CELL_SHIFT = 18;
export const FIRST_CELL = 0x3f800000 >> CELL_SHIFT;
/**
 * A cell is four lines, each an intercept and a slope, all per step. The drift and the holding cost are lines in the
 * half-way position (see quad.ts), and the value's slope and the jump rate are lines in the position. The last bit of
 * the drift's slope says that the cell is rough: a step from it is left to the walker.
 */
export const CELL_BYTES = 32;
export enum Line {
  Drift = 0,
  Holding = 8,
  Slope = 16,
  JumpRate = 24,
}

@final
@unmanaged
export class Cell {
  @inline
  intercept(line: Line): f32 {
    return load<f32>(changetype<usize>(this) + line);
  }

  @inline
  slope(line: Line): f32 {
    return load<f32>(changetype<usize>(this) + line, 4);
  }

  @inline
  at(line: Line, position: f32): f32 {
    return this.intercept(line) + this.slope(line) * position;
  }

  @inline
  get isRough(): bool {
    return (reinterpret<i32>(this.slope(Line.Drift)) & 1) !== 0;
  }

  /** The half-way position of the point p with p - (1/2 - share) * drift(p) = position. */
  @inline
  halfWay(position: f32, share: f32): f32 {
    return (position - share * this.intercept(Line.Drift)) / (1 + share * this.slope(Line.Drift));
  }

  /** Returns whether the line is within single precision. */
  set(line: Line, intercept: f64, slope: f64): bool {
    const fits = abs(intercept) + abs(slope) < 1e24;
    store<f32>(changetype<usize>(this) + line, fits ? <f32>intercept : 0);
    store<f32>(changetype<usize>(this) + line, fits ? <f32>slope : 0, 4);
    return fits;
  }

  mark(isRough: bool): void {
    const bits = reinterpret<i32>(this.slope(Line.Drift));
    store<i32>(changetype<usize>(this), (bits & ~1) | <i32>isRough, Line.Drift + 4);
  }
}

export function cellOf(distance: f32): i32 {
  return (reinterpret<i32>(1 + distance) >> CELL_SHIFT) - FIRST_CELL;
}

export function cellStart(cell: i32): f64 {
  return <f64>reinterpret<f32>((cell + FIRST_CELL) << CELL_SHIFT) - 1;
}

@final
@unmanaged
export class Table {
  /** The address of cell 0. */
  cells: usize;
  origin: f64;
  scale: f64;
  inverseScale: f64;
  /** The unit of the costs in the cells, which keeps them within single precision. */
  costUnit: f64;
  /** A step's production cost is productionUnit * (drift + driftOffset)^2. */
  productionUnit: f64;
  driftOffset: f32;
  /** The standard deviation of a step, its discount rate, its discount factor and the inverse of that. */
  noise: f32;
  fade: f32;
  decay: f32;
  growth: f32;
  /** The limits, as positions and as states. */
  lower: f32;
  upper: f32;
  leastState: f64;
  mostState: f64;

  @inline
  cell(position: f32): Cell {
    const index = cellOf(abs(position)) ^ (reinterpret<i32>(position) >> 31);
    return changetype<Cell>(this.cells + <usize>(index * CELL_BYTES));
  }
}
