// What a plan is made of, and how it reaches the kernel.
import { CURVE_TERMS, type LineKernel, type PolicyInput, type SolutionInput } from "../../../build/line.js";
import type { Frame } from "../../kernel/frame.js";
import type { Pointer } from "../../kernel/module.js";
import type { Problem } from "../model/problem.js";
import { piecewiseRecord, problemRecord } from "../model/to-kernel.js";
import type { Piecewise } from "../model/types.js";
import type { Surface } from "./surface.js";

/** Value against one state (a stock, its log, or a distance). Coefficients run by regime, then piece, then power. */
export interface ValueCurve {
  knots: ArrayLike<number>;
  coefficients: ArrayLike<number>;
}

export type Solution =
  // A separated solution has one curve per good, or one that every good shares.
  | { form: "radial" | "separated"; curves: readonly ValueCurve[] }
  // x'Ax + b.x + k, regime after regime, with x the stocks less the centre.
  | {
      form: "quadratic";
      curvature: ArrayLike<number>;
      tilt: ArrayLike<number>;
      offset: ArrayLike<number>;
      centre: ArrayLike<number>;
    }
  | Surface;

/** A policy other than the optimal one. */
export type Policy =
  | { kind: "borrowed"; problem: Problem; solution: Solution }
  // One good's production against its stock, per regime.
  | { kind: "rule"; rules: readonly Piecewise[] };

export interface Diagnostics {
  /** The method that was used. */
  method: "collocation" | "radial" | "separated" | "riccati" | "plane" | "picard";
  /** Newton steps, or passes of the Picard sweep. */
  iterations: number;
  /** Nodes of the final mesh, summed over separated goods; 0 for "riccati". */
  nodes: number;
  /** The estimated largest error in the value, as a share of its largest size, like `tolerance`. */
  errorEstimate: number;
  /** For "picard": the largest change in the value at some of the passes. */
  history?: {
    /** The number of the pass. */
    iteration: number;
    /** The largest change in the value in that pass. */
    change: number;
  }[];
}

/** What a method returns. */
export interface Solved {
  solution: Solution;
  diagnostics: Diagnostics;
}

export interface PlanState extends Solved {
  problem: Problem;
  /** Absent for the optimal policy. */
  policy: Policy | undefined;
}

function solutionRecord(given: Problem, solution: Solution): SolutionInput {
  const problem = problemRecord(given);
  const { form } = solution;
  if (form === "plane") return { problem, form, surface: solution };
  if (form === "quadratic") return { problem, ...solution };
  const curves = solution.curves.map(({ knots, coefficients }) => ({
    knots,
    coefficients,
    pieces: knots.length - 1,
    terms: CURVE_TERMS,
  }));
  return { problem, form, curves };
}

function policyRecord(policy: Policy | undefined): PolicyInput {
  if (!policy) return { kind: "optimal" };
  if (policy.kind === "rule") return { kind: policy.kind, rules: policy.rules.map(piecewiseRecord) };
  return { kind: policy.kind, guide: solutionRecord(policy.problem, policy.solution) };
}

/** Call it first in a frame. */
export function sendPlan(frame: Frame<Pick<LineKernel, "openPlan">>, state: PlanState): Pointer {
  return frame.resident(state, () =>
    frame.kernel.openPlan({
      solution: solutionRecord(state.problem, state.solution),
      policy: policyRecord(state.policy),
    }),
  );
}

/** A policy that is to be priced in `problem`; null without one. */
export function sendPolicy(
  { kernel }: Frame<Pick<LineKernel, "openPolicy">>,
  policy: Policy | undefined,
  problem: Pointer,
): Pointer {
  return policy ? kernel.openPolicy(policyRecord(policy), problem) : 0;
}
