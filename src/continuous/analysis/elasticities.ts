import * as v from "valibot";
import { list, text } from "../../check/schemas.js";
import { attempt, PlannerError } from "../../errors.js";
import { finish, type Steps } from "../../steps.js";
import { clamp } from "../arithmetic.js";
import type { Model } from "../model/types.js";
import { solve } from "../solve/solve.js";
import { changeField, checkField, listFields, readField, spellOut } from "./fields.js";
import { type AnalysisOptions, type Failure, prepare, type Start } from "./start.js";

export interface ElasticityOptions extends AnalysisOptions {
  /** The fields to rank. Default: every parameter that is not zero. */
  fields?: readonly string[];
}

export interface Elasticity {
  /** The path of a field of the model, such as "regimes[0].volatility". */
  field: string;
  /** The field's number, or null if it stands for several that differ. They are scaled together. */
  value: number | null;
  /** The percentage by which cost rises when the field grows in size by 1%, or null if that could not be found. */
  elasticity: number | null;
  /** Why the elasticity is missing. */
  error?: Failure;
}

export interface Elasticities {
  /** The stock and regime that costs are measured from. */
  start: Start;
  /** The expected cost of the model as it was given. */
  cost: number;
  /** The strongest first. */
  ranking: Elasticity[];
}

export function* elasticitySteps(model: Model, options?: ElasticityOptions): Steps<Elasticities> {
  const own = { fields: v.optional(list(text(500), 1, 10_000)) };
  const { problem, checked, accuracy, start } = prepare(model, options, own);
  const base = spellOut(model, problem);
  for (const field of checked.fields ?? []) checkField(base, problem, field, true);
  const plan = solve(base, accuracy);
  const cost = plan.value(start.inventory, start.probabilities);
  if (cost === 0) {
    const message = "The cost from this inventory is zero, so it has no elasticity. Start where there is a cost.";
    throw new PlannerError("invalid-value", "inventory", message);
  }
  // The solver's error is divided by the step and the difference's own grows with its square; this balances them.
  const step = clamp(Math.cbrt(plan.diagnostics.errorEstimate) / 2, 0.002, 0.05);

  const parameters = (checked.fields ?? listFields(base))
    .map((field) => ({ field, numbers: readField(base, problem, field) }))
    .filter(({ numbers }) => checked.fields || numbers.length === 0 || numbers.some(Boolean));
  const ranking: Elasticity[] = [];
  for (const { field, numbers } of parameters) {
    const costAt = (steps: number) => {
      const scaled = changeField(base, problem, field, (old) => old && old * (1 + steps * step));
      return solve(scaled, accuracy).value(start.inventory, start.probabilities);
    };
    const oneSided = (side: number) => (4 * costAt(side) - costAt(2 * side) - 3 * cost) * side;
    // A field at the edge of what is valid, such as a floor that equals capacity, can move one way only.
    let rise = attempt(() => costAt(1) - costAt(-1));
    for (const side of [1, -1]) if (rise instanceof PlannerError) rise = attempt(() => oneSided(side));
    const value = numbers.every((number) => number === numbers[0]) ? (numbers[0] ?? null) : null;
    ranking.push(
      rise instanceof PlannerError
        ? { field, value, elasticity: null, error: rise.toJSON() }
        : { field, value, elasticity: rise / (2 * step * Math.abs(cost)) },
    );
    yield [ranking.length, parameters.length];
  }
  const strength = ({ elasticity }: Elasticity) => (elasticity === null ? -1 : Math.abs(elasticity));
  return { start, cost, ranking: ranking.sort((a, b) => strength(b) - strength(a)) };
}

/** Ranks the model's parameters by how strongly the expected cost responds to each. */
export function elasticities(model: Model, options?: ElasticityOptions): Elasticities {
  return finish(elasticitySteps(model, options), options);
}
