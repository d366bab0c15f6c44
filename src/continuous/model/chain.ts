import { lineModule } from "../../../build/line.js";
import { withKernel } from "../../kernel/frame.js";
import type { Problem, ProblemRegime } from "./problem.js";
import type { Matrix } from "./types.js";

/** The long-run share of time in each regime, given rates or probabilities of moving between them. */
export function stationaryDistribution(switching: Matrix): number[] {
  return [...withKernel(lineModule, ({ kernel }) => kernel.stationaryDistribution(switching.flat(), switching.length))];
}

/** Averages a figure of the regimes by their long-run shares. One with no share may have an infinite figure. */
export function longRunMean({ switching, regimes }: Problem) {
  const shares = stationaryDistribution(switching);
  return (figure: (regime: ProblemRegime, index: number) => number) =>
    regimes.reduce((sum, regime, index) => (shares[index] ? sum + shares[index] * figure(regime, index) : sum), 0);
}
