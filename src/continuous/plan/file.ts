// The saved form of a plan. docs/files.md describes it.
import * as v from "valibot";
import { CURVE_TERMS } from "../../../build/line.js";
import { parse } from "../../check/parse.js";
import { MAX_REGIMES } from "../../check/regimes.js";
import { fields, finite, isRecord, list, nonNegative, oneOf, text, wholeNumber } from "../../check/schemas.js";
import { describe } from "../../check/wording.js";
import { fieldError, PlannerError } from "../../errors.js";
import { MAX_COST_PIECES, MAX_LISTED_GOODS } from "../model/limits.js";
import { forGood } from "../model/per-good.js";
import { checkModel, type Problem } from "../model/problem.js";
import type { Model, Piecewise } from "../model/types.js";
import type { Diagnostics, PlanState, Policy, Solution, ValueCurve } from "./state.js";
import { surfaceFits, surfaceSchema } from "./surface.js";

const FORMAT = "regime-planner/plan";
const FORMAT_VERSION = 1;

/** Plain JSON. `solution` and `policy` are for `loadPlan` to read. */
export interface SavedPlan {
  /** Marks the kind of file. */
  format: typeof FORMAT;
  /** The version of the saved form. */
  formatVersion: number;
  /** The model, with any function replaced by its samples. */
  model: Model;
  /** How it was solved. */
  diagnostics: Diagnostics;
  /** The value function. */
  solution: unknown;
  /** From `pricePolicy` only: the policy that is followed. */
  policy?: unknown;
  /** Of the numbers in `model`, `solution` and `policy`. */
  checksum: string;
}

function createSchema() {
  const numbers = list(finite, 1, 50_000_000);
  const count = wholeNumber(0, Number.MAX_SAFE_INTEGER);
  const curves = list(fields({ knots: numbers, coefficients: numbers }), 1, MAX_LISTED_GOODS);
  const lines = fields({ form: v.picklist(["radial", "separated"]), curves });
  const quadratic = fields({
    form: v.literal("quadratic"),
    curvature: numbers,
    tilt: numbers,
    offset: numbers,
    centre: numbers,
  });
  const solution = v.variant("form", [lines, quadratic, surfaceSchema], "");
  const rule = fields({ knots: numbers, coefficients: list(list(finite, 8, 8), 1, MAX_COST_PIECES) });
  const rules = fields({ kind: v.literal("rule"), rules: list(rule, 1, MAX_REGIMES) });
  const borrowed = fields({ kind: v.literal("borrowed"), model: v.unknown(), solution });
  return fields({
    format: v.unknown(),
    formatVersion: v.unknown(),
    model: v.unknown(),
    diagnostics: fields({
      method: oneOf(["collocation", "radial", "separated", "riccati", "plane", "picard"]),
      iterations: count,
      nodes: count,
      errorEstimate: nonNegative,
      history: v.optional(list(fields({ iteration: count, change: nonNegative }), 0, 10_000)),
    }),
    solution,
    policy: v.optional(v.variant("kind", [borrowed, rules], "")),
    checksum: text(16),
    // The command adds these for readers of the file.
    warnings: v.optional(v.unknown()),
    summary: v.optional(v.unknown()),
  });
}

// Built on first use, to keep it out of a cold start.
let schema: ReturnType<typeof createSchema> | undefined;

/** A deep copy in plain arrays and objects. */
function plain(value: unknown): unknown {
  if (value instanceof Float64Array) return Array.from(value, (number) => number + 0);
  if (Array.isArray(value)) return value.map(plain);
  if (!isRecord(value)) return typeof value === "number" ? value + 0 : value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [[key, plain(item)]])),
  );
}

/** FNV-1a over the numbers, in key order. Names and descriptions may be edited; numbers may not. */
function checksum(...parts: unknown[]): string {
  const bits = new DataView(new ArrayBuffer(8));
  let hash = 0x811c9dc5;
  const add = (value: unknown): void => {
    if (typeof value === "number") {
      bits.setFloat64(0, value + 0);
      for (let byte = 0; byte < 8; byte++) hash = Math.imul(hash ^ bits.getUint8(byte), 0x01000193);
    } else if (Array.isArray(value)) {
      for (const item of value) add(item);
    } else if (isRecord(value)) {
      for (const key of Object.keys(value).sort()) {
        if (key === "type" || key === "dynamics") add(Array.from(String(value[key]), (letter) => letter.charCodeAt(0)));
        else add(value[key]);
      }
    }
  };
  add(parts);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

export function writePlanFile(state: PlanState): SavedPlan {
  const model = plain(state.problem.model) as Model;
  const solution = plain(state.solution);
  const policy = plain(
    state.policy?.kind === "borrowed"
      ? { kind: "borrowed", model: state.policy.problem.model, solution: state.policy.solution }
      : state.policy,
  );
  return {
    format: FORMAT,
    formatVersion: FORMAT_VERSION,
    model,
    diagnostics: plain(state.diagnostics) as Diagnostics,
    solution,
    ...(policy === undefined ? {} : { policy }),
    checksum: checksum(model, solution, policy),
  };
}

function curveFits({ knots, coefficients }: ValueCurve, regimes: number): boolean {
  for (let k = 1; k < knots.length; k++) if ((knots[k] as number) <= (knots[k - 1] as number)) return false;
  return coefficients.length === (knots.length - 1) * regimes * CURVE_TERMS;
}

/** The kernel trusts these sizes. */
function solutionFits(solution: Solution, problem: Problem): boolean {
  const { goods } = problem;
  const regimes = problem.regimes.length;
  if (solution.form === "plane") return goods === 2 && surfaceFits(solution, problem);
  if (solution.form === "quadratic") {
    const { curvature, tilt, offset, centre } = solution;
    return (
      centre.length === goods &&
      offset.length === regimes &&
      tilt.length === regimes * goods &&
      curvature.length === regimes * goods * goods
    );
  }
  const { curves } = solution;
  return (
    Number.isFinite(forGood(problem.domain.upper, 0)) &&
    (curves.length === 1 || curves.length === goods) &&
    curves.every((curve) => curveFits(curve, regimes))
  );
}

function policyFits(policy: Policy, { goods, regimes }: Problem): boolean {
  if (policy.kind === "rule") {
    const isWhole = ({ knots, coefficients }: Piecewise) => knots.length === coefficients.length + 1;
    return goods === 1 && policy.rules.length === regimes.length && policy.rules.every(isWhole);
  }
  const { problem, solution } = policy;
  return (
    problem.goods === goods && [1, regimes.length].includes(problem.regimes.length) && solutionFits(solution, problem)
  );
}

function parseText(json: string): unknown {
  try {
    return JSON.parse(json.replace(/^\uFEFF/, ""));
  } catch (cause) {
    const message = "plan is not valid JSON. Save it again with JSON.stringify(plan).";
    throw new PlannerError("invalid-file", "plan", message, { cause });
  }
}

export function readPlanFile(input: unknown): PlanState {
  const saved = typeof input === "string" ? parseText(input) : input;
  if (!isRecord(saved) || saved.format !== FORMAT) {
    const isModel = isRecord(saved) && "regimes" in saved;
    const fix = isModel ? "This looks like a model: solve it first." : "Pass what solve returned, or its JSON.";
    throw fieldError("invalid-file", "plan", `is not a saved plan. ${fix}`);
  }
  if (saved.formatVersion !== FORMAT_VERSION) {
    const fault = `is ${describe(saved.formatVersion)} and this release reads ${FORMAT_VERSION}. Upgrade regime-planner, or solve the model again.`;
    throw fieldError("invalid-file", "plan.formatVersion", fault);
  }
  schema ??= createSchema();
  const file = parse(schema, saved, "plan", "plan");
  const { model, diagnostics, solution, policy: savedPolicy } = file;
  const problem = checkModel(model);
  const policy: Policy | undefined =
    savedPolicy?.kind === "borrowed"
      ? { kind: "borrowed", problem: checkModel(savedPolicy.model), solution: savedPolicy.solution }
      : savedPolicy;
  const isUnchanged = file.checksum === checksum(model, solution, savedPolicy);
  const isWhole = isUnchanged && solutionFits(solution, problem) && (!policy || policyFits(policy, problem));
  if (isWhole) return { problem, solution, policy, diagnostics };
  throw fieldError("invalid-file", "plan", "was edited or damaged after it was saved. Solve its model again.");
}
