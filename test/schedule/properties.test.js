import { expect, test } from "vitest";
import { schedule, scheduleCatalog } from "../../src/entries/schedule.js";
import { randomCase } from "./random-case.js";
import { isFeasible, range } from "./support.js";

const CASES = 200;

test("every quantity is feasible, every row balances, and the horizon never moves the first quantity", () => {
  for (const seed of range(CASES)) {
    const { history, options, size } = randomCase(`feasible ${seed}`);
    const { quantity, periods } = schedule(history, options);
    const { capacity = Infinity, leadTime, maxBacklog = Infinity, storage = Infinity } = options;
    const capacities = [capacity].flat();
    let stock = options.inventory;
    periods.forEach((row, k) => {
      const most = capacities[k] ?? capacities.at(-1);
      // In a period with too little capacity for the floor, whole packs and the least run come first.
      const plant = most < capacities.at(-1) ? { ...options, minProduction: 0 } : options;
      expect(isFeasible(plant, row.quantity, most), `case ${seed}, period ${k}`).toBe(true);
      expect(row.arrivals).toBe((options.onOrder[k] ?? 0) + (periods[k - leadTime]?.quantity ?? 0));
      stock = Math.min(Math.max(stock + row.arrivals - row.expectedDemand, -maxBacklog), storage);
      expect(Math.abs(row.closingStock - stock)).toBeLessThan(1e-6 * size);
      expect(row.inStockProbability >= 0 && row.inStockProbability <= 1).toBe(true);
      expect(row.lowDemand >= 0 && row.lowDemand <= row.highDemand).toBe(true);
    });
    for (const horizon of [1, 45])
      expect(schedule(history, { ...options, horizon }).quantity, `case ${seed}`).toBe(quantity);
  }
});

test("a change of units scales the answer", () => {
  const AMOUNTS =
    "inventory onOrder maxBacklog capacity minOrder multiple minProduction storage firmDemand expectedDemand";
  for (const seed of range(CASES)) {
    const { history, options, size } = randomCase(`units ${seed}`);
    const [units, money] = [[1000, 12, 0.37][seed % 3], 7.3];
    const times = (value, factor) =>
      Array.isArray(value) ? value.map((each) => times(each, factor)) : value && value * factor;
    const factors = {
      ...Object.fromEntries(AMOUNTS.split(" ").map((name) => [name, units])),
      setupCost: money,
      backlogCost: money / units,
      productionCost: money / units ** 2,
    };
    const scaled = Object.fromEntries(
      Object.entries(options).map(([name, value]) => [name, times(value, factors[name] ?? 1)]),
    );
    const before = schedule(history, { ...options, horizon: 1 }).quantity;
    const after = schedule(times(history, units), { ...scaled, holdingCost: money / units, horizon: 1 }).quantity;
    expect.soft(Math.abs(after / units - before), `case ${seed}`).toBeLessThan(1e-6 * (size + before));
  }
});

test("later rows, of its own or of another item, never change an earlier decision", () => {
  for (const seed of range(20)) {
    const { history, options } = randomCase(`rows ${seed}`);
    const dated = (values) => ({
      values,
      dates: values.map((_, k) => new Date(Date.UTC(2012, k)).toISOString().slice(0, 10)),
    });
    const early = { id: "early", history: dated(history), ...options };
    const later = { id: "later", history: dated([...history, 900, 0, 5000]), ...options };
    const alone = scheduleCatalog([early]).items[0];
    expect(alone.error).toBeUndefined();
    expect(scheduleCatalog([later, early]).items[1]).toEqual(alone);
    expect(scheduleCatalog([early]).items[0]).toEqual(alone);
  }
});
