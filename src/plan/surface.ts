// Mirrors the reader in assembly/plan/surface.ts.
import * as v from "valibot";
import { fields, finite, list, nonNegative, wholeNumber } from "../check/schemas.js";
import type { PacketWriter } from "../kernel/frame.js";
import type { Problem } from "../model/problem.js";

/** The value of two coupled goods: a polynomial on each cell of a unit square that is laid over the limit. */
export interface Surface {
  form: "plane";
  /** Per axis: how strongly cells crowd toward the limit, and 1 if they stop a hair short of it. */
  stretch: ArrayLike<number>;
  rims: ArrayLike<number>;
  degree: number;
  /** A rectangle is 0 if it is a cell, or else its cut (negative across the second axis) and then its two parts. */
  cuts: ArrayLike<number>;
  /** By cell, then regime, then power of the first axis, then of the second. */
  coefficients: ArrayLike<number>;
}

const DEEPEST_CUT = 200;

export const surfaceSchema = fields({
  form: v.literal("plane"),
  stretch: list(nonNegative, 2, 2),
  rims: list(wholeNumber(0, 1), 2, 2),
  degree: wholeNumber(1, 8),
  cuts: list(finite, 1, 1_000_000),
  coefficients: list(finite, 1, 50_000_000),
});

/** Whether a saved surface has the sizes that the kernel will assume. */
export function surfaceFits(
  { stretch, rims, degree, cuts, coefficients }: Surface,
  { domain, regimes }: Problem,
): boolean {
  let next = 0;
  const tiles = (left: number, right: number, bottom: number, top: number, depth: number): boolean => {
    const cut = cuts[next++];
    if (cut === undefined || depth > DEEPEST_CUT) return false;
    if (cut === 0) return true;
    return cut > 0
      ? cut > left &&
          cut < right &&
          tiles(left, cut, bottom, top, depth + 1) &&
          tiles(cut, right, bottom, top, depth + 1)
      : -cut > bottom &&
          -cut < top &&
          tiles(left, right, bottom, -cut, depth + 1) &&
          tiles(left, right, -cut, top, depth + 1);
  };
  return (
    domain.shape !== "unbounded" &&
    Array.from(stretch).every((each, axis) => each < 50 && (each > 0.5 || (each === 0 && rims[axis] === 0))) &&
    tiles(0, 1, 0, 1, 0) &&
    next === cuts.length &&
    coefficients.length === ((cuts.length + 1) / 2) * regimes.length * (degree + 1) ** 2
  );
}

export function writeSurface(packet: PacketWriter, { stretch, rims, degree, cuts, coefficients }: Surface): void {
  packet.list(stretch);
  packet.list(rims);
  packet.number(degree);
  packet.list(cuts);
  packet.list(coefficients);
}
