// Takes a step in as many strides as accuracy needs, and fills in the noise between them with a Brownian bridge, so
// that its total is unchanged. A stride's length never depends on its noise, which keeps the control variate a martingale.
import { create, Slice } from "../memory";
import { Boundary } from "./boundary";
import { SMOOTH } from "./cell";
import { Field } from "./fields";
import { Lane } from "./lane";
import { Batch, Quad } from "./quad";
import { Draw } from "./random";
import { Run } from "./run";
import { Scheme } from "./scheme";
import { correlate, Purpose, Shocks } from "./shocks";
import { all, choose, line, minus, ONE, over, plus, splat, times } from "./vector";

const INFINITY = memory.data<u32>([0x7f800000]);
const NEARLY_ONE = memory.data<f32>([0.999999]);

/** Cuts the step short in the lanes whose leg ends with it. */
export function shortenStep(quad: Quad, width: i32, round: u32): void {
  const step = choose(i32x4.eq(quad[Field.Due], i32x4.splat(round)), quad[Field.LastStep], all(ONE));
  const root = f32x4.sqrt(step);
  const shocks = quad.shocks;
  let k = 0;
  do shocks[k] = times(root, shocks[k]);
  while (++k < width);
  quad.setStride(step, all(ONE));
}

/** Starts a step that is rough in some lane. */
export function beginStep(quad: Quad, width: i32): void {
  quad[Field.Step] = quad[Field.Stride];
  quad[Field.Elapsed] = splat(0);
  quad[Field.ElapsedError] = splat(0);
  quad[Field.Pending] = i32x4.splat(-1);
  for (let k = 0; k < width; k++) quad.axis(k)[Field.Unspent] = quad.shocks[k];
}

/** Sets the next stride of the unfinished lanes of the quad `at`, and its shocks. Returns a bit for each lane that will need another. */
function splitStep(at: Slice<Quad>, width: i32, boundary: Boundary, round: u32, count: u32): i32 {
  const quad = at[0];
  const isActive = quad[Field.Pending];
  const elapsed = quad[Field.Elapsed];
  const left = v128.and(
    f32x4.pmax(minus(minus(quad[Field.Step], elapsed), quad[Field.ElapsedError]), splat(0)),
    isActive,
  );
  const flags = i32x4(quad.cell(0).flags, quad.cell(1).flags, quad.cell(2).flags, quad.cell(3).flags);
  const isRough = v128.andnot(isActive, i32x4.shr_s(i32x4.shl(flags, 31 - ctz(SMOOTH)), 31));
  quad[Field.Rough] = isRough;
  const longest = v128.any_true(isRough) ? boundary.longestStride(quad) : left;
  const isSplit = v128.and(f32x4.lt(longest, times(left, all(NEARLY_ONE))), isRough);
  const stride = choose(isSplit, longest, left);
  const advance = plus(stride, quad[Field.ElapsedError]);
  const sum = plus(elapsed, advance);
  quad[Field.Elapsed] = sum;
  quad[Field.ElapsedError] = minus(advance, minus(sum, elapsed));
  quad[Field.Pending] = isSplit;
  quad[Field.Splits] = i32x4.sub(quad[Field.Splits], isSplit);
  quad.setStride(stride, choose(isActive, all(ONE), all(INFINITY)));

  const shocks = quad.shocks;
  if (!v128.any_true(isSplit)) {
    for (let k = 0; k < width; k++) shocks[k] = v128.and(quad.axis(k)[Field.Unspent], isActive);
    return 0;
  }
  for (let k = 0; k < width; k++) shocks[k] = Draw.normal(Shocks.spare(quad, k, round, count, Purpose.Bridge));
  if (quad.factor && width > 1) correlate(at, at.from(1), 1, width);
  const share = over(stride, left);
  const deviation = f32x4.sqrt(times(stride, minus(all(ONE), share)));
  for (let k = 0; k < width; k++) {
    const axis = quad.axis(k);
    const unspent = axis[Field.Unspent];
    const shock = choose(isSplit, line(times(share, unspent), deviation, shocks[k]), v128.and(unspent, isActive));
    shocks[k] = shock;
    axis[Field.Unspent] = minus(unspent, shock);
  }
  return i32x4.bitmask(isSplit);
}

@final
@unmanaged
export class Bridge {
  private run: Run;
  private scheme: Scheme;
  private lanes: Slice<Lane>;
  /** The quads whose step is unfinished. */
  private pending: Batch;

  static create(run: Run, scheme: Scheme, lanes: Slice<Lane>, quads: i32): Bridge {
    const bridge = create<Bridge>();
    bridge.run = run;
    bridge.scheme = scheme;
    bridge.lanes = lanes;
    bridge.pending = Batch.create(quads);
    return bridge;
  }

  private split(batch: Batch, round: u32, count: u32): void {
    const run = this.run;
    for (let index = 0; index < batch.count; index++) {
      const splits = splitStep(batch.quads.from(index), run.setting.width, this.scheme.boundary, round, count);
      if (count > 0 || !run.problem.reflects) run.workLeft -= run.splitPrice * <f64>popcnt(splits);
    }
  }

  /** Takes the first stride of a step in `batch`, and then all that the quads in `rough` need. */
  step(batch: Batch, rough: Batch, round: u32): void {
    const pending = this.pending;
    this.split(rough, round, 0);
    this.scheme.stride(batch, rough, round, 0);
    for (let from = rough, count: u32 = 1; this.run.workLeft >= 0; from = pending, count++) {
      let unfinished = 0;
      for (let index = 0; index < from.count; index++) {
        const quad = from.quads[index];
        pending.quads[unfinished] = quad;
        unfinished += i32(v128.any_true(quad[Field.Pending]));
        if (v128.any_true(quad[Field.Pending])) this.refresh(quad, round);
      }
      pending.count = unfinished;
      if (unfinished === 0) break;
      this.split(pending, round, count);
      this.scheme.stride(pending, pending, round, count);
    }
  }

  /** Renews the sums and the discount of each lane that has taken another 256 strides, before rounding builds up. */
  private refresh(quad: Quad, round: u32): void {
    const isDue = v128.and(quad[Field.Pending], i32x4.eq(i32x4.shl(quad[Field.Splits], 24), i32x4.splat(0)));
    for (let lanes = i32x4.bitmask(isDue); lanes; lanes &= lanes - 1) {
      const lane = this.lanes[4 * quad.index + ctz(lanes)];
      lane.collect();
      lane.column[Field.Discount] = <f32>lane.decay(<f64>(round - lane.firstPoint) + <f64>lane.column[Field.Elapsed]);
    }
  }
}
