// The policies that a catalogue's backtest compares. Each sees only the periods before the one that it decides.

import type { Series } from "../calendar/series.js";
import { byId, isRefused, ordersOf, type Refused, type Resource } from "../catalog/plant.js";
import type { DemandModel } from "../demand/predictive.js";
import { solve } from "../planning/run.js";
import type { Solved } from "../schedule/item.js";
import { finish } from "../steps.js";
import type { Forecaster } from "./baseline-forecasts.js";
import { ruleQuantity } from "./baseline-rule.js";
import { cutInProportion } from "./rationing.js";
import type { Trial } from "./trial.js";
import type { Policy, Position } from "./walk.js";

/** Those that have begun and not failed, with their places. */
function running(trials: readonly Trial[], period: number): [number, Trial][] {
  return [...trials.entries()].filter(([, { first, failure }]) => first <= period && !failure);
}

/** The run itself. `modelsBefore` gives each item's forecast as it stood at the start of a period. */
export function schedulePolicy(
  trials: readonly Trial[],
  resources: Resource[],
  modelsBefore: (period: number) => (history: Series) => DemandModel | undefined,
): Policy {
  return {
    decide(period, positions) {
      const modelFor = modelsBefore(period);
      const known = running(trials, period).flatMap(([place, trial]) => {
        const model = modelFor(trial.history);
        return model ? { place, trial, model } : [];
      });
      const entries = known.map(({ place, trial: { id, item }, model }) => {
        const { stock, onOrder } = positions[place] as Position;
        const now = { ...item, stock: { ...item.stock, inventory: stock }, orders: ordersOf(onOrder) };
        return { id, item: now, model };
      });
      const solved = finish(solve({ entries, resources, horizon: 1 })).entries;
      const quantities = trials.map(() => 0);
      known.forEach(({ place, trial }, k) => {
        const entry = solved[k] as Solved | Refused;
        if (isRefused(entry)) trial.failure = entry;
        else quantities[place] = entry.scheduled.rows.quantities[0] as number;
      });
      return quantities;
    },
  };
}

/** Orders up to a simple forecast plus safety stock. */
export function rulePolicy(trials: readonly Trial[], resources: Resource[], forecaster: Forecaster): Policy {
  return {
    decide(period, positions) {
      const inTurn = running(trials, period).sort(([, one], [, other]) => byId(one, other));
      const wishes = inTurn.map(([place, { history, parameters, terms, cycle }]) => {
        const { stock, onOrder } = positions[place] as Position;
        const sales = history.values.subarray(0, period).map((value) => Math.max(value, 0));
        const asked = ruleQuantity(parameters, forecaster(sales, cycle), stock, onOrder);
        return { operation: parameters, quantity: terms.feasible(asked) };
      });
      const cut = cutInProportion(wishes, resources);
      const quantities = trials.map(() => 0);
      for (const [k, [place]] of inTurn.entries()) quantities[place] = cut[k] as number;
      return quantities;
    },
  };
}
