import loadHighs from "highs";
import { describe, expect, test } from "vitest";
import { cutInProportion } from "../../src/backtest/rationing.js";
import { backtestCatalog, scheduleCatalog } from "../../src/entries/schedule.js";
import {
  certainCase,
  certainCost,
  exactCost,
  loadOf,
  onOneLine,
  PLANTS,
  seasonalSales,
  walkForward,
} from "./shared-lines.js";
import { generator, isFeasible, mean, range, refusal, runPeriod, sum } from "./support.js";

const highs = await loadHighs();
const inPeriod = (capacity, k) => [capacity].flat()[k] ?? [capacity].flat().at(-1);
const history = [0, 0, 0, 0, 0, 0];
const quantitiesOf = (item) => item.periods.map(({ quantity }) => quantity);

describe("against an exact solver", () => {
  test.each([
    ["one line", {}, 1.01],
    ["two lines", { names: ["press", "oven"] }, 1.01],
    ["set-up costs and times", { hasSetups: true }, 1.03],
    ["minimum runs that take about half of the line", { hasPacks: true }, 1.3],
  ])("%s", (_, kind, most) => {
    for (const seed of ["a", "b"]) {
      const given = certainCase(seed, kind);
      const ratio = certainCost(given.items, scheduleCatalog(given.items, given.defaults)) / exactCost(highs, given);
      expect(ratio).toBeGreaterThan(1 - 1e-4);
      expect(ratio).toBeLessThan(most);
    }
  });

  test("a shadow price is what one more unit saves", () => {
    const given = certainCase("prices");
    const capacity = given.defaults.resources.line.capacity + 0.25;
    const withMore = (period) => {
      const resources = { line: { capacity: range(12).map((k) => capacity + (k === period ? 0.1 : 0)) } };
      return { ...given, defaults: { ...given.defaults, resources } };
    };
    const saved = range(8).map((k) => (exactCost(highs, withMore(-1)) - exactCost(highs, withMore(k))) / 0.1);
    const { periods } = scheduleCatalog(given.items, withMore(-1).defaults).resources[0];
    const dearest = Math.max(...saved);
    expect(dearest).toBeGreaterThan(1);
    for (const k of range(8)) expect(Math.abs(periods[k].shadowPrice - saved[k])).toBeLessThan(0.1 * dearest);
  });
});

function randomCatalog(seed) {
  const { pick, whole, uniform } = generator(seed);
  const names = ["a", "b", "c"].slice(0, whole(1, 3));
  const items = seasonalSales(seed, pick(1, 3, 17), 30).map((sales, id) => {
    const scale = pick(1, 1, 0.01, 1000);
    const values = sales.values.map((value) => Math.round(value * scale));
    const usual = mean(values) + 0.1;
    const some = (draw) => Object.fromEntries(names.filter(() => uniform() < 0.7).map((name) => [name, draw()]));
    return {
      id,
      history: { ...sales, values },
      uses: some(() => (0.1 + uniform()) / scale),
      setupTimes: some(() => pick(0, 0, 5)),
      inventory: usual * pick(0, 1, 5),
      leadTime: pick(0, 0, 1, 3),
      onOrder: pick([], [usual, 0, 0, 0, usual]),
      ...pick({}, {}, { maxBacklog: 0, shortageCost: 20 }, { maxBacklog: usual }, { fillRate: 0.95 }),
      ...pick({}, { multiple: 1 }, { multiple: usual / 7 }),
      ...pick({}, { minOrder: usual / 2 }, { setupCost: 3 * usual }, { minProduction: usual / 9 }),
      ...pick({}, {}, { capacity: 2 * usual + 1 }, { storage: 6 * usual }, { productionCost: 1 / usual }),
      ...pick({}, {}, { discount: 0.02 }),
    };
  });
  const resources = names.map((name) => {
    const usual = pick(0.7, 1, 1.3) * sum(items.map((item) => loadOf(item, name, mean(item.history.values) + 1))) + 9;
    return [name, { capacity: pick(usual, [usual, 0, 2 * usual, usual], [Infinity, usual]) }];
  });
  return { items, defaults: { resources: Object.fromEntries(resources), horizon: pick(1, 12, 20) } };
}

test.each(range(Number(process.env.CATALOGS ?? 16)))("random catalogue %i fits its lines, and balances", (seed) => {
  const { items, defaults } = randomCatalog(seed);
  const result = scheduleCatalog(items, defaults);
  expect(result.items.filter(({ error }) => error)).toEqual([]);
  for (const { name, periods } of result.resources) {
    expect(periods).toHaveLength(defaults.horizon);
    periods.forEach(({ load, capacity, shadowPrice }, k) => {
      const total = sum(items.map((item, i) => loadOf(item, name, result.items[i].periods[k].quantity)));
      expect(capacity).toBe(inPeriod(defaults.resources[name].capacity, k));
      expect(total).toBeLessThanOrEqual(capacity * (1 + 1e-12));
      expect(load).toBeCloseTo(total, 7);
      expect(shadowPrice).toBeGreaterThanOrEqual(0);
    });
  }
  items.forEach((item, i) => {
    let stock = item.inventory;
    const { periods } = result.items[i];
    periods.forEach((row, k) => {
      const isShut = result.resources.some(({ name, periods }) => !periods[k].capacity && loadOf(item, name, 1));
      expect(isFeasible(item, row.quantity, isShut ? 0 : item.capacity)).toBe(true);
      expect(row.arrivals).toBeCloseTo((item.onOrder[k] ?? 0) + (periods[k - item.leadTime]?.quantity ?? 0), 6);
      stock = runPeriod(item, stock + row.arrivals, 0, row.expectedDemand).stock;
      expect(row.closingStock).toBeCloseTo(stock, 5);
      expect(Math.abs(row.inStockProbability - 0.5)).toBeLessThanOrEqual(0.5);
    });
  });
});

test("items on slack lines get exactly what they would alone", () => {
  for (const seed of range(6)) {
    const { items, defaults } = randomCatalog(seed);
    const resources = { a: { capacity: 1e6 }, b: { capacity: Infinity }, c: { capacity: [2e6, 1e6] } };
    const rival = { id: "rival", history: [9, 8, 9], uses: { tight: 1 } };
    const all = [...items, rival];
    const result = scheduleCatalog(all, { ...defaults, resources: { ...resources, tight: { capacity: 5 } } });
    const alone = all.map(({ uses, setupTimes, ...item }) => item);
    expect(result.items.slice(0, -1)).toEqual(scheduleCatalog(alone, { horizon: defaults.horizon }).items.slice(0, -1));
    expect(result.resources.map(({ periods }) => periods[0].shadowPrice > 0)).toEqual([false, false, false, true]);
  }
});

test("the item that is cheaper to hold is built ahead, for a peak past the horizon too", () => {
  const firmDemand = [10, 10, 30, 10];
  const items = [1, 5].map((holdingCost, id) => ({
    id,
    history,
    firmDemand,
    holdingCost,
    backlogCost: 50,
    multiple: 1,
  }));
  const run = (horizon) =>
    scheduleCatalog(items, { uses: { line: 1 }, resources: { line: { capacity: 35 } }, horizon });
  expect(run(4).items.map(quantitiesOf)).toEqual([
    [20, 25, 5, 10],
    [10, 10, 30, 10],
  ]);
  expect(run(1).items.map(quantitiesOf)).toEqual([[20], [10]]);
});

test("with lost sales and a lead time, a line that is tight only later leaves the first quantity alone", () => {
  const { normal } = generator("blind");
  const noisy = range(60).map(() => 100 * Math.exp(0.5 * normal()));
  const item = { id: 0, history: noisy, maxBacklog: 0, shortageCost: 4, leadTime: 2, onOrder: [150, 100] };
  const capacity = [...Array(10).fill(1000), 20, 1000];
  const shared = scheduleCatalog([item], { uses: { a: 1 }, resources: { a: { capacity } } }).items[0];
  const alone = scheduleCatalog([item]).items[0];
  expect(shared.periods[10].quantity).toBeCloseTo(20, 9);
  expect(Math.abs(shared.quantity / alone.quantity - 1)).toBeLessThan(0.05);
});

test("a season half a year of weeks away is built for", () => {
  const dates = range(156).map((k) => new Date(Date.UTC(2020, 0, 6 + 7 * k)).toISOString().slice(0, 10));
  const values = range(156).map((k) => (k % 52 >= 20 && k % 52 < 34 ? 300 : 100) + (k % 3));
  const items = [{ id: 0, history: { values, dates, period: "week" }, inventory: 10, backlogCost: 99 }];
  const defaults = { uses: { line: 1 }, resources: { line: { capacity: 170 } }, horizon: 1 };
  expect(scheduleCatalog(items).items[0].quantity).toBeLessThan(150);
  expect(scheduleCatalog(items, defaults).items[0].quantity).toBeCloseTo(170, 9);
});

test.each([0, 2])("nothing is built beyond storage, with a lead time of %i", (leadTime) => {
  const item = { id: 0, history, firmDemand: [0, 0, 0, 0, 0, 0, 200], storage: 30, backlogCost: 90, leadTime };
  const [{ periods, warnings }] = scheduleCatalog([item], { uses: { a: 1 }, resources: { a: { capacity: 40 } } }).items;
  expect(periods[5].closingStock).toBeCloseTo(30, 0);
  expect(sum(quantitiesOf({ periods }))).toBeCloseTo(200, 0);
  expect(warnings.map(({ code }) => code)).toEqual(expect.not.arrayContaining(["storage-exceeded"]));
});

test("the chance of being in stock is that of the quantities returned", () => {
  const { normal } = generator("chance");
  const item = { id: 0, history: range(200).map(() => 100 + 10 * normal()) };
  const [{ periods }] = scheduleCatalog([item]).items;
  const limited = (capacity) => scheduleCatalog([item], { uses: { a: 1 }, resources: { a: { capacity } } }).items[0];
  expect(limited(periods[0].lowDemand).periods[0].inStockProbability).toBeCloseTo(0.1, 1);
  const short = limited([50, 50, 1000]);
  expect(short.periods.slice(0, 4).map((row) => Math.round(10 * row.inStockProbability))).toEqual([0, 0, 9, 9]);
  expect(short.warnings.map(({ code }) => code)).toContain("resource-shortage");
});

test.each(Object.keys(PLANTS))("it costs at least a tenth less than cutting in proportion: %s", (name) => {
  const catalog = onOneLine(seasonalSales("walk", 17, 56), PLANTS[name], 1.08, 12);
  const { ours, proportional } = walkForward(scheduleCatalog, catalog, 12);
  expect(ours / proportional).toBeLessThan(0.9);
});

test("in a backtest every policy keeps to the lines, and the simple rules are cut in proportion", () => {
  const plant = (usual) => ({ ...PLANTS["set-ups"](usual), multiple: 5, minOrder: 20 });
  const { items, resources } = onOneLine(seasonalSales("backtest", 17, 44), plant, 1, 12);
  const { capacity } = resources.line;
  const tested = backtestCatalog(items, { resources: { line: { capacity: [0, capacity] } }, periods: 12 });
  for (const rank of range(3)) {
    const made = tested.items.map(({ policies }) => policies[rank].production);
    const loads = range(12).map((k) => sum(items.map((item, i) => loadOf(item, "line", made[i][k]))));
    expect(Math.max(...loads) / capacity).toBeLessThanOrEqual(1 + 1e-9);
    expect(Math.max(...loads) / capacity).toBeGreaterThan(0.99);
    expect(made.flat().every((quantity) => isFeasible(items[0], quantity))).toBe(true);
  }
  expect(tested.policies[0].cost).toBeLessThan(Math.min(tested.policies[1].cost, tested.policies[2].cost));
  const operation = {
    multiple: 1,
    minOrder: 0,
    minProduction: 0,
    loads: [{ resource: "line", perUnit: 2, perRun: 0 }],
  };
  const wishes = [20, 40].map((quantity) => ({ operation, quantity }));
  expect(cutInProportion(wishes, [{ name: "line", capacity: [60] }])).toEqual([10, 20]);
});

describe("refusals", () => {
  const resources = { line: { capacity: 100 } };
  const good = { id: "good", history: [50, 60, 55], uses: { line: 1 }, minProduction: 30 };
  const dated = (last) => ({ values: [5, 6], dates: [`${last - 1}-01-01`, `${last}-01-01`], period: "year" });

  test.each([
    [{ uses: { lien: 1 } }, "uses.lien", /"line"/],
    [{ setupTimes: { toString: 1 } }, "setupTimes.toString", /no capacity/],
    [{ uses: { line: -1 } }, "uses.line", /from 0/],
    [{ uses: [1] }, "uses", /by resource/],
    [{ uses: { constructor: 1 } }, "uses", /must not use/],
    [{ resources }, "resources", /not a known field/],
    [{ minOrder: 90, setupTimes: { line: 20 } }, "uses.line", /takes 110 of "line"/],
    [{ minProduction: 80 }, "minProduction", /floors need 110 of "line" in period 1/],
    [{ history: seasonalSales(0, 1, 9)[0] }, "history", /is month.*is year/],
  ])("%j spoils no other item", (fault, path, message) => {
    const others = [good, { id: "dated", history: dated(2024), uses: { line: 0.1 } }];
    const { items } = scheduleCatalog([...others, { ...good, ...fault }], { resources });
    expect(items[2].error).toMatchObject({ path, message: expect.stringMatching(message) });
    // Its history still teaches the others, but it takes nothing of the line.
    const bystander = { id: "bystander", history: fault.history ?? good.history };
    expect(items.slice(0, 2)).toEqual(scheduleCatalog([...others, bystander], { resources }).items.slice(0, 2));
  });

  test("a history that ends at another time gets a warning, and the line keeps the usual dates", () => {
    const given = [2020, 2024, 2024].map((last, id) => ({ id, history: dated(last), uses: { line: 1 } }));
    const result = scheduleCatalog(given, { resources });
    const isWarned = ({ warnings }) => warnings.some(({ code }) => code === "resource-dates-differ");
    expect(result.items.map(isWarned)).toEqual([true, false, false]);
    expect(result.resources[0].periods[0].date).toBe("2025-01-01");
  });

  test.each([
    [{ resources: { line: 100 } }, "defaults.resources.line"],
    [{ resources: { line: { capacity: [] } } }, "defaults.resources.line.capacity"],
    [{ resources, uses: { oven: 1 } }, "defaults.uses.oven"],
  ])("defaults %j throw", (defaults, path) => {
    expect(refusal(() => scheduleCatalog([good], defaults)).path).toBe(path);
  });
});
