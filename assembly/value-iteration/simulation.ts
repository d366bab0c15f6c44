// The long-run average of a policy that is too large to evaluate exactly.
import { expectation } from "../induction/flow";
import { Policy, State } from "../induction/policy";
import { addScaled, dot } from "../induction/vectors";
import { create, setStackTop, stackTop, zeros } from "../memory";
import { Measure, PeriodicProblem } from "./problem";

const MULTIPLIER = ((<u64>0x5851f42d) << 32) | 0x4c957f2d;
const BATCHES = 32;
const FIRST_BATCH: f64 = 64;
/** The run is lengthened until its standard error is this share of the average, as far as `MOST_WORK` products allow. */
const PRECISION = 1e-3;
const MOST_WORK = 2e9;

@final
@unmanaged
export class Simulation {
  mean: f64;
  standardError: f64;
  private seed: u64;

  static run(problem: PeriodicProblem, policy: Policy, measure: Measure): Simulation {
    const simulation = create<Simulation>();
    const stage = policy.stage(0);
    const taps = <f64>stage.changes[0].count;
    const levels = <f64>stage.values.count + taps;
    const work = <f64>stage.values.rows * levels * (0.1 * taps + 40) * <f64>(8 + 2 * problem.parameters.leadTime);
    const longest = min(MOST_WORK / work / BATCHES, 16384);
    const first = max(min(FIRST_BATCH, longest), 8);
    simulation.follow(problem, policy, measure, <i32>first);
    const excess = simulation.standardError / (PRECISION * max(simulation.mean, problem.scale(measure)));
    if (excess > 1 && longest > 2 * first)
      simulation.follow(problem, policy, measure, <i32>min(2 * first * excess * excess, longest));
    return simulation;
  }

  /** A linear congruential generator's top bits, which suffice for one draw a period. */
  private uniform(): f64 {
    this.seed = this.seed * MULTIPLIER + 1;
    return <f64>(this.seed >> 11) / 9007199254740992;
  }

  /**
   * Each decision is charged what it is expected to cost on arrival, not what one draw of demand makes of it, and the
   * regimes are weighed by their known shares. Both remove most of the noise.
   */
  private follow(problem: PeriodicProblem, policy: Policy, measure: Measure, length: i32): void {
    const parameters = problem.parameters;
    const lead = parameters.leadTime;
    const regimes = problem.regimes.length;
    const sums = zeros(BATCHES * regimes);
    const visits = zeros(BATCHES * regimes);
    const surprises = zeros(BATCHES);
    const state = create<State>();
    const due = zeros(lead + 2);
    state.due = due;
    let regime = 0;
    for (let k = 0; k < regimes; k++) if (problem.shares[k] > problem.shares[regime]) regime = k;
    const top = stackTop();
    for (let period = -2 * (length + lead); period < BATCHES * length; period++) {
      state.probabilities = problem.certainty(regime);
      const quantity = policy.decide(state);
      due[lead] = quantity;
      const demand = problem.demands.singles[regime];
      const drawn = demand.quantile(this.uniform());
      if (period >= 0) {
        const mass = policy.ahead(state, lead).mass;
        const cell = (period / length) * regimes + regime;
        sums[cell] += expectation(mass, problem.tabulate(measure, true, mass));
        if (measure === Measure.Cost) sums[cell] += policy.stage(0).lots.cost(quantity);
        visits[cell] += 1;
        surprises[period / length] += drawn - demand.mean;
      }
      state.stock = parameters.bounded(state.stock + due[0] - drawn);
      due.copyFrom(due.from(1), lead + 1);
      const row = problem.transition.from(regime * regimes);
      regime = 0;
      for (let left = this.uniform() - row[0]; left >= 0 && regime + 1 < regimes; left -= row[regime]) regime++;
      setStackTop(top);
    }
    const residuals = zeros(BATCHES);
    let total: f64 = 0;
    let weight: f64 = 0;
    for (let k = 0; k < regimes; k++) {
      let sum: f64 = 0;
      let count: f64 = 0;
      for (let cell = k; cell < BATCHES * regimes; cell += regimes) {
        sum += sums[cell];
        count += visits[cell];
      }
      if (count === 0) continue;
      const share = problem.shares[k];
      total += (share * sum) / count;
      weight += share;
      for (let batch = 0, cell = k; batch < BATCHES; batch++, cell += regimes) {
        residuals[batch] += (share * (sums[cell] - (visits[cell] * sum) / count)) / count;
      }
    }
    // Demand's departures from its mean average 0, so they serve as a control variate.
    const spread = dot(surprises, surprises, BATCHES);
    const slope = spread > 0 ? dot(residuals, surprises, BATCHES) / spread : 0;
    let surprise: f64 = 0;
    for (let batch = 0; batch < BATCHES; batch++) surprise += surprises[batch];
    addScaled(surprises, -slope, BATCHES, residuals);
    this.mean = total / weight - slope * surprise;
    // A regime that the run never met could cost anything like the rest.
    const unseen = (1 - weight) * this.mean;
    this.standardError = Math.sqrt(dot(residuals, residuals, BATCHES) + unseen * unseen);
  }
}
