import { sum } from "../../../collections.js";
import { tabulate } from "../../arithmetic.js";
import { stationaryDistribution } from "../../model/chain.js";
import { exponential, logarithm, mapEntries, minusIdentity, plus, type Square, scaled } from "./matrix.js";

/** Rates below this come from the floor on a fit's probabilities, or from rounding. */
const NEGLIGIBLE = 1e-10;
/** Multiples of P - I to try. At the largest, a regime is forgotten within the period. */
const SPEEDS = tabulate(41, (step) => 1 + step / 10);

export interface Rates {
  /** Per period, with a zero diagonal. */
  switching: Square;
  /** The largest gap between a probability in the matrix and the one that these rates give. */
  mismatch: number;
}

function withDiagonal(rates: Square): Square {
  return rates.map((row, from) => row.with(from, -sum(row)));
}

const offDiagonal = (matrix: Square) =>
  mapEntries(matrix, (rate, from, to) => (from === to || rate < NEGLIGIBLE ? 0 : rate));

/**
 * The rates of the continuous-time chain that moves as `transition` does over one period: its matrix logarithm.
 * Where that is not a matrix of rates, the nearest of some that keep the long-run shares, and so mean demand.
 */
export function switchingRates(transition: Square): Rates {
  const assess = (switching: Square): Rates => {
    const gaps = plus(exponential(withDiagonal(switching)), transition, -1);
    return { switching, mismatch: Math.max(...gaps.flat().map(Math.abs)) };
  };
  const candidates: Rates[] = [];
  const exact = logarithm(transition);
  if (exact) {
    const clipped = assess(offDiagonal(exact));
    if (clipped.mismatch < 1e-8) return clipped;
    // Leaving a regime faster lowers its share in proportion and leaves the others' ratios alone.
    const [wanted, got] = [stationaryDistribution(transition), stationaryDistribution(clipped.switching)];
    const speeds = got.map((share, regime) => share / (wanted[regime] as number));
    if (speeds.every((speed) => speed > 0.1 && speed < 10)) {
      candidates.push(assess(mapEntries(clipped.switching, (rate, from) => rate * (speeds[from] as number))));
    }
  }
  const moves = offDiagonal(minusIdentity(transition));
  candidates.push(...SPEEDS.map((speed) => assess(scaled(moves, speed))));
  return candidates.reduce((best, other) => (other.mismatch < best.mismatch ? other : best));
}
