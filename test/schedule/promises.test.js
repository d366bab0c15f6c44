import { describe, expect, test } from "vitest";
import { forecast, schedule, scheduleCatalog } from "../../src/entries/schedule.js";
import {
  aHigherTargetServesNoWorse,
  aLineToItselfIsItsCapacity,
  everyPeriodGetsItsLevel,
  firmDemandComesFirstOnALine,
  firmDemandIsMetAtLeastCost,
  firmDemandIsMetIfItCanBe,
  idleLimitsChangeNothing,
  missedTarget,
  quantilesOf,
} from "./promise-checks.js";
import { column, generator, mean, range, sum } from "./support.js";

const noisy = (seed, count, shape = () => 1) => {
  const random = generator(seed);
  return range(count).map((k) => shape(k) * (100 + 15 * random.normal()));
};
const monthly = (values) => ({ values, period: "month" });
/** Where sales are lost, on the path of expected demand. */
const plannedFill = ({ periods }) =>
  (sum(column({ periods }, "quantity")) - periods.at(-1).closingStock) / sum(column({ periods }, "expectedDemand"));

test.each([
  { check: idleLimitsChangeNothing, count: 30 },
  { check: aLineToItselfIsItsCapacity, count: 10 },
  { check: aHigherTargetServesNoWorse, count: 30 },
  { check: everyPeriodGetsItsLevel, count: 100 },
  { check: firmDemandIsMetIfItCanBe, count: 100 },
  { check: firmDemandIsMetAtLeastCost, count: 10 },
  { check: firmDemandComesFirstOnALine, count: 3 },
])("$check.name, in $count random mixes", ({ check, count }) => {
  for (const seed of range(count)) check(seed);
});

describe("easy periods do not pay for hard ones", () => {
  const history = monthly(noisy("easy", 48));

  test.each([0.9, 0.98])("a fill rate of %d is that of the forecast's own quantiles", (fillRate) => {
    const { quantity } = schedule(history, { fillRate });
    const demands = quantilesOf(history);
    expect(mean(demands.map((demand) => Math.min(demand, quantity))) / mean(demands)).toBeCloseTo(fillRate, 3);
  });

  test.each([
    { firmDemand: [null, ...Array(20).fill(250)] },
    { expectedDemand: [null, ...Array(20).fill(0)] },
    { expectedDemand: [null, ...Array(20).fill(3)] },
  ])("later periods with %j leave the coming one its stock", (later) => {
    for (const target of [{ fillRate: 0.99 }, { serviceLevel: 0.95 }, { serviceLevel: 0.95, maxBacklog: 0 }]) {
      expect(schedule(history, { ...target, ...later }).quantity).toBeCloseTo(schedule(history, target).quantity, 4);
    }
  });

  test.each([200, 1e5])("an item's last four periods are served with a set-up cost of %d", (setupCost) => {
    const expectedDemand = [...Array(4).fill(100), ...Array(150).fill(0)];
    for (const maxBacklog of [0, Infinity]) {
      const made = sum(
        column(schedule(history, { fillRate: 0.98, expectedDemand, setupCost, maxBacklog }), "quantity"),
      );
      expect(made).toBeGreaterThan(0.98 * 400);
      // A dear set-up is worth avoiding with up to four deviations of the total, which is about 35.
      expect(made).toBeLessThan(400 + 4 * 35);
    }
  });

  test("least runs at an item's end are not lengthened only to be followed by another", () => {
    const expectedDemand = [...Array(4).fill(100), ...Array(30).fill(0)];
    const result = schedule(history, { fillRate: 0.9, minOrder: 240, expectedDemand, forecastError: 0.28 });
    expect(sum(column(result, "quantity"))).toBeLessThan(2 * 240 + 1);
  });

  test.each([
    ["month", 30, 6],
    ["week", 60, 30],
  ])("a %s item that sold for %i periods, and then not for %i, is not stocked", (period, sold, silent) => {
    const values = [...noisy("dead", sold), ...Array(silent).fill(0)];
    expect(schedule({ values, period }, { fillRate: 0.98, leadTime: 2 }).quantity).toBe(0);
  });

  test("a limit on backlog asks for no more stock than the target does", () => {
    const target = { serviceLevel: 0.9 };
    expect(schedule(history, { ...target, maxBacklog: 2 }).quantity).toBeCloseTo(schedule(history, target).quantity, 6);
  });

  test("a shutdown of two periods is built for", () => {
    const result = schedule(history, { fillRate: 0.98, maxBacklog: 0, capacity: [600, 0, 0, 600] });
    const demand = sum(column(result, "expectedDemand").slice(0, 3));
    expect(result.quantity / demand).toBeGreaterThan(0.98);
    expect(result.quantity / demand).toBeLessThan(1.15);
    expect(missedTarget(result)).toBeUndefined();
  });
});

describe("the chance of being in stock", () => {
  const random = generator("wandering");
  let level = 500;
  const history = range(60).map(() => {
    level += 25 * random.normal();
    return level + 10 * random.normal();
  });
  const { periods } = forecast(history, { quantiles: [0.3, 0.9] });

  test.each([2, 7])("with lost sales and nothing on order for %i periods, it is the forecast's own", (leadTime) => {
    const result = schedule(history, { serviceLevel: 0.9, maxBacklog: 0, leadTime });
    expect(result.quantity / periods[leadTime].quantiles.p90).toBeCloseTo(1, 2);
    expect(result.periods[leadTime].inStockProbability).toBeCloseTo(0.9, 2);
  });

  test.each([0, Infinity])(
    "before anything arrives it is that of the total, with a most backlog of %d",
    (maxBacklog) => {
      for (const share of [30, 90]) {
        const inventory = periods[4].cumulative.quantiles[`p${share}`];
        const chance = schedule(history, { inventory, leadTime: 6, maxBacklog }).periods[4].inStockProbability;
        expect(Math.abs(chance - share / 100)).toBeLessThan(maxBacklog === 0 ? 0.04 : 1e-6);
      }
    },
  );
});

describe("a target that a limit puts out of reach", () => {
  const history = monthly(noisy("season", 40, (k) => (k % 12 >= 8 ? 1.8 : 0.6)).map((value) => value + 1));
  const goal = { fillRate: 0.98, maxBacklog: 0 };
  const line = (capacity) =>
    scheduleCatalog(
      range(3).map((id) => ({ id, history })),
      { ...goal, uses: { oven: 1 }, resources: { oven: { capacity } } },
    ).items;

  test("it says what service the item will get", () => {
    const result = schedule([100, 100, 100, 100, 100, 100], { ...goal, capacity: 80 });
    expect(missedTarget(result)).toMatch(/fillRate of 98% cannot be reached .* about 80% over the next 12 periods/);
  });

  test("stock that is already built counts", () => {
    expect(missedTarget(schedule(history, { ...goal, capacity: 70 }))).toBeDefined();
    expect(missedTarget(schedule(history, { ...goal, capacity: 70, inventory: 1500 }))).toBeUndefined();
  });

  test("items on a line get it while there is room to build ahead, and are told when there is not", () => {
    for (const item of line(450)) {
      expect(plannedFill(item)).toBeGreaterThan(0.98);
      expect(missedTarget(item)).toBeUndefined();
    }
    const short = line(240).filter((item) => plannedFill(item) < 0.95);
    expect(short).not.toEqual([]);
    for (const item of short) {
      const [, percent] = missedTarget(item).match(/on "oven". Expect about ([\d.]+)%/);
      expect(percent / 100).toBeLessThan(plannedFill(item) + 0.01);
    }
  });
});

test("later rows hold no stock against a change of regime that will be known by then", () => {
  const history = noisy("regimes", 78, (k) => (k % 34 < 20 ? 1 : 2.5));
  const result = schedule(history, { serviceLevel: 0.9 });
  expect(result.patterns).toContain("regimes");
  // Knowing the regime, the safety stock is at most that of the high one: 1.28 deviations of 37.5, and its error.
  expect(Math.max(...column(result, "closingStock").slice(1))).toBeLessThan(60);
});

test("a run for firm demand is exact under a capacity that binds only later", () => {
  const firmDemand = [1913.7, 291.1, 0, 1470.3, 4190.9, 1030.2, ...Array(20).fill(0)];
  const result = schedule([1000], { firmDemand, setupCost: 2000, backlogCost: 99, capacity: 3000 });
  expect(Math.min(...column(result, "closingStock"))).toBeGreaterThan(-1e-6);
  expect(result.quantity).toBeCloseTo(1913.7 + 291.1, 6);
});

describe("the planner's own figure", () => {
  const launch = { expectedDemand: Array(24).fill(1000), serviceLevel: 0.9 };
  const errorOf = ({ assumptions }) => assumptions.find(({ option }) => option === "forecastError")?.value;

  test.each([[[0]], [[5]], [[3, 9, 4, 7, 2, 8, 6, 5]]])(
    "has a listed error of 50%% after a history of %j",
    (history) => {
      const result = schedule(history, launch);
      expect(errorOf(result)).toBe(0.5);
      expect(result.quantity).toBeCloseTo(schedule([1000], { serviceLevel: 0.9 }).quantity, 3);
    },
  );

  test("has the history's error where that is of a like size, and the planner's where it is given", () => {
    const history = noisy("own", 100, () => 10);
    expect(errorOf(schedule(history, launch))).toBeCloseTo(0.15, 1);
    const result = schedule(history, { ...launch, forecastError: 0.02 });
    expect(errorOf(result)).toBeUndefined();
    expect(Math.abs(result.quantity - 1000 - 1.28 * 20)).toBeLessThan(1.5);
    expect(errorOf(schedule(history, { serviceLevel: 0.9 }))).toBeUndefined();
  });
});
