import { lineModule } from "../../../build/line.js";
import { withKernel } from "../../kernel/frame.js";
import type { Matrix } from "./types.js";

/** The long-run share of time in each regime, given rates or probabilities of moving between them. */
export function stationaryDistribution(switching: Matrix): number[] {
  return [...withKernel(lineModule, ({ kernel }) => kernel.stationaryDistribution(switching.flat(), switching.length))];
}
