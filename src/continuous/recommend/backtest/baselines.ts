// The rules that a planner would use instead. Each is tuned on the past, at the same costs, and knows as much about
// trend, season and outliers as the fit does.

import type { Policy, Position } from "../../../backtest/walk.js";
import { moments } from "../../../demand/statistics.js";
import { removePattern, restorePattern } from "../../filter/pattern.js";
import type { Fit } from "../../fit/file.js";
import type { Problem } from "../../model/problem.js";
import { cheapestShift, tuningWindow } from "./tuning.js";

export const RIVALS = ["base-stock", "chase", "level"] as const;
type RivalName = (typeof RIVALS)[number];

interface Tuning {
  /** The weight of the latest period in the forecast. */
  smoothing: number;
  /** The share of the gap to the safety stock that base-stock closes in a period; 1 is the textbook rule. */
  gain: number;
  safety: number;
}

const SMOOTHINGS = [0.02, 0.1, 0.2, 0.4, 0.7, 1];
const GAINS = [0.25, 0.5, 0.75, 1];
/** Periods for which level production holds its rate, and over which it and chasing restore their stock. */
const HOLD = 6;

class Rule implements Policy {
  readonly #name: RivalName;
  readonly #tuning: Tuning;
  readonly #fit: Fit;
  #level: number;
  #held = 0;
  #nextReview = 0;

  constructor(name: RivalName, tuning: Tuning, fit: Fit, level: number) {
    this.#name = name;
    this.#tuning = tuning;
    this.#fit = fit;
    this.#level = level;
  }

  decide(period: number, positions: readonly Position[]): number[] {
    return positions.map(({ stock }) => this.#quantity(period, stock));
  }

  #quantity(period: number, stock: number): number {
    const { pattern } = this.#fit;
    const gap = this.#tuning.safety - stock;
    const forecast = restorePattern(pattern, period, this.#level);
    if (this.#name === "base-stock") return forecast + this.#tuning.gain * gap;
    if (period >= this.#nextReview) {
      this.#nextReview = period + HOLD;
      this.#held = gap / HOLD;
      for (let ahead = 0; this.#name === "level" && ahead < HOLD; ahead++) {
        this.#held += restorePattern(pattern, period + ahead, this.#level) / HOLD;
      }
    }
    return this.#name === "level" ? this.#held : forecast + this.#held;
  }

  observe(period: number, demands: readonly number[]): void {
    const demand = demands[0] as number;
    const { pattern, usualRange } = this.#fit;
    if (!(demand >= (usualRange?.[0] ?? -Infinity) && demand <= (usualRange?.[1] ?? Infinity))) return;
    this.#level += this.#tuning.smoothing * (removePattern(pattern, period, demand) - this.#level);
  }
}

/**
 * The rule with the settings that would have cost least over the end of `past`, ready for the period after it.
 * Its safety stock is sought around `centre`.
 */
export function tuneRival(name: RivalName, past: Float64Array, fit: Fit, plant: Problem, centre: number): Policy {
  const window = tuningWindow(past, past.length, fit);
  const { first, demands } = window;
  const adjusted = demands.map((demand, k) => removePattern(fit.pattern, first + k, demand));
  const level = moments(adjusted, 0, Math.min(2 * HOLD, adjusted.length)).mean || moments(adjusted).mean || 0;
  const trials = SMOOTHINGS.flatMap((smoothing) =>
    (name === "base-stock" ? GAINS : [1]).map((gain) => {
      const ruleFor = (safety: number) => new Rule(name, { smoothing, gain, safety }, fit, level);
      const { stock, cost } = cheapestShift(ruleFor, plant, window, centre);
      return { rule: ruleFor(stock), cost };
    }),
  );
  const { rule } = trials.reduce((best, other) => (other.cost < best.cost ? other : best));
  for (const [k, demand] of demands.entries()) rule.observe(first + k, [demand]);
  return rule;
}
