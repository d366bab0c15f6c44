// Turns a user's function of one number into polynomial pieces. The kernel then never calls back into
// JavaScript, and a saved plan carries the function with it.
import { describe } from "../../check/wording.js";
import { PlannerError } from "../../errors.js";
import { MAX_COST_PIECES } from "./limits.js";
import type { Piecewise } from "./types.js";

const TERMS = 8;
/** Each piece is within this share of the function's size on that piece. */
const SAMPLING_ACCURACY = 1e-11;
/** The function is probed at this many even steps, so a feature narrower than one step can go unseen. */
const PROBES = 2048;

// Chebyshev extreme points, written out because Math.cos differs between runtimes.
const NODES = [
  -1, -0.9009688679024191, -0.6234898018587335, -0.2225209339563144, 0.2225209339563144, 0.6234898018587335,
  0.9009688679024191, 1,
];
const BETWEEN_NODES = [-0.975, -0.78, -0.43, 0, 0.43, 0.78, 0.975];

/** `call`, with whatever it throws or wrongly returns turned into an error that names the field. */
export function guarded<Stock>(call: (stock: Stock) => unknown, path: string): (stock: Stock) => number {
  return (stock) => {
    let result: unknown;
    try {
      result = call(stock);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : describe(cause);
      const message = `${path} threw at inventory ${JSON.stringify(stock)} (${reason}). It must work everywhere within the limit.`;
      throw new PlannerError("invalid-value", path, message, { cause });
    }
    if (typeof result === "number" && Number.isFinite(result)) return result;
    const message = `${path} returned ${describe(result)} at inventory ${JSON.stringify(stock)}. It must return a finite number everywhere within the limit.`;
    throw new PlannerError("invalid-value", path, message);
  };
}

/** Powers of the polynomial through `values` at NODES, by divided differences. */
function interpolate(values: number[]): number[] {
  const at = (array: number[], index: number) => array[index] as number;
  const powers = [...values];
  for (let order = 1; order < TERMS; order++) {
    for (let k = TERMS - 1; k >= order; k--) {
      powers[k] = (at(powers, k) - at(powers, k - 1)) / (at(NODES, k) - at(NODES, k - order));
    }
  }
  for (let order = TERMS - 2; order >= 0; order--) {
    for (let k = order; k < TERMS - 1; k++) powers[k] = at(powers, k) - at(NODES, order) * at(powers, k + 1);
  }
  return powers;
}

const evaluate = (powers: number[], position: number) => powers.reduceRight((sum, power) => sum * position + power, 0);

export function samplePiecewise(
  call: (stock: number) => unknown,
  lower: number,
  upper: number,
  path: string,
): Piecewise {
  const cost = guarded(call, path);
  const step = (upper - lower) / PROBES;
  const probes = Array.from({ length: PROBES + 1 }, (_, k) => cost(Math.min(upper, lower + k * step)));
  // Near a zero of the function, relative accuracy is neither possible nor needed.
  const typical = probes.map(Math.abs).sort((a, b) => a - b)[PROBES >> 3] as number;
  const narrowest = Math.max(step * 1e-9, 64 * Number.EPSILON * Math.max(Math.abs(lower), Math.abs(upper)));

  const fit = (from: number, to: number): number[] | undefined => {
    const half = (to - from) / 2;
    const costAt = (position: number) => cost(Math.min(to, from + (position + 1) * half));
    const values = NODES.map(costAt);
    const powers = interpolate(values);
    const rounding = ((Math.max(...values) - Math.min(...values)) / half) * narrowest * 1e-2;
    const allowed = SAMPLING_ACCURACY * Math.max(typical, Math.min(...values.map(Math.abs))) + rounding;
    const close = (position: number, value: number) => Math.abs(evaluate(powers, position) - value) <= allowed;
    if (!BETWEEN_NODES.every((position) => close(position, costAt(position)))) return undefined;
    for (let k = Math.ceil((from - lower) / step); k <= PROBES && lower + k * step < to; k++) {
      if (!close((lower + k * step - from) / half - 1, probes[k] as number)) return undefined;
    }
    return powers;
  };

  const knots = [lower];
  const coefficients: number[][] = [];
  for (let from = lower; from < upper; ) {
    if (coefficients.length === MAX_COST_PIECES) {
      throw new PlannerError(
        "too-large",
        path,
        `${path} is too rough to follow with ${MAX_COST_PIECES} smooth pieces. Remove its noise or rounding, or give a table.`,
      );
    }
    let to = upper;
    let powers = fit(from, to);
    if (!powers) {
      // Bisect for the longest piece that fits: its end then falls on the next kink or jump.
      let tooFar = upper;
      to = from;
      while (tooFar - to > narrowest) {
        const middle = (to + tooFar) / 2;
        const attempt = fit(from, middle);
        if (attempt) [to, powers] = [middle, attempt];
        else tooFar = middle;
      }
      // What cannot be fitted at the narrowest width is a jump; a constant bridges it.
      if (!powers) [to, powers] = [tooFar, interpolate(NODES.map(() => cost(tooFar)))];
    }
    knots.push(to);
    coefficients.push(powers);
    from = to;
  }
  return { knots, coefficients };
}
