import type { PolicyOutcome } from "../../../backtest/summary.js";
import type { Assumption } from "../../../catalog/types.js";
import type { Warning } from "../../../errors.js";

export type PolicyResult = PolicyOutcome<"regimes" | "one-regime" | "base-stock" | "chase" | "level">;

export interface Backtest {
  /** The plan with regimes first. */
  policies: PolicyResult[];
  /** Periods before the first one tested. */
  warmUp: number;
  /** The stock that every policy started with. */
  inventory: number;
  /** Of each period tested; null where it is unknown. */
  demand: (number | null)[];
  /** The start of each period tested; null without dates. */
  dates: string[] | null;
  /** The length of a period, such as "month"; null without dates. */
  period: string | null;
  /** One entry for each fit that was made. */
  refits: {
    /** The periods that it had seen. */
    periods: number;
    /** The regimes that it found. */
    regimes: number;
  }[];
  /** Every figure that was not given, and so was assumed. */
  assumptions: Assumption[];
  /** What to know before acting on it. */
  warnings: Warning[];
}
