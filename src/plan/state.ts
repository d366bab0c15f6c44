// What a plan is made of, and how it reaches the kernel. Mirrors the readers in assembly/plan/.
import type { Frame, PacketWriter } from "../kernel/frame.js";
import { writePiecewise, writeProblem } from "../kernel/write-problem.js";
import type { Problem } from "../model/problem.js";
import type { Piecewise } from "../model/types.js";
import { type Surface, writeSurface } from "./surface.js";

/** Coefficients of each quintic piece of a value curve. */
export const CURVE_TERMS = 6;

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
  method: "collocation" | "radial" | "separated" | "riccati" | "plane" | "picard";
  /** Newton steps, or passes of the Picard sweep. */
  iterations: number;
  /** Nodes of the final mesh, summed over separated goods; 0 for "riccati". */
  nodes: number;
  /** The estimated largest error in the value, as a share of its largest size, like `tolerance`. */
  errorEstimate: number;
  /** For "picard": the largest change in the value at some of the passes. */
  history?: { iteration: number; change: number }[];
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

const FORMS = { radial: 0, separated: 1, quadratic: 2, plane: 3 };
const POLICY_KINDS = { optimal: 0, borrowed: 1, rule: 2 };

function writeSolution(packet: PacketWriter, problem: Problem, solution: Solution): void {
  writeProblem(packet, problem);
  packet.number(FORMS[solution.form]);
  if (solution.form === "plane") {
    writeSurface(packet, solution);
  } else if (solution.form === "quadratic") {
    packet.list(solution.curvature);
    packet.list(solution.tilt);
    packet.list(solution.offset);
    packet.list(solution.centre);
  } else {
    packet.number(solution.curves.length);
    for (const { knots, coefficients } of solution.curves) {
      packet.list(knots);
      packet.number(CURVE_TERMS);
      packet.list(coefficients);
    }
  }
}

function writePolicy(packet: PacketWriter, policy: Policy | undefined): void {
  packet.number(POLICY_KINDS[policy?.kind ?? "optimal"]);
  if (policy?.kind === "borrowed") writeSolution(packet, policy.problem, policy.solution);
  else if (policy) for (const rule of policy.rules) writePiecewise(packet, rule);
}

/** The pointer to the kernel's `Plan`. Call it first in a frame. */
export function sendPlan(frame: Frame, state: PlanState): number {
  return frame.resident(state, () =>
    frame.kernel.readPlan(
      frame.send((packet) => {
        writeSolution(packet, state.problem, state.solution);
        writePolicy(packet, state.policy);
      }),
    ),
  );
}

/** The pointer to the kernel's `Policy`, for pricing in the problem at `problemPointer`; null without one. */
export function sendPolicy(frame: Frame, policy: Policy | undefined, problemPointer: number): number {
  if (!policy) return 0;
  return frame.kernel.readPolicy(
    frame.send((packet) => writePolicy(packet, policy)),
    problemPointer,
  );
}
