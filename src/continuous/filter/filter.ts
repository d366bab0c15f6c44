import * as v from "valibot";
import { lineModule } from "../../../build/line.js";
import { MAX_DEMAND } from "../../calendar/series.js";
import { parse } from "../../check/parse.js";
import { fields, flag } from "../../check/schemas.js";
import { describe } from "../../check/wording.js";
import { sum } from "../../collections.js";
import { fieldError } from "../../errors.js";
import { withKernel } from "../../kernel/frame.js";
import { weightedSum } from "../arithmetic.js";
import { stationaryDistribution } from "../model/chain.js";
import { removePattern, restorePattern } from "./pattern.js";
import { checkParameters, checkProgress, type FilterParameters, openSaved, type SavedFilter } from "./state.js";

/** This many values in a row outside the usual range are a new level of demand. */
export const NEW_LEVEL_RUN = 3;

/** Tracks how likely each regime is, one period's demand at a time. */
export interface RegimeFilter {
  /** Takes the next period's demand, or null if it is unknown, and returns `probabilities`. */
  update(demand: number | null): number[];
  /** For the latest period. */
  readonly probabilities: number[];
  /** For the coming period: the ones to plan with. */
  readonly nextProbabilities: number[];
  /** For the coming period, with any trend and season added back. */
  readonly expectedDemand: number;
  /** How many periods it has taken. */
  readonly periods: number;
  /** The saved form, which `loadFilter` opens. */
  toJSON(): SavedFilter;
}

class Filter implements RegimeFilter {
  readonly #state: SavedFilter;

  constructor(parameters: Required<FilterParameters>, progress: ReturnType<typeof checkProgress>) {
    this.#state = { format: "regime-planner/filter", formatVersion: 1, ...parameters, ...progress };
  }

  get probabilities(): number[] {
    return [...this.#state.probabilities];
  }

  get nextProbabilities(): number[] {
    const { probabilities, transition } = this.#state;
    const next = probabilities.map((_, to) =>
      transition.reduce((chance, row, from) => chance + (probabilities[from] as number) * (row[to] as number), 0),
    );
    const total = sum(next);
    return next.map((probability) => probability / total);
  }

  get expectedDemand(): number {
    const { pattern, periods, means } = this.#state;
    return restorePattern(pattern, periods, weightedSum(this.nextProbabilities, means));
  }

  get periods(): number {
    return this.#state.periods;
  }

  update(demand: number | null): number[] {
    if (demand !== null && !(typeof demand === "number" && Math.abs(demand) <= MAX_DEMAND)) {
      const fault = `must be a number up to ${MAX_DEMAND} in size, or null if it is unknown; got ${describe(demand)}.`;
      throw fieldError("invalid-value", "demand", fault);
    }
    const state = this.#state;
    const { means, variances, pattern, usualRange } = state;
    let probabilities = this.nextProbabilities;
    if (demand !== null) {
      const [least = -Infinity, most = Infinity] = usualRange ?? [];
      state.outliersInARow = demand < least || demand > most ? state.outliersInARow + 1 : 0;
      if (state.outliersInARow === 0 || state.outliersInARow >= NEW_LEVEL_RUN) {
        const value = removePattern(pattern, state.periods, demand);
        probabilities = withKernel(lineModule, (frame) => {
          const pointer = frame.copyIn(probabilities);
          frame.kernel.filterPeriod(pointer, means, variances, means.length, value);
          return frame.readList(pointer, means.length);
        });
      }
    }
    state.probabilities = probabilities;
    state.periods++;
    return this.probabilities;
  }

  toJSON(): SavedFilter {
    return JSON.parse(JSON.stringify(this.#state));
  }
}

/** A filter that stands before the first period of the fitted history, or with `resume`, after its last. */
export function createFilter(
  fit: FilterParameters,
  options: {
    /** Start after the last period of the fitted history, and not before its first. */
    resume?: boolean;
  } = {},
): RegimeFilter {
  const { resume } = parse(fields({ resume: v.optional(flag) }), options, "options");
  const parameters = checkParameters(fit, "fit");
  if (!resume) {
    const probabilities = stationaryDistribution(parameters.transition);
    return new Filter(parameters, { probabilities, periods: 0, outliersInARow: 0 });
  }
  const { filtered, periods, outliers } = fit as { filtered?: unknown; periods?: number; outliers?: unknown };
  if (!Array.isArray(filtered) || !Array.isArray(outliers) || typeof periods !== "number") {
    throw fieldError("invalid-value", "resume", "needs a whole fit, as fitRegimes returned it.");
  }
  let outliersInARow = 0;
  while (outliers.at(-1 - outliersInARow) === periods - 1 - outliersInARow) outliersInARow++;
  const progress = { probabilities: filtered.map((series) => series?.[periods - 1]), periods, outliersInARow };
  return new Filter(parameters, checkProgress(progress, parameters.means.length, "fit"));
}

/** Opens what `JSON.stringify(filter)` saved, as parsed JSON or as its text. */
export function loadFilter(saved: unknown): RegimeFilter {
  const state = openSaved(saved, "filter");
  const parameters = checkParameters(state, "filter");
  const { probabilities, periods, outliersInARow } = state;
  const progress = checkProgress({ probabilities, periods, outliersInARow }, parameters.means.length, "filter");
  return new Filter(parameters, progress);
}
