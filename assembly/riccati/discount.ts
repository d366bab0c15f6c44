import { addScaled, dot } from "../algebra";
import { Doubles, setStackTop, slice, stackTop } from "../memory";
import { Problem } from "../model/problem";

/**
 * Turns a cost rate per regime into its expected discounted total, with `extra` added to each regime's discount.
 * Regimes are folded away one by one without a subtraction, so a discount tiny beside the rates keeps its digits.
 */
export function discountOverRegimes(problem: Problem, extra: Doubles, costs: Doubles): void {
  const regimes = problem.regimeCount;
  const mark = stackTop();
  const rates = slice<f64>(regimes * regimes);
  const discounts = slice<f64>(regimes);
  const totals = slice<f64>(regimes);
  for (let regime = 0; regime < regimes; regime++) {
    rates.from(regime * regimes).copyFrom(problem.regimes[regime].rates, regimes);
    discounts[regime] = problem.regimes[regime].discount + extra[regime];
  }
  for (let last = regimes - 1; last >= 0; last--) {
    const row = rates.from(last * regimes);
    totals[last] = discounts[last];
    for (let to = 0; to < last; to++) totals[last] += row[to];
    for (let from = 0; from < last; from++) {
      const through = rates[from * regimes + last] / totals[last];
      addScaled(rates.from(from * regimes), row, through, last);
      discounts[from] += through * discounts[last];
      costs[from] += through * costs[last];
    }
  }
  for (let regime = 0; regime < regimes; regime++) {
    costs[regime] = (costs[regime] + dot(rates.from(regime * regimes), costs, regime)) / totals[regime];
  }
  setStackTop(mark);
}
