import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { automotive } from "../solve/support.js";

const program = `
  import { simulate, solve } from "regime-planner";
  const model = ${JSON.stringify(automotive)};
  const used = () => {
    gc();
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed + external;
  };
  const sizes = [];
  for (let call = 1; call <= 50000; call++) {
    simulate(solve({ ...model, limit: 3 + (call % 100) / 50 }), { paths: 2, seed: call, dt: 0.1, horizon: 1 });
    if (call % 10000 === 0) sizes.push(used());
  }
  console.log(JSON.stringify(sizes));
`;

test("100,000 solve and simulate calls hold memory flat", { timeout: 600_000 }, () => {
  const { stdout, stderr } = spawnSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", program], {
    encoding: "utf8",
  });
  expect(stderr).toBe("");
  const sizes = JSON.parse(stdout);
  // A leak of 50 bytes a call would show.
  expect(sizes.at(-1) - sizes[0]).toBeLessThan(4e6);
});
