// One part's plan in one regime, in the lanes' own units: as affine pieces that they can look up without a search.
import { create, Doubles, Slice, slice } from "../memory";
import { Cell, cellBytes } from "./cell";
import { Field, TABLE_FIELDS } from "./fields";
import { Part } from "./part";
import { Quad } from "./quad";
import { Run } from "./run";
import { TRAIL_POINTS } from "./trail";
import { greater, lesser, splat } from "./vector";

/** The units of a part in a regime, and what its lanes copy when they enter that regime. */
@final
@unmanaged
export class Table {
  part: Part;
  regime: i32;
  /** state = origin + scale * position, for each coordinate. */
  origin: Doubles;
  scale: Doubles;
  inverseScale: Doubles;
  /** The states of a point: 1 in a ball. */
  size: i32;
  /** These keep costs within single precision. */
  costUnit: f64;
  productionUnit: f64;
  /** For each coordinate, the fields from `Field.Noise` to `Field.Upper`. */
  fields: Slice<f32>;
  room: f32;
  /** The inverse of a step's discount factor. */
  growth: f32;
  /** The address of cell 0. Cells are fitted when a path first lands in them. */
  cells: usize;
  /** With no limit, the coefficients of linear.ts. */
  terms: Slice<f32>;

  static create(run: Run, part: Part, regime: i32): Table {
    const table = create<Table>();
    const width = run.setting.width;
    table.part = part;
    table.regime = regime;
    table.origin = slice<f64>(width);
    table.scale = slice<f64>(width);
    table.inverseScale = slice<f64>(width);
    table.size = part.dynamics.size;
    table.fields = slice<f32>(width * TABLE_FIELDS);
    table.fields.clear(width * TABLE_FIELDS);
    return table;
  }

  @inline
  field(axis: i32, field: Field): f32 {
    return this.fields[axis * TABLE_FIELDS + field - Field.Noise];
  }

  setField(axis: i32, field: Field, value: f64): void {
    this.fields[axis * TABLE_FIELDS + field - Field.Noise] = <f32>value;
  }

  /** The cell of a position along an axis. */
  @inline
  index(axis: i32, position: f32, size: i32): i32 {
    const distance = f32x4.extract_lane(f32x4.pmin(splat(this.field(axis, Field.Reach)), splat(abs(position))), 0);
    return Cell.rank(distance, size) ^ (reinterpret<i32>(position) >> 31);
  }

  /** The state at a position along an axis, or the nearest one within the limit. */
  @inline
  stateOf(position: f64, axis: i32 = 0, origin: Doubles = this.origin): f64 {
    const dynamics = this.part.dynamics;
    return greater(dynamics.lower[axis], lesser(origin[axis] + this.scale[axis] * position, dynamics.upper[axis]));
  }

  /** Axis 0 comes first. */
  setAxis(axis: i32, origin: f64, scale: f64, dt: f64): void {
    const dynamics = this.part.dynamics;
    const own = dynamics.problem.regimes[this.regime];
    const good = dynamics.good + axis;
    const productionUnit = (own.productionCost.forGood(good) * scale * scale) / dt;
    const offTarget = dynamics.balance(this.regime, axis) - own.productionTarget.forGood(good);
    if (axis === 0) this.productionUnit = productionUnit;
    this.origin[axis] = origin;
    this.scale[axis] = scale;
    this.inverseScale[axis] = 1 / scale;
    this.setField(axis, Field.Noise, (dynamics.volatility(this.regime, axis) * sqrt(dt)) / scale);
    this.setField(axis, Field.DriftOffset, (offTarget * dt) / scale);
    this.setField(axis, Field.Weight, productionUnit / this.productionUnit);
    this.setField(axis, Field.Lower, (dynamics.lower[axis] - origin) / scale);
    this.setField(axis, Field.Upper, (dynamics.upper[axis] - origin) / scale);
  }

  /** For a part with a limit. */
  static withCells(run: Run, part: Part, regime: i32): Table {
    const table = Table.create(run, part, regime);
    const dynamics = part.dynamics;
    const size = dynamics.size;
    const spread = part.spread.from(regime * size);
    let bytes = cellBytes(size);
    let before = 0;
    for (let k = 0; k < size; k++) {
      // A plane has the square of the cells, so it starts coarser and leaves more to subdivision.
      const least = size > 1 ? (dynamics.upper[k] - dynamics.lower[k]) / 64 : 0;
      const scale = max(dynamics.isDisc ? min(spread[0], spread[1]) : spread[k], least);
      table.setAxis(k, part.rest[regime * size + k], scale, run.dt);
      const reach = max(-table.field(k, Field.Lower), table.field(k, Field.Upper));
      const cells = Cell.rank(reach, size) + 1;
      table.setField(k, Field.Reach, reach);
      table.fields[k * TABLE_FIELDS + Field.Pitch - Field.Noise] = reinterpret<f32>(bytes);
      before += cells * bytes;
      bytes *= 2 * cells;
    }
    // In a ball, every good is measured like the radius.
    for (let k = size; k < run.setting.width; k++) {
      table.origin[k] = 0;
      table.scale[k] = table.scale[0];
      table.inverseScale[k] = table.inverseScale[0];
    }
    table.room = roomOnDisc(table, table.origin);
    table.growth = <f32>(1 / run.decays[regime * TRAIL_POINTS + 1]);
    table.cells = changetype<usize>(Quad.create(bytes / 16)) + before;

    const probe = slice<f64>(2 * size);
    probe.copyFrom(table.origin, size);
    probe[0] += copysign(table.scale[0], <f64>(table.field(0, Field.Lower) + table.field(0, Field.Upper)));
    dynamics.confine(probe);
    dynamics.drift(regime, probe, probe.from(size));
    const variance = <f64>table.field(0, Field.Noise) * <f64>table.field(0, Field.Noise);
    const typical = run.dt * (abs(dynamics.holding) + dynamics.production) + table.productionUnit * variance * variance;
    table.costUnit = max(typical, 1e-12 * part.costScale);
    return table;
  }
}

/** `Field.Room`, for a lane whose position 0 is at `origin`. */
export function roomOnDisc(table: Table, origin: Doubles): f32 {
  if (!table.part.dynamics.isDisc) return 0;
  const radius = table.part.dynamics.upper[0];
  return <f32>((radius * radius - origin[0] * origin[0] - origin[1] * origin[1]) / (table.scale[0] * table.scale[0]));
}
