// An item's stock and operation as the kernel takes them, and the figures that only its solve can settle.

import { type Operation, penaltyName, penaltyOf, type Stock, type Supply } from "../catalog/plant.js";
import type { Assumption } from "../catalog/types.js";
import { percentage, rounded } from "../check/wording.js";
import { type Warning, warning } from "../errors.js";
import { field, say, spelt } from "../messages.js";

export type ItemParameters = Stock & Operation & { discountFactor: number };

/** e^-rate for a rate from -1 to 1, by its series: `Math.exp` differs between runtimes. */
export function decay(rate: number): number {
  let growth = 1;
  for (let k = 18; k > 0; k--) growth = 1 + (growth * rate) / k;
  return 1 / growth;
}

export function parametersOf({ stock, operation }: Supply): ItemParameters {
  // V8 builds an object many times faster when a named field comes before the spreads.
  return { discountFactor: decay(operation.discount), ...stock, ...operation };
}

/** With the cost of a shortage that a service target came to. Backlog and lost sales keep their ratio. */
export function withPenalty(parameters: ItemParameters, penalty: number): ItemParameters {
  const factor = penalty / penaltyOf(parameters);
  return {
    ...parameters,
    backlogCost: parameters.backlogCost * factor,
    shortageCost: parameters.shortageCost * factor,
  };
}

export function targetOf({ serviceLevel, fillRate }: Stock): [name: string, share: number] {
  return fillRate > 0 ? ["fillRate", fillRate] : ["serviceLevel", serviceLevel];
}

export function solvedAssumptions(
  { stock, operation }: Supply,
  penalty: number,
  normalProduction: number,
): Assumption[] {
  const assumptions: Assumption[] = [];
  const add = (option: string, value: number, reason: string) =>
    assumptions.push({ option, value: Number(rounded(value, 6)), reason });
  const [name, share] = targetOf(stock);
  if (share > 0) add(penaltyName(stock), penalty, `the cost that a ${spelt(name)} of ${percentage(share)} implies`);
  if (operation.productionCost > 0 && Number.isNaN(operation.normalProduction)) {
    add("normalProduction", normalProduction, "mean demand, as far as the line can match it");
  }
  return assumptions;
}

export function unreachableService(stock: Stock, reached: number): Warning {
  const [name, share] = targetOf(stock);
  const message = say`A ${field(name)} of ${percentage(share)} cannot be reached within the capacity and storage. This comes as near as it can, at about ${percentage(reached, 3)}.`;
  return warning("service-out-of-reach", message);
}
