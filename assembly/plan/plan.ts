import { create, Doubles } from "../memory";
import { Problem } from "../model/problem";
import { Packet } from "../packet";
import { Policy } from "./policy";
import { Solution } from "./solution";

/** A policy, and the expected cost of following it in a problem. */
@final
@unmanaged
export class Plan {
  problem: Problem;
  solution: Solution;
  policy: Policy;
}

export function readPlan(start: Doubles): Plan {
  const packet = Packet.open(start);
  const plan = create<Plan>();
  plan.solution = Solution.read(packet);
  plan.problem = plan.solution.problem;
  plan.policy = Policy.read(packet, plan.problem, plan.solution);
  return plan;
}

/** `stocks` holds `count` points, one after another. */
export function planValues(plan: Plan, regime: i32, stocks: Doubles, count: i32, values: Doubles): void {
  const goods = plan.problem.goods;
  for (let point = 0; point < count; point++) values[point] = plan.solution.value(regime, stocks.from(point * goods));
}

export function planProductions(plan: Plan, regime: i32, stocks: Doubles, count: i32, rates: Doubles): void {
  const goods = plan.problem.goods;
  for (let point = 0; point < count; point++) {
    plan.policy.production(regime, stocks.from(point * goods), rates.from(point * goods));
  }
}

export function holdingCosts(problem: Problem, regime: i32, stocks: Doubles, count: i32, costs: Doubles): void {
  const holding = problem.regimes[regime].holding;
  for (let point = 0; point < count; point++) costs[point] = holding.at(stocks.from(point * problem.goods));
}
