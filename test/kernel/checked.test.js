import { expect, test } from "vitest";
import code from "../../build/line.checked.js";
import { lineModule } from "../../build/line.js";
import { checkModel } from "../../src/continuous/model/problem.js";
import { sendProblem } from "../../src/continuous/model/to-kernel.js";
import { withKernel } from "../../src/kernel/frame.js";

const checked = { ...lineModule, code };
const problem = checkModel({ limit: 4, regimes: [{ volatility: 1, discount: 0.3, holding: 5 }] });

/** The holding costs of three stocks, written to what `room` gives. */
const costs = (room, count = 3) =>
  withKernel(checked, (frame) => {
    const sent = sendProblem(frame, problem);
    const stocks = frame.copyIn([1, 2, 3]);
    const output = room(frame, stocks);
    frame.kernel.holdingCosts(sent, 0, stocks, count, output);
    return frame.readList(output, 3);
  });

test("the checked build allows an array's last item", () => {
  expect(costs((frame) => frame.allocate(3))).toEqual([5, 20, 45]);
});

test.each([
  ["a write past the end", (frame) => frame.allocate(2), 3, "out of bounds"],
  ["a read past the end", (frame) => frame.allocate(4), 4, "out of bounds"],
  ["a null array", () => 0, 3, "null"],
  ["a released array", (frame) => frame.scoped(() => frame.allocate(3)), 3, "after its release"],
])("the checked build aborts at %s, and says where", (_, room, count, words) => {
  expect(() => costs(room, count)).toThrow(new RegExp(`^abort: .*${words}.* at assembly/stack.ts:\\d+`));
});
