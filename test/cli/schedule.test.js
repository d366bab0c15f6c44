// schedule and forecast for one item.
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { readHistory } from "../../src/entries/history.js";
import { backtestSchedule, forecast, schedule } from "../../src/entries/schedule.js";
import { run, runJson } from "../support/command.js";

const month = (t) => new Date(Date.UTC(2023, t)).toISOString().slice(0, 7);
const sales = (demand) => `Month,Units\n${Array.from({ length: 36 }, (_, t) => `${month(t)},${demand(t)}\n`).join("")}`;
const input = sales((t) => 100 + ((t * 37) % 23));
const history = readHistory(input);
const command = (line, text = input) => run(line.split(" "), { input: text });
const json = (line) => runJson(line.split(" "), { input });

describe("schedule", () => {
  test.each([
    [
      "--inventory -20 --lead-time 2 --on-order 90,110 --on-order 2026-02-20=5 --service-level 97.5% --multiple 12",
      { inventory: -20, leadTime: 2, onOrder: [90, 115], serviceLevel: 0.975, multiple: 12 },
    ],
    [
      "--capacity 150,2026-03=0 --expected-demand ,,140 --firm-demand 2026-02=60 --horizon 5 --fill-rate 0.9",
      {
        capacity: [150, 150, 0, 150],
        expectedDemand: [null, null, 140],
        firmDemand: [null, 60],
        horizon: 5,
        fillRate: 0.9,
      },
    ],
    [
      "--capacity 2026-02=0 --setup-cost 300 --min-order 50 --max-backlog 0 --shortage-cost 20 --holding-cost 2",
      {
        capacity: [Infinity, 0, Infinity],
        setupCost: 300,
        minOrder: 50,
        maxBacklog: 0,
        shortageCost: 20,
        holdingCost: 2,
      },
    ],
  ])("%s gives the library's answer", (flags, options) => {
    const { history: read, ...result } = json(`schedule - ${flags}`);
    expect(result).toEqual(schedule(history, options));
    expect(read).toMatchObject({ column: "Units", periods: 36, period: "month", lastDate: "2025-12-01" });
  });

  test("the text gives the decision, what was read, the table and what was assumed, in that order", () => {
    const { stdout, stderr } = command("schedule - --lead-time 2 --multiple 1");
    const { quantity } = schedule(history, { leadTime: 2, multiple: 1 });
    expect(stdout.split("\n")[0]).toBe(
      `Make ${quantity} in the month starting 2026-01-01. It arrives for the month starting 2026-03-01.`,
    );
    expect(stdout).toMatch(/Read "Units": 36 months.*Demand now runs.*\n2026-12-01 .*Assumed.*--inventory 0/s);
    expect(stderr).toMatch(/^warning: Stock will probably run short.*--on-order/);
  });

  test("CSV has the rows of the JSON", () => {
    const { data } = Papa.parse(command("schedule - --csv").stdout.trim(), { header: true });
    const text = (row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, String(value)]));
    expect(data).toEqual(schedule(history).periods.map((row, k) => text({ item: "Units", period: k + 1, ...row })));
  });

  test("--backtest gives the library's answer", () => {
    const expected = backtestSchedule(history, { periods: 10, leadTime: 1 });
    expect(json("schedule - --backtest 10 --lead-time 1").backtest).toEqual(expected);
    expect(command("schedule - --backtest 10").stdout).toMatch(/Backtest of the last 10 months.*moving average/s);
  });

  test.each([
    ["--lead-time 1.5", /^error: --lead-time must be a whole number/],
    ["--service-level 95", /^error: --service-level must be a share/],
    ["--service-level 0.9 --backlog-cost 3", /^error: --service-level and --backlog-cost/],
    ["--min-order 500 --capacity 200", /^error: --min-order \(500\) is above the capacity/],
    ["--capacity 1,400", /--capacity.*A comma separates periods/],
    ["--on-order 2025-11=5", /^error: --on-order has 2025-11, before the schedule starts on 2026-01-01/],
    ["--on-order 2026-02-30=5", /^error: --on-order has 2026-02-30, which is not a date/],
    ["--on-order 5,-5", /^error: --on-order\[1\] must be a number from 0/],
    ["--firm-demand ,5 --expected-demand 2026-02=9", /^error: --firm-demand and --expected-demand .* period 2/],
    ["--horizon 1e9", /^error: --horizon /],
    ["--backtest 1", /^error: --backtest must be a whole number from 2/],
    ["--table backtest", /^error: --table backtest needs/],
    ["--threads 0", /--threads/],
    ["--out plan.xls", /must end in \.xlsx/],
  ])("%s is refused by its flag", (flags, message) => {
    expect(command(`schedule - ${flags}`)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  });
});

test("forecast gives the library's answer, and reads well", () => {
  const { history: _, ...result } = json("forecast - --horizon 3 --quantiles 0.2,80%");
  expect(result).toEqual(forecast(history, { horizon: 3, quantiles: [0.2, 0.8] }));
  expect(command("forecast -").stdout).toMatch(
    /^Expect 11\d in the month starting 2026-01-01, and 1,3\d\d over 12 months/,
  );
  expect(command("forecast - --quantiles 0.9 --csv").stdout).toMatch(
    /^item,period,date,mean,deviation,p90,cumulativeMean\n/,
  );
});

test.each([
  ["a trend", (t) => 100 + 10 * t + ((t * 37) % 23), true],
  ["a season", (t) => (t % 12 > 8 ? 300 : 100) + ((t * 37) % 23), true],
  ["sparse demand", (t) => (t % 5 === 0 || t % 7 === 0 ? 1 + (t % 3) : 0), true],
  ["steady demand", (t) => 100 + ((t * 37) % 23), false],
])("recommend and %s", (_, demand, points) => {
  const { status, stderr } = command("recommend -", sales(demand));
  expect([status, /try-schedule/.test(stderr)]).toEqual([0, points]);
});
