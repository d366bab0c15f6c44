// Cases solved independently with SciPy.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { solve } from "../../src/entries/index.js";

const folder = new URL("../fixtures/reference/", import.meta.url);

test.each(readdirSync(folder))("%s", (name) => {
  const reference = JSON.parse(readFileSync(new URL(name, folder), "utf8"));
  const plan = solve(reference.model);
  const error = (quantity) => {
    const gaps = reference[quantity].flatMap((row, regime) =>
      row.flatMap((expected, point) => {
        const got = [plan[quantity](reference.inventory[point], regime)].flat();
        return [expected].flat().map((value, good) => Math.abs(got[good] - value));
      }),
    );
    return Math.max(...gaps) / reference[`${quantity}Scale`];
  };
  const plane = plan.diagnostics.method === "plane";
  expect(plan.diagnostics.errorEstimate).toBeLessThanOrEqual(plane ? 1e-3 : 1e-6);
  // The files are printed to ten digits.
  expect(error("value")).toBeLessThanOrEqual(plan.diagnostics.errorEstimate + reference.disagreement + 1e-9);
  expect(error("production")).toBeLessThanOrEqual(plane ? 2e-2 : 1e-4);
});
