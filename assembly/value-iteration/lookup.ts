// The quantities of a solved problem.
import { Policy, State } from "../induction/policy";
import { Stage } from "../induction/stage";
import { Table } from "../induction/table";
import { create, Doubles, List, zeros } from "../memory";
import { Levels } from "./levels";
import { Pipeline } from "./pipeline";
import { PipelineStates } from "./pipeline-states";
import { PeriodicProblem } from "./problem";

/** The values of one level, by regime. */
@final
@record
@unmanaged
export class LevelValues {
  isOnHand: bool;
  start: f64;
  values: List;
}

@final
@unmanaged
export class PeriodicPolicy {
  problem: PeriodicProblem;
  stage: Stage;
  isOnHand: bool;
  pipeline: Pipeline | null;
}

export function openPeriodicPolicy(
  problem: PeriodicProblem,
  levels: LevelValues,
  states: PipelineStates | null,
  stateValues: Doubles,
): PeriodicPolicy {
  problem.prepare();
  const regimes = problem.regimes.length;
  const grid = Table.open(regimes, levels.start, problem.step, levels.values.length / regimes);
  grid.values.copyFrom(levels.values.values, levels.values.length);
  const opened = create<PeriodicPolicy>();
  opened.problem = problem;
  opened.isOnHand = levels.isOnHand;
  opened.stage = Levels.stageOn(problem, levels.isOnHand, grid);
  if (states && states.arrange(problem)) opened.pipeline = Pipeline.open(problem, states, stateValues);
  return opened;
}

/** `onOrder` must not end in a zero beyond the lead time. */
export function periodicQuantity(opened: PeriodicPolicy, inventory: f64, onOrder: List, probabilities: Doubles): f64 {
  const problem = opened.problem;
  const parameters = problem.parameters;
  const late = max(onOrder.length - parameters.leadTime - 1, 0);
  const state = create<State>();
  state.stock = inventory;
  state.probabilities = probabilities;
  state.due = zeros(parameters.leadTime + late + 2);
  state.due.copyFrom(onOrder.values, onOrder.length);
  const pipeline = opened.pipeline;
  const exact = pipeline && onOrder.length <= parameters.leadTime ? pipeline.decide(state) : NaN;
  if (!isNaN(exact)) return exact;
  // Orders due after the lead time make the first periods differ from the rest, so each gets a stage of its own.
  const policy = Policy.open(parameters, problem.demands, late + 1, opened.isOnHand);
  policy.stages[late] = opened.stage;
  for (let t = late - 1; t >= 0; t--) {
    const stage = Stage.open(
      parameters,
      problem.demands,
      t,
      opened.isOnHand,
      opened.stage.values.blank(problem.regimes.length),
    );
    stage.link(policy.stages[t + 1], state.due[t + 1 + parameters.leadTime]);
    stage.step(stage.values.values);
    policy.stages[t] = stage;
  }
  return policy.decide(state);
}
