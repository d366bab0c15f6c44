import { describe, expect, test } from "vitest";
import { backtestCatalog, backtestSchedule, schedule, solvePeriodic } from "../../src/entries/schedule.js";
import { randomSource } from "../history/generate.js";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const series = (seed, length, mean = () => 100, noise = 20) => {
  const { normal } = randomSource(seed);
  return Array.from({ length }, (_, t) => Math.max(0, Math.round(mean(t) + noise * normal())));
};
const seasonal = (t) => 100 + 50 * Math.sin((Math.PI * t) / 6);

const PLANTS = {
  stock: { backlogCost: 9 },
  lead: { backlogCost: 19, leadTime: 2 },
  setup: { backlogCost: 9, leadTime: 1, setupCost: 450 },
  capacity: { maxBacklog: 0, shortageCost: 19, capacity: 120 },
  smooth: { backlogCost: 9, productionCost: 0.05, normalProduction: 100 },
  lost: { maxBacklog: 0, shortageCost: 5, leadTime: 2 },
  lots: { backlogCost: 9, minOrder: 250, multiple: 25 },
};

describe("later rows never change an earlier decision", () => {
  const plants = { ...PLANTS, target: { fillRate: 0.97, leadTime: 1 }, normal: { productionCost: 0.1 } };
  test.each(Object.keys(plants))("%s, in a catalogue", (name) => {
    const histories = [0, 1, 2].map((k) => series(name + k, 40, seasonal));
    const replay = (change) =>
      backtestCatalog(
        histories.map((values, id) => ({ id, history: { values: values.map(change), period: "month" } })),
        { ...plants[name], periods: 10 },
      ).items;
    const before = replay((value) => value);
    // Period 34 is the fifth replayed. Its own quantity is chosen before its demand is seen.
    const after = replay((value, t) => (t < 34 ? value : t === 36 ? null : 3 * value + 7));
    before.forEach(({ policies }, item) => {
      policies.forEach(({ production }, rank) => {
        const changed = after[item].policies[rank].production;
        expect(changed.slice(0, 5)).toEqual(production.slice(0, 5));
        expect(changed).not.toEqual(production);
      });
    });
  });
});

test("the books are those of calling schedule each period by hand", () => {
  const values = series("books", 30);
  const plant = { holdingCost: 2, backlogCost: 9, maxBacklog: 5, shortageCost: 30, leadTime: 1, setupCost: 90 };
  const result = backtestSchedule(values, { ...plant, periods: 12, inventory: 1e6, firmDemand: [1e6] });
  let [stock, due] = [result.inventory, sum(values.slice(6, 18)) / 12];
  const costs = [];
  let unmet = 0;
  for (let t = 18; t < 30; t++) {
    const { quantity } = schedule(values.slice(0, t), { ...plant, inventory: stock, onOrder: [due] });
    const end = stock + due - values[t];
    [stock, due] = [Math.max(end, -5), quantity];
    unmet += Math.min(Math.max(-end, 0), values[t]);
    costs.push(Math.max(2 * stock, -9 * stock) + 30 * (stock - end) + (quantity > 0 ? 90 : 0));
  }
  const [own] = result.policies;
  expect(own.costs).toEqual(costs.map((cost) => expect.closeTo(cost, 6)));
  expect(own.cost).toBeCloseTo(sum(costs) / 12, 6);
  expect(own.fillRate).toBeCloseTo(1 - unmet / sum(values.slice(18)), 9);
});

describe("on steady demand, smoothing is near the optimum that knows the distribution", () => {
  test.each(Object.keys(PLANTS))("%s", (name) => {
    const best = solvePeriodic({
      regimes: [{ demand: { type: "normal", mean: 100, deviation: 20 } }],
      ...PLANTS[name],
    });
    const items = [0, 1, 2, 3].map((id) => ({ id, history: series(`steady${id}`, 130) }));
    const { policies } = backtestCatalog(items, { ...PLANTS[name], periods: 80 });
    const [, moving, smoothing] = policies.map(({ cost }) => cost / 4 / best.averageCost);
    expect(smoothing).toBeGreaterThan(0.85);
    expect(smoothing).toBeLessThan(1.25);
    expect(moving).toBeLessThan(1.4);
  });
});

test("smoothing follows a season, and builds ahead of a peak", () => {
  const history = { values: series("peak", 72, seasonal, 5), period: "month" };
  const [, moving, smoothing] = backtestSchedule(history, { capacity: 115, periods: 30 }).policies;
  expect(smoothing.cost).toBeLessThan(0.6 * moving.cost);
  expect(smoothing.fillRate).toBeGreaterThan(0.98);
  expect(Math.max(...smoothing.production)).toBe(115);
});

test("a catalogue's totals are its items', and a bad or new item spoils no other", () => {
  const items = [
    { id: "a", history: series("a", 40) },
    { id: "new", history: series("b", 10), leadTime: 1 },
    { id: "newer", history: [5, 6, 7] },
    { id: "bad", history: series("c", 40), leadTime: 0.5 },
    null,
  ];
  const result = backtestCatalog(items, { periods: 12 });
  expect(result.items.map(({ error }) => error?.path)).toEqual([undefined, undefined, "history", "leadTime", "item"]);
  const [a, young] = result.items;
  expect([young.demand.length, young.warnings[0].code]).toEqual([4, "short-backtest"]);
  result.policies.forEach(({ cost, meanStock, extraCost }, rank) => {
    expect(cost).toBeCloseTo(a.policies[rank].cost + young.policies[rank].cost, 9);
    expect(meanStock).toBeCloseTo(a.policies[rank].meanStock + young.policies[rank].meanStock, 9);
    expect(extraCost).toBeCloseTo(cost / result.policies[0].cost - 1, 9);
  });
});

test.each([[Array(30).fill(0)], [Array(30).fill(50)], [series("gaps", 30).map((v, t) => (t % 3 ? v - 90 : null))]])(
  "every figure is finite for an odd history %#",
  (values) => {
    for (const plant of Object.values(PLANTS)) {
      const { policies } = backtestSchedule(values, plant);
      expect(JSON.stringify(policies)).not.toContain("null");
    }
  },
);

test.each([0, 1.5, 521, "12"])("periods cannot be %j", (periods) => {
  expect(() => backtestSchedule(series("x", 30), { periods })).toThrow(/^periods must be a whole number from 2 to 520/);
});
