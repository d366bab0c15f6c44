import { allocate, create, Doubles, slice } from "../memory";
import { Part } from "./part";
import { Setting } from "./setting";
import { StepSize } from "./step-size";
import { CELL_BYTES, Cell, cellOf, cellStart, Line, Table } from "./table";
import { LANE_SHARE, Wall } from "./wall";

/** Half the distance between the two Gauss points, whose line has the right mean over a cell. */
const GAUSS: f64 = 0.28867513459481287;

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
    table.inverseScale = 1 / scale;
    table.productionUnit = (own.productionCost.forGood(motion.good) * scale * scale) / dt;
    table.driftOffset = <f32>(((motion.balance(regime, 0) - own.productionTarget.forGood(motion.good)) * dt) / scale);
    table.noise = <f32>((motion.volatility(regime, 0) * sqrt(dt)) / scale);
    table.fade = <f32>min(own.discount * dt, 1);
    table.growth = <f32>Math.exp(<f64>table.fade);
    table.decay = 1 / table.growth;
    table.leastState = motion.lower[0];
    table.mostState = motion.upper[0];
    table.lower = <f32>((motion.lower[0] - origin) / scale);
    table.upper = <f32>((motion.upper[0] - origin) / scale);
    this.moveTo(origin + copysign(scale, <f64>(table.lower + table.upper)));
    const variance = table.noise * table.noise;
    table.costUnit = dt * (abs(motion.holding) + motion.production) + table.productionUnit * <f64>(variance * variance);

    // No step should leave the limit, but the margin keeps one that does within the table.
    const margin = <f32>0.1 * (table.upper - table.lower);
    const below = cellOf(margin - table.lower) + 1;
    const above = cellOf(margin + table.upper) + 1;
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

  private fill(index: i32): void {
    const table = this.table;
    const lines = this.samples;
    const side: f64 = index < 0 ? -1 : 1;
    const rank = index < 0 ? ~index : index;
    const edge = side * <f64>(index < 0 ? table.lower : table.upper);
    const inner = side * min(cellStart(rank), edge);
    const outer = side * min(cellStart(rank + 1), edge);
    const middle = 0.5 * (inner + outer);
    const offset = GAUSS * (outer - inner);
    this.sample(middle - offset, lines, this.setting.isControlled);
    this.sample(middle + offset, lines.from(4), this.setting.isControlled);
    // From here on `lines` holds four means, then four slopes.
    for (let k = 0; k < 4; k++) {
      const rise = lines[4 + k] - lines[k];
      lines[k] += 0.5 * rise;
      lines[4 + k] = offset === 0 ? 0 : rise / (2 * offset);
    }
    let isRough = offset === 0 || !this.isSmooth(middle, abs(outer - inner)) || this.isNearWall(inner, outer);

    // A step may end in a rough cell, and must not be thrown off by its line.
    const driftSlope = abs(lines[4]) > 1 ? 0 : lines[4];
    const stretch = 1 / (1 - 0.5 * driftSlope);
    const halfWay = middle - 0.5 * lines[0];
    const cell = changetype<Cell>(table.cells + <usize>(index * CELL_BYTES));
    if (!cell.set(Line.Drift, lines[0] - driftSlope * stretch * halfWay, driftSlope * stretch)) isRough = true;
    if (!cell.set(Line.Holding, lines[1] - lines[5] * stretch * halfWay, lines[5] * stretch)) isRough = true;
    cell.mark(isRough);

    // The value's slope is taken half a step on, where the shock acts on average.
    const weight = isRough ? 0 : 1 - 0.5 * <f64>table.fade;
    cell.set(Line.Slope, weight * (lines[2] - lines[6] * halfWay), weight * lines[6]);
    cell.set(Line.JumpRate, isRough ? 0 : lines[3] - lines[7] * middle, isRough ? 0 : lines[7]);
  }

  /** Whether the lines fit, and a whole step from the cell is accurate. */
  private isSmooth(middle: f64, width: f64): bool {
    const table = this.table;
    const part = this.part;
    const dt = this.setting.dt;
    const lines = this.samples;
    const exact = lines.from(8);
    this.sample(middle, exact, false);
    const travel = abs(exact[0]) + <f64>table.noise;
    if (travel < 1e-5 * abs(middle) || abs(lines[4]) > 1) return false;
    // Noise averages over narrow cells, so that only their means matter.
    if (width > 0.1) {
      const typical = (<f64>table.fade * part.costScale) / table.costUnit;
      if (abs(lines[0] - exact[0]) > 1e-3 * travel) return false;
      if (abs(lines[1] - exact[1]) > 1e-3 * (abs(exact[1]) + typical)) return false;
    }
    return this.sizer.at(part.motion, this.regime, this.point, dt, 1, part.costScale) >= dt;
  }

  private isNearWall(inner: f64, outer: f64): bool {
    const table = this.table;
    const dt = this.setting.dt;
    const towardLower = inner + outer < <f64>(table.lower + table.upper);
    this.moveTo(table.origin + table.scale * (towardLower ? min(inner, outer) : max(inner, outer)));
    this.wall.face(this.part.motion, this.regime, this.point, this.point.from(1));
    return this.wall.longestStep(this.regime, this.point, dt, LANE_SHARE, 0) < dt;
  }
}
