// How far apart the levels of stock may lie.

import type { PeriodicProblemInput } from "../../../build/schedule.js";
import { economicLot, packsDown } from "../../catalog/lots.js";
import { penaltyOf } from "../../catalog/plant.js";
import type { ItemParameters } from "../parameters.js";
import { commonUnit, type Law } from "./laws.js";

/** Stock is counted unit by unit unless the tolerance allows steps this many times as long for the demand's spread... */
const SPREAD_SAVING = 4;
/** ...or this many times as long once the cost of large runs is counted too. */
const RUN_SAVING = 30;

/** Whether an amount lies between the multiples of `unit`. An infinite one does not. */
export const isBetweenMultiples = (amount: number, unit: number) =>
  Math.abs(amount / unit - Math.round(amount / unit)) > 1e-9;

/** The most that a period can make, in whole packs. */
export const fullRun = ({ capacity, multiple }: ItemParameters) => packsDown(capacity[0] ?? Infinity, multiple);

/** A lower bound on what runs and packs cost per period, even if demand were certain. */
function costOfRuns(parameters: ItemParameters, mean: number): number {
  const { holdingCost, setupCost, maxBacklog } = parameters;
  const penalty = penaltyOf(parameters);
  const carrying = (holdingCost * penalty) / (holdingCost + penalty);
  const lot = Math.max(economicLot(setupCost, carrying, mean), parameters.minOrder, mean);
  const cost = (mean > 0 ? (setupCost * mean) / lot : 0) + (carrying * (Math.max(lot, parameters.multiple) - mean)) / 2;
  return maxBacklog < Infinity ? Math.min(cost, parameters.shortageCost * mean) : cost;
}

/** The nearest step below that goes evenly into a pack, or is a whole number of packs. */
function fitToPack(step: number, multiple: number): number {
  if (multiple > step) return multiple / Math.ceil(multiple / step);
  return multiple > 0 ? multiple * Math.floor(step / multiple) : step;
}

export function chooseStep(
  parameters: ItemParameters,
  laws: readonly Law[],
  shares: readonly number[],
  tolerance: number,
  leastStep: number,
): Pick<PeriodicProblemInput, "step" | "isWhole" | "isAligned"> {
  const { multiple, minProduction, productionCost, holdingCost } = parameters;
  const [capacity = Infinity] = parameters.capacity;
  const average = (of: (law: Law) => number) => laws.reduce((sum, law, k) => sum + (shares[k] as number) * of(law), 0);

  // Stock costs up to sqrt(holding × penalty) for each unit of deviation (Scarf's bound), and errors are counted in the
  // same units. Missing the best level by half a step costs its square on a smooth density, and its length at a corner.
  // Runs that end between levels add to that.
  const isBetween = capacity < Infinity || minProduction > 0 || productionCost > 0 || parameters.minOrder > 0;
  const error = (step: number) =>
    average((law) =>
      law.mean + law.deviation > 0 ? Math.min((step * step) / ((isBetween ? 3 : 8) * law.smoothness), step / 2) : 0,
    );
  const widest = (allowed: number) => {
    let step = 64 * allowed + Math.max(...laws.map((law) => law.deviation));
    while (error(step) > allowed) step *= 0.9;
    return step;
  };
  const spread = average((law) => law.smoothness || Math.max(law.deviation, law.mean / 20));
  const perUnit = Math.sqrt(holdingCost * penaltyOf(parameters) * (parameters.leadTime + 1));
  const step = Math.max(
    leastStep,
    widest(tolerance * (spread + costOfRuns(parameters, Math.min(...laws.map((law) => law.mean))) / perUnit)),
  );

  const runs =
    multiple > 0 ? [multiple] : productionCost > 0 ? [Number.NaN] : [capacity, parameters.minOrder, minProduction];
  const amounts = [...laws.map((law) => law.unit), ...runs, parameters.maxBacklog, parameters.storage];
  const unit = amounts.filter((amount) => amount !== Infinity).reduce(commonUnit);
  if (leastStep === 0 && unit * RUN_SAVING >= step && unit * SPREAD_SAVING >= widest(tolerance * spread)) {
    return { step: unit, isWhole: true, isAligned: true };
  }
  const packed = fitToPack(step, multiple);
  const bounds = [capacity, parameters.minOrder, minProduction, parameters.maxBacklog, parameters.storage];
  const isAligned =
    productionCost === 0 &&
    !bounds.some((bound) => isBetweenMultiples(bound, packed)) &&
    laws.every((law) => !Number.isNaN(law.unit) || law.mean >= 3 * law.deviation);
  return { step: packed, isWhole: false, isAligned };
}
