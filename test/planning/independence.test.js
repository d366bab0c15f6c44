// An item's result depends on what the catalogue holds, and not on how it is laid out.
import { describe, expect, test } from "vitest";
import { forecasterFor } from "../../src/demand/forecast.js";
import { checkDemand, learn, modelOf } from "../../src/demand/predictive.js";
import { SAMPLE_ITEMS, sampleOf } from "../../src/demand/sample.js";
import { backtestCatalog, forecast, forecastCatalog, scheduleCatalog } from "../../src/entries/schedule.js";
import { generate, KINDS, monthly, times } from "../demand/generate.js";
import { generator } from "../schedule/support.js";

const kinds = Object.keys(KINDS);

/** They end together, and are of three lengths. */
function catalog(count, periods = 30) {
  return times(count, (k) => {
    const { values, dates, period } = monthly(generate(kinds[k % kinds.length], periods, `item ${k}`));
    const start = 4 * (k % 3);
    return { id: `A${k}`, history: { values: values.slice(start), dates: dates.slice(start), period } };
  });
}

function shuffled(items) {
  const { uniform } = generator("order");
  return items
    .map((item) => [uniform(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

/** The ids of the items whose results differ at all. */
function moved({ items: before }, { items: after }) {
  const texts = new Map(after.map((item) => [item.id, JSON.stringify(item)]));
  return before.filter((item) => texts.get(item.id) !== JSON.stringify(item)).map(({ id }) => id);
}

describe.each([40, 1100])("among %i items", (count) => {
  const items = catalog(count);
  const defaults = { horizon: 1 };

  test("neither their order nor another's bad option moves a schedule", () => {
    const before = scheduleCatalog(items, defaults);
    expect(before.items.filter(({ error }) => error)).toEqual([]);
    const faults = { A3: { leadTime: -1 }, A7: { minOrder: 50, capacity: 5 }, A9: { leadTme: 1 } };
    const after = scheduleCatalog(shuffled(items.map((item) => ({ ...item, ...faults[item.id] }))), defaults);
    expect(moved(before, after)).toEqual(Object.keys(faults));
  });

  test("their order moves no forecast", () => {
    expect(moved(forecastCatalog(items, defaults), forecastCatalog(shuffled(items), defaults))).toEqual([]);
  });
});

test("a backtest gives each item the quantities that the whole catalogue's schedule would have", () => {
  const items = catalog(1002, 20);
  const bad = shuffled(items.map((item) => (item.id === "A5" ? { ...item, leadTime: -1 } : item)));
  const tested = new Map(backtestCatalog(bad, { periods: 2 }).items.map((item) => [item.id, item]));
  const then = items.map(({ id, history: { values, dates, period } }) => {
    const history = { values: values.slice(0, -2), dates: dates.slice(0, -2), period };
    return { id, history, inventory: tested.get(id).inventory };
  });
  const scheduled = scheduleCatalog(then, { horizon: 1 }).items;
  const differ = scheduled.filter(({ id, quantity }) => tested.get(id).policies?.[0].production[0] !== quantity);
  expect(differ.map(({ id }) => id)).toEqual(["A5"]);
});

test("on a tight line, their order moves neither a schedule nor a backtest", () => {
  const items = catalog(18).map((item, k) => ({ ...item, multiple: 10, setupCost: 200 * (k % 2) }));
  // Two items that are alike in all but name.
  items.push({ ...items[0], id: "twin" });
  const defaults = { horizon: 3, uses: { line: 1 }, resources: { line: { capacity: 1200 } } };
  const [before, after] = [items, shuffled(items)].map((each) => scheduleCatalog(each, defaults));
  expect(before.resources[0].periods[0].shadowPrice).toBeGreaterThan(0);
  expect([moved(before, after), after.resources]).toEqual([[], before.resources]);
  expect(moved(...[items, shuffled(items)].map((each) => backtestCatalog(each, { ...defaults, periods: 2 })))).toEqual(
    [],
  );
});

describe("what is learnt", () => {
  const forecastItem = forecasterFor({ horizon: 14, quantiles: [0.1, 0.9] });

  test.each([
    ["months", monthly],
    ["days", (values) => ({ values, period: "day" })],
    ["no dates", (values) => values],
  ])("is plain data, from which an item gets the same forecast as in the sample: %s", (_, historyOf) => {
    const histories = times(21, (k) => {
      const values = generate(kinds[k % kinds.length], 60, k);
      return checkDemand(historyOf(k % 4 ? values : values.with(20, 1e6).with(31, null)));
    });
    const learnt = learn(histories);
    const sent = structuredClone({ priors: learnt.priors });
    for (const history of histories) {
      expect(forecastItem(modelOf(history, sent))).toEqual(forecastItem(modelOf(history, learnt)));
    }
  });

  test("serves an item that is older than any in the sample", () => {
    const { values, dates, period } = monthly(generate("season", 96, "old"));
    const old = checkDemand({ values, dates, period });
    const young = times(9, (k) =>
      checkDemand({ values: generate("season", 96, k).slice(-24), dates: dates.slice(-24), period }),
    );
    const alone = forecast(old.values, { horizon: 14 }).periods;
    forecastItem(modelOf(old, learn(young))).periods.forEach(({ mean }, k) => {
      expect(Math.abs(mean / alone[k].mean - 1)).toBeLessThan(0.15);
    });
  });

  test("comes from a fair sample, in which copies of one history have their share", () => {
    const members = times(4000, (k) => ({ values: Float64Array.of(0, 1, k % 2 ? k : 0) }));
    const sample = sampleOf(members);
    const copies = sample.filter(({ values }) => values[2] === 0).length;
    expect(sample).toHaveLength(SAMPLE_ITEMS);
    // Four standard deviations.
    expect(Math.abs(copies - SAMPLE_ITEMS / 2)).toBeLessThan(55);
    const withOneMore = new Set(sampleOf([...members, { values: Float64Array.of(7) }]));
    expect(sample.filter((member) => !withOneMore.has(member)).length).toBeLessThanOrEqual(1);
  });
});

test("an outlier in a very long history is dated from its start", () => {
  const values = generate("steady", 3100, 1).with(3050, 1e6);
  const { message } = forecast(values).warnings.find(({ code }) => code === "one-off");
  expect(message).toContain("1000000 in period 3051");
});
