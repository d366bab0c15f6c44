// The paper's Algorithms 1 and 2: the constants K, S and Lambda of its monotone iteration.

import { PlannerError } from "../../../errors.js";
import { gaussJordan } from "../../model/gauss-jordan.js";
import { checkModel } from "../../model/problem.js";
import type { Model } from "../../model/types.js";
import { type PaperSystem, paperSystem, type TransformedRegime } from "./system.js";

/** One entry per regime in each list. */
export interface MonotoneConstants {
  /** The paper's bound is  z <= -2 sigma^2 K (R^2 - y^2), times the production cost. */
  K: number[];
  /** exp(K R^2), the least value of the transformed u under that bound. */
  S: number[];
  /** The damping that makes the sweep monotone. */
  lambda: number[];
  /** "lemma" if Lemma 1's equations have a negative root; else K comes from a bound that always holds. */
  source: "lemma" | "fallback";
  /** Whether K is proved to give a bound. A root of the lemma's equations can fail its inequalities. */
  proved: boolean;
}

/** The paper's delta. */
const MARGIN = 0.05;

const coupled = ({ others }: TransformedRegime, K: number[]) =>
  others.reduce((sum, b, other) => sum + b * (K[other] as number), 0);

function newtonRoot(regimes: TransformedRegime[], start: number[]): number[] | undefined {
  let K = start;
  for (let step = 0; step < 60; step++) {
    const change = gaussJordan(
      regimes.map((regime, index) => {
        const own = K[index] as number;
        const slopes = regime.others.map((b, other) => (other === index ? 8 * own + regime.own : -b));
        return [...slopes, 4 * own * own + regime.own * own - regime.weight - coupled(regime, K)];
      }),
    ).flat();
    K = K.map((value, index) => value - (change[index] as number));
    if (K.every((value, index) => Math.abs(change[index] as number) <= 1e-11 * Math.abs(value))) return K;
  }
  return undefined;
}

/** z <= b (R^2 - y^2) with b the largest sqrt(c M). */
export function fallbackK({ regimes }: PaperSystem): number[] {
  const b = Math.max(...regimes.map(({ weight, layerValue }) => (Math.sqrt(weight) * layerValue) / 2));
  return regimes.map(({ layerValue }) => -b / layerValue);
}

/** The paper retries from ever more negative starts, without end where there is no root. These are its own scales. */
function lemmaK(system: PaperSystem): number[] | undefined {
  const alone = system.regimes.map(({ own, weight }) => -(own + Math.sqrt(own * own + 16 * weight)) / 8);
  for (const factor of [1, 0.5, 2, 0.1, 10]) {
    for (const start of [alone, fallbackK(system)]) {
      const scaled = start.map((value) => factor * value);
      const root = newtonRoot(system.regimes, scaled);
      if (root?.every((value) => value < 0)) return root;
    }
  }
  return undefined;
}

/** The slope of the right-hand side in u is linear in x^2, so it is largest at the centre or at the limit. */
export function damping({ radius, regimes }: PaperSystem, K: number[]): number[] {
  return regimes.map(
    (regime) => -(1 + MARGIN) * (regime.own + radius * radius * Math.max(regime.weight, -coupled(regime, K))),
  );
}

/** Whether exp(K (R^2 - x^2)) is a subsolution; that too is linear in x^2. */
function givesBound({ radius, regimes }: PaperSystem, K: number[]): boolean {
  return regimes.every((regime, index) => {
    const own = K[index] as number;
    const needed = Math.max(regime.own * own - coupled(regime, K), regime.weight - 4 * own * own);
    return -2 * own >= needed * radius * radius;
  });
}

export function constantsOf(system: PaperSystem): MonotoneConstants {
  const root = lemmaK(system);
  const K = root ?? fallbackK(system);
  const lambda = damping(system, K);
  if (![...K, ...lambda].every(Number.isFinite)) {
    const message = "The paper's constants overflow for this model. Raise volatility or rescale its units.";
    throw new PlannerError("out-of-range", "model", message);
  }
  return {
    K,
    S: K.map((value) => Math.exp(value * system.radius * system.radius)),
    lambda,
    source: root ? "lemma" : "fallback",
    proved: !root || givesBound(system, root),
  };
}

/** The constants of the paper's monotone iteration, for a model of the paper's kind. */
export function monotoneConstants(model: Model): MonotoneConstants {
  return constantsOf(paperSystem(checkModel(model)));
}
