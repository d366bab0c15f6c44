import { expect, test } from "vitest";
import { forecast, forecastCatalog } from "../../src/entries/schedule.js";
import { refusal } from "../history/generate.js";
import { generate, times } from "./generate.js";

test.each([
  [["2024-10-01", "2024-11-01"], null, "month", ["2024-12-01", "2025-01-01"]],
  [["2023-11-30", "2023-12-31"], "month", "month", ["2024-01-31", "2024-02-29"]],
  [["2024-04-01", "2024-07-01"], null, "quarter", ["2024-10-01", "2025-01-01"]],
  [["2024-12-16", "2024-12-23"], null, "week", ["2024-12-30", "2025-01-06"]],
  [["2024-01-01", "2024-01-29"], null, "4 weeks", ["2024-02-26", "2024-03-25"]],
  [["2024-05-01", "2024-05-02"], "weekday", "weekday", ["2024-05-03", "2024-05-06"]],
  [["2024-05-01T21:00", "2024-05-01T22:00"], null, "hour", ["2024-05-01T23:00", "2024-05-02T00:00"]],
  [["P1", "P2"], "month", "month", [null, null]],
  [["2024-05-01", "2024-05-02"], "shift", "shift", [null, null]],
])("the dates after %j", (dates, period, named, expected) => {
  const result = forecast({ values: [5, 7], dates, period }, { horizon: 2 });
  expect([result.period, result.periods.map(({ date }) => date)]).toEqual([named, expected]);
});

test("quantiles are named by their percentage", () => {
  const { quantiles } = forecast([5, 7], { quantiles: [0.07, 0.999] }).periods[0];
  expect(Object.keys(quantiles)).toEqual(["p7", "p99.9"]);
});

test.each([
  [[], {}, "too-little-data", "history"],
  [[null], {}, "too-little-data", "history"],
  [[1, ...times(3000, () => null)], {}, "too-little-data", "history"],
  ["12", {}, "invalid-value", "history"],
  [[1, Number.NaN], {}, "invalid-value", "values[1]"],
  [[1], { horizon: 1.5 }, "invalid-value", "horizon"],
  [[1], { horizon: 1e9 }, "too-large", "horizon"],
  [[1], { quantiles: [90] }, "invalid-value", "quantiles[0]"],
  [[1], { horizn: 3 }, "unknown-field", "horizn"],
])("bad input %#", (history, options, code, path) => {
  expect(refusal(() => forecast(history, options))).toMatchObject({ code, path });
});

test("a bad item does not stop a catalogue", () => {
  const { items } = forecastCatalog([
    { id: "bad", history: [] },
    { id: "good", history: [4, 4] },
  ]);
  expect(items[0]).toMatchObject({ id: "bad", error: { code: "too-little-data" } });
  expect(items[1]).toEqual({ id: "good", ...forecast([4, 4]) });
  expect(forecastCatalog([])).toEqual({ items: [] });
  expect(refusal(() => forecastCatalog([{ history: [1] }])).path).toBe("items[0]");
});

test("only the last 3,000 periods count", () => {
  const recent = generate("drift", 3000, 0);
  expect(forecast([...times(5000, () => 1e6), ...recent]).periods).toEqual(forecast(recent).periods);
});

test("fiscal months keep their lengths of four, four and five weeks", () => {
  const weeksBefore = (k) => 13 * Math.floor(k / 3) + 4 * (k % 3);
  const dates = times(12, (k) => new Date(Date.UTC(2024, 0, 1 + 7 * weeksBefore(k))).toISOString().slice(0, 10));
  const values = times(9, (k) => (k % 3 === 2 ? 500 : 400));
  const { periods } = forecast({ values, dates: dates.slice(0, 9), period: "fiscal month" }, { horizon: 3 });
  expect(periods.map(({ date }) => date)).toEqual(dates.slice(9));
  for (const [k, { mean }] of periods.entries()) expect(mean).toBeCloseTo(values[k], 6);
});
