// What a filter is made of, and the checks on it.
import * as v from "valibot";
import { MAX_DEMAND } from "../../calendar/series.js";
import { parse } from "../../check/parse.js";
import { MAX_REGIMES } from "../../check/regimes.js";
import { fields, finite, flag, isRecord, list, nonNegative, positive, wholeNumber } from "../../check/schemas.js";
import { describe } from "../../check/wording.js";
import { sum } from "../../collections.js";
import { PlannerError } from "../../errors.js";
import type { Pattern } from "./pattern.js";

export const MAX_SEASON_LENGTH = 1000;

/** Demand per period in each regime. A fit is one, and so are figures of your own. */
export interface FilterParameters {
  /** Each regime's mean demand in a period, with `pattern` removed. */
  means: number[];
  /** Each regime's variance of it. */
  variances: number[];
  /** The probability of moving from the row's regime to the column's in one period. */
  transition: number[][];
  /** The trend and season that were taken out, if any. */
  pattern?: Pattern | null;
  /** A value outside these bounds is an outlier, and says nothing of the regime. */
  usualRange?: number[] | null;
}

/** Plain JSON, of the same size however much the filter has seen. */
export interface SavedFilter extends Required<FilterParameters> {
  /** Marks the kind of file. */
  format: "regime-planner/filter";
  /** The version of the saved form. */
  formatVersion: number;
  /** Of each regime, in the latest period. */
  probabilities: number[];
  /** How many periods it has taken. */
  periods: number;
  /** How many of the latest values in a row were outliers. */
  outliersInARow: number;
}

function createSchemas() {
  const count = wholeNumber(0, Number.MAX_SAFE_INTEGER);
  const probabilities = list(nonNegative, 1, MAX_REGIMES);
  const parameters = {
    means: list(finite, 1, MAX_REGIMES),
    variances: list(positive, 1, MAX_REGIMES),
    transition: list(probabilities, 1, MAX_REGIMES),
    pattern: v.nullish(
      fields({ slope: finite, anchor: count, season: list(finite, 0, MAX_SEASON_LENGTH), multiplicative: flag }),
      null,
    ),
    usualRange: v.nullish(list(finite, 2, 2), null),
  };
  return { parameters: fields(parameters), progress: fields({ probabilities, periods: count, outliersInARow: count }) };
}

// Built on first use, to keep it out of a cold start.
let schemas: ReturnType<typeof createSchemas> | undefined;

function refuse(path: string, requirement: string): never {
  throw new PlannerError("invalid-value", path, `${path} must ${requirement}.`);
}

function checkShares(shares: number[], count: number, path: string): void {
  const isAmiss = shares.length !== count || Math.abs(sum(shares) - 1) > 1e-6;
  if (isAmiss) refuse(path, `be ${count} probabilities that sum to 1`);
}

/** A checked copy of the parameters in `source`, which may hold more. */
export function checkParameters(source: unknown, name: string): Required<FilterParameters> {
  if (!isRecord(source)) refuse(name, `be an object with means, variances and transition; got ${describe(source)}`);
  const { means, variances, transition, pattern, usualRange } = source;
  schemas ??= createSchemas();
  const checked = parse(schemas.parameters, { means, variances, transition, pattern, usualRange }, name, name);
  const count = checked.means.length;
  for (const field of ["variances", "transition"] as const) {
    if (checked[field].length !== count) refuse(`${name}.${field}`, `have one entry per mean (${count})`);
  }
  for (const [from, row] of checked.transition.entries()) checkShares(row, count, `${name}.transition[${from}]`);
  const { season = [], slope = 0, multiplicative } = checked.pattern ?? {};
  if ([...checked.means, ...season, slope].some((figure) => Math.abs(figure) > MAX_DEMAND)) {
    refuse(name, `have no mean, slope or season above ${MAX_DEMAND} in size`);
  }
  if (multiplicative && season.some((factor) => factor < 1e-6)) refuse(`${name}.pattern.season`, "be 1e-6 or more");
  return checked;
}

export function checkProgress(progress: unknown, count: number, name: string) {
  schemas ??= createSchemas();
  const checked = parse(schemas.progress, progress, name, name);
  checkShares(checked.probabilities, count, `${name}.probabilities`);
  return checked;
}

/** The fields of a saved fit or filter, given as parsed JSON or as its text. */
export function openSaved(input: unknown, kind: "fit" | "filter"): Record<string, unknown> {
  let saved = input;
  try {
    if (typeof input === "string") saved = JSON.parse(input.replace(/^\uFEFF/, ""));
  } catch {
    // Refused below, like anything else that is not the saved form.
  }
  if (!isRecord(saved) || saved.format !== `regime-planner/${kind}`) {
    throw new PlannerError("invalid-file", kind, `${kind} is not a saved ${kind}. Pass the whole of its JSON.`);
  }
  if (saved.formatVersion !== 1) {
    const message = `${kind}.formatVersion is ${describe(saved.formatVersion)} and this release reads 1. Upgrade regime-planner.`;
    throw new PlannerError("invalid-file", `${kind}.formatVersion`, message);
  }
  return saved;
}
