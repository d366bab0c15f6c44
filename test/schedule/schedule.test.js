import { describe, expect, test } from "vitest";
import { forecast, schedule, scheduleCatalog, solvePeriodic } from "../../src/entries/schedule.js";
import { column, generator, mean, range, runPeriod, sum } from "./support.js";

const months = (count) =>
  range(count).map((k) => `${2015 + Math.floor(k / 12)}-${String((k % 12) + 1).padStart(2, "0")}-01`);
const steady = Array(36).fill(100);
const noisy = (seed, count = 120) => {
  const random = generator(seed);
  return range(count).map(() => 100 + 15 * random.normal());
};
const expectColumn = (result, name, expected) =>
  expect(column(result, name).slice(0, expected.length)).toEqual(expected.map((value) => expect.closeTo(value, 6)));
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("certain demand", () => {
  test("each row balances, by date", () => {
    const history = { values: steady, dates: months(36), period: "month" };
    const result = schedule(history, { inventory: 130, onOrder: [0, 90], leadTime: 2, horizon: 4, multiple: 1 });
    expect(result.quantity).toBe(80);
    expect(column(result, "date")).toEqual(["2018-01-01", "2018-02-01", "2018-03-01", "2018-04-01"]);
    expectColumn(result, "quantity", [80, 100, 100, 100]);
    expectColumn(result, "arrivals", [0, 90, 80, 100]);
    expectColumn(result, "closingStock", [30, 20, 0, 0]);
    expectColumn(result, "inStockProbability", [1, 1, 1, 1]);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  test.each([
    [[70, 30, 120, 10, 200, 40, 90, 60, 150, 20, 80, 110], 150, 1e-9],
    [
      [70_001, 30_313, 120_757, 10_019, 200_003, 40_771, 90_127, 60_013, 150_991, 20_047, 80_021, 110_359],
      150_000,
      0.01,
    ],
  ])("set-ups give Wagner and Whitin's lots %#", (orders, setupCost, slack) => {
    const least = [0];
    for (let end = 1; end <= 12; end++) {
      const from = (start) =>
        least[start] + setupCost + sum(orders.slice(start, end).map((units, wait) => units * wait));
      least.push(Math.min(...range(end).map(from)));
    }
    const result = schedule(steady, { firmDemand: [...orders, ...Array(24).fill(0)], setupCost, backlogCost: 100 });
    const cost = sum(result.periods.map((row) => row.closingStock + (row.quantity > 0 ? setupCost : 0)));
    // Large, irregular orders do not lie on the lattice, so a near tie may go the wrong way. Runs still cover them exactly.
    expect(Math.abs(cost / least[12] - 1)).toBeLessThan(slack);
    const beforeRuns = result.periods.filter((_, k) => result.periods[k + 1]?.quantity > 0);
    for (const row of beforeRuns) expect(row.closingStock).toBeCloseTo(0, 6);
    expectColumn(result, "inStockProbability", Array(12).fill(1));
  });

  test("it builds ahead of a shutdown, as late as it can", () => {
    const result = schedule(steady, { capacity: [150, 150, 150, 150, 150, 0, 0, 150] });
    expectColumn(result, "quantity", [100, 150, 150, 150, 150, 0, 0, 100]);
  });

  test("it builds ahead of a peak beyond the horizon", () => {
    const firmDemand = [...Array(30).fill(null), 500];
    const options = { capacity: 110, backlogCost: 500, horizon: 2 };
    expect(schedule(steady, options).quantity).toBeCloseTo(100, 6);
    expect(schedule(steady, { ...options, firmDemand }).quantity).toBeCloseTo(110, 6);
  });

  test("an order that is due after the lead time is counted from then on", () => {
    expectColumn(schedule(steady, { onOrder: [0, 0, 250] }), "quantity", [100, 100, 0, 0, 50, 100]);
    expect(schedule(steady, { onOrder: [0, 0, 900], setupCost: 450 }).quantity).toBeCloseTo(200, 6);
  });

  test("lost sales are not made up for, and a backlog is", () => {
    expect(schedule(steady, { leadTime: 2 }).quantity).toBeCloseTo(300, 6);
    expect(schedule(steady, { leadTime: 2, maxBacklog: 0 }).quantity).toBeCloseTo(100, 6);
    expect(schedule(steady, { leadTime: 2, maxBacklog: 50 }).quantity).toBeCloseTo(150, 6);
  });

  test("irregular firm orders are met exactly under lost sales too", () => {
    const firmDemand = [70_001.5, 30_313, 120_757, 10_019, 200_003, ...Array(20).fill(0)];
    const result = schedule(steady, { firmDemand, inventory: 110_000, leadTime: 2, maxBacklog: 0 });
    expectColumn(result, "quantity", [111_071.5, 10_019, 200_003, 0]);
    expectColumn(result, "inStockProbability", [1, 1, 1, 1, 1]);
  });

  test("storage shortens a run, and a quadratic cost spreads a peak", () => {
    expect(schedule(steady, { setupCost: 2000, storage: 200, backlogCost: 50 }).quantity).toBeCloseTo(300, 6);
    // Making a unit one period sooner costs 1 to hold, so production rises by 1 / (2c) a period up to the peak.
    const made = column(
      schedule(steady, {
        firmDemand: [100, 100, 100, 500],
        productionCost: 0.05,
        normalProduction: 100,
        backlogCost: 99,
      }),
      "quantity",
    );
    for (const [k, expected] of [185, 195, 205, 215, 100].entries())
      expect(Math.abs(made[k] - expected)).toBeLessThan(1.5);
  });

  test("no demand asks for nothing", () => {
    expectColumn(
      schedule(Array(24).fill(0), { setupCost: 10, multiple: 5, leadTime: 1 }),
      "quantity",
      Array(12).fill(0),
    );
  });
});

describe("uncertain demand", () => {
  const history = noisy("plain");

  test("a plain plant stocks up to the service level, and the range is the forecast's", () => {
    const result = schedule(history, { serviceLevel: 0.9, inventory: 20 });
    const [first] = result.periods;
    expect(result.quantity + 20).toBeCloseTo(first.highDemand, 6);
    expect(first.expectedDemand).toBeCloseTo(forecast(history).periods[0].mean, 6);
    for (const row of result.periods) expect(row.inStockProbability).toBeCloseTo(0.9, 2);
    expect(result.assumptions).toContainEqual(expect.objectContaining({ option: "backlogCost", value: 9 }));
  });

  test("the planner's own figure moves the quantity and stays uncertain; a firm one does not", () => {
    const [own, firm] = [schedule(history, { expectedDemand: [400] }), schedule(history, { firmDemand: [400] })];
    expect(own.periods[0].expectedDemand).toBeCloseTo(400, 6);
    expect(own.quantity).toBeGreaterThan(415);
    expect(firm.quantity).toBeCloseTo(400, 6);
  });

  test("with lost sales and nothing on order, no stock is imagined however long the lead time", () => {
    const random = generator("drift");
    let level = 100;
    const drifting = range(100).map(() => {
      level *= Math.exp(0.1 * random.normal());
      return level * Math.exp(0.2 * random.normal());
    });
    const { quantity, periods } = schedule(drifting, { maxBacklog: 0, shortageCost: 9, leadTime: 40, horizon: 41 });
    expect(quantity).toBeGreaterThan(periods[40].expectedDemand);
    expect(periods[39].inStockProbability).toBeLessThan(0.01);
  });

  test("a large stock or open order stops production only once it is there", () => {
    for (const minOrder of range(12).map((k) => 150 + 23 * k)) {
      expect(schedule(history, { inventory: 1e5, minOrder, setupCost: 60 }).quantity).toBe(0);
    }
    expect(schedule(history, { onOrder: [0, 1e9], setupCost: 200, backlogCost: 99 }).quantity).toBeGreaterThan(50);
  });

  test("it builds ahead of a season that capacity cannot meet", () => {
    const values = noisy("season", 72).map((value, k) => value * (k % 12 >= 9 ? 2 : 1));
    const history = { values: values.slice(0, 66), dates: months(66), period: "month" };
    const options = { inventory: 20, backlogCost: 30, horizon: 1 };
    expect(schedule(history, options).quantity).toBeLessThan(135);
    expect(schedule(history, { ...options, capacity: 145 }).quantity).toBe(145);
  });

  test.each([
    { serviceLevel: 0.9, leadTime: 2 },
    { serviceLevel: 0.9, leadTime: 1, setupCost: 450 },
    { serviceLevel: 0.85, leadTime: 2, maxBacklog: 0 },
    { fillRate: 0.98, leadTime: 1 },
    { fillRate: 0.96, setupCost: 450, maxBacklog: 0 },
    { fillRate: 0.98, leadTime: 1, maxBacklog: 0 },
  ])("following it meets the target in %j", (plant) => {
    const totals = { periods: 0, inStock: 0, promised: 0, unmet: 0, demand: 0 };
    const items = range(15).map((id) => ({
      id,
      values: noisy(`target ${id}`, 100),
      inventory: 20,
      onOrder: Array(plant.leadTime ?? 0).fill(100),
    }));
    for (let now = 60; now < 100; now++) {
      const asked = items.map(({ values, ...item }) => ({ ...item, history: values.slice(0, now) }));
      scheduleCatalog(asked, { ...plant, horizon: 8 }).items.forEach(({ quantity, periods }, k) => {
        const item = items[k];
        item.onOrder.push(quantity);
        const opening = item.inventory + item.onOrder.shift();
        const { stock, unmet } = runPeriod(plant, opening, quantity, item.values[now]);
        item.inventory = stock;
        totals.periods++;
        totals.inStock += unmet === 0;
        totals.promised += mean(periods.map((row) => row.inStockProbability));
        totals.unmet += unmet;
        totals.demand += item.values[now];
      });
    }
    if (plant.fillRate) expect(Math.abs(1 - totals.unmet / totals.demand - plant.fillRate)).toBeLessThan(0.012);
    else expect(Math.abs(totals.inStock / totals.periods - plant.serviceLevel)).toBeLessThan(0.035);
    expect(Math.abs(totals.inStock - totals.promised) / totals.periods).toBeLessThan(0.04);
  });
});

test.each(["itself", "its listed cost"])("a fill rate is met with set-ups, lost sales and a lead time, by %s", (by) => {
  const plant = { fillRate: 0.95, setupCost: 800, maxBacklog: 0, leadTime: 2, horizon: 1 };
  const history = noisy("runs", 200);
  const { value: shortageCost } = schedule(history, plant).assumptions.find(({ option }) => option === "shortageCost");
  const { fillRate, ...priced } = plant;
  const [demands, onOrder] = [noisy("later", 1500), [100, 100]];
  let [inventory, met] = [200, 0];
  for (const demand of demands) {
    onOrder.push(
      schedule(history, { ...priced, ...(by === "itself" ? { fillRate } : { shortageCost }), inventory, onOrder })
        .quantity,
    );
    inventory += onOrder.shift();
    met += Math.min(inventory, demand);
    inventory = Math.max(inventory - demand, 0);
  }
  expect(Math.abs(met / sum(demands) - fillRate)).toBeLessThan(0.015);
});

test("under a quadratic cost, a deep backlog or a surplus is cleared as the stationary optimum clears it", () => {
  const plant = { holdingCost: 1, backlogCost: 9, productionCost: 0.3, normalProduction: 30 };
  const history = noisy("quadratic", 300).map((value) => 30 + (value - 100) / 15);
  const { mean, deviation } = forecast(history).periods[0];
  const best = solvePeriodic({ ...plant, regimes: [{ demand: { type: "normal", mean, deviation } }] });
  for (const inventory of [-400, -200, -100, 200, 400]) {
    expect(Math.abs(schedule(history, { ...plant, inventory }).quantity - best.quantity({ inventory }))).toBeLessThan(
      1.5,
    );
  }
});

describe("packs and least runs", () => {
  /** The least cost of each first quantity over known demands, with holding at 1 and backlog at 9. */
  function exactCosts(demands, { inventory, multiple, minOrder, capacity = 60 }) {
    const runs = range(capacity + 1).filter((run) => run % multiple === 0 && (run === 0 || run >= minOrder));
    const known = new Map();
    const after = (stock, period) => Math.max(stock, -9 * stock) + best(stock, period + 1);
    function best(stock, period) {
      if (period === demands.length) return 0;
      if (Math.abs(stock) > 70) return 1e9;
      const key = `${period} ${stock}`;
      if (!known.has(key)) known.set(key, Math.min(...runs.map((run) => after(stock + run - demands[period], period))));
      return known.get(key);
    }
    return new Map(runs.map((run) => [run, after(inventory + run - demands[0], 0)]));
  }

  test("the first quantity for firm demand is a best one", () => {
    for (const seed of range(60)) {
      const random = generator(`packs ${seed}`);
      const firmDemand = [
        ...range(8).map(() => random.pick(0, random.whole(1, 20), random.whole(1, 20))),
        ...Array(22).fill(12),
      ];
      const plant = {
        inventory: random.whole(0, 15),
        multiple: random.pick(1, 4, 6, 12),
        minOrder: random.pick(0, 7, 11),
      };
      if (seed % 3 === 0) plant.capacity = 24;
      const { quantity } = schedule(Array(24).fill(12), { ...plant, firmDemand, holdingCost: 1, backlogCost: 9 });
      const costs = exactCosts(firmDemand, plant);
      expect(costs.get(quantity), `seed ${seed}`).toBe(Math.min(...costs.values()));
    }
  });

  test.each([50, 250, 500])("steady demand gets no surplus pack of %d", (multiple) => {
    for (const seed of range(30)) {
      const random = generator(`steady ${seed}`);
      const history = range(24).map(() => Math.round(100 + 1.5 * random.normal()));
      const inventory = random.whole(0, 100);
      expect(inventory + schedule(history, { multiple, inventory }).quantity - multiple).toBeLessThan(105);
    }
  });
});

describe("what it says", () => {
  const history = noisy("words");

  test("every default that matters is listed", () => {
    const listed = (options) =>
      Object.fromEntries(schedule(history, options).assumptions.map(({ option, value }) => [option, value]));
    expect(listed({})).toEqual({ leadTime: 0, holdingCost: 1, backlogCost: 9, inventory: 0 });
    expect(listed({ leadTime: 1, holdingCost: 2, inventory: 5, maxBacklog: 0, storage: 900 })).toEqual({
      backlogCost: 18,
      shortageCost: 432,
      overflowCost: 48,
      onOrder: 0,
    });
  });

  test.each([
    [{}, []],
    [{ leadTime: 1 }, ["short-before-arrival"]],
    [{ capacity: 60 }, ["capacity-below-demand"]],
    [{ capacity: 60, fillRate: 0.95, maxBacklog: 0 }, ["capacity-below-demand", "service-out-of-reach"]],
    [{ capacity: [2000, 0] }, ["capacity-ends-at-zero"]],
    [{ minProduction: 150, storage: 200 }, ["floor-above-demand", "storage-exceeded"]],
    [{ maxBacklog: 0, shortageCost: 2, setupCost: 5000 }, ["not-worth-making"]],
    [{ shortageCost: 50 }, ["unused-option"]],
  ])("%j warns of %j", (options, expected) => {
    expect(codes(schedule(history, options))).toEqual(expected);
  });
});

describe("a catalogue", () => {
  const history = noisy("catalogue");

  test("a bad item gets its own error, in order", () => {
    const { items } = scheduleCatalog(
      [
        { id: "a", history },
        { id: "b", history, leadTime: 1.5 },
        { id: 7, history: [null, null] },
        null,
        { history },
        { id: "c", history: steady, minOrder: 500 },
        { id: "d", history: steady, capacity: undefined },
      ],
      { capacity: 90 },
    );
    expect(items.map(({ id, error }) => [id, error?.path])).toEqual([
      ["a", undefined],
      ["b", "leadTime"],
      [7, "history"],
      [3, "item"],
      [4, "id"],
      ["c", "minOrder"],
      ["d", undefined],
    ]);
    const mended = [history, history, history, steady, steady].map((history) => ({ id: "a", history }));
    expect(items[0]).toEqual(scheduleCatalog(mended, { capacity: 90 }).items[0]);
    expect(items[6].quantity).toBe(90);
    expect(scheduleCatalog([])).toEqual({ items: [] });
  });

  test("an item's own cost or target displaces the catalogue's", () => {
    const quantity = (own, defaults) => scheduleCatalog([{ id: 1, history, ...own }], defaults).items[0].quantity;
    expect(quantity({ backlogCost: 3 }, { serviceLevel: 0.99 })).toBe(quantity({ backlogCost: 3 }));
    expect(quantity({ serviceLevel: 0.99 }, { backlogCost: 3 })).toBe(quantity({ serviceLevel: 0.99 }));
  });
});
