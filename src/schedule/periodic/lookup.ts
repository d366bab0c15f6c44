// The quantities of a solved periodic problem.

import * as v from "valibot";
import { type LevelValues, type PeriodicSolution, scheduleModule } from "../../../build/schedule.js";
import { forcedRun } from "../../catalog/lots.js";
import { optionEntries } from "../../catalog/schemas.js";
import { checkOpeningStock } from "../../catalog/supply.js";
import { parse } from "../../check/parse.js";
import { checkProbabilities, checkRegimeKey } from "../../check/regimes.js";
import { fields } from "../../check/schemas.js";
import { PlannerError } from "../../errors.js";
import { withKernel } from "../../kernel/frame.js";
import { withPenalty } from "../parameters.js";
import { fullRun } from "./lattice.js";
import type { CheckedModel, Problem } from "./model.js";
import type { PeriodicPolicy } from "./types.js";

/** How many times its own width the range of levels grows at first, on each side, for a state that lies beyond it. */
const MOST_WIDENING = 16;
/** Ranges come in few sizes, so that nearby states share a solve. */
const WIDENING_STEP = 4;

const stateSchema = fields({
  inventory: optionEntries.inventory,
  onOrder: optionEntries.onOrder,
  regime: v.optional(v.unknown()),
});

export function createLookup(
  model: CheckedModel,
  solved: Problem,
  solution: PeriodicSolution & { levels: LevelValues },
): Pick<PeriodicPolicy, "quantity" | "levels"> {
  const { step } = solved;
  const parameters = withPenalty(solved.parameters, solution.penalty);
  const problem = { ...solved, parameters };
  const { start, isOnHand, values } = solution.levels;
  const end = start + step * (values.length / model.regimes.length - 1);
  const wider = new Map<string, LevelValues | undefined>();

  /**
   * Beyond its levels a policy makes the least or the most, unless a quadratic cost or a late order has to be weighed
   * against how long the stock will last. Those states get a solve of their own, on a wider range.
   */
  function levelsFor(low: number, high: number, most: number): LevelValues | undefined {
    const room = (beyond: number) => {
      let times = 1;
      while (times * (end - start) < 2 * beyond) times *= WIDENING_STEP;
      return beyond > 0 ? Math.min(times, most) * (end - start) : 0;
    };
    const [below, above] = [room(start - low), room(high - end)];
    if (below + above === 0) return solution.levels;
    const key = `${below} ${above}`;
    if (!wider.has(key)) {
      const [from, to] = [start - below, end + above];
      const levels = withKernel(scheduleModule, ({ kernel }) => kernel.solveLevels(problem, isOnHand, from, to));
      wider.set(key, levels);
    }
    return wider.get(key);
  }

  function decide(inventory: number, onOrder: readonly number[], probabilities: readonly number[]): number {
    const due = onOrder.slice(0, onOrder.findLastIndex((size) => size > 0) + 1);
    const total = (count: number) => due.slice(0, count).reduce((sum, size) => sum + size, inventory);
    const low = parameters.productionCost > 0 ? total(parameters.leadTime + 1) + model.mean : start;
    const isWeighed = parameters.productionCost > 0 || (due.length > parameters.leadTime + 1 && inventory < end);
    const quantityOn = (levels: LevelValues) =>
      withKernel(scheduleModule, (frame) => {
        const { states = 0, stateValues = 0 } = solution;
        const opened = frame.resident(levels, () =>
          frame.kernel.openPeriodicPolicy(problem, levels, states, stateValues),
        );
        return frame.kernel.periodicQuantity(opened, inventory, due, probabilities);
      });
    const near = (isWeighed && levelsFor(low, total(due.length), MOST_WIDENING)) || solution.levels;
    const quantity = quantityOn(near);
    // A range that is too short understates what is at stake, so a quantity at its bound is right regardless.
    const bound = low < start ? fullRun(parameters) : forcedRun(parameters);
    if (parameters.productionCost === 0 || quantity === bound) return quantity;
    const levels = levelsFor(low, total(due.length), Infinity);
    if (levels) return levels === near ? quantity : quantityOn(levels);
    const message = `inventory (${inventory}) lies too far from the usual stock to solve for under a productionCost. Use schedule for this state, or a looser tolerance.`;
    throw new PlannerError("out-of-range", "inventory", message);
  }

  const known = (regime: number) => model.regimes.map((_, k) => Number(k === regime));
  return {
    quantity(state = {}) {
      const { inventory = 0, onOrder = [], regime } = parse(stateSchema, state, "state");
      checkOpeningStock(inventory, parameters.maxBacklog);
      const isSpread = typeof regime === "object" && regime !== null;
      const probabilities = isSpread ? checkProbabilities(model, regime) : known(checkRegimeKey(model, regime));
      return decide(inventory, onOrder, probabilities);
    },
    levels: () =>
      model.regimes.map(({ name }, regime) => {
        const quantityAt = (steps: number) => decide(steps * step, [], known(regime));
        const makes = (steps: number) => quantityAt(steps) > forcedRun(parameters) + 1e-9 * step;
        let low = Math.max(Math.floor(Math.min(start, 0) / step), Math.ceil(0 - parameters.maxBacklog / step));
        let high = Math.ceil(end / step) * (isOnHand ? parameters.leadTime + 1 : 1);
        if (!makes(low)) return { regime: name, reorderAt: null, upTo: null };
        while (high - low > 1) {
          const middle = Math.floor((low + high) / 2);
          if (makes(middle)) low = middle;
          else high = middle;
        }
        return { regime: name, reorderAt: low * step, upTo: low * step + quantityAt(low) };
      }),
  };
}
