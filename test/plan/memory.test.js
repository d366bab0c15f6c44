import { expect, test } from "vitest";
import { lineModule } from "../../build/line.js";
import { PAPER_CASES } from "../../src/continuous/model/examples.js";
import { simulate, solve } from "../../src/entries/index.js";
import { withKernel } from "../../src/kernel/frame.js";
import { automotive, refusal, withRegimes } from "../solve/support.js";

const kernelState = () => withKernel(lineModule, ({ stack }) => [stack.stackTop(), stack.memory.buffer.byteLength]);

test("plans stay right after memory grows, after a failed call, and among other plans", () => {
  const plan = solve(automotive);
  const other = solve(PAPER_CASES.holding);
  const expected = [plan.value(1.5, 0), other.value(1.5, 0)];
  const check = () =>
    expect([plan.value(1.5, 0), other.value(1.5, 0), plan.value(1.5, 0)]).toEqual([...expected, expected[0]]);
  const [top, bytes] = kernelState();

  check();
  expect(plan.values(new Float64Array(2_000_000).fill(1.5), 0).at(-1)).toBe(expected[0]);
  expect(kernelState()[1]).toBeGreaterThan(bytes);
  check();
  refusal(() => solve(withRegimes(automotive, { volatility: 1e-200 })));
  check();
  expect(refusal(() => withKernel(lineModule, (frame) => frame.allocate(1e12))).code).toBe("too-large");
  check();
  expect(kernelState()[0]).toBe(top);
});

test("callbacks may call the library", () => {
  const plan = solve(automotive);
  const nested = solve(
    withRegimes(automotive, { holding: (stock) => plan.value(stock, 1) + solve(automotive, { tolerance: 0.1 }).goods }),
  );
  const plain = solve(withRegimes(automotive, { holding: (stock) => plan.value(stock, 1) + 1 }));
  expect(nested.value(1, 0)).toBe(plain.value(1, 0));

  let calls = 0;
  const onProgress = () => {
    calls++;
    solve(PAPER_CASES.volatility).values(new Float64Array(100_000), 0);
    simulate(plain, { paths: 8, seed: 1 });
  };
  const options = { paths: 20_000, seed: "nested" };
  expect(simulate(plan, { ...options, onProgress })).toEqual(simulate(plan, options));
  expect(calls).toBeGreaterThan(0);
});
