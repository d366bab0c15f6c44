// Views of the layout in fields.ts.

import { allocate, create, Slice, slice } from "../memory";
import { Cell } from "./cell";
import { AXIS_FIELDS, Field } from "./fields";
import { all, choose, HALF, line, minus, ONE, plus, times } from "./vector";

/** One lane of a quad. */
@final
@unmanaged
export class Column {
  @inline
  @operator("[]")
  get(field: i32): f32 {
    return load<f32>(changetype<usize>(this) + 16 * field);
  }

  @inline
  @operator("[]=")
  set(field: i32, value: f32): void {
    store<f32>(changetype<usize>(this) + 16 * field, value);
  }

  @inline
  bits(field: i32): u32 {
    return load<u32>(changetype<usize>(this) + 16 * field);
  }

  @inline
  setBits(field: i32, bits: u32): void {
    store<u32>(changetype<usize>(this) + 16 * field, bits);
  }

  @inline
  setAddress<T>(field: i32, target: T): void {
    store<T>(changetype<usize>(this) + 16 * field, target);
  }

  /** Empties a sum. */
  @inline
  take(field: Field): f64 {
    const value = this[field];
    this[field] = 0;
    return value;
  }

  @inline
  axis(coordinate: i32): Column {
    return changetype<Column>(changetype<usize>(this) + 16 * AXIS_FIELDS * coordinate);
  }

  fill(first: i32, values: Slice<f32>, count: i32): void {
    for (let k = 0; k < count; k++) this[first + k] = values[k];
  }
}

/** A quad, or any other run of vectors. */
@final
@unmanaged
export class Quad {
  /** A vector of standard shocks per coordinate, for this round. */
  shocks: Quad;
  /** This quad's place in each point of the trails. */
  trail: usize;
  /** The Cholesky factors of the lanes' correlation, or null. Separate goods keep them in their first quad. */
  factor: Quad;
  /** Per coordinate, a counter and a key. Its shock is a hash of these and the round. */
  seeds: Quad;
  index: i32;
  /** A bit per vacant lane. */
  vacancies: i32;
  /** Where whole-steps.ts serves, a bit per lane that it has handed over. */
  attended: i32;
  /** The last byte of the next round in which it needs attention: for a rough step, or for the last step of a leg. */
  alarm: Slice<u8>;

  /** Cleared, and aligned to cache lines. */
  static create(vectors: f64): Quad {
    const start = (allocate(16 * vectors + 48) + 48) & ~63;
    memory.fill(start, 0, 16 * <usize>vectors);
    return changetype<Quad>(start);
  }

  @inline
  @operator("[]")
  get(field: i32): v128 {
    return v128.load(changetype<usize>(this) + 16 * field);
  }

  @inline
  @operator("[]=")
  set(field: i32, value: v128): void {
    // Spelt unlike the load's address, or the compiler computes that apart instead of using a displacement.
    v128.store(changetype<usize>(this) + (16 * field - 1), value, 1);
  }

  @inline
  add(field: i32, value: v128): void {
    this[field] = plus(this[field], value);
  }

  @inline
  from(field: i32): Quad {
    return changetype<Quad>(changetype<usize>(this) + 16 * field);
  }

  /** The view in which the fields from `Position` on are those of a coordinate. */
  @inline
  axis(coordinate: i32): Quad {
    return this.from(AXIS_FIELDS * coordinate);
  }

  @inline
  column(lane: i32): Column {
    return changetype<Column>(changetype<usize>(this) + 4 * lane);
  }

  /** Four numbers from a lane's cell. */
  @inline
  row(lane: i32, offset: i32, field: i32 = Field.Cell): v128 {
    return v128.load(this.column(lane).bits(field) + offset);
  }

  @inline
  cell(lane: i32): Cell {
    return changetype<Cell>(this.column(lane).bits(Field.Cell));
  }

  @inline
  get sharedFlags(): i32 {
    return this.cell(0).flags & this.cell(1).flags & this.cell(2).flags & this.cell(3).flags;
  }

  @inline
  get isActive(): v128 {
    return f32x4.eq(this[Field.Lead], all(ONE));
  }

  /** A bit per lane whose leg ends with the step of `round`. */
  @inline
  due(round: u32): i32 {
    return i32x4.bitmask(i32x4.eq(this[Field.Due], i32x4.splat(round))) & ~this.vacancies;
  }

  setStride(stride: v128, lead: v128): void {
    const fade = times(this[Field.Fade], stride);
    const half = all(HALF);
    this[Field.Stride] = stride;
    this[Field.Half] = times(stride, half);
    // exp(-fade), to 1e-7: no stride is long enough for more than 4% of discount.
    this[Field.Decay] = minus(all(ONE), times(fade, minus(all(ONE), times(fade, line(half, fade, all(MINUS_SIXTH))))));
    this[Field.Lead] = lead;
  }

  /** Ends a stride at a point with these rates of cost, by the trapezoid rule. */
  @inline
  addCosts(half: v128, production: v128, holding: v128): void {
    const discount = times(this[Field.Discount], this[Field.Decay]);
    const productionRate = times(discount, production);
    const holdingRate = times(discount, holding);
    this[Field.Discount] = discount;
    this.add(Field.Production, times(half, plus(this[Field.ProductionRate], productionRate)));
    this.add(Field.Holding, times(half, plus(this[Field.HoldingRate], holdingRate)));
    this[Field.ProductionRate] = productionRate;
    this[Field.HoldingRate] = holdingRate;
  }

  /** Adds a stride to the control variate: the value's response to the shock, less the drift that switches give it. */
  @inline
  addMartingale(response: v128, jumpRate: v128, isFirst: bool): void {
    const discount = this[Field.Discount];
    let jump = times(discount, jumpRate);
    this.add(Field.Martingale, minus(times(discount, response), times(jump, this[Field.Stride])));
    if (!isFirst) jump = choose(this.isActive, jump, this[Field.JumpRate]);
    this[Field.JumpRate] = jump;
  }
}

const MINUS_SIXTH = memory.data<f32>([-0.16666667]);

/** The quads that a pass works on. They do not depend on each other, so the processor overlaps their work. */
@final
@unmanaged
export class Batch {
  quads: Slice<Quad>;
  count: i32;

  @inline
  get end(): Slice<Quad> {
    return this.quads.from(this.count);
  }

  @inline
  push(quad: Quad): void {
    this.quads[this.count++] = quad;
  }

  static create(room: i32): Batch {
    const batch = create<Batch>();
    batch.quads = slice<Quad>(room + 1);
    return batch;
  }
}
