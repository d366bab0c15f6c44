// Which method a periodic problem gets.
import { Policy } from "../induction/policy";
import { create, List, list, listOf, setStackTop, stackTop } from "../memory";
import { Levels } from "./levels";
import { LevelValues } from "./lookup";
import { Pipeline } from "./pipeline";
import { PipelineStates } from "./pipeline-states";
import { Measure, PeriodicProblem } from "./problem";
import { ServiceSearch } from "./service-search";
import { Simulation } from "./simulation";

export { MOST_LEVELS } from "./levels";
export { openPeriodicPolicy, periodicQuantity } from "./lookup";

@final
@record
@unmanaged
export class PeriodicSolution {
  /** Null if the levels were too many, or did not settle. */
  levels: LevelValues | null;
  /** Null unless the state takes in every open order. */
  states: PipelineStates | null;
  stateValues: List | null;
  isOptimal: bool;
  averageCost: f64;
  standardError: f64;
  steps: i32;
  /** As given, or as a service target implies. */
  penalty: f64;
  /** The service reached, where the target is beyond it; otherwise NaN. */
  bestService: f64;
}

export function solveStationary(problem: PeriodicProblem): PeriodicSolution {
  problem.prepare();
  const parameters = problem.parameters;
  let bestService: f64 = NaN;
  if (parameters.promised > 0 && !parameters.isServiceLevelExact) {
    const search = ServiceSearch.open(parameters, problem.mean);
    const top = stackTop();
    do {
      bestService = 1 - solveFor(problem, Measure.Shortage).averageCost;
      setStackTop(top);
    } while (!isNaN(bestService) && search.advance(bestService));
    if (isNaN(bestService)) return create<PeriodicSolution>();
    if (search.isMet) bestService = NaN;
  }
  const solution = solveFor(problem, Measure.Cost);
  solution.penalty = parameters.penalty;
  solution.bestService = bestService;
  return solution;
}

/** The levels alone, on a range that takes in `low` and `high`. */
export function solveLevels(problem: PeriodicProblem, isOnHand: bool, low: f64, high: f64): LevelValues | null {
  problem.prepare();
  return valuesOf(Levels.solve(problem, isOnHand, low, high));
}

function valuesOf(levels: Levels): LevelValues | null {
  if (isNaN(levels.gain)) return null;
  const table = levels.stage.values;
  const values = create<LevelValues>();
  values.isOnHand = levels.isOnHand;
  values.start = table.start;
  values.values = listOf(table.values, table.rows * table.count);
  return values;
}

/** The best policy that can be found. Its `averageCost` is that of `measure`. */
function solveFor(problem: PeriodicProblem, measure: Measure): PeriodicSolution {
  const parameters = problem.parameters;
  const demands = problem.demands;
  const solution = create<PeriodicSolution>();
  const deviation = Math.sqrt(demands.variance(demands.windows, 0, problem.shares));
  const isOnHand =
    parameters.leadTime === 0 || parameters.isBoundNear(deviation, problem.wander(-1), problem.wander(1));
  const levels = Levels.solve(problem, isOnHand, Infinity, -Infinity);
  solution.levels = valuesOf(levels);
  solution.averageCost = NaN;
  if (isNaN(levels.gain)) return solution;
  const isGain = measure === Measure.Cost;
  const deepest = problem.highest(demands.windows, 1 - demands.tail) - min(levels.reach(-1), levels.stage.values.end);
  solution.steps = levels.steps;
  // Bounds do not matter if the policy never meets them, and if it would cost more than it does to stay at one.
  const isFree =
    max(deepest, levels.gain / parameters.backlogCost) <= parameters.maxBacklog &&
    max(max(levels.reach(1), levels.stage.values.end), levels.gain / parameters.holdingCost) <= parameters.storage;
  solution.isOptimal = parameters.leadTime === 0 || (!isOnHand && isFree);
  if (solution.isOptimal) {
    solution.averageCost = isGain ? levels.gain : levels.evaluate(measure);
    return solution;
  }
  const pipeline = problem.isAligned ? solvePipeline(problem, levels, deepest, solution) : null;
  if (pipeline) {
    solution.states = pipeline.states;
    solution.averageCost = isGain ? pipeline.gain : pipeline.evaluate(measure);
  } else {
    const policy = Policy.open(parameters, demands, 1, isOnHand);
    policy.stages[0] = levels.stage;
    const simulation = Simulation.run(problem, policy, measure);
    solution.averageCost = simulation.mean;
    solution.standardError = simulation.standardError;
  }
  return solution;
}

/** Widens the states until no best run touches their bounds, or the cost stands. Null if they become too many. */
function solvePipeline(
  problem: PeriodicProblem,
  levels: Levels,
  deepest: f64,
  solution: PeriodicSolution,
): Pipeline | null {
  const parameters = problem.parameters;
  const demands = problem.demands;
  const step = problem.step;
  const lots = parameters.lots(0);
  // With lost sales, one regime and no other constraint, the newsvendor's levels bound the position and the order (Morton 1969).
  const single = problem.highest(demands.singles, parameters.criticalRatio);
  const isFree = !parameters.isCapacitatedOrSmoothed && parameters.setupCost === 0 && lots.least <= step;
  const isPlain = isFree && parameters.maxBacklog === 0 && parameters.storage === Infinity && demands.regimes === 1;
  const covered = problem.highest(levels.isOnHand ? demands.singles : demands.windows, parameters.criticalRatio);
  const extra = isPlain ? 0 : max(0, levels.reach(1) - covered) + max(lots.least, step);
  let depth = min(parameters.maxBacklog, max(deepest, 0) + extra);
  let ceiling = depth + problem.highest(demands.windows, parameters.criticalRatio) + extra;
  let largest = single + depth + extra;
  for (let previous: f64 = NaN; ceiling < 1e9 * step; ceiling *= 1.25, largest *= 1.25) {
    const top = stackTop();
    const states = create<PipelineStates>();
    states.depth = <i32>nearest(depth / step);
    states.ceiling = <i32>max(Math.ceil(ceiling / step), 1);
    states.largest = <i32>min(max(Math.ceil(largest / step), 1), nearest(lots.most / step));
    if (!states.arrange(problem)) break;
    const values = list<f64>(problem.regimes.length * states.count + 1);
    values.values.clear(values.length);
    const pipeline = Pipeline.open(problem, states, values.values);
    pipeline.solve(!isPlain || parameters.discountFactor < 1 || parameters.promised > 0);
    solution.steps += pipeline.steps;
    if (isNaN(pipeline.gain)) break;
    const isRoomy =
      isPlain || (!pipeline.isCramped && (lots.mayIdle || states.kept + states.largest <= states.ceiling));
    // Backlog below the table is forgiven, which only does no harm if the policy keeps clear of it.
    const deeper = pipeline.isShallow ? min(parameters.maxBacklog - depth, 0.5 * depth + step) : 0;
    if ((isRoomy && deeper === 0) || problem.stands(pipeline.gain, previous)) {
      solution.isOptimal = true;
      solution.stateValues = values;
      return pipeline;
    }
    previous = pipeline.gain;
    depth += deeper;
    ceiling += deeper;
    largest += deeper;
    setStackTop(top);
  }
  return null;
}
