import * as v from "valibot";
import { lineModule } from "../../../build/line.js";
import { parse } from "../../check/parse.js";
import type { RegimeKey, RegimeProbabilities } from "../../check/regimes.js";
import { fields, finite, positive } from "../../check/schemas.js";
import { PlannerError } from "../../errors.js";
import { withKernel } from "../../kernel/frame.js";
import { clamp, weightedSum } from "../arithmetic.js";
import { forGood } from "../model/per-good.js";
import { checkBelief, checkInventory } from "../model/position.js";
import type { Problem, ProblemRegime } from "../model/problem.js";
import { type Plan, planState } from "../plan/plan.js";
import { type PlanState, sendPlan } from "../plan/state.js";

export interface PeriodOptions {
  /** Stock on hand at the start; below 0 it is a backlog. */
  inventory: number;
  /** A name, an index, or the probability of each regime. It may be left out if there is only one. */
  regime?: RegimeKey | RegimeProbabilities;
  /** In the model's unit of time; 1 by default. */
  length?: number;
}

export interface PeriodPlan {
  /** How much to produce over the whole period. */
  quantity: number;
  /** Over the whole period. */
  expectedDemand: number;
  /** At the period's end. */
  expectedStock: number;
}

/** The error allowed in a step, as a share of a period's noise in demand. */
const TOLERANCE = 1e-7;
const MOST_STEPS = 100_000;

/** Integrates dy/dt = rate(y) - demand by the Bogacki-Shampine pair, which steps finely across a policy's kinks. */
function followPolicy(
  rate: (stock: number) => number,
  demand: number,
  start: number,
  within: (stock: number) => number,
  length: number,
  tolerance: number,
): PeriodPlan {
  const drift = (stock: number) => rate(within(stock)) - demand;
  // Past a limit the drift stays as it is there, so this counts what is lost or scrapped as well.
  let stock = start;
  let first = drift(stock);
  let left = length;
  let step = length / 4;
  for (let steps = 0; Math.abs(first) * left > tolerance; steps++) {
    if (steps > MOST_STEPS) {
      throw new PlannerError("not-converged", "length", "The policy is too steep to follow. Use a shorter length.");
    }
    step = Math.min(step, left);
    const second = drift(stock + (step * first) / 2);
    const third = drift(stock + 0.75 * step * second);
    const change = (step * (2 * first + 3 * second + 4 * third)) / 9;
    const last = drift(stock + change);
    const error = Math.abs(step * (-5 * first + 6 * second + 8 * third - 9 * last)) / 72;
    // The true path never crosses the level that it is steering to, and stays there once it arrives.
    const crosses = Math.min(second * first, third * first, last * first) < 0;
    if (crosses && Math.abs(step * first) <= tolerance) break;
    if (crosses || error > tolerance) {
      step /= 2;
      continue;
    }
    stock += change;
    first = last;
    left -= step;
    if (error < tolerance / 8) step *= 1.75;
  }
  const expectedDemand = demand * length;
  return { quantity: expectedDemand + (stock - start), expectedDemand, expectedStock: within(stock) };
}

export function withinLimit({ domain }: Problem, stock: number): number {
  return clamp(stock, forGood(domain.lower, 0), forGood(domain.upper, 0));
}

/** The nearest quantity that the line can produce in `length`. */
export function withinBounds({ regimes }: Problem, quantity: number, length = 1): number {
  const bounds = (side: "min" | "max") => regimes.map(({ production }) => forGood(production[side], 0) * length);
  return clamp(quantity, Math.min(...bounds("min")), Math.max(...bounds("max")));
}

/** `planPeriod` for checked arguments. */
export function periodPlan(state: PlanState, inventory: number, probabilities: number[], length = 1): PeriodPlan {
  const { regimes } = state.problem;
  const blend = (pick: (regime: ProblemRegime) => number) => weightedSum(probabilities, regimes.map(pick));
  const demand = blend((regime) => forGood(regime.demand, 0));
  const noise = blend((regime) => forGood(regime.volatility, 0)) * Math.sqrt(length);
  const tolerance = TOLERANCE * noise + 1e-13 * (Math.abs(inventory) + Math.abs(demand * length));
  const result = withKernel(lineModule, (frame) => {
    const plan = sendPlan(frame, state);
    const point = frame.allocate(2);
    const rate = (stock: number) => {
      frame.doubles[point / 8] = stock;
      return probabilities.reduce((sum, probability, regime) => {
        frame.kernel.planProductions(plan, regime, point, 1, point + 8);
        return sum + probability * (frame.doubles[point / 8 + 1] as number);
      }, 0);
    };
    return followPolicy(rate, demand, inventory, (stock) => withinLimit(state.problem, stock), length, tolerance);
  });
  if (!Number.isFinite(result.quantity)) {
    throw new PlannerError("out-of-range", "inventory", "The quantity at this inventory overflows. Use a smaller one.");
  }
  // Rounding must not take a period at full capacity, or at a standstill, past its bound.
  return { ...result, quantity: withinBounds(state.problem, result.quantity, length) };
}

/**
 * How much to produce over a period: the policy, followed along the path on which demand meets its mean.
 * The rate at the start, held throughout, would overshoot.
 */
export function planPeriod(plan: Plan, options: PeriodOptions): PeriodPlan {
  const state = planState(plan);
  const { problem } = state;
  const schema = fields({ inventory: finite, regime: v.optional(v.unknown()), length: v.optional(positive) });
  const { inventory, regime, length } = parse(schema, options, "options");
  if (problem.goods > 1 || problem.geometric) {
    const message = "planPeriod needs a plan for one good with additive dynamics. Use plan.production for a rate.";
    throw new PlannerError("unsupported-model", "plan", message);
  }
  checkInventory(problem, inventory);
  return periodPlan(state, inventory, checkBelief(problem, regime), length);
}
