// Takes a batch of quads through one stride, by the passes of their family.
import { create, Slice, slice } from "../memory";
import { Boundary } from "./boundary";
import { Cell, FITS, SMOOTH } from "./cell";
import { Coefficients } from "./coefficients";
import { Family } from "./dynamics";
import { Field } from "./fields";
import { Lane } from "./lane";
import { correctLines, predictLines, startLines } from "./line";
import { Linear } from "./linear";
import { Lookup } from "./lookup";
import { controlPlanes, correctPlanes, predictPlanes } from "./plane";
import { Batch } from "./quad";
import { drawHidden, turn } from "./radial";
import { Run } from "./run";
import { Table } from "./table";
import { Trail } from "./trail";

@final
@unmanaged
export class Scheme {
  private run: Run;
  private family: Family;
  private trail: Trail;
  private lanes: Slice<Lane>;
  /** By part, then regime. */
  private tables: Slice<Table>;
  /** One of the two. */
  private linear: Linear;
  lookup: Lookup;
  private missed: Batch;
  /** Where vacant lanes look. */
  idle: Cell;
  boundary: Boundary;

  static create(run: Run, trail: Trail, lanes: Slice<Lane>, quads: i32): Scheme {
    const scheme = create<Scheme>();
    const setting = run.setting;
    const regimes = run.problem.regimeCount;
    scheme.run = run;
    scheme.family = setting.family;
    scheme.trail = trail;
    scheme.lanes = lanes;
    scheme.missed = Batch.create(quads);
    scheme.idle = Cell.create();
    scheme.idle.layer = Infinity;
    scheme.idle.mark(FITS | SMOOTH, setting.parts[0].dynamics.size);
    scheme.boundary = Boundary.create(run, lanes, quads);
    const coefficients = setting.family === Family.Linear ? Coefficients.create(run) : changetype<Coefficients>(0);
    if (coefficients) scheme.linear = Linear.create(coefficients, run.isControlled);
    else scheme.lookup = Lookup.create(run);
    scheme.tables = slice<Table>(setting.partCount * regimes);
    for (let k = 0; k < setting.partCount * regimes; k++) {
      const part = setting.parts[k / regimes];
      if (k >= regimes && part === setting.parts[0]) scheme.tables[k] = scheme.tables[k % regimes];
      else if (coefficients) scheme.tables[k] = coefficients.table(part, k);
      else scheme.tables[k] = Table.withCells(run, part, k % regimes);
    }
    return scheme;
  }

  /** The vectors that a quad needs after its last coordinate. */
  get terms(): i32 {
    return this.linear ? this.linear.size : 0;
  }

  @inline
  tableOf(lane: Lane): Table {
    return this.tables[lane.part * this.run.problem.regimeCount + lane.regime];
  }

  /** Sets a lane to step from its state in its regime. */
  place(lane: Lane): void {
    const table = this.tableOf(lane);
    const quad = lane.quad;
    if (table !== lane.table) {
      if (this.linear) this.linear.terms(quad).column(lane.index).fill(0, table.terms, this.linear.used);
      lane.table = table;
      lane.copyTable();
    }
    if (this.linear) this.linear.place(lane);
    else this.lookup.place(lane);
  }

  /** A vacant lane steps on with the others, but NaN fails every test that would attend to it. */
  vacate(lane: Lane): void {
    const column = lane.column;
    lane.table = changetype<Table>(0);
    column[Field.Position] = NaN;
    column[Field.Discount] = NaN;
    column[Field.Pitch] = 0;
    if (this.family === Family.Plane) column.axis(1)[Field.Pitch] = 0;
    column.setAddress(Field.Cell, this.idle);
    column.setAddress(Field.Cells, this.idle);
  }

  /** Takes stride number `count` of the round's step. Only the quads in `rough` can reach a stopping limit. */
  stride(batch: Batch, rough: Batch, round: u32, count: u32): void {
    const run = this.run;
    const family = this.family;
    const width = run.setting.width;
    const hidden = run.setting.hidden;
    const offset = count > 0 ? this.trail.spare : this.trail.offset(round);
    if (family === Family.Linear) {
      if (run.isControlled) this.linear.control(batch);
      this.linear.advance(batch, offset);
      return;
    }
    if (hidden > 1) drawHidden(batch, width, hidden, round, count);
    if (family === Family.Radial) turn(batch, width, hidden, offset);
    const isPlane = family === Family.Plane;
    if (isPlane && run.isControlled) controlPlanes(batch);
    // Every lane takes the first stride, unless it has had its step from whole-steps.ts.
    const isFirst = count === 0 && !run.setting.hasWholeSteps;
    const traces = family === Family.Line && isFirst;
    if (isPlane) predictPlanes(batch, offset, this.trail.hasDrifts);
    else if (traces) startLines(batch, run.isControlled, offset, this.trail.hasDrifts);
    else predictLines(batch, run.isControlled, family === Family.Radial ? run.problem.goods : 0, isFirst);
    // Only a rough lane can have an origin of its own.
    for (let k = 0; traces && k < rough.count; k++)
      Trail.point(rough.quads[k], offset).add(0, rough.quads[k][Field.Offset]);
    const near = run.problem.reflects ? batch : rough;
    if (near.count > 0) this.boundary.meet(near, round, count);
    for (let quads = batch; quads.count > 0; quads = this.missed) {
      if (isPlane) correctPlanes(quads, this.missed, round + 1);
      else correctLines(quads, this.missed, round + 1);
      for (let k = 0; k < 4 * this.missed.count; k++) {
        const lane = this.lanes[4 * this.missed.quads[k >> 2].index + (k & 3)];
        if (!(lane.quad.cell(lane.index).flags & FITS)) this.lookup.land(lane);
      }
    }
  }
}
