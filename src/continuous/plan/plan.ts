import type { RegimeKey, RegimeProbabilities } from "../../check/regimes.js";
import type { Warning } from "../../errors.js";
import type { Model } from "../model/types.js";
import { readPlanFile, type SavedPlan, writePlanFile } from "./file.js";
import { type PolicyLevels, policyLevels } from "./levels.js";
import { type Inventories, lookUpMany, lookUpOne } from "./lookup.js";
import type { Diagnostics, PlanState } from "./state.js";
import { planWarnings } from "./warnings.js";

/** A production policy and its expected cost. The regime may be left out of any call if the model has only one. */
export interface Plan {
  /** A copy of the model, with any function replaced by its samples. */
  readonly model: Model;
  /** The number of goods. */
  readonly goods: number;
  /** The regimes' names, in order. */
  readonly regimeNames: readonly string[];
  /** How it was solved, and the estimate of its error. */
  readonly diagnostics: Diagnostics;
  /** What to know before acting on it. */
  readonly warnings: readonly Warning[];
  /** The expected discounted cost from this inventory and regime on. */
  value(inventory: number | ArrayLike<number>, regime?: RegimeKey | RegimeProbabilities): number;
  /** The rate to produce at. Given probabilities, it blends the regimes' rates, which is an approximation. */
  production(inventory: number, regime?: RegimeKey | RegimeProbabilities): number;
  /** For several goods: a rate for each. */
  production(inventory: ArrayLike<number>, regime?: RegimeKey | RegimeProbabilities): number[];
  /** `value` at many inventories. */
  values(inventories: Inventories, regime?: RegimeKey | RegimeProbabilities): Float64Array;
  /** `production` at many inventories; with several goods, one point's rates follow another's. */
  productions(inventories: Inventories, regime?: RegimeKey | RegimeProbabilities): Float64Array;
  /** The policy for one good (the first by default) in a planner's terms, one entry per regime. */
  levels(good?: number): PolicyLevels[];
  /** The saved form, which `loadPlan` opens. */
  toJSON(): SavedPlan;
}

class SolvedPlan implements Plan {
  readonly goods: number;
  readonly regimeNames: readonly string[];
  readonly diagnostics: Diagnostics;
  readonly #state: PlanState;
  #warnings: readonly Warning[] | undefined;

  constructor(state: PlanState) {
    this.#state = state;
    this.goods = state.problem.goods;
    this.regimeNames = state.problem.regimes.map(({ name }) => name);
    this.diagnostics = { ...state.diagnostics };
  }

  static stateOf(plan: unknown): PlanState | undefined {
    return typeof plan === "object" && plan !== null && #state in plan ? plan.#state : undefined;
  }

  get warnings(): readonly Warning[] {
    this.#warnings ??= planWarnings(this.#state);
    return this.#warnings;
  }

  get model(): Model {
    return JSON.parse(JSON.stringify(this.#state.problem.model));
  }

  value(inventory: unknown, regime?: unknown): number {
    return lookUpOne(this.#state, "value", inventory, regime)[0] as number;
  }

  production(inventory: number, regime?: unknown): number;
  production(inventory: ArrayLike<number>, regime?: unknown): number[];
  production(inventory: unknown, regime?: unknown): number | number[] {
    const rates = lookUpOne(this.#state, "production", inventory, regime);
    return typeof inventory === "number" ? (rates[0] as number) : rates;
  }

  values(inventories: unknown, regime?: unknown): Float64Array {
    return lookUpMany(this.#state, "value", inventories, regime);
  }

  productions(inventories: unknown, regime?: unknown): Float64Array {
    return lookUpMany(this.#state, "production", inventories, regime);
  }

  levels(good: unknown = 0): PolicyLevels[] {
    return policyLevels(this.#state, good);
  }

  toJSON(): SavedPlan {
    return writePlanFile(this.#state);
  }
}

export function createPlan(state: PlanState): Plan {
  return new SolvedPlan(state);
}

/** Opens what `JSON.stringify(plan)` saved, as parsed JSON or as its text. */
export function loadPlan(saved: unknown): Plan {
  return createPlan(planState(saved));
}

/** The insides of a plan. One made by another copy of this library comes across as its saved form. */
export function planState(plan: unknown): PlanState {
  const toJSON = (plan as Partial<Plan> | null | undefined)?.toJSON;
  return SolvedPlan.stateOf(plan) ?? readPlanFile(typeof toJSON === "function" ? toJSON.call(plan) : plan);
}
