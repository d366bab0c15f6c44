// A regime's demand as a list of values and probabilities, whose length does not grow with the size of demand.
// Only arithmetic and square roots are used, which every runtime rounds alike.

import { rounded } from "../../check/wording.js";
import { sum } from "../../collections.js";
import { fieldError } from "../../errors.js";
import { decay } from "../parameters.js";
import type { PeriodDemand } from "./types.js";

const MOST_ATOMS = 200_000;
const NEGLIGIBLE = 1e-16;

export interface Atoms {
  values: number[];
  masses: number[];
}

export interface Law {
  mean: number;
  deviation: number;
  /** Every demand is a multiple of this, or it is NaN. */
  unit: number;
  /** The distance over which its density changes, or 0 if it has none. */
  smoothness: number;
  /** For a lattice of this step. */
  atoms(step: number): Atoms;
}

/** The largest amount that goes evenly into both, up to rounding; NaN if either is. */
export function commonUnit(one: number, other: number): number {
  const noise = 1e-13 * Math.max(one, other);
  let [unit, rest] = [one, other];
  while (rest > noise) [unit, rest] = [rest, Math.abs(unit - rest * Math.round(unit / rest))];
  return unit + 0 * rest;
}

function normalised(values: number[], masses: number[]): Atoms {
  const total = sum(masses);
  return { values, masses: masses.map((mass) => mass / total) };
}

function tableLaw(values: readonly number[], probabilities: readonly number[]): Law {
  const order = values.map((_, k) => k).filter((k) => (probabilities[k] as number) > 0);
  order.sort((a, b) => (values[a] as number) - (values[b] as number));
  const atoms = normalised(
    order.map((k) => values[k] as number),
    order.map((k) => probabilities[k] as number),
  );
  const expected = (of: (value: number) => number) =>
    sum(atoms.masses.map((p, k) => p * of(atoms.values[k] as number)));
  const mean = expected((value) => value);
  const deviation = Math.sqrt(expected((value) => (value - mean) * (value - mean)));
  return { mean, deviation, unit: atoms.values.reduce(commonUnit), smoothness: 0, atoms: () => atoms };
}

/** A smooth density sampled on a lattice keeps its mean and variance, if the points are closer than its deviation. */
function normalAtoms(mean: number, deviation: number, step: number): Atoms {
  const spacing = step / Math.ceil(step / (0.7 * deviation));
  const width = spacing / deviation;
  const reach = Math.ceil(7 / width);
  const centre = Math.round(mean / spacing);
  const offset = (centre * spacing - mean) / deviation;
  const narrowing = decay(width * width);
  const masses = new Array<number>(2 * reach + 1).fill(1);
  for (const side of [-1, 1]) {
    let ratio = decay(width * (side * offset + width / 2));
    for (let k = reach + side; k >= 0 && k <= 2 * reach; k += side, ratio *= narrowing) {
      masses[k] = (masses[k - side] as number) * ratio;
    }
  }
  const values = masses.map((_, k) => (centre - reach + k) * spacing);
  return normalised(values, masses);
}

function power(base: number, exponent: number): number {
  let result = 1;
  for (let left = exponent, square = base; left > 0; left = Math.floor(left / 2), square *= square) {
    if (left % 2 === 1) result *= square;
  }
  return result;
}

/** Poisson and negative binomial counts both have p(k + 1) / p(k) = (a + b k) / (k + 1). A stride takes its middle ratio. */
function countAtoms(mean: number, variance: number, step: number, path: string): Atoms {
  const [a, b] = [(mean * mean) / variance, 1 - mean / variance];
  const deviation = Math.sqrt(variance);
  const isSampled = Number.isInteger(step) && step <= deviation / 4;
  const spacing = isSampled ? step : Math.max(1, Math.floor(Math.min(step, deviation) / 4));
  const values: number[] = [];
  const masses: number[] = [];
  let k = spacing * Math.max(0, Math.floor((mean - 8 * deviation) / spacing));
  let [density, peak, before] = [1e-300, 0, 1];
  while (k <= mean || density > NEGLIGIBLE * peak) {
    // Near 0 a skewed density changes quickly, so strides there are short.
    const stride = Math.min(spacing - (k % spacing), Math.max(1, Math.floor(k / 32)));
    values.push(k);
    masses.push((density * (before + stride)) / 2);
    const middle = k + (stride - 1) / 2;
    density *= power((a + b * middle) / (middle + 1), stride);
    if (density > 1e200) {
      masses.forEach((mass, j) => {
        masses[j] = mass / density;
      });
      density = 1;
      peak = 0;
    }
    peak = Math.max(peak, density);
    before = stride;
    k += stride;
    if (values.length > MOST_ATOMS) {
      throw fieldError("too-large", path, "has too long a tail. Lower its variance, or raise tolerance.");
    }
  }
  return normalised(values, masses);
}

export function describeLaw(demand: PeriodDemand, path: string): Law {
  if (demand.type === "table") {
    const { probabilities, values = probabilities.map((_, k) => k) } = demand;
    if (values.length !== probabilities.length) {
      const fault = `must have one entry for each of the ${probabilities.length} probabilities; got ${values.length}.`;
      throw fieldError("invalid-value", `${path}.values`, fault);
    }
    checkSumsToOne(probabilities, `${path}.probabilities`);
    return tableLaw(values, probabilities);
  }
  const { mean } = demand;
  if (demand.type === "normal") {
    const { deviation } = demand;
    if (deviation <= 1e-9 * mean) return tableLaw([mean], [1]);
    const atoms = (step: number) => normalAtoms(mean, deviation, step);
    return { mean, deviation, unit: Number.NaN, smoothness: deviation, atoms };
  }
  const variance = demand.type === "poisson" ? mean : demand.variance;
  if (variance < mean || (mean === 0 && variance > 0)) {
    const fault = `must be at least the mean (${mean}), and 0 if that is 0; got ${variance}. For less spread, use the type "normal" or "table".`;
    throw fieldError("invalid-value", `${path}.variance`, fault);
  }
  if (mean === 0) return tableLaw([0], [1]);
  const deviation = Math.sqrt(variance);
  const atoms = (step: number) => countAtoms(mean, variance, step, path);
  return { mean, deviation, unit: 1, smoothness: Math.min(deviation, mean), atoms };
}

export function checkSumsToOne(probabilities: readonly number[], path: string): number {
  const total = sum(probabilities);
  // Room for probabilities printed to three decimals.
  if (Math.abs(total - 1) <= Math.min(5e-4 * probabilities.length, 0.02)) return total;
  throw fieldError("invalid-value", path, `must sum to 1; got a sum of ${rounded(total, 6)}.`);
}
