// The search for the highest likelihood: many starts take a few steps, and the best of them go on.

import alea from "seedrandom/lib/alea.js";
import { PlannerError } from "../../errors.js";
import { option, say } from "../../messages.js";
import { baumWelch, type Estimate } from "./baum-welch.js";
import type { FitOptions } from "./options.js";
import type { Sample } from "./sample.js";
import { startingPoints } from "./starts.js";

const DEFAULT_STARTS = 50;
const DEFAULT_ITERATIONS = 10_000;
const FIRST_ROUND_STEPS = 6;
const SECOND_ROUND_STEPS = 120;
/** The expected periods that a regime needs, by its variance. A narrow one is under a hundredth of the commonest's. */
const FEWEST_PERIODS = { common: 0.9, separate: 2.5, narrow: 5.5 };

/**
 * Whether every regime rests on enough periods. The likelihood has spurious peaks where a regime with almost no
 * variance sits on a handful of values that happen to be close.
 */
export function isSound({ occupancy, variances }: Estimate, { variance }: FitOptions): boolean {
  if (variance === "common") return occupancy.every((periods) => periods >= FEWEST_PERIODS.common);
  const typical = variances[occupancy.indexOf(Math.max(...occupancy))] as number;
  const isNarrow = (regime: number) => (variances[regime] as number) < typical / 100;
  return occupancy.every((periods, regime) => periods >= FEWEST_PERIODS[isNarrow(regime) ? "narrow" : "separate"]);
}

function ranked(estimates: Estimate[], options: FitOptions): Estimate[] {
  return estimates
    .map((estimate) => ({ estimate, sound: Number(isSound(estimate, options)) }))
    .sort((a, b) => b.sound - a.sound || b.estimate.logLikelihood - a.estimate.logLikelihood)
    .map(({ estimate }) => estimate);
}

/** The best `count`, passing over any that is all but the same as a better one. */
function leaders(estimates: Estimate[], count: number): Estimate[] {
  const chosen: Estimate[] = [];
  for (const estimate of estimates) {
    const isNew = chosen.every(({ logLikelihood }) => Math.abs(logLikelihood - estimate.logLikelihood) > 2e-3);
    if (isNew && chosen.length < count) chosen.push(estimate);
  }
  return chosen;
}

function advance(estimates: Estimate[], sample: Sample, options: FitOptions, tolerance: number, steps: number) {
  const mostIterations = Math.min(steps, options.maxIterations ?? DEFAULT_ITERATIONS);
  const common = options.variance === "common";
  const { values, leastVariance } = sample;
  return ranked(baumWelch(estimates, { values, common, leastVariance, tolerance, mostIterations }), options);
}

/** The best few estimates, best first, near enough to their peaks to compare with other numbers of regimes. */
export function explore(sample: Sample, regimes: number, options: FitOptions): Estimate[] {
  const { values, excerpt, known } = sample;
  if (regimes === 1) {
    const only = { means: [0], variances: [1], transition: [[1]], occupancy: [known] };
    return [{ ...only, logLikelihood: -known / 2, iterations: 0, settled: true }];
  }
  const { starts = DEFAULT_STARTS, seed = 0, variance } = options;
  const points = startingPoints(sample, regimes, variance === "common", starts, alea(`${seed}:${regimes}`));
  const part = { ...sample, values: excerpt };
  const tried = advance(points, part, options, 0.01, FIRST_ROUND_STEPS);
  const promising = leaders(tried, 2 * Math.ceil(starts / 10));
  const near = advance(promising, part, options, 1e-3, SECOND_ROUND_STEPS);
  if (excerpt === values) return leaders(near, 4);
  return advance(leaders(near, 2), sample, options, 1e-6 * known, SECOND_ROUND_STEPS + 30);
}

/** Runs EM until it settles, or throws. */
export function converge(estimates: Estimate[], sample: Sample, options: FitOptions): Estimate {
  const [leader] = estimates as [Estimate];
  if (leader.means.length === 1) return leader;
  const contenders = estimates.filter(({ logLikelihood }) => logLikelihood > leader.logLikelihood - 1);
  // Rounding in the log-likelihood grows with the number of its terms.
  const tolerance = 1e-9 + 1e-11 * sample.known;
  const [best] = advance(contenders, sample, options, tolerance, Infinity) as [Estimate];
  if (best.settled) return best;
  const message = say`The fit of ${best.means.length} regimes had not settled after ${options.maxIterations ?? DEFAULT_ITERATIONS} iterations. Raise ${option("maxIterations")}, or fit fewer regimes.`;
  throw new PlannerError("not-converged", "maxIterations", message);
}
