import type { HistoryInput } from "../calendar/series.js";
import type { PlannerError, Warning } from "../errors.js";

/** Something that a history shows. Later releases may add more. */
export type DemandPattern =
  "trend" | "season" | "sparse" | "regimes" | "spikes" | "launch" | "phase-out" | "constant" | "no-demand";

/** What to forecast. */
export interface ForecastOptions {
  /** How many periods to forecast, from 1 to 400. The default is 12. */
  horizon?: number;
  /** Probabilities above 0 and below 1. The default is 0.025, 0.05, 0.1, 0.5, 0.9, 0.95 and 0.975. */
  quantiles?: readonly number[];
}

/** The distribution of an amount of demand. */
export interface DemandRange {
  /** The expected demand. */
  mean: number;
  /** The standard deviation. */
  deviation: number;
  /** By percentage: `p90` is the least amount that demand stays within 90% of the time, and so are `p2.5` and the rest. */
  quantiles: Record<string, number>;
}

/** One coming period's demand. */
export interface ForecastPeriod extends DemandRange {
  /** The ISO date on which the period starts, or null if the history has no dates. */
  date: string | null;
  /** The total from the coming period through this one. In `periods[leadTime]`, it is what an order must cover. */
  cumulative: DemandRange;
}

/** One of two levels between which demand switches. */
export interface ForecastRegime {
  /** Which level it is. */
  name: "low" | "high";
  /** Mean demand per period, before any season. */
  mean: number;
  /** The chance that the coming period is in it. */
  probability: number;
  /** The mean length of a spell, in periods. */
  duration: number;
}

/** The latest move between two levels. */
export interface RegimeChange {
  /** The level that demand is at now. */
  to: "low" | "high";
  /** How long it has been there: 1 if the history's last period was the first. */
  periodsAgo: number;
  /** Mean demand at the level that it left. */
  from: number;
  /** Mean demand at the present level. */
  mean: number;
}

/** A kind of model, and its share of the forecast. */
export interface ModelWeight {
  /** Smoothing of the `level` alone, with a `trend`, or with `swings` that fade; or the hidden Markov model's `regimes`. */
  name: "level" | "trend" | "swings" | "regimes";
  /** From 0 to 1. The weights sum to 1. */
  weight: number;
}

/** What `forecast` returns. */
export interface Forecast {
  /** The coming period first. */
  periods: ForecastPeriod[];
  /** The history's period, such as "month", or null if it is unknown. */
  period: string | null;
  /** The low and the high level; empty unless the hidden Markov model has some weight. */
  regimes: ForecastRegime[];
  /** Null unless `patterns` includes "regimes". */
  regimeChange: RegimeChange | null;
  /** The heaviest first. */
  models: ModelWeight[];
  /** The share of the smoothing models' weight that lies on those with a season. */
  seasonWeight: number;
  /** What the history shows, for a program to test. */
  patterns: DemandPattern[];
  /** The same, in sentences. */
  findings: string[];
  /** What to know before acting on the forecast. */
  warnings: Warning[];
}

/** One item of a catalogue. Other fields are ignored, so what `scheduleCatalog` takes will do. */
export interface ForecastItem {
  /** Returned with the item's result. */
  id: string | number;
  /** The item's demand per period, oldest first. */
  history: HistoryInput;
}

/** An item that could not be forecast. */
export interface ForecastFailure {
  /** As given. */
  id: string | number;
  /** What is wrong with the item. */
  error: PlannerError;
}

/** What `forecastCatalog` returns. */
export interface CatalogForecast {
  /** In the order given. */
  items: (
    | (Forecast &
        Pick<ForecastItem, "id"> & {
          /** Absent, which tells a forecast from a failure. */
          error?: undefined;
        })
    | ForecastFailure
  )[];
}
