// Exact value iteration on the stock and every open order, for lost sales and other bounds with a lead time.
import { State } from "../induction/policy";
import { ROUNDING, Table } from "../induction/table";
import { addScaled } from "../induction/vectors";
import { create, Doubles, Slice, setStackTop, slice, stackTop, zeros } from "../memory";
import { ValueIteration } from "./anderson";
import { MOST_PRODUCTS } from "./levels";
import { PipelineStates } from "./pipeline-states";
import { Choices, Sweep } from "./pipeline-sweep";
import { Measure, PeriodicProblem } from "./problem";

@final
@unmanaged
export class Pipeline {
  states: PipelineStates;
  /** By regime, then state, with one entry to spare for the last vector. */
  values: Doubles;
  /** The policy's average cost, or NaN if it did not settle. */
  gain: f64;
  steps: i32;
  /** Whether some state's best run is the largest that the layout allows it, so that a larger might be better. */
  isCramped: bool;
  /** Whether some state's best run lets demand reach the deepest backlog, although a larger run is allowed. */
  isShallow: bool;
  private problem: PeriodicProblem;
  /** By regime, the probabilities of a demand of 0, 1, 2... steps. */
  private masses: Table;
  private isNoting: bool;
  private chosen: Slice<i32>;

  static open(problem: PeriodicProblem, states: PipelineStates, values: Doubles): Pipeline {
    const pipeline = create<Pipeline>();
    const changes = problem.demands.changes(0, 0, problem.step);
    const regimes = problem.regimes.length;
    pipeline.problem = problem;
    pipeline.states = states;
    pipeline.values = values;
    const masses = Table.open(regimes, 0, problem.step, states.stocks);
    pipeline.masses = masses;
    for (let regime = 0; regime < regimes; regime++) {
      const change = changes[regime];
      for (let k = 0; k < change.count; k++) masses.deposit(regime, -change.level(k), change.values[k]);
    }
    return pipeline;
  }

  /** Without `isNoting`, `isCramped`, `isShallow` and `evaluate` cannot be used. */
  solve(isNoting: bool): void {
    this.isNoting = isNoting;
    this.chosen = slice<i32>(this.masses.rows * this.states.count);
    const factor = this.problem.parameters.discountFactor;
    const gain = this.iterate(Choices.Best, Measure.Cost, this.values, factor);
    this.gain = factor < 1 && !isNaN(gain) ? this.evaluate(Measure.Cost) : gain;
  }

  /** The long-run average of a measure under the solved policy. */
  evaluate(measure: Measure): f64 {
    return this.iterate(Choices.Kept, measure, zeros(this.masses.rows * this.states.count + 1), 1);
  }

  private iterate(mode: Choices, measure: Measure, values: Doubles, factor: f64): f64 {
    const top = stackTop();
    const problem = this.problem;
    const states = this.states;
    const size = this.masses.rows * states.count;
    const stocks = Table.open(this.masses.rows, -(<f64>states.depth) * problem.step, problem.step, states.stocks);
    const costs = problem.tabulate(measure, true, stocks);
    const prices = measure === Measure.Cost ? states.costs : zeros(states.choices);
    const mostSteps = MOST_PRODUCTS / 2 / states.work;
    const iteration = ValueIteration.open(values, size, 3, problem.tolerance, problem.scale(measure), mostSteps);
    do this.step(mode, values, costs, prices, factor, iteration.image);
    while (iteration.advance());
    if (mode === Choices.Best && this.isNoting)
      this.step(Choices.Noted, values, costs, prices, factor, iteration.image);
    this.steps += iteration.steps;
    const gain = iteration.gain;
    setStackTop(top);
    return gain;
  }

  /** A sweep for a period in this regime. */
  private sweepOf(regime: i32, values: Doubles, factor: f64, prices: Doubles): Sweep {
    const regimes = this.masses.rows;
    const count = this.states.count;
    const later = regimes > 1 ? zeros(count + 1) : values;
    for (let to = 0; to < regimes && regimes > 1; to++) {
      addScaled(values.from(to * count), this.problem.transition[regime * regimes + to], count, later);
    }
    return Sweep.open(this.states, this.masses.row(regime), later, factor, prices);
  }

  private step(mode: Choices, values: Doubles, costs: Table, prices: Doubles, factor: f64, out: Doubles): void {
    const parameters = this.problem.parameters;
    const demands = this.problem.demands;
    for (let regime = 0; regime < costs.rows; regime++) {
      const top = stackTop();
      const first = regime * this.states.count;
      const sweep = this.sweepOf(regime, values, factor, prices);
      sweep.costs = costs.row(regime);
      sweep.mode = mode;
      sweep.chosen = this.chosen.from(first);
      sweep.largestRun = nearest(parameters.lots(0).most / costs.step);
      sweep.mostDemand = nearest(demands.windows[regime].quantile(1 - demands.tail) / costs.step);
      if (parameters.leadTime > 1) sweep.run(out.from(first));
      else sweep.runShort(out.from(first));
      if (sweep.isCramped) this.isCramped = true;
      if (sweep.isShallow) this.isShallow = true;
      setStackTop(top);
    }
  }

  /** The best quantity, or NaN for a state that is not in the table. */
  decide(state: State): f64 {
    const states = this.states;
    const step = this.problem.step;
    const lead = this.problem.parameters.leadTime;
    // On a coarse lattice a state stands for all that are nearest to it.
    const near = this.problem.isWhole ? ROUNDING : 0.5;
    const level = (state.stock + state.due[0]) / step + <f64>states.depth;
    if (level < 0 || level > <f64>(states.stocks - 1) || abs(level - nearest(level)) > near) return NaN;
    const stock = <i32>nearest(level);
    let room = states.most - stock;
    let block = 0;
    let oldest = 0;
    for (let k = 1; k < lead; k++) {
      const size = state.due[k] / step;
      const choice = size < <f64>room + 0.5 ? states.fitting[<i32>nearest(size)] - 1 : -1;
      if (choice < 0 || abs(<f64>states.sizes[choice] - size) > near) return NaN;
      room -= states.sizes[choice];
      if (k === 1) oldest = states.sizes[choice];
      else block = block * states.choices + choice;
    }
    const fit = states.fitting[room];
    const regimes = this.masses.rows;
    const sums = slice<f64>(fit);
    sums.copyFrom(states.costs, fit);
    for (let k = 0; k < regimes * regimes; k++) {
      const weight =
        state.probabilities[k / regimes] * this.problem.transition[k] * this.problem.parameters.discountFactor;
      const later = this.values.from((k % regimes) * states.count);
      if (weight > 0)
        Sweep.open(states, this.masses.row(k / regimes), later, weight, sums).addExpected(
          block,
          stock,
          oldest,
          fit,
          sums,
        );
    }
    let best = 0;
    for (let k = 1; k < fit; k++) if (sums[k] < sums[best]) best = k;
    return best === 0 && states.sizes[0] === 0
      ? 0
      : this.problem.parameters.lots(0).nearestRun(<f64>states.sizes[best] * step);
  }
}
