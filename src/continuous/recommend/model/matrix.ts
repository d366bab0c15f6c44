// Functions of small square matrices, in exactly rounded arithmetic.

import { entry } from "../../arithmetic.js";
import { gaussJordan } from "../../model/gauss-jordan.js";

export type Square = number[][];

export function mapEntries(matrix: Square, change: (value: number, row: number, column: number) => number): Square {
  return matrix.map((entries, row) => entries.map((value, column) => change(value, row, column)));
}

const identity = (like: Square) => mapEntries(like, (_, row, column) => Number(row === column));
export const scaled = (matrix: Square, factor: number) => mapEntries(matrix, (value) => value * factor);

/** left + factor * right. */
export function plus(left: Square, right: Square, factor = 1): Square {
  return mapEntries(left, (value, row, column) => value + factor * entry(right, row, column));
}

export const minusIdentity = (matrix: Square) => plus(matrix, identity(matrix), -1);

function times(left: Square, right: Square): Square {
  return left.map((row) =>
    row.map((_, column) => row.reduce((sum, value, k) => sum + value * entry(right, k, column), 0)),
  );
}

/** The largest sum of magnitudes along a row. */
function norm(matrix: Square): number {
  return Math.max(...matrix.map((row) => row.reduce((sum, value) => sum + Math.abs(value), 0)));
}

function inverse(matrix: Square): Square {
  return gaussJordan(identity(matrix).map((unit, row) => [...(matrix[row] as number[]), ...unit]));
}

/** By the Denman-Beavers iteration, which does not settle if an eigenvalue is zero or negative. */
function squareRoot(matrix: Square): Square | undefined {
  let root = matrix;
  let inverseRoot = identity(matrix);
  for (let step = 0; step < 60; step++) {
    const next = scaled(plus(root, inverse(inverseRoot)), 0.5);
    inverseRoot = scaled(plus(inverseRoot, inverse(root)), 0.5);
    if (norm(plus(next, root, -1)) < 1e-10) return next;
    root = next;
  }
  return undefined;
}

/** The sum over k from 1 of coefficient(k) times the k-th power, for a matrix of norm up to a quarter. */
function powerSeries(matrix: Square, coefficient: (k: number) => number): Square {
  let sum = scaled(matrix, 0);
  let power = matrix;
  for (let k = 1; k <= 26; k++) {
    sum = plus(sum, power, coefficient(k));
    power = times(power, matrix);
  }
  return sum;
}

/** The principal logarithm, by inverse scaling and squaring; undefined if it is not real. */
export function logarithm(matrix: Square): Square | undefined {
  let root: Square | undefined = matrix;
  for (let factor = 1; root && factor < 1e6; factor *= 2, root = squareRoot(root)) {
    const departure = minusIdentity(root);
    if (norm(departure) <= 0.25) return powerSeries(departure, (k) => (k % 2 ? factor : -factor) / k);
  }
  return undefined;
}

export function exponential(matrix: Square): Square {
  if (norm(matrix) > 0.25) {
    const half = exponential(scaled(matrix, 0.5));
    return times(half, half);
  }
  const inverseFactorial = (k: number): number => (k === 1 ? 1 : inverseFactorial(k - 1) / k);
  return plus(identity(matrix), powerSeries(matrix, inverseFactorial));
}
