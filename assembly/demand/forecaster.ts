// The interface of every forecasting model. Amounts are in units of the item's mean, and period 0 is the coming one.
import { create, Doubles, List, list, Slice } from "../memory";
import { Distribution } from "./distribution";
import { Item } from "./item";

/** In place of a regime: weigh the regimes by their probabilities. */
export const ANY_REGIME = -1;

/** One model, fitted to one history. */
@record
@final
@unmanaged
export class Estimate {
  /** The one-step log-likelihood, as likelihood.ts measures it. */
  score: f64;
  /** All that the model needs to project the history. Empty if the model does not suit it. */
  state: List;

  /** With a cleared state of `size` numbers. */
  static open(size: i32): Estimate {
    const estimate = create<Estimate>();
    estimate.state = list<f64>(size);
    estimate.state.values.clear(size);
    return estimate;
  }
}

export abstract class Forecaster {
  abstract fit(item: Item): Estimate;

  /** What a catalogue's items teach the model, which `project` gets as `learnt`. */
  learn(_estimates: Slice<Estimate>, _count: i32): List {
    return list<f64>(0);
  }

  /** `season` holds the coming periods' indices. */
  abstract project(item: Item, state: Doubles, learnt: Doubles, season: Doubles, periods: i32): Path;
}

/** What one model expects of the coming periods. Sums run from period `first` to before `end`. */
export abstract class Path {
  /** Its share of the predictive distribution. */
  weight: f64;

  /** Given the regime in period `first`, and with the spread that it will have when period `seenFrom` comes. */
  abstract total(first: i32, end: i32, regime: i32, seenFrom: i32, grain: f64): Distribution;

  abstract mean(period: i32): f64;

  /** Adds `weight` times the total's variance, without what comes from spikes and changes of regime, to `sum`. */
  abstract addVariance(sum: f64, first: i32, end: i32, seenFrom: i32): f64;

  /** Puts the planner's own figures in place of a period's. */
  abstract replace(period: i32, mean: f64, variance: f64): void;

  abstract scale(period: i32, factor: f64): void;

  /** Returns the number of regimes. A model with two writes their chances in period 0, and their transition matrix. */
  writeRegimes(_probabilities: Doubles, _transition: Doubles): i32 {
    return 1;
  }
}
