import * as v from "valibot";
import { MAX_HISTORY } from "../../calendar/series.js";
import { parse } from "../../check/parse.js";
import { fields, finite, list, text, wholeNumber } from "../../check/schemas.js";
import { fieldError, type Warning } from "../../errors.js";
import { checkParameters, type FilterParameters, openSaved } from "../filter/state.js";
import { MAX_FIT_REGIMES } from "./options.js";

/** Regimes of demand per period, in order of rising mean. It is plain JSON, and is its own saved form. */
export interface Fit extends Required<FilterParameters> {
  /** Marks the kind of file. */
  format: "regime-planner/fit";
  /** The version of the saved form. */
  formatVersion: number;
  /** The regimes' names, in order. */
  regimeNames: string[];
  /** The long-run share of periods in each regime. */
  shares: number[];
  /** Of the history with `pattern` removed and `outliers` left out. */
  logLikelihood: number;
  /** The Bayesian information criterion; lower is better. */
  bic: number;
  /** The steps of EM that it took. */
  iterations: number;
  /** Each number of regimes that the data could support, of those that were tried. */
  candidates: {
    /** The number of regimes. */
    regimes: number;
    /** Of the best fit with that many. */
    logLikelihood: number;
    /** The Bayesian information criterion; lower is better. */
    bic: number;
  }[];
  /** The length of the history. */
  periods: number;
  /** The length of a period, such as "month"; null without dates. */
  period: string | null;
  /** The start of the history's last period; null without dates. */
  lastDate: string | null;
  /** Indexes of the values that were left out. */
  outliers: number[];
  /** `filtered[regime][period]`: how likely the regime was, given the history up to that period. */
  filtered: number[][];
  /** The same, given the whole history. */
  smoothed: number[][];
  /** What to know before acting on it. */
  warnings: Warning[];
}

const isProbability = (value: unknown) => typeof value === "number" && value >= 0 && value <= 1;
const probabilities = v.custom<number[]>(
  (series) => Array.isArray(series) && series.length <= MAX_HISTORY && series.every(isProbability),
  "must be a list of probabilities",
);
const perRegime = <Item extends v.GenericSchema>(item: Item) => list(item, 1, MAX_FIT_REGIMES);
const checkedElsewhere = v.optional(v.unknown());

const schema = fields({
  format: v.literal("regime-planner/fit"),
  formatVersion: v.number(),
  regimeNames: perRegime(text(200)),
  means: checkedElsewhere,
  variances: checkedElsewhere,
  transition: checkedElsewhere,
  shares: probabilities,
  logLikelihood: finite,
  bic: finite,
  iterations: wholeNumber(0, Number.MAX_SAFE_INTEGER),
  candidates: perRegime(fields({ regimes: wholeNumber(1, MAX_FIT_REGIMES), logLikelihood: finite, bic: finite })),
  periods: wholeNumber(1, MAX_HISTORY),
  period: v.nullable(text(40)),
  lastDate: v.nullable(text(200)),
  pattern: checkedElsewhere,
  usualRange: checkedElsewhere,
  outliers: list(wholeNumber(0, MAX_HISTORY), 0, MAX_HISTORY),
  filtered: perRegime(probabilities),
  smoothed: perRegime(probabilities),
  warnings: list(fields({ code: text(100), message: text(10_000) }), 0, 100),
});

/** Opens what `JSON.stringify(fit)` saved, as parsed JSON or as its text. */
export function loadFit(saved: unknown): Fit {
  const opened = openSaved(saved, "fit");
  const fit = { ...parse(schema, opened, "fit", "fit"), ...checkParameters(opened, "fit") };
  const { means, regimeNames, shares, filtered, smoothed, periods } = fit;
  const isWhole =
    [regimeNames, shares, filtered, smoothed].every(({ length }) => length === means.length) &&
    [...filtered, ...smoothed].every(({ length }) => length === periods);
  if (isWhole) return fit;
  throw fieldError("invalid-file", "fit", "was edited or damaged after it was saved. Fit the history again.");
}
