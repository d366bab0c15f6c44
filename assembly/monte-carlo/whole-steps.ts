// A shortcut for goods that move by themselves. A lane is kept here while its cells allow whole steps, which then take
// half the work. It is handed to its quad for every other stride, except a leg's last step between two such cells.
import { create, Slice } from "../memory";
import { Cell } from "./cell";
import { Field } from "./fields";
import { Lane } from "./lane";
import { Lookup } from "./lookup";
import { Quad } from "./quad";
import { Scheme } from "./scheme";
import { Trail } from "./trail";
import { choose, plus } from "./vector";
import { Own, sweep } from "./whole-sweep";

@final
@unmanaged
export class WholeSteps {
  private scheme: Scheme;
  private lookup: Lookup;
  private trail: Trail;
  private lanes: Slice<Lane>;
  private vectors: Quad;
  private idle: Cell;

  static create(scheme: Scheme, trail: Trail, lanes: Slice<Lane>, quads: i32): WholeSteps {
    const steps = create<WholeSteps>();
    steps.scheme = scheme;
    steps.lookup = scheme.lookup;
    steps.trail = trail;
    steps.lanes = lanes;
    steps.vectors = Quad.create(quads * Own.End);
    steps.idle = scheme.idle;
    return steps;
  }

  /** Takes the round's step in the first `count` quads. */
  advance(count: i32, round: u32): void {
    const trail = this.trail;
    const end = this.vectors.from(count * Own.End);
    const offset = trail.offset(round);
    for (let index = 0; ; ) {
      const first = this.lanes[4 * index];
      const quad = first.quad;
      const from = this.vectors.from(index * Own.End);
      const own = sweep(from, end, quad.shocks, quad.trail + offset, trail.hasDrifts ? 32 : 16, first.run.isControlled);
      if (own === end) break;
      index = <i32>((changetype<usize>(own) - changetype<usize>(this.vectors)) / (16 * Own.End));
      for (let k = 0; k < 4; k++) this.land(this.lanes[4 * index + k], round);
    }
    for (let index = 0; trail.hasDrifts && index < count; index++)
      Trail.point(this.lanes[4 * index].quad, offset)[1] = this.vectors[index * Own.End + Own.Drift];
  }

  /** Fits the cell of a lane's guess. If that allows no whole step, Heun's method finds the point, and the lane leaves. */
  private land(lane: Lane, round: u32): void {
    const own = lane.own;
    if (changetype<Cell>(own.bits(Own.Cell)).isWhole) return;
    const halfWay = own[Own.HalfWay];
    const guess = halfWay + 0.5 * own[Own.Drift];
    const cell = this.lookup.cellAt(lane.table, guess);
    own.setAddress(Own.Cell, cell);
    if (cell.isWhole) return;
    this.collect(lane, round - 1, Own.Martingale);
    this.leave(lane, guess, round, 0);
    this.leave(lane, halfWay + 0.5 * lane.column[Field.Drift], round, 0.5);
    lane.quad.alarm[0] = <u8>round;
  }

  /** Moves the sums into double precision, given the round of their latest point. Returns the discount there. */
  @inline
  private collect(lane: Lane, round: u32, martingale: Own): f64 {
    const own = lane.own;
    const discount = lane.decayAt(round);
    lane.charge(discount, own[Own.Production], own[Own.Holding], own[martingale]);
    return discount;
  }

  /** Hands a lane to its quad at the point of `round`, whose costs are yet to get this `weight`. */
  private leave(lane: Lane, position: f32, round: u32, weight: f32): void {
    const column = lane.column;
    const discount = <f32>lane.decayAt(round);
    lane.state[0] = lane.table.stateOf(position);
    this.handOver(lane);
    column[Field.Discount] = discount;
    column[Field.ProductionRate] *= discount;
    column[Field.HoldingRate] *= discount;
    column[Field.Production] = weight * column[Field.ProductionRate];
    column[Field.Holding] = weight * column[Field.HoldingRate];
  }

  private handOver(lane: Lane): void {
    const column = lane.column;
    this.vacate(lane);
    lane.quad.attended |= 1 << lane.index;
    this.scheme.vacate(lane);
    this.scheme.place(lane);
    column[Field.Discount] = 1;
    column[Field.Production] = 0;
    column[Field.Holding] = 0;
    column[Field.Martingale] = 0;
  }

  /** Every lane starts with this. */
  vacate(lane: Lane): void {
    lane.own = this.vectors.from(lane.quad.index * Own.End).column(lane.index);
    const own = lane.own;
    for (let field = 0; field < Own.End; field++) own[field] = 0;
    own.setAddress(Own.Cell, this.idle);
    own.setAddress(Own.Cells, this.idle);
    lane.quad.attended &= ~(1 << lane.index);
  }

  /** Starts a leg from `lane.state`, here or in the quad. */
  place(lane: Lane): void {
    lane.table = this.scheme.tableOf(lane);
    if (!this.enter(lane, 1)) this.handOver(lane);
  }

  /** Takes a lane at `lane.state`, if its cell allows whole steps. */
  private enter(lane: Lane, discount: f64): bool {
    const table = lane.table;
    const position = <f32>((lane.state[0] - table.origin[0]) * table.inverseScale[0]);
    const cell = this.lookup.cellAt(table, position);
    if (!cell.isWhole) return false;
    const own = lane.own;
    const drift = cell.at(1, 0, position, 0);
    const offset = table.field(0, Field.DriftOffset);
    own.setAddress(Own.Cell, cell);
    own[Own.HalfWay] = position - 0.5 * drift;
    own[Own.Production] = 0;
    own[Own.Holding] = 0;
    own[Own.Martingale] = 0;
    own.setAddress(Own.Cells, table.cells);
    own[Own.Reach] = table.field(0, Field.Reach);
    own[Own.Noise] = table.field(0, Field.Noise);
    own[Own.DriftOffset] = offset;
    own[Own.Growth] = table.growth;
    // The first point has half the weight that the sweep will give it.
    lane.charge(-0.5 * discount, (drift + offset) * (drift + offset), cell.at(1, 1, position, 0), 0);
    lane.quad.attended &= ~(1 << lane.index);
    return true;
  }

  /** Takes back a lane whose quad has moved it to the point of `round`, if it can. */
  reclaim(lane: Lane, round: u32): void {
    if (!lane.quad.cell(lane.index).isWhole) return;
    lane.readState(Field.Position);
    if (this.enter(lane, lane.decayAt(round))) lane.collect();
  }

  /** Takes a leg's last step in place of the whole one of this round, or else hands the lane to its quad. */
  finish(lane: Lane, round: u32): void {
    const own = lane.own;
    const table = lane.table;
    const stride = lane.column[Field.LastStep];
    const half: f32 = 0.5 * stride;
    const position = load<f32>(lane.points + this.trail.offset(round));
    const drift = own[Own.Drift];
    const noise = own[Own.Noise];
    const shock = noise * sqrt(stride) * lane.quad.shocks.column(lane.index)[0];
    const guess = position + (stride * drift + shock);
    const start = this.lookup.cellAt(table, position);
    const end = this.lookup.cellAt(table, guess);
    const discount = this.collect(lane, round, Own.Settled);
    if (!start.isWhole || !end.isWhole) {
      this.leave(lane, position, round, -0.5);
      return;
    }
    const change = (end.at(1, 0, guess, 0) - drift) / (1 - half * end.slope(0));
    const reached = guess + half * change;
    const offTarget = drift + own[Own.DriftOffset];
    const before = half - 0.5;
    const fade = lane.column[Field.Fade] * stride;
    const after = half * (1 - fade * (1 - 0.5 * fade));
    const jumpRate = start.at(1, 3, position, 0);
    lane.charge(
      discount,
      before * offTarget * offTarget + after * (offTarget + change) * (offTarget + change),
      before * start.at(1, 1, position, 0) + after * end.at(1, 1, reached, 0),
      shock * start.at(1, 2, 0.5 * (position + guess), 0) - half * start.slope(2) * noise * noise - stride * jumpRate,
    );
    lane.column[Field.JumpRate] = <f32>discount * jumpRate;
    lane.state[0] = table.stateOf(reached);
  }

  /** Sets a quad's attended lanes to take the round's step, and puts their points on the trail. */
  trace(quad: Quad, round: u32): void {
    const isAttended = i32x4.ne(v128.and(i32x4.splat(quad.attended), i32x4(1, 2, 4, 8)), i32x4.splat(0));
    const point = Trail.point(quad, this.trail.offset(round));
    quad[Field.Pending] = isAttended;
    point[0] = choose(isAttended, plus(quad[Field.Position], quad[Field.Offset]), point[0]);
    if (this.trail.hasDrifts) point[1] = choose(isAttended, quad[Field.Drift], point[1]);
  }
}
