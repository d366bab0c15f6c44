// A schedule's costs and bounds, as the ledger charges them: on closing stock, and on a quantity when it is chosen.
import { forcedRun, packsDown, packsUp } from "../catalog/lots.js";
import type { ItemParameters } from "../schedule/parameters.js";
import type { Terms } from "./ledger.js";

export function termsOf(parameters: ItemParameters): Terms {
  const { multiple, minOrder, holdingCost, backlogCost, setupCost, productionCost, normalProduction } = parameters;
  const most = packsDown(parameters.capacity.at(-1) as number, multiple);
  const floor = forcedRun(parameters);
  const smallest = Math.max(packsUp(minOrder, multiple), multiple);
  return {
    lower: 0 - parameters.maxBacklog,
    upper: parameters.storage,
    perLost: parameters.shortageCost,
    perScrapped: parameters.overflowCost,
    feasible(asked) {
      const packed = multiple > 0 ? multiple * Math.round(asked / multiple) : asked;
      // A need that is smaller than a run still gets a whole one, unless it rounds to nothing.
      const run = asked > Math.min(smallest, 1) / 2 || (smallest === 0 && asked > 0) ? Math.max(packed, smallest) : 0;
      return Math.min(Math.max(run, floor), most);
    },
    productionCost(quantity) {
      const excess = productionCost > 0 ? quantity - normalProduction : 0;
      return (quantity > 0 ? setupCost : 0) + productionCost * excess * excess;
    },
    holdingCosts: (path) =>
      path.filter((_, k) => k > 0 && k % 2 === 0).map((stock) => (stock < 0 ? -backlogCost : holdingCost) * stock),
  };
}
