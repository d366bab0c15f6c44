// Reads and merges the histograms of assembly/monte-carlo/sketch.ts.
import { KEYS_PER_DOUBLING, type Sketch } from "../../../build/simulation.js";
import { sum } from "../../collections.js";
import { clamp, tabulate } from "../arithmetic.js";
import type { Quantiles } from "./types.js";

export const countOf = ({ counts }: Sketch) => sum(counts);

export function mergeSketches(left: Sketch, right: Sketch): Sketch {
  if (left.counts.length === 0) return right;
  if (right.counts.length === 0) return left;
  let shift = Math.max(left.shift, right.shift);
  const binOf = (sketch: Sketch, index: number) => (sketch.first + index) >> (shift - sketch.shift);
  const first = () => Math.min(binOf(left, 0), binOf(right, 0));
  const size = () => Math.max(binOf(left, left.counts.length - 1), binOf(right, right.counts.length - 1)) - first() + 1;
  while (size() > left.room && shift < 31) shift++;
  const start = first();
  const counts = new Array<number>(size()).fill(0);
  for (const sketch of [left, right]) {
    sketch.counts.forEach((count, index) => {
      const at = binOf(sketch, index) - start;
      counts[at] = (counts[at] as number) + count;
    });
  }
  const [min, max] = [Math.min(left.min, right.min), Math.max(left.max, right.max)];
  return { ...left, sum: left.sum + right.sum, min, max, shift, first: start, counts };
}

/** The value at the lower edge of `counts[index]`. */
function edge(sketch: Sketch, index: number): number {
  const key = (sketch.first + index) * ((1 << sketch.shift) >>> 0);
  const doublings = Math.abs(key) / KEYS_PER_DOUBLING;
  const whole = Math.floor(doublings);
  const power = whole < 31 ? 1 << whole : 2 ** whole;
  const value = sketch.centre + Math.sign(key) * sketch.scale * (power * (1 + doublings - whole) - 1);
  return Math.max(sketch.min, Math.min(value, sketch.max));
}

/** The levels that rising `shares` of the values stay below, with values taken to be even within a bin. */
export function levelsAt(sketch: Sketch, shares: readonly number[]): number[] {
  const { counts } = sketch;
  const total = countOf(sketch);
  let index = 0;
  let below = 0;
  return shares.map((share) => {
    while (index < counts.length - 1 && below + (counts[index] as number) < share * total)
      below += counts[index++] as number;
    const low = edge(sketch, index);
    return low + ((edge(sketch, index + 1) - low) * (share * total - below)) / (counts[index] as number);
  });
}

export const QUANTILE_SHARES = [0.05, 0.25, 0.5, 0.75, 0.95, 0.99];

/** `pick` is given an index into QUANTILE_SHARES. */
export function nameQuantiles<Level>(pick: (index: number) => Level): Quantiles<Level> {
  return { p5: pick(0), p25: pick(1), p50: pick(2), p75: pick(3), p95: pick(4), p99: pick(5) };
}

export function quantiles(sketch: Sketch): Quantiles {
  const levels = levelsAt(sketch, QUANTILE_SHARES);
  return nameQuantiles((index) => levels[index] as number);
}

/** The mean of the highest `share` of the values. */
export function tailMean(sketch: Sketch, share: number): number {
  const wanted = share * countOf(sketch);
  let mean = 0;
  for (let index = sketch.counts.length - 1, left = wanted; left > 0 && index >= 0; index--) {
    const count = sketch.counts[index] as number;
    if (count === 0) continue;
    const taken = Math.min(count, left);
    const high = edge(sketch, index + 1);
    mean += (taken / wanted) * (high - (0.5 * (high - edge(sketch, index)) * taken) / count);
    left -= taken;
  }
  return mean;
}

export function histogram(sketch: Sketch): { edges: number[]; shares: number[] } {
  const total = countOf(sketch);
  const [low, high] = levelsAt(sketch, [0.001, 0.999]) as [number, number];
  if (!(high > low)) return { edges: [low, high], shares: [1] };
  const bars = clamp(Math.round(Math.sqrt(total)), 5, 40);
  const width = (high - low) / bars;
  const shares = new Array<number>(bars).fill(0);
  sketch.counts.forEach((count, index) => {
    if (count === 0) return;
    // In bars. A bin is shared out among the bars that it overlaps.
    const from = clamp((edge(sketch, index) - low) / width, 0, bars - 2e-6);
    const to = clamp((edge(sketch, index + 1) - low) / width, from + 1e-6, bars);
    for (let bar = Math.floor(from); bar < to; bar++) {
      const overlap = Math.min(to, bar + 1) - Math.max(from, bar);
      shares[bar] = (shares[bar] as number) + (count / total) * (overlap / (to - from));
    }
  });
  return { edges: tabulate(bars + 1, (bar) => low + bar * width), shares };
}
