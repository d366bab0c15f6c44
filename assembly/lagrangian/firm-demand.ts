// Prices and lattices only come near a firm order. What they leave short is made up exactly, ahead of all other demand.
import { listOf, setStackTop, stackTop } from "../memory";
import { DualProblem } from "./dual-problem";
import { roomFor } from "./piecewise-cost";

function isAnyShort(dual: DualProblem): bool {
  for (let item = 0; item < dual.count; item++) {
    if (dual.subproblems[item].isShort(dual.quantities.from(item * dual.periods))) return true;
  }
  return false;
}

/** Makes up for period `last` from spare capacity, as late as it can: in planned runs, and only then in new ones. */
function topUp(dual: DualProblem, item: i32, last: i32): void {
  const top = stackTop();
  const subproblem = dual.subproblems[item];
  const parameters = subproblem.parameters;
  const quantities = dual.quantities.from(item * dual.periods);
  let gap = subproblem.lack(quantities, last);
  if (gap === 0) return;
  dual.book(item, -1);
  for (let pass = 0; pass < 2; pass++) {
    for (let t = last; t >= 0 && gap > 0; t--) {
      const planned = quantities[t];
      if (pass === 0 && planned === 0) continue;
      const lots = parameters.lots(t, roomFor(parameters, dual.loads[item], dual.resources, t));
      quantities[t] = max(planned, lots.covering(planned + gap));
      const left = subproblem.lack(quantities, last);
      // Storage may not hold what is made this early.
      if (left < gap) gap = left;
      else quantities[t] = planned;
    }
  }
  dual.book(item, 1);
  setStackTop(top);
}

/** Takes what an item makes beyond its floor off the resources. */
function idle(dual: DualProblem, item: i32): void {
  const top = stackTop();
  for (let t = 0; t < dual.periods; t++)
    dual.quantities[item * dual.periods + t] = dual.subproblems[item].parameters.lots(t).forced;
  setStackTop(top);
}

/** Tops up every item with firm demand, the earliest period first. */
function topUpAll(dual: DualProblem): void {
  dual.tally();
  for (let t = 0; t < dual.periods; t++) {
    for (let item = 0; item < dual.count; item++) if (dual.subproblems[item].hasFirmDemand) topUp(dual, item, t);
  }
}

export function meetFirmDemand(dual: DualProblem): void {
  if (!isAnyShort(dual)) return;
  const size = dual.count * dual.periods;
  const planned = listOf<f64>(dual.quantities, size).values;
  for (let item = 0; item < dual.count; item++) if (!dual.subproblems[item].hasFirmDemand) idle(dual, item);
  topUpAll(dual);
  if (isAnyShort(dual)) {
    // One item's long run may fill the room that another's order needs. Making each order as late as can be leaves most.
    const topped = listOf<f64>(dual.quantities, size).values;
    for (let item = 0; item < dual.count; item++) idle(dual, item);
    topUpAll(dual);
    if (isAnyShort(dual)) dual.quantities.copyFrom(topped, size);
    else dual.repairRound(0, true);
  }
  for (let item = 0; item < dual.count; item++) {
    const first = item * dual.periods;
    if (!dual.subproblems[item].hasFirmDemand) dual.quantities.from(first).copyFrom(planned.from(first), dual.periods);
  }
  dual.repairRound(0, true);
}
