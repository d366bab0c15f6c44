import * as v from "valibot";
import { byLook, finite, oneOf, text, wholeNumber } from "../../check/schemas.js";
import { MAX_SEASON_LENGTH } from "../filter/state.js";

export const MAX_FIT_REGIMES = 6;

export interface FitOptions {
  /** From 1 to 6. Without it, BIC chooses. */
  regimes?: number;
  /** A variance for each regime (the default), or one for all. */
  variance?: "separate" | "common";
  /** What to take out before fitting. "auto" takes out whichever is detected; "none", the default, only warns. */
  remove?: "none" | "auto" | "trend" | "season" | "both";
  /** Periods in a seasonal cycle. By default it follows from the dates. */
  seasonLength?: number;
  /** Whether huge outliers count as unknown demand (the default) or are fitted. */
  outliers?: "ignore" | "keep";
  /** Starting points for each number of regimes. */
  starts?: number;
  /** The seed of the starting points. */
  seed?: string | number;
  /** EM steps from one starting point. A fit that has not settled by then is refused. */
  maxIterations?: number;
}

export const fitEntries = {
  regimes: v.optional(wholeNumber(1, MAX_FIT_REGIMES)),
  variance: v.optional(oneOf(["separate", "common"])),
  remove: v.optional(oneOf(["none", "auto", "trend", "season", "both"])),
  seasonLength: v.optional(wholeNumber(2, MAX_SEASON_LENGTH)),
  outliers: v.optional(oneOf(["ignore", "keep"])),
  starts: v.optional(wholeNumber(1, 10_000)),
  seed: v.optional(byLook([text(1000), finite], (input) => (typeof input === "number" ? 1 : 0))),
  maxIterations: v.optional(wholeNumber(1, 1_000_000)),
};
