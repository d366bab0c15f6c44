import { type LineKernel, lineModule } from "../../../build/line.js";
import { checkProbabilities, checkRegimeKey } from "../../check/regimes.js";
import { isNumberList } from "../../check/schemas.js";
import { describe } from "../../check/wording.js";
import { fieldError, PlannerError } from "../../errors.js";
import { type Frame, withKernel } from "../../kernel/frame.js";
import { checkOnePerGood } from "../model/per-good.js";
import { checkWithinLimit } from "../model/position.js";
import { type PlanState, sendPlan } from "./state.js";

/** A list of points, or their numbers laid end to end. */
export type Inventories = ArrayLike<number> | readonly ArrayLike<number>[];

type Quantity = "value" | "production";

/** Numbers in one call: the kernel's memory never shrinks, and holds them and their answers. */
const MOST_NUMBERS = 10_000_000;

/** Leaves the answers in the kernel's memory, for `read` to take. */
function lookUp<Result>(
  state: PlanState,
  quantity: Quantity,
  stocks: ArrayLike<number>,
  regime: unknown,
  read: (frame: Frame<LineKernel>, pointer: number, count: number) => Result,
): Result {
  const { problem } = state;
  const chosen = typeof regime === "object" ? checkProbabilities(problem, regime) : checkRegimeKey(problem, regime);
  const points = stocks.length / problem.goods;
  const count = quantity === "value" ? points : stocks.length;
  return withKernel(lineModule, (frame) => {
    const plan = sendPlan(frame, state);
    const evaluate = quantity === "value" ? frame.kernel.planValues : frame.kernel.planProductions;
    const input = frame.copyIn(stocks);
    const output = frame.allocate(count);
    if (typeof chosen === "number") {
      evaluate(plan, chosen, input, points, output);
    } else {
      const blend = new Float64Array(count);
      chosen.forEach((probability, index) => {
        if (probability === 0) return;
        evaluate(plan, index, input, points, output);
        frame.copyOut(output, count).forEach((answer, k) => {
          blend[k] = (blend[k] as number) + probability * answer;
        });
      });
      frame.doubles.set(blend, output / 8);
    }
    const { doubles } = frame;
    for (let k = 0; k < count; k++) {
      if (Number.isFinite(doubles[output / 8 + k])) continue;
      const message = `The ${quantity} at this inventory overflows. Use a smaller one.`;
      throw new PlannerError("out-of-range", "inventory", message);
    }
    return read(frame, output, count);
  });
}

const asList = (frame: Frame<LineKernel>, pointer: number, count: number) => frame.readList(pointer, count);

export function lookUpOne(state: PlanState, quantity: Quantity, inventory: unknown, regime: unknown): number[] {
  const { goods } = state.problem;
  const stocks = isNumberList(inventory) ? inventory : [inventory as number];
  if (stocks.length !== goods) {
    const expected =
      goods === 1 ? `one number (plan.${quantity}s takes many)` : `a list of ${goods} numbers, one per good`;
    throw fieldError("invalid-value", "inventory", `must be ${expected}; got ${describe(inventory)}.`);
  }
  checkWithinLimit(state.problem, stocks, 0, () => "inventory");
  return lookUp(state, quantity, stocks, regime, asList);
}

export function lookUpMany(state: PlanState, quantity: Quantity, inventories: unknown, regime: unknown): Float64Array {
  const { goods } = state.problem;
  if (!isNumberList(inventories)) {
    throw fieldError("invalid-value", "inventories", `must be a list; got ${describe(inventories)}.`);
  }
  const nested = isNumberList(inventories[0]);
  if (inventories.length * (nested ? goods : 1) > MOST_NUMBERS) {
    const fault = `holds more than ${MOST_NUMBERS} numbers. Look them up in several calls.`;
    throw fieldError("too-large", "inventories", fault);
  }
  const stocks = !nested
    ? inventories
    : Array.from(inventories as Iterable<unknown>).flatMap((point, index) => {
        const list = isNumberList(point) ? Array.from(point) : [point as number];
        checkOnePerGood(list, goods, `inventories[${index}]`);
        return list;
      });
  if (stocks.length % goods !== 0) {
    const fault = `has ${stocks.length} numbers, which is not a whole number of points with ${goods} goods.`;
    throw fieldError("invalid-value", "inventories", fault);
  }
  let start = 0;
  const path = () => `inventories[${start / goods}]`;
  for (; start < stocks.length; start += goods) checkWithinLimit(state.problem, stocks, start, path);
  return lookUp(state, quantity, stocks, regime, (frame, pointer, count) => frame.copyOut(pointer, count));
}
