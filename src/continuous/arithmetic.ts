import type { Matrix } from "./model/types.js";

export const clamp = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);

export const entry = (matrix: Matrix, row: number, column: number) => matrix[row]?.[column] as number;

/** The list of `item(0)` to `item(length - 1)`. */
export const tabulate = <Item>(length: number, item: (k: number) => Item) => Array.from({ length }, (_, k) => item(k));

export function weightedSum(weights: readonly number[], values: readonly number[]): number {
  return weights.reduce((sum, weight, k) => sum + weight * (values[k] as number), 0);
}
