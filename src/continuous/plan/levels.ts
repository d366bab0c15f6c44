import { lineModule } from "../../../build/line.js";
import { parse } from "../../check/parse.js";
import { wholeNumber } from "../../check/schemas.js";
import { withKernel } from "../../kernel/frame.js";
import { type PlanState, sendPlan } from "./state.js";

/** One good's policy in one regime, as stock levels. With several goods, the others rest at their own `steersTo`. */
export interface PolicyLevels {
  /** The regime's name. */
  regime: string;
  /** Production equals demand here, and is pulled back toward it. Null if it cannot match demand at any level. */
  steersTo: number | null;
  /** Production is at its maximum below this level. Null if it never is. */
  fullCapacityBelow: number | null;
  /** Production has fallen to zero, or to a floor above zero, at this level. Null if it never does. */
  stopsAbove: number | null;
  /** Past these levels the policy drives stock to the limit, where costs end. Null if it does not. */
  exitsBelow: number | null;
  /** As `exitsBelow`, toward the upper limit. */
  exitsAbove: number | null;
}

/** The kernel says NaN where there is no such level. */
const level = (value: number) => (Number.isFinite(value) ? value + 0 : null);

export function exitLevels(state: PlanState, good: number): Pick<PolicyLevels, "exitsBelow" | "exitsAbove">[] {
  return withKernel(lineModule, (frame) => {
    const plan = sendPlan(frame, state);
    return state.problem.regimes.map((_, regime) => {
      const { exitsBelow, exitsAbove } = frame.kernel.exitLevels(plan, regime, good);
      return { exitsBelow: level(exitsBelow), exitsAbove: level(exitsAbove) };
    });
  });
}

export function policyLevels(state: PlanState, given: unknown): PolicyLevels[] {
  const good = parse(wholeNumber(0, state.problem.goods - 1), given, "good");
  const exits = exitLevels(state, good);
  return withKernel(lineModule, (frame) => {
    const plan = sendPlan(frame, state);
    return exits.map((exit, regime) => {
      const { steersTo, fullCapacityBelow, stopsAbove } = frame.kernel.steeringLevels(plan, regime, good);
      return {
        regime: state.problem.regimes[regime]?.name as string,
        steersTo: level(steersTo),
        fullCapacityBelow: level(fullCapacityBelow),
        stopsAbove: level(stopsAbove),
        ...exit,
      };
    });
  });
}
