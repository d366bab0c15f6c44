import * as v from "valibot";
import { parse } from "../../check/parse.js";
import { fields, finite, flag, list, text, wholeNumber } from "../../check/schemas.js";
import { attempt, fieldError, PlannerError, type Warning } from "../../errors.js";
import { tabulate } from "../arithmetic.js";
import type { Model } from "../model/types.js";
import type { PolicyLevels } from "../plan/levels.js";
import { solve } from "../solve/solve.js";
import { changeField, checkField, spellOut } from "./fields.js";
import { type AnalysisOptions, type Failure, prepare, type Start } from "./start.js";

/** A field and what to try in it: `values`, or `points` (default 11) evenly spaced `from` one number `to` another. */
export interface SweepAxis {
  /** The path of a field of the model, such as "regimes[0].volatility". */
  field: string;
  /** The values to try, in place of `from`, `to` and `points`. */
  values?: readonly number[];
  /** The first of evenly spaced values. */
  from?: number;
  /** The last of them. */
  to?: number;
  /** How many there are. */
  points?: number;
  /** Multiply the model's own numbers by the values, in place of setting them. */
  scale?: boolean;
}

export interface SweepPoint {
  /** One per axis. */
  values: number[];
  /** The expected cost from the start, or null if the point failed. */
  cost: number | null;
  /** Per regime: the cost and one good's production at the starting stock, and that good's levels. */
  policy: (PolicyLevels & {
    /** The expected cost from the starting stock. */
    cost: number;
    /** The rate to produce at there. */
    production: number;
  })[];
  /** The plan's warnings. */
  warnings: readonly Warning[];
  /** Why the point failed. */
  error?: Failure;
}

export interface Sweep {
  /** The field of each axis. */
  fields: string[];
  /** The stock and regime that costs are measured from. */
  start: Start;
  /** The second axis runs fastest. */
  points: SweepPoint[];
}

const MOST_POINTS = 100_000;

function checkAxis(given: unknown, path: string) {
  const schema = fields({
    field: text(500),
    values: v.optional(list(finite, 1, MOST_POINTS)),
    from: v.optional(finite),
    to: v.optional(finite),
    points: v.optional(wholeNumber(2, MOST_POINTS)),
    scale: v.optional(flag),
  });
  const { field, values, from, to, points, scale } = parse(schema, given, path, path);
  if (values && (from ?? to ?? points) === undefined) return { field, values, scale };
  if (values || from === undefined || to === undefined) {
    throw new PlannerError("invalid-value", path, `${path} needs either values, or from and to.`);
  }
  const last = (points ?? 11) - 1;
  // Fifteen digits turn 0.30000000000000004 into the 0.3 that was meant.
  const spaced = (k: number) => Number(((from * (last - k) + to * k) / last).toPrecision(15));
  return { field, values: tabulate(last + 1, spaced), scale };
}

/** Solves the model at every value of one field, or every pair of values of two. */
export function sweep(
  model: Model,
  vary: SweepAxis | readonly SweepAxis[],
  options?: AnalysisOptions & {
    /** The good whose policy is listed. Default the first. */
    good?: number;
  },
): Sweep {
  const { problem, checked, accuracy, start } = prepare(model, options, { good: v.optional(v.unknown()) });
  const good = parse(wholeNumber(0, problem.goods - 1), checked.good ?? 0, "good");
  const axes = parse(list(v.unknown(), 1, 2), [vary].flat(), "vary").map((axis, index) =>
    checkAxis(axis, Array.isArray(vary) ? `vary[${index}]` : "vary"),
  );
  const total = axes.reduce((count, { values }) => count * values.length, 1);
  if (total > MOST_POINTS) {
    throw fieldError("too-large", "vary", `has ${total} points; use at most ${MOST_POINTS}.`);
  }
  const base = spellOut(model, problem);
  for (const { field, scale } of axes) checkField(base, problem, field, scale);
  if (axes[0]?.field === axes[1]?.field) {
    throw fieldError("invalid-value", "vary", "names one field twice. Name two fields, or give one axis.");
  }

  const solveAt = (values: number[]): SweepPoint => {
    const varied = axes.reduce((each, { field, scale }, axis) => {
      const value = values[axis] as number;
      return changeField(each, problem, field, (old) => (scale ? old && old * value : value));
    }, base);
    const plan = solve(varied, accuracy);
    const policy = plan.levels(good).map(({ regime, ...levels }) => ({
      regime,
      cost: plan.value(start.inventory, regime),
      production: plan.production(start.inventory, regime)[good] as number,
      ...levels,
    }));
    return { values, cost: plan.value(start.inventory, start.probabilities), policy, warnings: plan.warnings };
  };

  const grid = axes.reduce<number[][]>(
    (rows, { values }) => rows.flatMap((row) => values.map((value) => [...row, value])),
    [[]],
  );
  const points = grid.map((values, index) => {
    const point = attempt(() => solveAt(values));
    checked.onProgress?.(index + 1, total);
    return point instanceof PlannerError
      ? { values, cost: null, policy: [], warnings: [], error: point.toJSON() }
      : point;
  });
  return { fields: axes.map(({ field }) => field), start, points };
}
