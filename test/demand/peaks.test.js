import { expect, test } from "vitest";
import { forecast, forecastCatalog, schedule } from "../../src/entries/schedule.js";
import { randomSource } from "../history/generate.js";
import { mean, times } from "./generate.js";

const WEEK = 7 * 864e5;
const START = Date.UTC(2021, 0, 4);
const weekOf = (date) => Math.floor((Date.parse(date) - START) / WEEK);
const DECEMBER = times(5, (year) => weekOf(`${2021 + year}-12-20`));
const BLACK_FRIDAY = ["2021-11-26", "2022-11-25", "2023-11-24", "2024-11-29"].map(weekOf);
const flat = () => 100;
const wave = (t) => 100 + 30 * Math.cos((2 * Math.PI * t) / 52.18);

function weeks(count, peaks, { base = flat, height = 4, seed = 1 } = {}) {
  const { normal } = randomSource(seed);
  return {
    values: times(count, (t) => base(t) * (peaks.includes(t) ? height : 1) * (1 + 0.04 * normal())),
    dates: times(count, (t) => new Date(START + t * WEEK).toISOString().slice(0, 10)),
    period: "week",
  };
}
const within = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);
const hasPeak = ({ findings }) => findings.some((finding) => finding.startsWith("One week"));

test.each([
  ["on a date", DECEMBER, {}],
  ["on a holiday", BLACK_FRIDAY, {}],
  ["of ten times the usual", DECEMBER, { height: 10 }],
  ["of twice the usual", DECEMBER, { height: 2 }],
  ["on top of a season", DECEMBER, { base: wave }],
  ["that moves by a week", [30, 83, 134, 187], {}],
])("a peak %s is stocked for, and counted once", (_, peaks, options) => {
  const { base = flat, height = 4 } = options;
  const due = peaks[3];
  within(schedule(weeks(due, peaks, options), { serviceLevel: 0.95 }).quantity, 1.08 * height * base(due), 0.08);

  const before = forecast(weeks(due - 3, peaks, options), { horizon: 7 });
  const total = before.periods[6].cumulative;
  const exact = 7 * mean(times(7, (h) => base(due - 3 + h))) + (height - 1) * base(due);
  for (const value of [total.mean, total.quantiles.p5, total.quantiles.p95]) within(value, exact, 0.12);
  within(total.mean, 7 * mean(before.periods.map((row) => row.mean)), 1e-9);
  expect([hasPeak(before), before.patterns.includes("season"), before.warnings]).toEqual([true, true, []]);

  const after = forecast(weeks(due + 1, peaks, options), { horizon: 1 });
  within(after.periods[0].quantiles["p97.5"], 1.08 * base(due + 1), 0.1);
});

test("a week that passes without the peak leaves it to the next", () => {
  const [early, late] = [-1, 0].map((ahead) => forecast(weeks(BLACK_FRIDAY[3] + ahead, BLACK_FRIDAY)).periods);
  expect(Math.min(early[0].mean, early[1].mean)).toBeGreaterThan(150);
  within(late[0].quantiles.p5, 400, 0.15);
});

test("a peak that a catalogue shares is counted once", () => {
  const items = times(8, (seed) => ({ id: seed, history: weeks(DECEMBER[3] - 3, DECEMBER, { base: wave, seed }) }));
  const exact = 7 * mean(times(7, (h) => wave(DECEMBER[3] - 3 + h))) + 3 * wave(DECEMBER[3]);
  for (const { periods } of forecastCatalog(items, { horizon: 7 }).items) {
    within(periods[6].cumulative.mean, exact, 0.1);
    within(periods[3].quantiles.p90, 4 * wave(DECEMBER[3]), 0.2);
  }
});

test("the planner's own figure either holds the peak or leaves it to the other week", () => {
  const history = weeks(DECEMBER[3], DECEMBER);
  const second = (figure) => schedule(history, { expectedDemand: [figure], serviceLevel: 0.95 }).periods[1];
  within(second(450).expectedDemand, 100, 0.05);
  within(second(100).expectedDemand, 400, 0.08);
});

test("a peak needs two years, and most of those seen", () => {
  expect(hasPeak(forecast(weeks(DECEMBER[1], DECEMBER)))).toBe(false);
  expect(hasPeak(forecast(weeks(DECEMBER[2], DECEMBER)))).toBe(true);
  expect(hasPeak(forecast(weeks(DECEMBER[4], DECEMBER.slice(0, 2))))).toBe(false);
});

test("peaks anywhere in a history with gaps give finite totals whose means add up", () => {
  const { uniform, pick } = randomSource("gaps");
  let found = 0;
  for (let trial = 0; trial < 60; trial++) {
    const count = pick([53, 54, 56, 104, 105, 107, 158, 320]);
    const dates = times(pick([1, 2, 5]), () => pick([0, 1, 51, 52 * uniform(), count % 52.18]));
    const peaks = dates.flatMap((date) => times(7, (year) => Math.floor(date + 52.18 * year + pick([0, 0, 0, 1]))));
    const items = times(pick([1, 3]), (seed) => {
      const history = weeks(count, peaks, { seed, height: pick([2, 50]) });
      return {
        id: seed,
        history: { ...history, values: history.values.map((value) => (uniform() < 0.05 ? null : value)) },
      };
    });
    for (const item of forecastCatalog(items, { horizon: 110 }).items) {
      found += hasPeak(item);
      const total = item.periods[109].cumulative;
      within(total.mean, 110 * mean(item.periods.map((row) => row.mean)), 1e-4);
      expect(Object.values(total.quantiles).every((value) => value >= 0 && value < Infinity)).toBe(true);
    }
  }
  expect(found).toBeGreaterThan(20);
});

test.each([0.02, 0.08])("spikes in %d of weeks at random are seldom taken for a yearly peak", (rate) => {
  const found = times(200, (seed) => {
    const { uniform } = randomSource(`spikes ${seed}`);
    const spikes = times(200, (t) => t).filter(() => uniform() < rate);
    return +hasPeak(forecast(weeks(200, spikes, { seed }), { horizon: 1 }));
  });
  expect(mean(found)).toBeLessThan(0.06);
});
