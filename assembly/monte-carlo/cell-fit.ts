// Fits a cell's affine functions to the plan, and finds how long a stride from it may be.
import { create, Doubles, slice } from "../memory";
import { Cell, FITS, lineCount, SECOND_WALL, SMOOTH } from "./cell";
import { norm } from "./dynamics";
import { Field } from "./fields";
import { Run } from "./run";
import { StepSize } from "./step-size";
import { Table } from "./table";
import { EXIT_SHARE, REPELLED_SHARE, Wall, WHOLE_SHARE } from "./wall";

/** The Gauss points of -1 to 1, whose line has the right mean. */
const GAUSS: f64 = 0.5773502691896258;
/** The lanes' own coordinates serve where a stride covers this share of the distance from position 0; ten times it if rough. */
const RESOLVED: f64 = 2e-5;
/** Standard deviations from a wall that the policy does not push away from, beyond which a step is taken to miss it. */
const EXIT_REACH: f64 = 4.5;
/** A stopping wall's layer is at most a step's travel, or this share of the gap at the start, to time an early exit. */
const START_SHARE: f64 = 0.3;
/** The most lines that a cell has. */
const LINES = 6;

/** Not a flag of the lanes: the cell is fitted, but needs an origin close by. */
export const FINE = 4;

@final
@unmanaged
export class CellFit {
  private run: Run;
  private sizer: StepSize;
  private wall: Wall;
  private table: Table;
  /** The discount rate per step. */
  private fade: f64;
  private point: Doubles;
  private drift: Doubles;
  /** Each quantity of a cell at the point last sampled, and its line: a mean, and a slope along each axis. */
  private sampled: Doubles;
  private lines: Doubles;
  /** The longest stride that the walls allow from the middle of the cell, and whether one is within a step's reach. */
  private longest: f64;
  private isNearWall: bool;
  /** Paths that start beside a stopping wall stay there, so its cells must be as narrow as their gaps. */
  private isTooWide: bool;

  static create(run: Run): CellFit {
    const fit = create<CellFit>();
    fit.run = run;
    fit.sizer = StepSize.create(2);
    fit.wall = Wall.create();
    fit.point = slice<f64>(2);
    fit.drift = slice<f64>(2);
    fit.sampled = slice<f64>(LINES);
    fit.lines = slice<f64>(3 * LINES);
    return fit;
  }

  /** Samples the plan at `first` and `second` times `half` from `centre`, or as near as the limit allows. */
  private sample(centre: Doubles, half: Doubles, first: f64, second: f64, wantsValue: bool): void {
    const table = this.table;
    const dynamics = table.part.dynamics;
    const size = dynamics.size;
    const sampled = this.sampled;
    const dt = this.run.dt;
    for (let k = 0; k < size; k++) this.point[k] = centre[k] + half[k] * (k === 0 ? first : second);
    dynamics.confine(this.point);
    dynamics.drift(table.regime, this.point, this.drift);
    sampled.clear(LINES);
    sampled[size] = (dynamics.holding * dt) / table.costUnit;
    if (wantsValue) {
      dynamics.gradient(table.regime, this.point, sampled.from(size + 1));
      sampled[2 * size + 1] = (dynamics.jumpRate(table.regime, this.point) * dt) / table.costUnit;
    }
    for (let k = 0; k < size; k++) {
      sampled[k] = (this.drift[k] * dt) / table.scale[k];
      sampled[size + 1 + k] *= table.scale[k] / table.costUnit;
    }
  }

  /**
   * Fits `cell` to the box of states within `half` of `middle`, as functions of the position measured from `middle`.
   * Returns its flags: none if it must be subdivided.
   */
  fit(table: Table, middle: Doubles, half: Doubles, cell: Cell): i32 {
    const dynamics = table.part.dynamics;
    const size = dynamics.size;
    const dt = this.run.dt;
    const lines = this.lines;
    const centre = changetype<Doubles>(memory.data(16, 16));
    this.table = table;
    this.fade = dynamics.problem.regimes[table.regime].discount * dt;
    // A box that the rim of a disc cuts is sampled from just inside.
    const inward = dynamics.isDisc ? min(1, (dynamics.upper[0] - GAUSS * norm(half, 2)) / norm(middle, 2)) : 1;
    for (let k = 0; k < size; k++) centre[k] = middle[k] * inward;

    lines.clear(3 * LINES);
    for (let corner = 0; corner < 2 * size; corner++) {
      const first = corner & 1 ? GAUSS : -GAUSS;
      const second = corner & 2 ? GAUSS : -GAUSS;
      this.sample(centre, half, first, second, this.run.isControlled);
      for (let line = 0; line < lineCount(size); line++) {
        const share = this.sampled[line] / <f64>(2 * size);
        lines[3 * line] += share;
        for (let k = 0; k < size; k++)
          lines[3 * line + 1 + k] += (share * table.scale[k]) / ((k ? second : first) * half[k]);
      }
    }

    let flags = this.meetWalls(centre, half, cell);
    if (this.isTooWide) return 0;
    const ample = min(1.5 * this.longest, dt);
    let accurate = this.sizer.at(dynamics, table.regime, centre, ample, 1, table.part.costScale);
    if (this.isNearWall && dynamics.problem.reflects) {
      // A cost that is steep at the wall can look straight from a little way off.
      this.sampleByWalls(middle, half);
      const atWall = this.sizer.at(dynamics, table.regime, this.point, accurate, 1, table.part.costScale);
      accurate = max(atWall, 0.5 * accurate);
    }
    const stride = min(accurate, this.longest) / dt;
    cell.stride = accurate < ample ? <f32>(accurate / dt) : 1;
    if (accurate < dt) flags = 0;
    const isRough = flags === 0;

    // Noise averages over a narrow cell before the discount runs out, so that only its means matter.
    const resolved = isRough ? 10 * RESOLVED : RESOLVED;
    let isNarrow = true;
    for (let k = 0; k < size; k++) {
      const noise = <f64>table.field(k, Field.Noise) * sqrt(stride);
      const width = (2 * half[k]) / table.scale[k];
      const isLeast = half[k] < 1e-14 * max(abs(dynamics.lower[k]), abs(dynamics.upper[k]));
      const narrow = isRough || size > 1 ? 0.25 * noise : min(0.1, (0.25 * noise) / sqrt(this.fade));
      if (width > narrow && !isLeast) isNarrow = false;
      if (abs(lines[3 * k]) * stride + noise < (resolved * abs(middle[k] - table.origin[k])) / table.scale[k])
        flags = FINE;
    }
    if (!isNarrow) {
      this.sample(centre, half, 0, 0, false);
      if (!this.agrees(centre, stride, 1)) return 0;
      // A kink beyond the Gauss points shows only at the corners.
      for (let side: f64 = 1; side >= -1; side -= 2) {
        this.sampleByWalls(middle, half, side);
        if (!this.agrees(centre, stride, 3)) return 0;
      }
    }

    for (let line = 0; line < lineCount(size); line++) {
      const terms = lines.from(3 * line);
      // A stride may end in this cell, and must not be thrown off by a drift that jumps within it.
      if (line < size) terms[1 + line] = max(-1 / stride, min(terms[1 + line], 1));
      for (let k = 0; k < size; k++) terms[0] += (terms[1 + k] * (middle[k] - centre[k])) / table.scale[k];
      // A shock acts half a stride on, and is discounted from there.
      const weight = line > size && line <= 2 * size ? 1 - 0.5 * this.fade * stride : 1;
      // Any line keeps the control variate's mean at 0, so one beyond single precision is left out.
      const isLeftOut = line > size && !(abs(terms[0]) + abs(terms[1]) + abs(terms[2]) < 1e30);
      for (let k = 0; k <= size; k++) store<f32>(cell.term(size, line, k), isLeftOut ? 0 : <f32>(weight * terms[k]));
    }
    return flags | FITS;
  }

  /** Whether the drifts and the holding cost last sampled lie on their lines, to `slack` times the tolerance. */
  private agrees(centre: Doubles, stride: f64, slack: f64): bool {
    const table = this.table;
    const size = table.size;
    const tolerance = slack * (size > 1 ? 3e-2 : 1e-3);
    for (let line = 0; line <= size; line++) {
      const exact = this.sampled[line];
      let error = this.lines[3 * line] - exact;
      for (let k = 0; k < size; k++)
        error += (this.lines[3 * line + 1 + k] * (this.point[k] - centre[k])) / table.scale[k];
      const typical =
        line < size
          ? <f64>table.field(line, Field.Noise) / sqrt(stride)
          : (this.fade * table.part.costScale) / table.costUnit;
      if (abs(error) > tolerance * (abs(exact) + typical)) return false;
    }
    return true;
  }

  /** Samples the corner of the box that is nearest to the limit, or on `side` -1 the opposite one. */
  private sampleByWalls(centre: Doubles, half: Doubles, side: f64 = 1): void {
    const dynamics = this.table.part.dynamics;
    const last = dynamics.size - 1;
    const first = side * copysign<f64>(1, 2 * centre[0] - dynamics.lower[0] - dynamics.upper[0]);
    const second = side * copysign<f64>(1, 2 * centre[last] - dynamics.lower[last] - dynamics.upper[last]);
    this.sample(centre, half, first, second, false);
  }

  /**
   * Sets the cell's boundary layers. Before a stopping limit strides shrink until they time the exit well; before a
   * reflecting one, only if the drift changes on the way. Returns SMOOTH unless a wall may shorten or end a step.
   */
  private meetWalls(centre: Doubles, half: Doubles, cell: Cell): i32 {
    const table = this.table;
    const setting = this.run.setting;
    const dynamics = table.part.dynamics;
    const reflects = dynamics.problem.reflects;
    const wall = this.wall;
    const dt = this.run.dt;
    let flags = SMOOTH;
    this.longest = Infinity;
    this.isNearWall = false;
    this.isTooWide = false;
    for (let axis = 0; axis < Wall.count(dynamics); axis++) {
      this.sampleByWalls(centre, half);
      wall.face(dynamics, table.regime, axis, this.point, this.drift);
      // The noise of the other goods in a ball carries the radius outward.
      if (table.part.isRadial)
        wall.inwardDrift -= (wall.variance * <f64>(dynamics.problem.goods - 1)) / (2 * dynamics.upper[0]);
      let layer: f64 = Infinity;
      let stiffness: f64 = 0;
      if (wall.isWithinReach(dt)) {
        const nearestGap = wall.gap;
        const outward = max(-wall.inwardDrift, 0);
        const onWall = wall.driftOnWall();
        this.sample(centre, half, 0, 0, false);
        wall.face(dynamics, table.regime, axis, this.point, this.drift);
        const inward = wall.inwardDrift;
        const repels = reflects || onWall > 0 || inward * wall.gap > 0.25 * wall.variance;
        if (reflects || onWall > 0) layer = wall.variance / abs(onWall - inward);
        if (!reflects) {
          const travel = sqrt(wall.variance * setting.scales.step) + outward * setting.scales.step;
          layer = min(layer, min(travel, START_SHARE * setting.startGap));
          if (inward > 0) layer = min(layer, (0.1 * wall.variance) / inward);
          if (wall.gap > 0) stiffness = max(-0.25, min((dt * (inward - onWall)) / wall.gap, 0.25));
        }
        layer = max(layer, max(wall.resolution, 1e-12 * sqrt(wall.variance * dt)));
        this.longest = min(this.longest, wall.longestStride(repels ? REPELLED_SHARE : EXIT_SHARE, layer));
        this.isNearWall = true;
        if (half[axis] > 0.5 * (nearestGap + setting.startGap) + wall.resolution) this.isTooWide = true;
        wall.gap = nearestGap;
        const mayExit = repels || nearestGap < EXIT_REACH * sqrt(wall.variance * dt) + outward * dt;
        if (reflects ? wall.longestStride(WHOLE_SHARE, layer) < dt : mayExit || this.longest < dt) flags = 0;
        if (repels) layer = -layer;
      }
      const header = changetype<Cell>(changetype<usize>(cell) + axis * SECOND_WALL);
      header.layer = <f32>(layer / table.scale[axis]);
      header.stiffness = <f32>stiffness;
    }
    return flags;
  }
}
