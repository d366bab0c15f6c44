import * as v from "valibot";
import { CELL_COEFFICIENTS } from "../../../build/line.js";
import { fields, finite, list, nonNegative, wholeNumber } from "../../check/schemas.js";
import type { Problem } from "../model/problem.js";

/** The value of two coupled goods: a polynomial on each cell of a unit square that is laid over the limit. */
export interface Surface {
  form: "plane";
  /** Per axis: how strongly cells crowd toward the limit, and by what share of its half-width they stop short of it. */
  stretch: ArrayLike<number>;
  rims: ArrayLike<number>;
  /** Per cell: 1 if it is straight lines along the first axis and not a quartic, plus 2 if along the second. */
  straight: ArrayLike<number>;
  /** A rectangle is 0 if it is a cell, or else its cut (negative across the second axis) and then its two parts. */
  cuts: ArrayLike<number>;
  /** By cell, then regime, then five powers (or points, if straight) of the first axis, then of the second. */
  coefficients: ArrayLike<number>;
}

const DEEPEST_CUT = 200;

export const surfaceSchema = fields({
  form: v.literal("plane"),
  stretch: list(nonNegative, 2, 2),
  rims: list(nonNegative, 2, 2),
  straight: list(wholeNumber(0, 3), 1, 1_000_000),
  cuts: list(finite, 1, 1_000_000),
  coefficients: list(finite, 1, 50_000_000),
});

/** Whether a saved surface has the sizes that the kernel will assume. */
export function surfaceFits(surface: Surface, { domain, regimes }: Problem): boolean {
  const { stretch, rims, straight, cuts, coefficients } = surface;
  let next = 0;
  /** Whether the cuts from `next` on divide this rectangle into cells. */
  const tiles = (left: number, right: number, bottom: number, top: number, depth: number): boolean => {
    const cut = cuts[next++];
    if (cut === undefined || depth > DEEPEST_CUT) return false;
    if (cut === 0) return true;
    const deeper = depth + 1;
    if (cut > 0)
      return (
        cut > left && cut < right && tiles(left, cut, bottom, top, deeper) && tiles(cut, right, bottom, top, deeper)
      );
    const at = -cut;
    return at > bottom && at < top && tiles(left, right, bottom, at, deeper) && tiles(left, right, at, top, deeper);
  };
  const isUsable = (each: number, axis: number) =>
    each < 50 && (each > 0.5 || each === 0) && (rims[axis] as number) < 0.01;
  return (
    domain.shape !== "unbounded" &&
    Array.from(stretch).every(isUsable) &&
    tiles(0, 1, 0, 1, 0) &&
    next === cuts.length &&
    2 * straight.length === cuts.length + 1 &&
    coefficients.length === straight.length * regimes.length * CELL_COEFFICIENTS
  );
}
