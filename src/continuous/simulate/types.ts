import type { RegimeKey } from "../../check/regimes.js";
import type { Warning } from "../../errors.js";

export interface SimulateOptions {
  /** Default 1,000. */
  paths?: number;
  /** Default 0. A number and its decimal text are the same seed. */
  seed?: string | number;
  /** The starting stock; one number stands for every good. Default 0, or the middle of a limit that 0 is not inside. */
  inventory?: number | ArrayLike<number>;
  /** The starting regime. Default the first. */
  regime?: RegimeKey;
  /** The longest time step. Steps also end at every switch, and shrink where the policy changes fast. */
  dt?: number;
  /** How long each path is followed. The cost from then on is the plan's own value, discounted. */
  horizon?: number;
  /** The number of the first path, for splitting a run. Default 0. */
  firstPath?: number;
  /** How many paths to keep in `trajectories`. Default 0. */
  record?: number;
  /** The goods that `bands` and `trajectories` follow, by index from 0. Default the first ten. */
  watch?: readonly number[];
  /** Default true. It changes `cost.mean` and `cost.standardError` and nothing else. */
  varianceReduction?: boolean;
  /** Refuses a call whose work, counted in time steps of one good, would exceed this. */
  maxSteps?: number;
  /** Called with the paths done so far, last with all of them. Throw from it to cancel. */
  onProgress?: (done: number, total: number) => void;
}

/** `p5` is the level that 5% of paths stay below, and so on. */
export interface Quantiles<Level = number> {
  /** 5% of the paths lie below this. */
  p5: Level;
  /** 25% of the paths lie below this. */
  p25: Level;
  /** 50% of the paths lie below this. */
  p50: Level;
  /** 75% of the paths lie below this. */
  p75: Level;
  /** 95% of the paths lie below this. */
  p95: Level;
  /** 99% of the paths lie below this. */
  p99: Level;
}

/** The discounted cost of a path. */
export interface CostSummary {
  /** The estimate of the expected discounted cost. */
  mean: number;
  /** Of `mean`, from sampling alone. */
  standardError: number;
  /** This and the fields below describe the plain costs of the paths, without variance reduction. */
  standardDeviation: number;
  /** The cheapest path's cost. */
  min: number;
  /** The dearest path's cost. */
  max: number;
  /** Of one path's cost. */
  quantiles: Quantiles;
  /** The mean of the dearest 5% of paths. */
  tailMean: number;
  /** They sum to 1, unless there is no cost. `boundary` is the cost of exit, or of lost and scrapped units. */
  shares: {
    /** The share that production costs. */
    production: number;
    /** The share that stock and backlog cost. */
    holding: number;
    /** The share that is paid at the limit. */
    boundary: number;
    /** The share that falls after the horizon, and is taken from the plan's value. */
    afterHorizon: number;
  };
  /** Bars of equal width; bar k spans edges k to k + 1. The end bars take in the outermost 0.1% of paths. */
  histogram: {
    /** The ends of the bars, one more than there are bars. */
    edges: number[];
    /** The share of paths in each bar. */
    shares: number[];
  };
}

/** One good's averages over the time simulated, not discounted. */
export interface Service {
  /** The good's index. */
  good: number;
  /** The share of mean demand that is met from stock at once. Null where there is no demand. */
  fillRate: number | null;
  /** The share of time with stock below zero. */
  timeInBacklog: number;
  /** The average over time, with backlog counted as negative stock. */
  meanStock: number;
  /** The share of time with production at its maximum. */
  timeAtCapacity: number;
  /** Units per unit of time pushed back at a reflecting lower limit. */
  lost: number;
  /** The same at the upper limit. */
  scrapped: number;
}

/** One good's stock over time. A path that has stopped at the limit counts where it stopped. */
export interface StockBands extends Quantiles<number[]> {
  /** The good's index. */
  good: number;
  /** From 0 to the horizon, closer together at the start. */
  time: number[];
  /** The mean stock at each time. */
  mean: number[];
}

/** One path, at no more than about 2,000 times. A switch is a sample that carries the new regime. */
export interface Trajectory {
  /** The path's number. */
  path: number;
  /** Its discounted cost. */
  cost: number;
  /** Whether it ended at a stopping limit rather than at the horizon. */
  exited: boolean;
  /** The times at which it was recorded. */
  time: number[];
  /** Indices into `regimeNames`. */
  regime: number[];
  /** A series per watched good: `inventory[0][k]` is the first one's stock at `time[k]`. */
  inventory: number[][];
  /** The rates of production, laid out like `inventory`. */
  production: number[][];
}

/** Plain data: it survives JSON, and `mergeRuns` takes it back. */
export interface Run {
  /** The number of paths. */
  paths: number;
  /** The number of the first of them. */
  firstPath: number;
  /** The seed, as text. */
  seed: string;
  /** The start: a number where every good starts alike, and the regime's index. */
  inventory: number | number[];
  /** The index of the starting regime. */
  regime: number;
  /** The regimes' names, in order. */
  regimeNames: string[];
  /** The goods that `bands` and `trajectories` follow. */
  watch: number[];
  /** The longest time step. */
  dt: number;
  /** How long each path was followed. */
  horizon: number;
  /** Whether `cost.mean` uses the martingale control variate. */
  varianceReduction: boolean;
  /** Time steps taken, over all paths. */
  steps: number;
  /** The plan's value at the start, which `cost.mean` estimates. */
  planValue: number;
  /** The distribution of the discounted cost. */
  cost: CostSummary;
  /** The share of paths that reached a stopping limit before the horizon. */
  exitProbability: number;
  /** Among the paths that did; null if none did. */
  exitTime: {
    /** The mean time of exit. */
    mean: number;
    /** Of the time of exit. */
    quantiles: Quantiles;
  } | null;
  /** One entry per good; for more than two goods in a ball, one per watched good. */
  service: Service[];
  /** One entry per watched good. */
  bands: StockBands[];
  /** The paths that were recorded. */
  trajectories: Trajectory[];
  /** What to know before acting on it. */
  warnings: Warning[];
  /** The sums behind the figures above, for `mergeRuns` alone. Drop it when showing a run. */
  tally: unknown;
}
