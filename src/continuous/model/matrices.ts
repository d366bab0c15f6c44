import { fieldError } from "../../errors.js";
import { entry } from "../arithmetic.js";
import type { Matrix } from "./types.js";

/** Room for the rounding in a matrix that was computed or typed to many decimals. */
const SLACK = 1e-9;

function checkSquare(matrix: Matrix, size: number, unit: "good" | "regime", path: string): void {
  if (matrix.length !== size) {
    throw fieldError("invalid-value", path, `has ${matrix.length} rows; give one per ${unit} (${size}).`);
  }
  const ragged = matrix.findIndex((row) => row.length !== size);
  if (ragged < 0) return;
  const fault = `has ${matrix[ragged]?.length} entries; give one per ${unit} (${size}).`;
  throw fieldError("invalid-value", `${path}[${ragged}]`, fault);
}

/** The switching rates, with a zero diagonal. */
export function checkSwitching(switching: Matrix | undefined, regimes: number): Matrix {
  if (switching === undefined) {
    if (regimes === 1) return [[0]];
    throw fieldError("missing-field", "switching", `is missing; give a ${regimes} by ${regimes} matrix of rates.`);
  }
  checkSquare(switching, regimes, "regime", "switching");
  return switching.map((row, from) => {
    let total = 0;
    const rates = row.map((rate, to) => {
      if (to === from) return 0;
      if (rate < 0) {
        throw fieldError("invalid-value", `switching[${from}][${to}]`, `is a rate and must be 0 or more; got ${rate}.`);
      }
      total += rate;
      return rate;
    });
    const diagonal = row[from] as number;
    if (diagonal !== 0 && !(Math.abs(diagonal + total) <= SLACK * total)) {
      const fault = `must be 0 or minus the row's sum (${-total}); got ${diagonal}. Entries are rates, not probabilities.`;
      throw fieldError("invalid-value", `switching[${from}][${from}]`, fault);
    }
    return rates;
  });
}

/** Cholesky on the matrix scaled to a unit diagonal and nudged up, which succeeds just when no eigenvalue is negative. */
function isSemidefinite(matrix: Matrix): boolean {
  const size = matrix.length;
  const scale = matrix.map((_, good) => Math.sqrt(entry(matrix, good, good)));
  const factor = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const given = entry(matrix, row, column);
      let rest = given === 0 ? 0 : given / ((scale[row] as number) * (scale[column] as number));
      for (let k = 0; k < column; k++)
        rest -= (factor[row * size + k] as number) * (factor[column * size + k] as number);
      if (column < row) factor[row * size + column] = rest / (factor[column * size + column] as number);
      else if (rest + SLACK > 0) factor[row * size + row] = Math.sqrt(rest + SLACK);
      else return false;
    }
  }
  return true;
}

export function checkSemidefinite(matrix: Matrix, goods: number, path: string): void {
  checkSquare(matrix, goods, "good", path);
  for (let row = 0; row < goods; row++) {
    for (let column = 0; column < row; column++) {
      const below = entry(matrix, row, column);
      const above = entry(matrix, column, row);
      if (Math.abs(below - above) <= SLACK * Math.abs(below)) continue;
      const at = `${path}[${row}][${column}]`;
      throw fieldError("invalid-value", at, `is ${below} but its mirror entry is ${above}; make them equal.`);
    }
  }
  if (isSemidefinite(matrix)) return;
  const fault =
    "is not positive semidefinite. Move the entries off the diagonal toward 0, and keep the diagonal positive.";
  throw fieldError("invalid-value", path, fault);
}

export function isDiagonal(matrix: Matrix): boolean {
  return matrix.every((row, good) => row.every((value, other) => other === good || value === 0));
}

/** The correlation matrix, or undefined where the goods are independent. */
export function checkCorrelation(matrix: Matrix | undefined, goods: number, path: string): Matrix | undefined {
  if (matrix === undefined) return undefined;
  checkSemidefinite(matrix, goods, path);
  const good = matrix.findIndex((row, index) => Math.abs((row[index] as number) - 1) > SLACK);
  if (good < 0) return isDiagonal(matrix) ? undefined : matrix;
  const fault = `must be 1; got ${entry(matrix, good, good)}. Give correlations, not covariances.`;
  throw fieldError("invalid-value", `${path}[${good}][${good}]`, fault);
}
