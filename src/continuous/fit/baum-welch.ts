import { fitModule } from "../../../build/fit.js";
import { withKernel } from "../../kernel/frame.js";
import { tabulate } from "../arithmetic.js";

/** Parameters for a scaled series, and how far EM has taken them. */
export interface Estimate {
  means: number[];
  variances: number[];
  transition: number[][];
  /** The expected number of observations in each regime. */
  occupancy: number[];
  /** Short of its constant. */
  logLikelihood: number;
  iterations: number;
  settled: boolean;
}

interface Settings {
  values: Float64Array;
  common: boolean;
  leastVariance: number;
  /** The gain in log-likelihood below which a point has settled. */
  tolerance: number;
  mostIterations: number;
}

const toRecord = (estimate: Estimate) => ({ ...estimate, transition: estimate.transition.flat() });

export function baumWelch(estimates: readonly Estimate[], settings: Settings): Estimate[] {
  const { values, common, leastVariance, tolerance, mostIterations } = settings;
  if (estimates.length === 0) return [];
  const records = withKernel(fitModule, ({ kernel }) =>
    kernel.baumWelch(values, estimates.map(toRecord), common, leastVariance, tolerance, mostIterations),
  );
  return records.map((record) => {
    const count = record.means.length;
    return { ...record, transition: tabulate(count, (row) => record.transition.slice(row * count, (row + 1) * count)) };
  });
}

/** By regime, then period. */
export function regimeProbabilities(values: Float64Array, estimate: Estimate) {
  const count = estimate.means.length;
  const found = withKernel(fitModule, ({ kernel }) => kernel.regimeProbabilities(values, toRecord(estimate)));
  const byRegime = (byPeriod: Float64Array) =>
    estimate.means.map((_, regime) => {
      const series: number[] = [];
      for (let k = regime; k < byPeriod.length; k += count) series.push(Math.min(byPeriod[k] as number, 1));
      return series;
    });
  return { filtered: byRegime(found.filtered), smoothed: byRegime(found.smoothed) };
}
