// Records a user's function of two goods, so that the kernel never calls JavaScript and a saved plan carries it.

import { clamp, entry, tabulate } from "../arithmetic.js";
import type { Domain } from "./domain.js";
import { forGood } from "./per-good.js";
import { guarded, samplePiecewise } from "./sample.js";
import type { HoldingCost, Matrix } from "./types.js";

/** The function is probed at this many even steps along each axis, so a feature narrower than one can go unseen. */
const STEPS = 256;
const FEWEST_STEPS = 32;
/** Fourth differences, as shares of the cost's range, below which a grid is thinned and above which it is doubled. */
const SMOOTH = 1e-6;
const ROUGH = 0.03;
const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];

type Cost = (first: number, second: number) => number;

/** Keeps a point on the circle inside it whatever the rounding. */
const JUST_INSIDE = 1 - 4 * Number.EPSILON;

/** Continues the cost past a disc's edge along each radius, as a parabola through three points within. */
function extended(cost: Cost, radius: number): Cost {
  return (first, second) => {
    const distance = Math.sqrt((first / radius) * (first / radius) + (second / radius) * (second / radius));
    if (distance <= JUST_INSIDE) return cost(first, second);
    // Further out, no interpolation within the disc reaches.
    const beyond = clamp(distance - 1, 0, 0.4);
    const within = (steps: number) => {
      const share = ((1 - steps * beyond) / distance) * JUST_INSIDE;
      return cost(first * share, second * share);
    };
    return 3 * (within(0) - within(1)) + within(2);
  };
}

/** The largest fourth difference along the rows and columns of every `stride`th point. */
function roughness(values: Matrix, stride: number, matters: (row: number, column: number) => boolean): number {
  let largest = 0;
  for (let line = 0; line < values.length; line += stride) {
    for (let k = 2 * stride; k < values.length - 2 * stride; k += stride) {
      if (!matters(line, k)) continue;
      let down = 0;
      let across = 0;
      for (let step = -2; step <= 2; step++) {
        const weight = FOURTH_DIFFERENCE[step + 2] as number;
        down += weight * entry(values, k + step * stride, line);
        across += weight * entry(values, line, k + step * stride);
      }
      largest = Math.max(largest, Math.abs(down), Math.abs(across));
    }
  }
  return largest;
}

/**
 * One piecewise cost per good if the function is a sum of two, and else an even grid over the limit's bounding box.
 * The solver measures what the grid loses and counts it in its error. The function is called only within the limit.
 */
export function samplePair(
  call: (stock: number[]) => unknown,
  domain: Domain,
  path: string,
): HoldingCost | HoldingCost[] {
  const checked = guarded(call, path);
  const cost: Cost = (first, second) => checked([first, second]);
  const isDisc = domain.shape === "ball";
  const stock = (good: number, share: number) => {
    const lower = forGood(domain.lower, good);
    const upper = forGood(domain.upper, good);
    return Math.min(upper, lower + (upper - lower) * share);
  };
  const anywhere = isDisc ? extended(cost, forGood(domain.upper, 0)) : cost;
  const sample = (steps: number) => {
    const shares = tabulate(steps + 1, (k) => k / steps);
    return shares.map((down) => shares.map((across) => anywhere(stock(0, down), stock(1, across))));
  };
  const values = sample(STEPS);
  const middle = STEPS / 2;
  const inside = (row: number, column: number) =>
    !isDisc || (row - middle) * (row - middle) + (column - middle) * (column - middle) < middle * middle;

  let lowest = Infinity;
  let highest = -Infinity;
  let isSum = true;
  const centre = entry(values, middle, middle);
  for (let row = 0; row <= STEPS; row++) {
    for (let column = 0; column <= STEPS; column++) {
      if (!inside(row, column)) continue;
      const value = entry(values, row, column);
      const first = entry(values, row, middle);
      const second = entry(values, middle, column);
      const rounding = 1e-13 * (Math.abs(first) + Math.abs(second) + Math.abs(centre));
      isSum &&= Math.abs(value - first - second + centre) <= rounding;
      lowest = Math.min(lowest, value);
      highest = Math.max(highest, value);
    }
  }
  if (isSum) {
    return [0, 1].map((good) => {
      const along = (level: number) => (good === 0 ? cost(level, stock(1, 0.5)) : cost(stock(0, 0.5), level));
      const { knots, coefficients } = samplePiecewise(along, stock(good, 0), stock(good, 1), path);
      // Both lines hold the centre's cost. Taking it off after sampling keeps rounding out of the samples.
      const shared = good === 0 ? 0 : centre;
      const shifted = coefficients.map((powers) => powers.map((power, k) => (k === 0 ? power - shared : power)));
      return { type: "piecewise", knots, coefficients: shifted };
    });
  }

  const range = highest - lowest;
  const finest = roughness(values, 1, inside);
  if (finest > ROUGH * range) return { type: "grid", values: sample(2 * STEPS) };
  let stride = 1;
  if (finest <= SMOOTH * range) {
    while (stride < STEPS / FEWEST_STEPS && roughness(values, 2 * stride, inside) <= SMOOTH * range) stride *= 2;
  }
  const kept = (_: unknown, k: number) => k % stride === 0;
  return { type: "grid", values: values.filter(kept).map((row) => row.filter(kept)) };
}
