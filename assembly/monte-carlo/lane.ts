import { create, Doubles, slice, zeros } from "../memory";
import { Cell } from "./cell";
import { Field, TABLE_FIELDS } from "./fields";
import { Path } from "./path";
import { Column, Quad } from "./quad";
import { Stream } from "./random";
import { Run } from "./run";
import { Table } from "./table";
import { TRAIL_POINTS, Trail } from "./trail";
import { wholePart } from "./vector";

/** The times of the bands, and three more for a vector that starts at the last. */
export const BAND_ROOM = 28;

/** One part of one path: the scalar side of a lane. Its clock counts steps. */
@final
@unmanaged
export class Lane {
  run: Run;
  quad: Quad;
  /** In its quad. */
  index: i32;
  column: Column;
  /** Its column in whole-steps.ts. */
  own: Column;
  trail: Trail;
  /** The address of its first coordinate in point 0 of the trail. */
  points: usize;
  path: Path;
  /** The number of its part, and so of its first coordinate. */
  part: i32;
  /** The part's costs so far. */
  costs: Path;
  // Separate streams, so that two policies meet the same regimes even if their steps are cut differently.
  chain: Stream;
  detail: Stream;

  table: Table;
  /** The table's origin, or `ownOrigin` where that is too far away. */
  origin: Doubles;
  ownOrigin: Doubles;
  ownCell: Cell;
  /** Between legs, where the part stands. */
  state: Doubles;
  size: i32;
  regime: i32;
  nextSwitch: f64;
  /** The wall at which the path has stopped, or -1; and how far into its step. */
  exitWall: i32;
  exitTime: f64;

  // The current leg: its start and end, its length, and the round of its first point on the trail.
  clock: f64;
  discount: f64;
  legEnd: f64;
  span: f64;
  steps: i32;
  firstPoint: u32;
  /** By coordinate, its states at the times of the bands before `nextBand`. */
  bands: Doubles;
  nextBand: i32;

  static create(run: Run, quad: Quad, index: i32, trail: Trail): Lane {
    const lane = create<Lane>();
    lane.run = run;
    lane.quad = quad;
    lane.index = index;
    lane.column = quad.column(index);
    lane.trail = trail;
    lane.points = quad.trail + 4 * index;
    lane.costs = create<Path>();
    lane.chain = Stream.create();
    lane.detail = Stream.create();
    lane.size = run.setting.parts[0].dynamics.size;
    lane.state = slice<f64>(lane.size);
    lane.bands = slice<f64>(BAND_ROOM * run.setting.width);
    lane.ownOrigin = zeros(2);
    lane.ownCell = Cell.create();
    return lane;
  }

  @inline
  get hasExited(): bool {
    return this.exitWall >= 0;
  }

  /** Measures positions as the table does. */
  copyTable(): void {
    const table = this.table;
    const column = this.column;
    // With no limit, the fields from Weight on are not read.
    const count = table.terms ? Field.Weight - Field.Noise : TABLE_FIELDS;
    for (let k = 0; k < this.size; k++) column.axis(k).fill(Field.Noise, table.fields.from(k * TABLE_FIELDS), count);
    column.setAddress(Field.Cells, table.cells);
    column[Field.Room] = table.room;
    this.origin = table.origin;
  }

  /** Sets `state` from the point in `field`. */
  readState(field: Field): void {
    const dynamics = this.table.part.dynamics;
    for (let k = 0; k < this.size; k++) {
      const axis = this.column.axis(k);
      const position = <f64>axis[field] + (dynamics.isUnbounded ? <f64>axis[Field.Direction] : 0);
      this.state[k] = this.table.stateOf(position, k, this.origin);
    }
    if (dynamics.isDisc) dynamics.confine(this.state);
  }

  /** A coordinate's state at the end of the leg. */
  coordinate(k: i32): f64 {
    if (!this.table.part.isRadial) return this.state[k];
    return abs(this.state[0]) * <f64>(this.column.axis(k)[Field.Direction] / this.column[Field.Length]);
  }

  /** A coordinate's state after this many steps of the leg. */
  stateAt(steps: i32, k: i32): f64 {
    if (steps >= this.steps) return this.coordinate(k);
    return (
      this.table.origin[k] +
      this.table.scale[k] * <f64>load<f32>(this.points + this.trail.offset(this.firstPoint + steps) + 16 * k)
    );
  }

  /** Vector `k` of four of the leg's points. */
  @inline
  pointsAt(steps: v128, k: i32): v128 {
    const rounds = i32x4.shr_u(i32x4.shl(i32x4.add(steps, i32x4.splat(this.firstPoint)), 24), 24);
    const offsets = i32x4.mul(rounds, i32x4.splat(<i32>this.trail.pitch));
    const start = this.points + 16 * k;
    let values = v128.load32_zero(start + i32x4.extract_lane(offsets, 0));
    values = v128.load32_lane(start + i32x4.extract_lane(offsets, 1), values, 1);
    values = v128.load32_lane(start + i32x4.extract_lane(offsets, 2), values, 2);
    return v128.load32_lane(start + i32x4.extract_lane(offsets, 3), values, 3);
  }

  /** The discount after this much of the leg, as a share of that at its start. */
  decay(span: f64): f64 {
    const whole = wholePart(span);
    const x = <f64>this.column[Field.Fade] * (span - floor(span));
    const rest = x < 0.04 ? 1 - x * (1 - x * (0.5 - x * (1.0 / 6))) : Math.exp(-x);
    return this.run.decays[this.regime * TRAIL_POINTS + whole] * rest;
  }

  /** The same at the leg's point of `round`. */
  @inline
  decayAt(round: u32): f64 {
    return this.run.decays[this.regime * TRAIL_POINTS + (round - this.firstPoint)];
  }

  /** Adds costs in the table's units, discounted since the start of the leg by `weight`. */
  @inline
  charge(weight: f64, production: f64, holding: f64, martingale: f64): void {
    const costs = this.costs;
    const table = this.table;
    const discount = this.discount * weight;
    const unit = discount * table.costUnit;
    costs.production += discount * table.productionUnit * production;
    costs.holding += unit * holding;
    costs.martingale += unit * martingale;
  }

  /** Moves the quad's sums for this lane into double precision. */
  collect(): void {
    const column = this.column;
    this.charge(1, column.take(Field.Production), column.take(Field.Holding), column.take(Field.Martingale));
  }
}
