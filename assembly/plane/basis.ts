import { multiply, solveInPlace } from "../algebra";
import { create, Doubles, zeros } from "../memory";

/** Polynomials along one side of a cell, held as their values at the Gauss-Lobatto points of 0 to 1. */
@final
@unmanaged
export class Basis {
  degree: i32;
  /** Points along a side. */
  size: i32;
  points: Doubles;
  /** Of the quadrature rule on those points. */
  weights: Doubles;
  /** Matrices from values to first and second derivatives, and to powers of a position from -1 to 1. */
  slope: Doubles;
  curvature: Doubles;
  powers: Doubles;
  /** Rows from values to the highest Legendre coefficient and to the one below it. */
  topMode: Doubles;
  nextMode: Doubles;

  static ofDegree(degree: i32): Basis {
    const basis = create<Basis>();
    const size = degree + 1;
    const order = <f64>degree;
    basis.degree = degree;
    basis.size = size;
    const points = zeros(size);
    const heights = zeros(size);
    basis.points = points;
    basis.weights = zeros(size);
    basis.topMode = zeros(size);
    basis.nextMode = zeros(size);
    const system = zeros(2 * size * size);
    for (let k = 0; k < size; k++) {
      let x = 2 * k === degree ? 0 : -Math.cos((Math.PI * <f64>k) / order);
      let top: f64 = 0;
      let next: f64 = 0;
      for (let step = 0; step < 24; step++) {
        next = 1;
        top = x;
        for (let n: f64 = 2; n <= order; n++) {
          const higher = ((2 * n - 1) * x * top - (n - 1) * next) / n;
          next = top;
          top = higher;
        }
        x -= (x * top - next) / ((order + 1) * top);
      }
      points[k] = 0.5 * (x + 1);
      heights[k] = top;
      const weight = 1 / (order * (order + 1) * top * top);
      basis.weights[k] = weight;
      basis.topMode[k] = order * weight * top;
      basis.nextMode[k] = (2 * order - 1) * weight * next;
      const row = system.from(2 * size * k);
      for (let power = 0; power < size; power++) row[power] = power === 0 ? 1 : row[power - 1] * x;
      row[size + k] = 1;
    }
    solveInPlace(system, size, 2 * size);
    basis.powers = zeros(size * size);
    basis.slope = zeros(size * size);
    for (let row = 0; row < size; row++) {
      basis.powers.from(row * size).copyFrom(system.from((2 * row + 1) * size), size);
      for (let k = 0; k < size; k++) {
        if (k === row) continue;
        const entry = heights[row] / (heights[k] * (points[row] - points[k]));
        basis.slope[row * size + k] = entry;
        basis.slope[row * size + row] -= entry;
      }
    }
    basis.curvature = zeros(size * size);
    multiply(basis.curvature, basis.slope, basis.slope, size, size, size);
    return basis;
  }

  /** The weight of point `k` in the value at `x`: exactly 0 or 1 where `x` is one of the points. */
  share(k: i32, x: f64): f64 {
    const points = this.points;
    if (abs(x - points[k]) < 1e-7) return 1;
    let product: f64 = 1;
    for (let other = 0; other < this.size; other++) {
      if (abs(x - points[other]) < 1e-7) return 0;
      if (other !== k) product *= (x - points[other]) / (points[k] - points[other]);
    }
    return product;
  }
}

/** A cell's polynomial, given by `size` rows of powers, at a point of the square from -1 to 1. */
export function patchAt(powers: Doubles, size: i32, first: f64, second: f64): f64 {
  let sum: f64 = 0;
  for (let row = size - 1; row >= 0; row--) {
    let line: f64 = 0;
    for (let k = size - 1; k >= 0; k--) line = line * second + powers[row * size + k];
    sum = sum * first + line;
  }
  return sum;
}
