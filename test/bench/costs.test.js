import { expect, test } from "vitest";
import { ets } from "../../bench/peers/forecasts.mjs";
import { PEERS } from "../../bench/peers/order-up-to.mjs";
import { forecastsOf, walk } from "../../bench/suites/costs.mjs";
import { generate, monthly, times } from "../demand/generate.js";

/** Stock stays at 0 through 25 steps that make and sell 10, and the last three are worked by hand. */
function ledger(plant, lastQuantities = [16, 0, 10]) {
  const demand = [...times(25, () => 10), 7, 20, 1];
  const quantities = [...times(25, () => 10), ...lastQuantities];
  const account = { id: "bolt", plant, inventory: 0, onOrder: [10], demand, meanDemand: 10 };
  return walk([account], (_, step) => [quantities[step]]);
}

test("the ledger agrees with a case worked by hand", () => {
  const perUnitAndPeriod = (cost) => expect.closeTo(cost / 10 / 24, 12);
  // 10, 16 and 0 arrive, so stock closes at 3, -1 and -2; with lost sales, at 3, 0 and 0 with a unit lost twice.
  expect(ledger({ backlogCost: 9 })).toEqual(perUnitAndPeriod(3 + 9 + 18));
  expect(ledger({ maxBacklog: 0, shortageCost: 5 })).toEqual(perUnitAndPeriod(3 + 5 + 5));
  // Of the 27 runs, the first four are not scored.
  expect(ledger({ backlogCost: 9, setupCost: 2 })).toEqual(perUnitAndPeriod(30 + 23 * 2));
  const smooth = { backlogCost: 9, productionCost: 0.5, normalProduction: 10 };
  expect(ledger(smooth)).toEqual(perUnitAndPeriod(30 + 0.5 * (36 + 100)));
  expect(() => ledger({ capacity: 15 })).toThrow("cannot make 16");
  expect(() => ledger({}, [Number.NaN, 0, 0])).toThrow("cannot make NaN");
});

test("no peer's forecast sees its own period or a later one", () => {
  const [before, changedStep] = [26, 10];
  const values = generate("season", before + 28, 1);
  const changed = values.map((value, t) => (t >= before + changedStep ? 3 * value : value));
  for (const forecast of Object.values(PEERS).flat()) {
    const [first, second] = [values, changed].map((demand) => forecastsOf(monthly(demand), forecast));
    expect(second.slice(0, changedStep + 1)).toEqual(first.slice(0, changedStep + 1));
    expect(second[changedStep + 1]).not.toEqual(first[changedStep + 1]);
  }
});

test("exponential smoothing continues a season in phase", () => {
  const season = (t) => 100 + 40 * Math.sin((Math.PI * t) / 6);
  const values = generate("steady", 53, 1).map((noise, t) => season(t) + (noise - 100) / 100);
  const { means } = ets(values, 12);
  expect(means).toEqual(times(12, (k) => expect.closeTo(season(values.length + k), 0)));
});
