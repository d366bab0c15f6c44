// Ends or reflects the strides that reach the limit. How far a path went beyond a wall
// is drawn from the exact law of a Brownian bridge's extreme (Lepingle).
import { create, Slice } from "../memory";
import { Exit } from "./exit";
import { Field } from "./fields";
import { Lane } from "./lane";
import { Batch, Quad } from "./quad";
import { Draw } from "./random";
import { Run } from "./run";
import { Purpose, Shocks } from "./shocks";
import { locate } from "./trapezoid";
import { all, choose, HALF, line, minus, over, plus, splat, square, times } from "./vector";
import { Wall } from "./wall";
import { REACH, Walls } from "./walls";

/** A stride may not end closer than this share of its starting gap to a wall that it cannot really reach. */
const CLOSEST = memory.data<f32>([0.2]);

@final
@unmanaged
export class Boundary extends Walls {
  private lanes: Slice<Lane>;
  private exit: Exit;
  private near: Batch;
  private size: i32;
  private width: i32;
  private isRadial: bool;
  private reflects: bool;

  static create(run: Run, lanes: Slice<Lane>, quads: i32): Boundary {
    const boundary = create<Boundary>();
    const part = run.setting.parts[0];
    boundary.lanes = lanes;
    boundary.near = Batch.create(quads);
    boundary.exit = Exit.create(run);
    boundary.size = part.dynamics.size;
    boundary.width = run.setting.width;
    boundary.walls = Wall.count(part.dynamics);
    boundary.isDisc = part.dynamics.isDisc;
    boundary.isRadial = part.isRadial;
    boundary.reflects = run.problem.reflects;
    return boundary;
  }

  /** The quads of a batch that may touch a flat wall. */
  private sift(batch: Batch): Batch {
    const found = this.near.quads;
    const isPlane = this.walls > 1;
    let count = 0;
    for (let at = batch.quads, end = batch.end; at !== end; at = at.from(1)) {
      const quad = at[0];
      let isNear = Boundary.mayTouch(quad, quad[Field.Stride]);
      if (isPlane) isNear = v128.or(isNear, Boundary.mayTouch(quad.axis(1), quad[Field.Stride]));
      found[count] = quad;
      count += (i32x4.bitmask(isNear) + 15) >> 4;
    }
    this.near.count = count;
    return this.near;
  }

  /** Holds wherever the test in `meet` does. */
  @inline
  private static mayTouch(axis: Quad, stride: v128): v128 {
    const lower = axis[Field.Lower];
    const upper = axis[Field.Upper];
    const before = f32x4.pmin(minus(axis[Field.Position], lower), minus(upper, axis[Field.Position]));
    const after = f32x4.pmin(minus(axis[Field.Guess], lower), minus(upper, axis[Field.Guess]));
    const reach = times(times(square(axis[Field.Noise]), stride), all(REACH));
    return f32x4.lt(times(f32x4.pmax(before, i32x4.splat(0)), after), reach);
  }

  /** Brings the guesses within the limit, in stride number `count` of the round's step. */
  meet(batch: Batch, round: u32, count: u32): void {
    if (this.reflects && !this.isDisc) batch = this.sift(batch);
    for (let at = batch.quads, end = batch.end; at !== end; at = at.from(1)) {
      const quad = at[0];
      if (!this.reflects && !i32x4.bitmask(quad[Field.Rough])) continue;
      for (let wall = 0; wall < this.walls; wall++) {
        const axis = quad.axis(wall);
        if (this.isDisc && !this.reflects) {
          this.gap = quad[Field.Gap];
          this.variance = quad[Field.Variance];
        } else {
          this.face(quad, wall);
        }
        const before = this.gap;
        if (this.isDisc) this.faceRim(quad, Field.Guess);
        const position = choose(i32x4.shr_s(this.normal0, 31), axis[Field.Upper], axis[Field.Lower]);
        let after = this.isDisc ? this.gap : v128.xor(minus(axis[Field.Guess], position), this.normal0);
        // A path that exits has felt the drift half way to the wall, on average.
        if (!this.reflects) after = minus(after, times(times(quad[Field.Half], axis[Field.Stiffness]), before));
        const variance = times(this.variance, quad[Field.Stride]);
        const isRough = quad[Field.Rough];
        let isNear = f32x4.lt(times(f32x4.pmax(before, splat(0)), after), times(variance, all(REACH)));
        isNear = v128.and(isNear, f32x4.gt(variance, splat(0)));
        if (!this.reflects) isNear = v128.and(isNear, isRough);
        if (!v128.any_true(isNear)) continue;

        const isBarred = v128.and(v128.and(axis[Field.Barred], isRough), isNear);
        const excursion = times(
          variance,
          Draw.twiceExponential(Shocks.spare(quad, wall, round, count, Purpose.Extreme)),
        );
        const root = f32x4.sqrt(plus(excursion, square(minus(after, before))));
        const beyond = times(minus(root, plus(before, after)), all(HALF));
        const distance = v128.and(f32x4.pmax(splat(0), beyond), v128.andnot(isNear, isBarred));
        const held = f32x4.pmax(splat(0), minus(times(before, all(CLOSEST)), after));
        const push = choose(isBarred, held, distance);
        if (v128.any_true(push))
          this.push(
            quad,
            wall,
            this.reflects ? push : this.stop(quad, wall, round, push, distance, before, after),
            distance,
          );
      }
    }
  }

  /** Ends the paths that went beyond a stopping wall. Returns the pushes, with theirs changed to end on it. */
  private stop(quad: Quad, wall: i32, round: u32, push: v128, beyond: v128, before: v128, after: v128): v128 {
    const numbers = changetype<Quad>(memory.data(64, 16));
    numbers[0] = push;
    numbers[1] = before;
    numbers[2] = after;
    numbers[3] = this.variance;
    for (let lanes = i32x4.bitmask(f32x4.gt(beyond, splat(0))); lanes; lanes &= lanes - 1) {
      const own = numbers.column(ctz(lanes));
      own[0] = <f32>this.exit.touch(this.lanes[4 * quad.index + ctz(lanes)], wall, round, own[1], own[2], own[3]);
    }
    quad.setStride(quad[Field.Stride], quad[Field.Lead]);
    return numbers[0];
  }

  /** Moves the guesses inward by `push`, of which `paid` is reflected. */
  private push(quad: Quad, wall: i32, push: v128, paid: v128): void {
    const axis = quad.axis(wall);
    const isPushed = f32x4.ne(push, splat(0));
    if (this.isDisc) {
      quad.add(Field.Guess, v128.and(times(push, this.normal0), isPushed));
      quad.axis(1).add(Field.Guess, v128.and(times(push, this.normal1), isPushed));
    } else {
      axis[Field.Guess] = choose(isPushed, plus(axis[Field.Guess], v128.xor(push, this.normal0)), axis[Field.Guess]);
    }
    locate(quad, this.size);
    if (!this.reflects) return;

    const isRound = this.isDisc || this.isRadial;
    const valued = times(paid, times(quad[Field.Discount], line(all(HALF), all(HALF), quad[Field.Decay])));
    const isUpper = isRound ? i32x4.splat(-1) : i32x4.shr_s(this.normal0, 31);
    axis.add(Field.LostValued, v128.andnot(valued, isUpper));
    axis.add(Field.ScrappedValued, v128.and(valued, isUpper));
    const end = isRound ? this.width : wall + 1;
    for (let k = wall; k < end; k++) {
      const own = quad.axis(k);
      let units = v128.xor(paid, this.normal0);
      if (this.isDisc) units = times(paid, k ? this.normal1 : this.normal0);
      else if (this.isRadial) units = times(paid, f32x4.neg(over(own[Field.Direction], quad[Field.Length])));
      own.add(Field.Lost, f32x4.pmax(splat(0), units));
      own.add(Field.Scrapped, f32x4.pmax(splat(0), f32x4.neg(units)));
    }
  }
}
