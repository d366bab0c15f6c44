// One good's plan in one regime, as straight lines that the lanes can look up without a search.
import { allocate, create, Doubles, slice } from "../memory";
import { Part, Setting } from "./setting";
import { StepSize } from "./step-size";
import { Wall } from "./wall";

/**
 * A position is a state's distance from where the stock rests, in units of its spread. Its cell is the top bits of
 * 1 + |position| in single precision: 32 cells within one spread, and 32 more for each doubling. Cells of negative
 * positions have the complementary index, so that they lie just below the others.
 */
export const CELL_SHIFT = 18;
export const FIRST_CELL = 0x3f800000 >> CELL_SHIFT;
/**
 * A cell is four lines in the position, each an intercept and a slope: the drift and the holding cost per step, then
 * the value's slope and the jump rate. The last bit of the holding cost's intercept says that the cell is rough: a
 * step from it is left to the walker.
 */
export const CELL_BYTES = 32;

/** Half the distance between the two Gauss points, whose line has the right mean over a cell. */
const GAUSS: f64 = 0.28867513459481287;
/** The share of the way to a wall that the noise of one step may cover; the largest shock is 5.65. */
const WALL_SHARE: f64 = 0.14;

function cellOf(position: f64): i32 {
  return (reinterpret<i32>(<f32>(1 + position)) >> CELL_SHIFT) - FIRST_CELL;
}

function cellStart(cell: i32): f64 {
  return <f64>reinterpret<f32>((cell + FIRST_CELL) << CELL_SHIFT) - 1;
}

@final
@unmanaged
export class Table {
  /** The address of cell 0. */
  cells: usize;
  origin: f64;
  scale: f64;
  /** The unit of the costs in the cells, which keeps them within single precision. */
  costUnit: f64;
  /** A step's production cost is productionUnit * (drift + driftOffset)^2. */
  productionUnit: f64;
  driftOffset: f32;
  /** The standard deviation of a step, and its discount. */
  noise: f32;
  fade: f32;
  lower: f32;
  upper: f32;
}

@final
@unmanaged
export class TableMaker {
  private setting: Setting;
  private sizer: StepSize;
  private wall: Wall;
  private point: Doubles;
  /** The four quantities of a cell at its two Gauss points and its middle. */
  private samples: Doubles;
  private part: Part;
  private regime: i32;
  private table: Table;

  static create(setting: Setting): TableMaker {
    const maker = create<TableMaker>();
    maker.setting = setting;
    maker.sizer = StepSize.create(1);
    maker.wall = Wall.create(1, 0);
    maker.point = slice<f64>(2);
    maker.samples = slice<f64>(12);
    return maker;
  }

  make(part: Part, regime: i32): Table {
    const table = create<Table>();
    const motion = part.motion;
    const own = motion.problem.regimes[regime];
    const dt = this.setting.dt;
    const origin = part.rest[regime];
    const scale = part.spread[regime];
    this.part = part;
    this.regime = regime;
    this.table = table;
    table.origin = origin;
    table.scale = scale;
    table.productionUnit = (own.productionCost.forGood(motion.good) * scale * scale) / dt;
    table.driftOffset = <f32>(((motion.balance(regime, 0) - own.productionTarget.forGood(motion.good)) * dt) / scale);
    table.noise = <f32>((motion.volatility(regime, 0) * sqrt(dt)) / scale);
    table.fade = <f32>min(own.discount * dt, 1);
    table.lower = <f32>((motion.lower[0] - origin) / scale);
    table.upper = <f32>((motion.upper[0] - origin) / scale);
    this.moveTo(origin + copysign(scale, <f64>(table.lower + table.upper)));
    table.costUnit = dt * (abs(motion.holding) + motion.production) + 1e-200;

    // No step should leave the limit, but the margin keeps one that does within the table.
    const margin = 0.1 * <f64>(table.upper - table.lower);
    const below = cellOf(margin - <f64>table.lower) + 1;
    const above = cellOf(margin + <f64>table.upper) + 1;
    table.cells = allocate(<f64>(below + above) * CELL_BYTES) + <usize>below * CELL_BYTES;
    for (let cell = -below; cell < above; cell++) this.fill(cell);
    return table;
  }

  /** Evaluates the motion at the state nearest to `state`, leaving that in point[0] and the drift in point[1]. */
  private moveTo(state: f64): void {
    this.point[0] = state;
    this.part.motion.confine(this.point);
    this.part.motion.drift(this.regime, this.point, this.point.from(1));
  }

  private sample(position: f64, samples: Doubles, wantsValue: bool): void {
    const motion = this.part.motion;
    const table = this.table;
    const dt = this.setting.dt;
    this.moveTo(table.origin + table.scale * position);
    samples[0] = (this.point[1] * dt) / table.scale;
    samples[1] = (motion.holding * dt) / table.costUnit;
    samples[2] = 0;
    samples[3] = 0;
    if (!wantsValue) return;
    motion.gradient(this.regime, this.point, samples.from(2));
    samples[2] *= table.scale / table.costUnit;
    samples[3] = (motion.jumpRate(this.regime, this.point) * dt) / table.costUnit;
  }

  private fill(cell: i32): void {
    const table = this.table;
    const samples = this.samples;
    const side: f64 = cell < 0 ? -1 : 1;
    const rank = cell < 0 ? ~cell : cell;
    const edge = side * <f64>(cell < 0 ? table.lower : table.upper);
    const inner = side * min(cellStart(rank), edge);
    const outer = side * min(cellStart(rank + 1), edge);
    const middle = 0.5 * (inner + outer);
    const offset = GAUSS * (outer - inner);
    this.sample(middle - offset, samples, this.setting.isControlled);
    this.sample(middle + offset, samples.from(4), this.setting.isControlled);

    const address = table.cells + <usize>(cell * CELL_BYTES);
    let isRough = offset === 0;
    for (let k = 0; k < 4; k++) {
      let slope = offset === 0 ? 0 : (samples[4 + k] - samples[k]) / (2 * offset);
      // A step may end in a rough cell, and must not be thrown off by its line.
      if (k === 0 && abs(slope) > 1) slope = 0;
      const intercept = 0.5 * (samples[k] + samples[4 + k]) - slope * middle;
      const fits = abs(intercept) + abs(slope) < 1e24;
      store<f32>(address + k * 8, fits ? <f32>intercept : 0);
      store<f32>(address + k * 8, fits ? <f32>slope : 0, 4);
      // Whether a cell is rough may not depend on the control variate, which can do without these lines.
      if (!fits && k < 2) isRough = true;
    }
    isRough = isRough || !this.isSmooth(address, middle, abs(outer - inner)) || this.isNearWall(inner, outer);
    store<i32>(address, (load<i32>(address, 8) & ~1) | <i32>isRough, 8);
  }

  /** Whether the lines fit, and a whole step from the cell is accurate. */
  private isSmooth(address: usize, middle: f64, width: f64): bool {
    const table = this.table;
    const part = this.part;
    const dt = this.setting.dt;
    const exact = this.samples.from(8);
    this.sample(middle, exact, false);
    const travel = abs(exact[0]) + <f64>table.noise;
    if (travel < 1e-5 * abs(middle)) return false;
    // Noise averages over narrow cells, so that only their means matter.
    if (width > 0.1) {
      const drift = <f64>load<f32>(address) + <f64>load<f32>(address, 4) * middle;
      const holding = <f64>load<f32>(address, 8) + <f64>load<f32>(address, 12) * middle;
      const typical = (<f64>table.fade * part.costScale) / table.costUnit;
      if (abs(drift - exact[0]) > 1e-3 * travel) return false;
      if (abs(holding - exact[1]) > 1e-3 * (abs(exact[1]) + typical)) return false;
    }
    return this.sizer.at(part.motion, this.regime, this.point, dt, 1, part.costScale) >= dt;
  }

  private isNearWall(inner: f64, outer: f64): bool {
    const table = this.table;
    const dt = this.setting.dt;
    const towardLower = inner + outer < <f64>(table.lower + table.upper);
    this.moveTo(table.origin + table.scale * (towardLower ? min(inner, outer) : max(inner, outer)));
    this.wall.face(this.part.motion, this.regime, this.point, this.point.from(1));
    return this.wall.longestStep(this.regime, this.point, dt, WALL_SHARE, 0) < dt;
  }
}
