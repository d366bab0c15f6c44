import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseHTML } from "linkedom";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readHistory, recommend } from "../../src/entries/history.js";
import { solve } from "../../src/entries/index.js";
import { renderChart, renderReport } from "../../src/entries/report.js";
import { CHART_KINDS } from "../../src/report/chart-kinds.js";
import { percent, signed, tick, toDigits } from "../../src/report/numbers.js";
import { chromiumPath, launchChromium, openPage } from "../support/chromium.js";
import { scratch } from "../support/command.js";
import { AWKWARD_NAMES, MODELS, salesCsv } from "./models.js";

const history = readHistory(salesCsv());
const SUBJECTS = { ...MODELS, history: { history, capacity: 1300 } };
const QUICK = { paths: 32, tolerance: 0.005 };
const reports = {};
const reportOf = (name) => (reports[name] ??= renderReport(SUBJECTS[name], QUICK));
const texts = (markup, selector) =>
  [...parseHTML(markup).document.querySelectorAll(selector)].map((each) => each.textContent);

test.each([
  ["automotive", 9, ["The paper’s transformed value u", "Convergence of the Picard iteration"]],
  ["plant", 7, ["The cost of ignoring switching"]],
  ["separated", 9, ["How much of good 2 to produce"]],
  ["radial", 8, ["The paper’s transformed value u"]],
  ["unbounded", 7, ["Where stock is likely to be"]],
  ["unbounded pair", 10, ["Production of good 1", "Expected cost"]],
  ["disc", 9, ["Production of good 0"]],
  ["geometric", 7, ["How much the cost can vary"]],
  ["32 regimes", 7, ["What the cost is most sensitive to"]],
  ["history", 10, ["Demand and its regimes", "What each rule would have cost"]],
])("the report of the %s model has its %i figures", (name, figures, among) => {
  const titles = texts(reportOf(name), "figure h3");
  expect(titles).toEqual(expect.arrayContaining(among));
  expect(titles).toHaveLength(figures);
  expect(reportOf(name)).not.toMatch(/NaN|undefined|Infinity|\bnull\b|\[object|could not be/);
});

test("it leads with the solver's decision and the warnings", () => {
  const plan = solve(MODELS.plant);
  const report = renderReport(MODELS.plant, { inventory: 700, regime: "normal", paths: 2 });
  expect(texts(report, ".headline")).toEqual([`Produce ${toDigits(plan.production(700, "normal"))} units per month.`]);
  expect(texts(report, ".lede strong")).toEqual([`${toDigits(plan.value(700, "normal"))} EUR`]);
  expect(texts(reportOf("automotive"), "section:first-of-type .warnings")[0]).toMatch(/drives stock to the limit/);
});

test("with a history it leads with the recommended quantity", () => {
  const { quantity } = recommend(history, { capacity: 1300 });
  expect(texts(reportOf("history"), ".headline")).toEqual([`Produce ${toDigits(quantity)} in the next month.`]);
});

test("it gives a reason for what it leaves out", () => {
  expect(texts(reportOf("disc"), "ul.note li").join(" ")).toMatch(/no switching to ignore.*Picard/);
  const short = renderReport({ history: history.values.slice(0, 14) }, { paths: 2 });
  expect(texts(short, "ul.note li").join(" ")).toMatch(/The backtest could not be done/);
  expect(texts(renderReport(MODELS.automotive, { inventory: 4 }), "ul.note li").join(" ")).toMatch(
    /starts on the limit/,
  );
});

test("a heat map has a filled band for each colour of its legend", () => {
  const { document } = parseHTML(
    renderChart(
      { ...MODELS["unbounded pair"], regimes: MODELS["unbounded pair"].regimes.slice(0, 1), switching: undefined },
      "value-map",
    ),
  );
  const fills = (selector) => [...document.querySelectorAll(selector)].map((each) => each.getAttribute("fill"));
  expect(fills("[aria-label=contour] path[d]").length).toBeGreaterThan(3);
  expect(fills("[aria-label=contour] path[d]")).toEqual(fills("g > rect"));
});

test("limits that are far out of the way do not squeeze the policy", () => {
  const far = { ...MODELS.unbounded, limit: 5000, boundary: { type: "reflect" } };
  const ticks = texts(renderChart(far, "policy"), '[aria-label="x-axis tick label"] text');
  expect(Number(ticks.at(-1))).toBeLessThan(10);
});

test("a seed settles every byte", () => {
  const chart = (seed) => renderChart(MODELS.plant, "path", { seed });
  expect(chart("a")).toBe(chart("a"));
  expect(chart("a")).not.toBe(chart("b"));
  expect(renderReport(MODELS.plant, QUICK)).toBe(reportOf("plant"));
});

test("bad options are refused by name", () => {
  expect(() => renderChart(MODELS.plant, "polcy")).toThrow(/Did you mean "policy"/);
  expect(() => renderChart(MODELS.plant, "convergence")).toThrow(/only the paper’s own model/);
  expect(() => renderReport(MODELS.plant, { good: 1 })).toThrow(/^good must be/);
  expect(() => renderReport(MODELS.plant, { path: 5 })).toThrow(/Did you mean "paths"/);
});

test("numbers read well at any size", () => {
  const sizes = [0, -0, -1.23456, 123456.7, 7234567, 0.00001234, 2e20];
  expect(sizes.map((size) => toDigits(size))).toEqual([
    "0",
    "0",
    "−1.235",
    "123,457",
    "7,235,000",
    "1.234e−5",
    "2e+20",
  ]);
  expect(
    [
      [7250000, 5000],
      [0.1 + 0.2, 25000],
    ].flatMap((axis) => axis.map(tick)),
  ).toEqual(["7.25M", "5K", "0.3", "25,000"]);
  expect([0, 1e-6, 0.1234, 0.99999, 1, 12.5].map(percent)).toEqual([
    "0%",
    "<0.1%",
    "12.3%",
    ">99.9%",
    "100%",
    "1,250%",
  ]);
  expect([0.5, -0.5, -0.001].map((value) => signed(value))).toEqual(["+0.50", "−0.50", "0.00"]);
});

describe.skipIf(!chromiumPath)("in Chromium", () => {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  const open = (name, options) =>
    openPage(browser, pathToFileURL(join(scratch({ "r.html": reportOf(name) }), "r.html")).href, {
      offline: true,
      ...options,
    });

  test.each(["history", "unbounded pair", "awkward"])("the %s report opens offline and fits a phone", async (name) => {
    const { page, errors } = await open(name, { viewport: { width: 360, height: 700 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect(await page.locator("script, img, b, i, [src]").count()).toBe(0);
    expect(await page.locator("svg.plot:visible").count()).toBeGreaterThan(8);
    expect(errors).toEqual([]);
  });

  test("names stay text", async () => {
    const { page } = await open("awkward");
    expect(await page.title()).toBe(`Production plan: ${MODELS.awkward.name}`);
    expect(await page.locator(".legend li").first().textContent()).toBe(AWKWARD_NAMES[0]);
  });

  test("every chart is well-formed XML with labelled axes, whatever the names", async () => {
    const page = await browser.newPage();
    for (const kind of CHART_KINDS) {
      let subject = kind.endsWith("map") ? { ...MODELS.awkward, goods: 2 } : MODELS.awkward;
      if (kind === "history" || kind === "backtest") subject = { history };
      const found = await page.evaluate(
        (svg) => {
          const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
          const has = (selector) => parsed.querySelector(selector) !== null;
          return [has("parsererror, script, b, i"), has('[aria-label="x-axis label"]')];
        },
        renderChart(subject, kind, { paths: 16 }),
      );
      expect([kind, ...found]).toEqual([kind, false, true]);
    }
  });
});
