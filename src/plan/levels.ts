import { parse } from "../check/parse.js";
import { wholeNumber } from "../check/schemas.js";
import { withKernel } from "../kernel/frame.js";
import { type PlanState, sendPlan } from "./state.js";

/** One good's policy in one regime, as stock levels. With several goods, the others rest at their own `steersTo`. */
export interface PolicyLevels {
  regime: string;
  /** Production equals demand here, and is pulled back toward it. Null if it cannot match demand at any level. */
  steersTo: number | null;
  /** Production is at its maximum below this level. Null if it never is. */
  fullCapacityBelow: number | null;
  /** Production has fallen to zero, or to a floor above zero, at this level. Null if it never does. */
  stopsAbove: number | null;
  /** Past these levels the policy drives stock to the limit, where costs end. Null if it does not. */
  exitsBelow: number | null;
  exitsAbove: number | null;
}

type Level = number | null;

/** For each regime, the `count` levels that the kernel function writes. */
function readLevels(state: PlanState, good: number, find: "steeringLevels" | "exitLevels", count: number): Level[][] {
  return withKernel((frame) => {
    const plan = sendPlan(frame, state);
    const output = frame.allocate(count);
    return state.problem.regimes.map((_, regime) => {
      frame.kernel[find](plan, regime, good, output);
      return frame.readList(output, count).map((level) => (Number.isFinite(level) ? level + 0 : null));
    });
  });
}

export function exitLevels(state: PlanState, good: number): [below: Level, above: Level][] {
  return readLevels(state, good, "exitLevels", 2) as [Level, Level][];
}

export function policyLevels(state: PlanState, given: unknown): PolicyLevels[] {
  const good = parse(wholeNumber(0, state.problem.goods - 1), given, "good");
  const steering = readLevels(state, good, "steeringLevels", 3);
  const exits = exitLevels(state, good);
  return state.problem.regimes.map(({ name }, regime) => {
    const [steersTo, fullCapacityBelow, stopsAbove] = steering[regime] as [Level, Level, Level];
    const [exitsBelow, exitsAbove] = exits[regime] as [Level, Level];
    return { regime: name, steersTo, fullCapacityBelow, stopsAbove, exitsBelow, exitsAbove };
  });
}
