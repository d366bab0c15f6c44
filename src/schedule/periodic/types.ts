import type { Assumption, PlantOptions } from "../../catalog/types.js";
import type { RegimeKey, RegimeProbabilities } from "../../check/regimes.js";
import type { Warning } from "../../errors.js";

/** Whole units, with a variance equal to the mean. */
export interface PoissonDemand {
  /** Which distribution this is. */
  type: "poisson";
  /** Per period. */
  mean: number;
}

/** Whole units, with more spread than Poisson demand has. */
export interface NegativeBinomialDemand {
  /** Which distribution this is. */
  type: "negative-binomial";
  /** Per period. */
  mean: number;
  /** At least the mean. */
  variance: number;
}

/** Any amount. It is not cut off at 0: demand below 0 is a return. */
export interface NormalDemand {
  /** Which distribution this is. */
  type: "normal";
  /** Per period. */
  mean: number;
  /** The standard deviation; 0 for demand that is certain. */
  deviation: number;
}

export interface TableDemand {
  /** Which distribution this is. */
  type: "table";
  /** The demands that can occur. The default is 0, 1, 2 and so on. */
  values?: readonly number[];
  /** One for each value; they sum to 1. */
  probabilities: readonly number[];
}

export type PeriodDemand = PoissonDemand | NegativeBinomialDemand | NormalDemand | TableDemand;

export interface PeriodicRegime {
  /** The default is "regime 0", "regime 1" and so on. */
  name?: string;
  /** The distribution of one period's demand in this regime. */
  demand: PeriodDemand;
}

/** A problem that is the same in every period. A period's regime is known when its quantity is chosen. */
export interface PeriodicModel extends PlantOptions {
  /** From 1 to 32. */
  regimes: readonly PeriodicRegime[];
  /** `transition[from][to]` is the probability of next period's regime. One regime needs none. */
  transition?: readonly (readonly number[])[];
  /** The most that can be made in a period. The default is no limit. */
  capacity?: number;
  /** Where stock is not counted unit by unit, the error allowed in `averageCost`, as a share of it. The default is 0.001. */
  tolerance?: number;
}

export interface PeriodicState {
  /** Stock on hand before anything arrives; below 0 for a backlog. The default is 0. */
  inventory?: number;
  /** Open orders: `onOrder[k]` arrives at the start of period k, where 0 is the coming one. */
  onOrder?: readonly number[];
  /** The coming period's regime: a name, an index or probabilities. One regime needs none. */
  regime?: RegimeKey | RegimeProbabilities;
}

export interface ReorderLevels {
  /** The regime's name. */
  regime: string;
  /** The highest stock, with nothing on order, at which more than `minProduction` is made; null if there is none. */
  reorderAt: number | null;
  /** That stock plus the quantity made at it. */
  upTo: number | null;
}

export interface PeriodicDiagnostics {
  /**
   * "position" keeps one number for stock and open orders, and "pipeline" keeps each apart; both find the best policy.
   * "approximate" is for a pipeline with too many states, and its cost comes from a simulation.
   */
  method: "position" | "pipeline" | "approximate";
  /** The distance between the levels of stock that were solved for. */
  step: number;
  /** How many states were solved for, over all regimes. */
  states: number;
  /** Steps of value iteration. */
  iterations: number;
  /** The estimated error in `averageCost`, as a share of it. For "approximate" it takes in two standard errors. */
  errorEstimate: number;
}

export interface PeriodicPolicy {
  /** The cost of this policy per period in the long run, without discounting. */
  readonly averageCost: number;
  /** Whether this is the best policy, solved unit by unit. If not, `diagnostics` and `warnings` say how near it is. */
  readonly exact: boolean;
  /** How it was solved. */
  readonly diagnostics: PeriodicDiagnostics;
  /** Every default that was used, and the cost that a service target implies. */
  readonly assumptions: Assumption[];
  /** What to know before acting on the policy. */
  readonly warnings: Warning[];
  /** What to make or order now. Given probabilities, it is the quantity with the least expected cost over the regimes. */
  quantity(state?: PeriodicState): number;
  /** Each regime's reorder point and order-up-to level, the s and S of an (s, S) policy. */
  levels(): ReorderLevels[];
}
