import * as v from "valibot";
import { isRecord } from "../../check/schemas.js";
import { attempt, PlannerError } from "../../errors.js";
import { finish, type Steps } from "../../steps.js";
import type { Model } from "../model/types.js";
import type { Plan } from "../plan/plan.js";
import { type ProductionRule, pricePolicy } from "../solve/price.js";
import { solve } from "../solve/solve.js";
import { checkOrderings, type Ordering } from "./orderings.js";
import { type AnalysisOptions, type Failure, prepare, type Start } from "./start.js";
import { averagedModel, heldModel } from "./static-models.js";

type Policy = Plan | ProductionRule;

export interface CompareOptions extends AnalysisOptions {
  /** Policies of your own to price, by name. */
  policies?: Readonly<Record<string, Policy>>;
}

export interface ComparedPolicy {
  /** The best plan, the plan for one regime that is held for ever, that for the averaged regime, or your own. */
  kind: "switching" | "held" | "averaged" | "own";
  /** The regime that is held, the name you gave, or else the kind. */
  name: string;
  /** What the policy's own model expects it to cost. Null for a policy of your own. */
  predictedCost: number | null;
  /** What following it costs where regimes do switch. */
  trueCost: number | null;
  /** `trueCost` less that of the switching plan. */
  extraCost: number | null;
  /** Why a cost is missing. */
  error?: Failure;
}

export interface Comparison {
  /** The stock and regime that costs are measured from. */
  start: Start;
  /** The switching plan first. */
  policies: ComparedPolicy[];
  /** Empty unless the model has two regimes. */
  orderings: Ordering[];
}

export function* comparisonSteps(model: Model, options?: CompareOptions): Steps<Comparison> {
  const byName = v.custom<Record<string, Policy>>(isRecord, "must be an object of policies by name");
  const { problem, checked, accuracy, start } = prepare(model, options, { policies: v.optional(byName) });
  const plan = solve(problem.model, accuracy);
  const best = plan.value(start.inventory, start.probabilities);
  const policies: ComparedPolicy[] = [
    { kind: "switching", name: "switching", predictedCost: best, trueCost: best, extraCost: 0 },
  ];

  const rivals: [kind: ComparedPolicy["kind"], name: string, find: () => Policy][] = [];
  const held: Plan[] = [];
  if (problem.regimes.length > 1) {
    problem.model.regimes.forEach((regime, index) => {
      const find = () => (held[index] ??= solve(heldModel(problem, regime), accuracy));
      rivals.push(["held", plan.regimeNames[index] as string, find]);
    });
    rivals.push(["averaged", "averaged", () => solve(averagedModel(problem), accuracy)]);
  }
  for (const [name, policy] of Object.entries(checked.policies ?? {})) rivals.push(["own", name, () => policy]);

  for (const [kind, name, find] of rivals) {
    const row: ComparedPolicy = { kind, name, predictedCost: null, trueCost: null, extraCost: null };
    const outcome = attempt(() => {
      const policy = find();
      if (kind !== "own") row.predictedCost = (policy as Plan).value(start.inventory);
      row.trueCost = pricePolicy(problem.model, policy, accuracy).value(start.inventory, start.probabilities);
      row.extraCost = row.trueCost - best;
    });
    policies.push(outcome instanceof PlannerError ? { ...row, error: outcome.toJSON() } : row);
    yield [policies.length - 1, rivals.length];
  }
  const orderings = problem.regimes.length === 2 ? checkOrderings(problem, plan, held, start.inventory) : [];
  return { start, policies, orderings };
}

/** The switching plan beside the plans that ignore switching: what each predicts, and what each really costs. */
export function compare(model: Model, options?: CompareOptions): Comparison {
  return finish(comparisonSteps(model, options), options);
}
