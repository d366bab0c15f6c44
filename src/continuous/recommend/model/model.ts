import type { Assumption } from "../../../catalog/types.js";
import { parse } from "../../../check/parse.js";
import { fields } from "../../../check/schemas.js";
import { counted, rounded } from "../../../check/wording.js";
import type { Warning } from "../../../errors.js";
import { weightedSum } from "../../arithmetic.js";
import { type Fit, loadFit } from "../../fit/file.js";
import { checkModel } from "../../model/problem.js";
import type { Model } from "../../model/types.js";
import {
  type CostOptions,
  costEntries,
  type DemandScale,
  describePlant,
  type Plant,
  type RegimeCosts,
} from "./costs.js";
import { switchingRates } from "./rates.js";

export interface FittedModel {
  /** Its unit of time is one period of the history. */
  model: Model;
  /** Every figure that was not given, and so was assumed. */
  assumptions: Assumption[];
  /** What to know before acting on it. */
  warnings: Warning[];
}

/** A gap in a transition probability far below what any history could show. */
const UNSEEN_MISMATCH = 1e-6;

export function demandScale({ shares, means, variances, period }: Fit, inventory = 0): DemandScale {
  const mean = weightedSum(shares, means);
  const between = means.map((each) => (each - mean) * (each - mean));
  const deviation = Math.sqrt(weightedSum(shares, variances) + weightedSum(shares, between));
  return { mean, deviation, period, inventory };
}

function describeSource({ periods, lastDate, pattern }: Fit): string {
  const removed = [pattern?.slope && "trend", pattern?.season.length && "season"].filter(Boolean).join(" and ");
  const until = lastDate ? ` up to ${lastDate}` : "";
  return `Fitted to ${counted(periods, "period")} of demand${until}${removed && `, with ${removed} removed`}.`;
}

export function buildModel(fit: Fit, { costs, assumptions, ...plant }: Plant): FittedModel {
  const warnings: Warning[] = [];
  const { switching, mismatch } = switchingRates(fit.transition);
  if (mismatch > UNSEEN_MISMATCH) {
    const message = `No continuous-time chain matches the fitted transition probabilities exactly. The model's rates keep the long-run share of each regime, and miss a probability by up to ${rounded(mismatch, 2)}.`;
    warnings.push({ code: "no-matching-rates", message });
  }
  const isPaired = costs.length === fit.means.length;
  if (!isPaired && new Set(costs.map((each) => JSON.stringify(each))).size > 1) {
    const message = `The base model has ${costs.length} regimes with different costs and the fit has ${fit.means.length}, so all took the costs of the one with the least demand.`;
    warnings.push({ code: "base-regimes-differ", message });
  }
  const regimes = fit.means.map((demand, regime) => ({
    name: fit.regimeNames[regime] as string,
    demand,
    volatility: Math.sqrt(fit.variances[regime] as number),
    ...(costs[isPaired ? regime : 0] as RegimeCosts),
  }));
  const { model } = checkModel({ formatVersion: 1, description: describeSource(fit), ...plant, regimes, switching });
  return { model, assumptions, warnings };
}

const optionsSchema = fields(costEntries);

/** A model for `solve`: demand from the fit, and costs from the options or else from listed assumptions. */
export function modelFromFit(fit: Fit, options: CostOptions = {}): FittedModel {
  const costs = parse(optionsSchema, options, "options");
  const checked = loadFit(fit);
  return buildModel(checked, describePlant(costs, demandScale(checked)));
}
