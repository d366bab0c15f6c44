// The stationary problem whose state is one level: value iteration on a stage that follows itself.
import { minimise } from "../induction/minimum";
import { Stage } from "../induction/stage";
import { ROUNDING, Table } from "../induction/table";
import { effectiveTaps } from "../induction/vectors";
import { create, Doubles, setStackTop, stackTop } from "../memory";
import { ValueIteration } from "./anderson";
import { evaluatePolicy } from "./howard";
import { Measure, PeriodicProblem } from "./problem";

/** Levels times regimes. */
export const MOST_LEVELS = 200000;
/** Products in one run of value iteration: a few seconds. */
export const MOST_PRODUCTS = 2e10;
/** What a level costs in one step, apart from the sum over demand, counted in products. */
const LEVEL_WORK = 200;
const DEPTH = 8;
const FIRST_PATIENCE = 50;
const MOST_POLICY_STEPS = 40;

@final
@unmanaged
export class Levels {
  stage: Stage;
  isOnHand: bool;
  /** The policy's average cost, or NaN if the levels were too many or did not settle. */
  gain: f64;
  steps: i32;
  private problem: PeriodicProblem;
  /** Products in one step of value iteration, and how many steps to take before trying policy iteration. */
  private stepWork: f64;
  private patience: i32;
  /** Above 0 once policy iteration has proved affordable. */
  private policySteps: i32;

  /** A stage that follows itself, on the levels of `grid`. */
  static stageOn(problem: PeriodicProblem, isOnHand: bool, grid: Table): Stage {
    grid.setCycle(problem.parameters.multiple);
    const stage = Stage.open(problem.parameters, problem.demands, 0, isOnHand, grid);
    stage.link(stage, 0);
    return stage;
  }

  /** Solves on a range that takes in `low` and `high`, and widens it until the policy stays inside or the cost stands. */
  static solve(problem: PeriodicProblem, isOnHand: bool, low: f64, high: f64): Levels {
    const levels = create<Levels>();
    levels.problem = problem;
    levels.isOnHand = isOnHand;
    levels.patience = FIRST_PATIENCE;
    const parameters = problem.parameters;
    const demands = problem.demands;
    const step = problem.step;
    const lots = parameters.lots(0);
    const covered = isOnHand ? demands.singles : demands.windows;
    const ratio = parameters.criticalRatio;
    const lot = max(1.5 * parameters.economicLot(problem.mean), parameters.minOrder) + parameters.multiple;
    for (let regime = 0; regime < demands.regimes; regime++) {
      const deviation = Math.sqrt(covered[regime].variance);
      low = min(low, covered[regime].quantile(min(ratio, 0.05)) - lot * (1 - ratio));
      high = max(
        high,
        covered[regime].quantile(ratio) + lot + deviation * (isOnHand ? <f64>(1 + parameters.leadTime) : 1),
      );
    }
    const slack = parameters.productionCost > 0 ? 4 * Math.sqrt(problem.variance) : 0;
    low -= slack + problem.wander(-1);
    high += slack + problem.wander(1);
    const lowest = isOnHand ? -parameters.maxBacklog : -Infinity;
    if (isOnHand)
      high = min(high, parameters.storage + min(lots.most, problem.highest(covered, 1) + lots.least + slack + lot));
    // A floor that matches certain demand never uses up a surplus. Such levels have a higher average cost of their own,
    // so the bounds could not meet with them in the table, and nothing is gained by going there.
    const isKept =
      !lots.mayIdle && problem.isSteadyAt(lots.least) && lots.cost(lots.least + step) >= lots.cost(lots.least);
    if (isKept) high = covered[0].mean - (1 + ROUNDING) * step;

    let earlier: Table | null = null;
    for (let previous: f64 = NaN; ; previous = levels.gain) {
      low = step * (floor(max(min(low, high), lowest) / step) - 1);
      const count = max(ceil((high - low) / step), 1) + 3;
      levels.gain = NaN;
      if (!(count * <f64>demands.regimes <= MOST_LEVELS)) break;
      const grid = Table.open(demands.regimes, low, step, <i32>count);
      const stage = Levels.stageOn(problem, isOnHand, grid);
      levels.stage = stage;
      for (let k = 0; k < grid.rows * grid.count; k++) {
        grid.values[k] = earlier ? earlier.at(k / grid.count, grid.level(k % grid.count)) : stage.costs.values[k];
      }
      levels.iterate();
      if (isNaN(levels.gain) || problem.stands(levels.gain, previous)) break;
      const isLow = grid.start > lowest && levels.reach(-1) <= grid.level(1);
      const isHigh = !isKept && levels.reach(1) >= grid.level(grid.count - 2);
      if (!isLow && !isHigh) break;
      const room = 0.5 * (grid.end - grid.start);
      if (isLow) low -= room;
      if (isHigh) high += room;
      earlier = grid;
    }
    return levels;
  }

  private iteration(values: Table, measure: Measure): ValueIteration {
    const problem = this.problem;
    let work: f64 = 0;
    for (let regime = 0; regime < values.rows; regime++) {
      const change = this.stage.changes[regime];
      work += <f64>values.count * <f64>(effectiveTaps(change.values, change.count) + LEVEL_WORK + values.rows);
    }
    this.stepWork = work;
    this.policySteps = min(this.policySteps, 1);
    const size = values.rows * values.count;
    return ValueIteration.open(
      values.values,
      size,
      DEPTH,
      problem.tolerance,
      problem.scale(measure),
      MOST_PRODUCTS / work - <f64>this.steps,
    );
  }

  /** Value iteration is quickest where it settles soon. Policy iteration takes over once it would have cost as much. */
  private advance(iteration: ValueIteration, stage: Stage): bool {
    if (iteration.isOver()) return false;
    const top = stackTop();
    const isDue = this.policySteps < MOST_POLICY_STEPS && (this.policySteps > 0 || iteration.steps >= this.patience);
    const budget = min(2 * <f64>this.patience * this.stepWork, MOST_PRODUCTS / 40);
    if (isDue && evaluatePolicy(stage, iteration.point, iteration.image, budget)) {
      this.policySteps++;
      iteration.restart();
    } else {
      if (isDue) {
        this.patience = min(4 * this.patience, 1000000);
        this.policySteps = 0;
      }
      iteration.move();
    }
    setStackTop(top);
    return true;
  }

  private iterate(): void {
    const top = stackTop();
    const iteration = this.iteration(this.stage.values, Measure.Cost);
    const problem = this.problem;
    const lots = this.stage.lots;
    const grid = this.stage.values;
    // A unit beyond the table is charged for as long as it would take to cross the table.
    const range = grid.end - grid.start;
    const rise = lots.most > problem.mean ? min(lots.most - problem.mean, problem.mean) : problem.mean;
    const fall = lots.mayIdle || lots.least >= problem.mean ? problem.mean : problem.mean - lots.least;
    const below = problem.parameters.penalty * (1 + range / rise);
    const above = problem.parameters.holdingCost * (1 + range / fall);
    do {
      this.stage.step(iteration.image);
      this.fixEnds(iteration.image, below, above);
    } while (this.advance(iteration, this.stage));
    const gain = iteration.gain;
    this.steps += iteration.steps;
    setStackTop(top);
    this.gain = problem.parameters.discountFactor < 1 && !isNaN(gain) ? this.evaluate(Measure.Cost) : gain;
  }

  /**
   * The outermost points only set the slopes at which values go on beyond the table. Slopes that were free to move
   * could turn outwards, and the iteration could then settle on a false answer.
   */
  private fixEnds(values: Doubles, below: f64, above: f64): void {
    const grid = this.stage.values;
    const cycle = grid.cycle;
    for (let regime = 0; regime < grid.rows; regime++) {
      const row = values.from(regime * grid.count);
      row[0] = row[cycle] + below * <f64>cycle * grid.step;
      row[grid.count - 1] = row[grid.count - 1 - cycle] + above * <f64>cycle * grid.step;
    }
  }

  /** The lowest (-1) or the highest (1) level that the policy leads to, without counting idling inside the table as high. */
  reach(side: f64): f64 {
    const stage = this.stage;
    const quantities = stage.nextQuantities;
    let furthest: f64 = -Infinity;
    for (let regime = 0; regime < quantities.rows; regime++) {
      for (let k = 0; k < quantities.count; k++) {
        const level = quantities.level(k);
        const quantity = quantities.row(regime)[k];
        const isIdle = quantity === 0 && level < stage.values.end + 0.5 * quantities.step;
        const isBeyond = level < stage.lowest - quantities.step || level > stage.highest + quantities.step;
        if (!isBeyond && !(side > 0 && isIdle)) furthest = max(furthest, side * (level + quantity));
      }
    }
    return side * furthest;
  }

  /** The long-run average of a measure under the solved policy. */
  evaluate(measure: Measure): f64 {
    const top = stackTop();
    const problem = this.problem;
    const solved = this.stage;
    const stage = Levels.stageOn(problem, this.isOnHand, solved.values.blank(solved.values.rows));
    stage.costs = problem.tabulate(measure, this.isOnHand, stage.values);
    stage.discountFactor = 1;
    const quantities = stage.nextQuantities;
    const later = quantities.blank(quantities.rows);
    minimise(solved.values, solved.lots, later, quantities);
    const iteration = this.iteration(stage.values, measure);
    const held = stackTop();
    do {
      for (let regime = 0; regime < later.rows; regime++) {
        for (let k = 0; k < later.count; k++) {
          const quantity = quantities.row(regime)[k];
          const cost = measure === Measure.Cost ? stage.lots.cost(quantity) : 0;
          later.row(regime)[k] = cost + stage.values.at(regime, later.level(k) + quantity);
        }
      }
      stage.expect(later, iteration.image);
      this.fixEnds(iteration.image, 0, 0);
      setStackTop(held);
    } while (this.advance(iteration, stage));
    const gain = iteration.gain;
    setStackTop(top);
    return gain;
  }
}
