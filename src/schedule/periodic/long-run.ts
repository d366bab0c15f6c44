// Models whose long-run cost depends on the stock that they start with, so that no one `averageCost` is right.

import { forcedRun } from "../../catalog/lots.js";
import { rounded } from "../../check/wording.js";
import { PlannerError } from "../../errors.js";
import type { ItemParameters } from "../parameters.js";
import { fullRun, isBetweenMultiples } from "./lattice.js";
import { type Atoms, commonUnit, type Law } from "./laws.js";
import type { CheckedModel } from "./model.js";

/** What is this rare moves the cost too little for the kernel to see that its range of levels is too short. */
const RARE = 1e-5;
const NEARLY_CERTAIN = 0.999;
const STOCK_BOUNDS = ["maxBacklog", "storage"] as const;

/** The values that are left once the rarest are dropped. */
function usualValues({ values, masses }: Atoms): number[] {
  const rising = masses.map((mass, k) => ({ mass, value: values[k] as number })).sort((a, b) => a.mass - b.mass);
  let dropped = 0;
  return rising.flatMap(({ mass, value }) => {
    dropped += mass;
    return dropped > RARE ? [value] : [];
  });
}

/**
 * If some amount goes evenly into every run, and into demand over every round of the regimes, stock keeps its remainder
 * by that amount, and each remainder has its own cost. That does no harm if the levels lie that far apart.
 */
export function checkRemainders(
  parameters: ItemParameters,
  laws: Law[],
  transition: number[][],
  mean: number,
  step: number,
): void {
  const most = fullRun(parameters);
  const least = forcedRun(parameters);
  const isOneSize =
    most < Infinity &&
    most - Math.max(parameters.minOrder, least) < Math.max(parameters.multiple, 1e-9 * most) * (1 - 1e-9);
  const pack = isOneSize ? most : parameters.multiple;
  // A bound resets the remainder, where stock must meet it or where lost sales lead to the best one.
  if (pack <= step || most < mean || least > mean || (parameters.maxBacklog === 0 && least === 0)) return;
  const demands = laws.map((law) => (law.smoothness > 0 ? [Number.NaN] : usualValues(law.atoms(step))));
  for (const first of laws.keys()) {
    const totals = new Map([[first, 0]]);
    let unit = pack;
    for (const [from, total] of totals) {
      const [demand = 0, ...others] = demands[from] as number[];
      const gaps = others.map((other) => other - demand);
      transition[from]?.forEach((chance, to) => {
        if (chance <= RARE) return;
        if (!totals.has(to)) totals.set(to, total + demand);
        gaps.push(total + demand - (totals.get(to) as number));
      });
      unit = gaps.map(Math.abs).reduce(commonUnit, unit);
    }
    if (!(unit > 1.5 * step)) continue;
    const bound = STOCK_BOUNDS.find((name) => isBetweenMultiples(parameters[name], unit));
    const isBound = bound !== undefined && !laws.some((law) => isBetweenMultiples(law.unit, unit));
    const path = isBound ? bound : pack > parameters.multiple ? "minOrder" : "multiple";
    const size = rounded(unit, 6);
    const fix = isBound
      ? `Make ${path} a multiple of ${size} too`
      : `Change ${path} so that runs need not be multiples of ${size}, or give demand more spread`;
    const message = `Runs come in multiples of ${size}, and demand all but always adds up to such multiples, so stock keeps its remainder and the long-run cost can depend on the starting stock. ${fix}.`;
    throw new PlannerError("unsupported-model", path, message);
  }
}

/** Throws if the likely reason that the bounds on the cost never met is that it differs between states. */
export function explainUnsettled({ parameters, usual, mean }: CheckedModel): void {
  const isPacked = (amount: number) => !(amount % parameters.multiple > 0);
  const bound = STOCK_BOUNDS.find((name) => !isPacked(parameters[name]));
  if (bound && parameters.multiple > usual.step && usual.regimes.every(({ values }) => values.every(isPacked))) {
    const message = `Demand and runs come in multiples of ${parameters.multiple}, but ${bound} does not, so the long-run cost depends on the starting stock. Make ${bound} a multiple of ${parameters.multiple} too.`;
    throw new PlannerError("unsupported-model", bound, message);
  }
  if (!usual.regimes.every(({ masses }) => masses.some((mass) => mass >= NEARLY_CERTAIN))) return;
  const isMean = (run: number) => Math.abs(run - mean) <= RARE * mean;
  const refuse = (path: string, fix: string) => {
    const message = `With demand this certain, the long-run cost does not settle on one figure for every starting stock. ${fix}, or give demand more spread.`;
    throw new PlannerError("unsupported-model", path, message);
  };
  if (isMean(forcedRun(parameters))) refuse("minProduction", "Lower minProduction, so that a surplus can be used up");
  if (isMean(fullRun(parameters))) refuse("capacity", "Raise capacity, so that a backlog can be cleared");
  if (parameters.discountFactor < 1) refuse("discount", "Leave out discount");
}
