// The plant around a fitted demand: from options first, then a base model, then defaults that are listed.

import * as v from "valibot";
import { periodsPerYear } from "../../../calendar/periods.js";
import type { Assumption } from "../../../catalog/types.js";
import { finite, isRecord, nonNegative, positive } from "../../../check/schemas.js";
import { describe, rounded } from "../../../check/wording.js";
import { pick } from "../../../collections.js";
import { attempt, fieldError, PlannerError } from "../../../errors.js";
import { field, option, say } from "../../../messages.js";
import { clamp } from "../../arithmetic.js";
import { forGood } from "../../model/per-good.js";
import { checkModel } from "../../model/problem.js";
import type { Model, PerGood, Regime } from "../../model/types.js";

/** Amounts and rates are per period of the history. */
export interface CostOptions {
  /** Of keeping one unit in stock for a period. */
  holdingCost?: number;
  /** Of owing one unit for a period. */
  backlogCost?: number;
  /** A period's cost is this times the square of the gap between production and `normalProduction`. */
  productionCost?: number;
  /** The quantity per period that is cheapest to produce. */
  normalProduction?: number;
  /** The most that can be produced in a period. */
  capacity?: number;
  /** The least that must be produced in a period. */
  minProduction?: number;
  /** The most stock that fits; any more is scrapped. */
  storage?: number;
  /** The most that customers wait for; any more is lost. */
  maxBacklog?: number;
  /** Per unit lost. */
  shortageCost?: number;
  /** Per unit scrapped. */
  overflowCost?: number;
  /** The discount rate per period. */
  discount?: number;
  /** A model for one good, whose costs, capacity and limits fill in for options that are left out. */
  base?: Model;
}

type CostName = Exclude<keyof CostOptions, "base">;

export const costEntries = {
  holdingCost: v.optional(positive),
  backlogCost: v.optional(positive),
  productionCost: v.optional(positive),
  normalProduction: v.optional(finite),
  capacity: v.optional(positive),
  minProduction: v.optional(finite),
  storage: v.optional(nonNegative),
  maxBacklog: v.optional(nonNegative),
  shortageCost: v.optional(nonNegative),
  overflowCost: v.optional(nonNegative),
  discount: v.optional(positive),
  base: v.optional(v.custom<Model>(isRecord, "must be a model")),
};

/** What the defaults are scaled to. */
export interface DemandScale {
  mean: number;
  deviation: number;
  period: string | null;
  /** The default limits leave room for this stock. */
  inventory: number;
}

export type RegimeCosts = Pick<Regime, "discount" | "holding"> & {
  production: { cost: number; target: number; min?: number; max?: number };
};

export interface Plant extends Pick<Model, "units" | "limit" | "boundary"> {
  /** One set for every regime, or a base model's sets in order of its rising demand. */
  costs: RegimeCosts[];
  assumptions: Assumption[];
}

const BACKLOG_RATIO = 9;
const PERIODS_PER_LOSS = 24;
const YEARLY_DISCOUNT = 0.1;

const one = (value: PerGood | undefined) => (value === undefined ? undefined : forGood(value, 0));

function checkBase(base: Model, period: string | null): Model {
  const problem = attempt(() => checkModel(base));
  if (problem instanceof PlannerError) {
    throw new PlannerError(problem.code, `base.${problem.path}`, `base: ${problem.message}`, { cause: problem });
  }
  if (problem.goods > 1 || problem.geometric) {
    const fault = "must be a model for one good with additive dynamics, as a history is of one good.";
    throw fieldError("unsupported-model", "base", fault);
  }
  const time = problem.model.units?.time;
  const [ofBase, ofHistory] = [periodsPerYear(time ?? null), periodsPerYear(period)];
  if (ofBase && ofHistory && ofBase !== ofHistory && !(period === "weekday" && ofBase === periodsPerYear("day"))) {
    const message = say`${field("base")} has its costs per ${describe(time)}, and the history has one value per ${period}. Restate the costs, or sum the history with ${option("period")}.`;
    throw new PlannerError("invalid-value", "base.units.time", message);
  }
  return problem.model;
}

export function describePlant(options: CostOptions, { mean, deviation, period, inventory }: DemandScale): Plant {
  const base = options.base && checkBase(options.base, period);
  const assumptions: Assumption[] = [];
  const settle = (name: CostName, inBase: number | undefined, guess: number, reason: string) => {
    const given = options[name] ?? inBase;
    if (given !== undefined) return given;
    const value = Number(rounded(guess, 6));
    if (!assumptions.some(({ option }) => option === name)) assumptions.push({ option: name, value, reason });
    return value;
  };

  let [excess, backlog] = [1, BACKLOG_RATIO];
  const regimes = base?.regimes.toSorted((a, b) => (one(a.demand) ?? 0) - (one(b.demand) ?? 0)) ?? [undefined];
  const costs = regimes.map((regime): RegimeCosts => {
    const [form] = [regime?.holding].flat();
    const linear = typeof form === "object" && form.type === "linear" ? form : undefined;
    const keepsForm = regime && !linear && options.holdingCost === undefined && options.backlogCost === undefined;
    if (!keepsForm) {
      excess = settle("holdingCost", one(linear?.excess), 1, "so costs count in units held for a period");
      const reason = `${BACKLOG_RATIO} times the holding cost, which aims to be in stock 90% of the time`;
      backlog = settle("backlogCost", one(linear?.backlog), BACKLOG_RATIO * excess, reason);
    }
    const holding = keepsForm ? regime.holding : { ...linear, type: "linear" as const, excess, backlog };

    const line = regime?.production;
    const strain = "running one standard deviation off normal costs as much as holding that many units";
    const cost = settle("productionCost", regime && (one(line?.cost) ?? 1), excess / deviation, strain);
    const max = options.capacity ?? one(line?.max);
    const min = regime
      ? (options.minProduction ?? one(line?.min))
      : settle("minProduction", undefined, 0, "the line can stop");
    if (min !== undefined && max !== undefined && min > max) {
      const message = say`The least production (${min}) is above the capacity (${max}). Change ${option("minProduction")} or ${option("capacity")}.`;
      throw new PlannerError("invalid-value", "minProduction", message);
    }
    const usual = clamp(mean, min ?? mean, max ?? Infinity);
    const matched = "long-run demand, as far as the line can match it";
    const target = settle("normalProduction", one(line?.target), usual, matched);

    const perYear = periodsPerYear(period);
    const discount = perYear
      ? settle("discount", regime?.discount, YEARLY_DISCOUNT / perYear, "10% a year")
      : settle("discount", regime?.discount, 0.01, "1% a period, as the history has no dates");
    const production = { cost, target, ...pick({ min, max }, "min", "max") };
    return { discount, production, holding };
  });

  const units = { ...base?.units, time: period ?? base?.units?.time ?? "period" };
  const { storage, maxBacklog, shortageCost, overflowCost } = options;
  if (base?.limit !== undefined && (storage ?? maxBacklog ?? shortageCost ?? overflowCost) === undefined) {
    return { units, limit: base.limit, ...(base.boundary && { boundary: base.boundary }), costs, assumptions };
  }
  const box = typeof base?.limit === "number" ? { lower: -base.limit, upper: base.limit } : base?.limit;
  const walls = base?.boundary?.type === "reflect" ? base.boundary : undefined;
  const room = Number(rounded(Math.max(3 * Math.abs(mean) + 30 * deviation, 2 * Math.abs(inventory)), 2));
  const limit = {
    lower: 0 - settle("maxBacklog", box && -forGood(box.lower, 0), room, "wide enough not to matter"),
    upper: settle("storage", one(box?.upper), room, "wide enough not to matter"),
  };
  if (limit.lower >= limit.upper) {
    const message = say`There is no room for stock or backlog. Raise ${option("storage")} or ${option("maxBacklog")}.`;
    throw new PlannerError("invalid-value", "storage", message);
  }
  const loss = (what: string, cost: number): [number, string] => [
    PERIODS_PER_LOSS * cost,
    `as much as ${PERIODS_PER_LOSS} periods of ${what}`,
  ];
  const boundary = {
    type: "reflect" as const,
    shortageCost: settle("shortageCost", one(walls?.shortageCost), ...loss("backlog", backlog)),
    overflowCost: settle("overflowCost", one(walls?.overflowCost), ...loss("holding", excess)),
  };
  return { units, limit, boundary, costs, assumptions };
}
