import { type LevelValues, MOST_LEVELS, type PeriodicSolution, scheduleModule } from "../../../build/schedule.js";
import { percentage } from "../../check/wording.js";
import { PlannerError, warning } from "../../errors.js";
import { withKernel } from "../../kernel/frame.js";
import { solvedAssumptions, unreachableService } from "../parameters.js";
import { explainUnsettled } from "./long-run.js";
import { createLookup } from "./lookup.js";
import { type CheckedModel, checkPeriodicModel, type Problem } from "./model.js";
import type { PeriodicModel, PeriodicPolicy } from "./types.js";

/** From this many steps on, a regime's pile-up makes the range of stock too long to solve on the usual lattice at once. */
const LONG_PILE_UP = 300;
/** The steps to a pile-up on the first lattice that is then tried. */
const FIRST_STEPS = 20;

/** The policy with the least long-run cost, or the least discounted cost, for one decision a period. */
export function solvePeriodic(model: PeriodicModel): PeriodicPolicy {
  const checked = checkPeriodicModel(model);
  const warnings = checked.warnings.map(({ code, text }) => warning(code, text));
  const { problem, solution } = solveFinelyEnough(checked);
  if (!isSolved(solution)) {
    explainUnsettled(checked);
    const message = `The model needs more than ${MOST_LEVELS} levels of stock, or more than a few seconds' work. The usual causes are a capacity or floor very near mean demand, regimes that lie thousands of standard deviations apart, and a tight tolerance. Ease one of these, or bound the stock with maxBacklog and storage.`;
    throw new PlannerError("too-large", "model", message);
  }
  const { averageCost, isOptimal, penalty, levels, stateValues } = solution;
  const sampling = averageCost > 0 ? (2 * solution.standardError) / averageCost : 0;
  const errorEstimate = (problem.isWhole ? problem.tolerance : checked.tolerance) + sampling;
  if (!isOptimal) {
    const message = `With this lead time and a bound on stock there are too many states to solve exactly, so the policy is an approximation. averageCost is its own cost, simulated to within about ${percentage(errorEstimate, 1)}.`;
    warnings.push({ code: "approximate-policy", message });
  }
  if (!Number.isNaN(solution.bestService)) warnings.push(unreachableService(checked.stock, solution.bestService));
  const solved = solvedAssumptions(checked, penalty, problem.parameters.normalProduction);
  return {
    // The middle of the bounds on a cost of 0 can lie just below it.
    averageCost: Math.max(averageCost, 0),
    exact: isOptimal && problem.isWhole,
    diagnostics: {
      method: stateValues ? "pipeline" : isOptimal ? "position" : "approximate",
      step: problem.step,
      states: stateValues ? stateValues.length - 1 : levels.values.length,
      iterations: solution.steps,
      errorEstimate,
    },
    assumptions: [...checked.assumptions, ...solved],
    warnings,
    ...createLookup(checked, problem, solution),
  };
}

/**
 * Where a regime outruns the capacity, the backlog that it piles up outweighs the spread of demand, and a far coarser
 * lattice will do. The step is then halved until two costs agree to the tolerance.
 */
function solveFinelyEnough(model: CheckedModel): { problem: Problem; solution: PeriodicSolution } {
  const solve = (problem: Problem) => ({
    problem,
    solution: withKernel(scheduleModule, ({ kernel }) => kernel.solveStationary(problem)),
  });
  const { usual } = model;
  const pileUp = Math.min(model.pileUp, model.parameters.maxBacklog + model.parameters.storage);
  if (!(pileUp >= LONG_PILE_UP * usual.step && pileUp < Infinity)) return solve(usual);
  let coarser: ReturnType<typeof solve> | undefined;
  for (let step = pileUp / FIRST_STEPS; step > 1.5 * usual.step; step /= 2) {
    const problem = model.discretise(step);
    if (problem.step > 0.8 * (coarser?.problem.step ?? Infinity)) continue;
    const finer = solve(problem);
    const { averageCost, standardError } = finer.solution;
    const change = Math.abs(averageCost - (coarser?.solution.averageCost ?? Infinity));
    if (!isSolved(finer.solution) || change <= model.tolerance * averageCost + 3 * standardError) return finer;
    coarser = finer;
  }
  return solve(usual);
}

function isSolved(solution: PeriodicSolution): solution is PeriodicSolution & { levels: LevelValues } {
  return solution.levels !== undefined && Number.isFinite(solution.averageCost);
}
