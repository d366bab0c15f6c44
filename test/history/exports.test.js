// Exports that are easily misread. Each file in fixtures/exports stands for a kind, so others of the kind follow it.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readModelFile } from "../../src/continuous/files/document.js";
import { fitRegimes, readCatalog, readHistory, recommend } from "../../src/entries/history.js";
import { codes, monthStarts, refusal } from "./generate.js";

const fixture = (name) => readFileSync(new URL(`../fixtures/exports/${name}`, import.meta.url));
const load = (source) => (/\.(csv|xlsx)$/.test(source) ? fixture(source) : source);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const count = (length) => Array.from({ length }, (_, k) => k);
const lines = (header, length, row) => [header, ...count(length).map(row)].join("\n");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const month = (k) => MONTHS[k % 12];
const DATES = monthStarts(36);
const day = (offset) => new Date(Date.UTC(2023, 0, 1 + offset)).toISOString().slice(0, 10);
const rising = (length) => count(length).map((k) => 100 + 3 * k);
const FISCAL_DAYS = count(19).map((k) => 7 * (13 * Math.floor(k / 3) + [0, 4, 9][k % 3]));

/** Checks one item through both readers. */
function check(source, { item, ...options }, { warning, ...expected }) {
  const catalog = readCatalog(load(source), options);
  const own = catalog.items.find(({ id }) => item === undefined || id === item).history;
  const where = item === undefined ? options.where : { [catalog.itemColumns[0]]: item };
  for (const history of [
    readHistory(load(source), { ...options, where }),
    { ...own, warnings: [...catalog.warnings, ...own.warnings] },
  ]) {
    const { values, dates } = history;
    expect({
      ...history,
      length: values.length,
      total: sum(values),
      first: dates?.[0],
      last: dates?.at(-1),
    }).toMatchObject(expected);
    if (warning) expect(history.warnings.map(({ code, message }) => `${code}: ${message}`).join("\n")).toMatch(warning);
  }
}

const kinds = {
  "an item's span is the file's": [
    ["item-stopped.csv", { item: "Stool" }, { length: 24, total: 3004, warning: /stopped-selling.*last 9/ }],
    ["partial-month-one-item.csv", { item: "Impeller", period: "month" }, { length: 11, warning: /partial-periods/ }],
    [
      lines("Date,Type,Units", 12, (k) => `${DATES[k]},Lamp,7${k < 8 ? `\n${DATES[k]},Stool,9` : ""}`),
      { where: { Type: "Stool" } },
      { length: 12, total: 72 },
    ],
    ["slow-mover-lines.csv", { item: "Impeller", period: "month" }, { length: 12, total: 86 }],
    [
      `Item,${DATES.slice(0, 8)}\nA,${rising(8)}\nB,5,6,5,7,6,,,`,
      { item: "B" },
      { values: [5, 6, 5, 7, 6, 0, 0, 0], warning: /stopped/ },
    ],
    [`Item,${DATES.slice(0, 6)}\nA,${rising(6)}\nB,,,5,NA,6,7`, { item: "B" }, { values: [5, null, 6, 7] }],
    [`Item,${DATES.slice(0, 7)}\nA,${rising(7)}\nB,,1,,,2,,1`, { item: "B" }, { values: [0, 1, 0, 0, 2, 0, 1] }],
    ["item-stopped.csv", { item: "Stool", gaps: "unknown" }, { length: 24, warning: /no value for 9/ }],
    [
      "Date,Qty\n2023-01-03,5\n2023-02-11,6\n2023-04-16,7\n2023-05-22,8\n2023-08-29,9",
      { period: "month" },
      { values: [5, 6, 0, 7, 8, 0, 0, 9] },
    ],
    [
      lines("Year,Month,Units", 36, (k) => `${2015 + Math.floor(k / 12)},${month(k)},7`),
      { where: { Year: 2016 } },
      { length: 12 },
    ],
    [
      lines("Date,Type,Units", 12, (k) => `${DATES[k]},${k < 8 ? "Actual" : "Budget"},7`),
      { where: { Type: "Actual" } },
      { length: 8 },
    ],
  ],
  "codes are text": [
    ["item-codes.csv", { item: "0012" }, { values: [101, 102, 103, 104, 105, 106] }],
    ["item-codes.csv", { item: "4.10" }, { total: 321 }],
    ...[
      ["ab", "AB"],
      ["12345678901234567", "12345678901234568"],
      ["1E3", "1000"],
      ["2024-01", "2024-02"],
    ].map(([one, other]) => [
      lines("Month,SKU,Units", 4, (k) => `${DATES[k]},${other},1\n${DATES[k]},${one},20`),
      { item: one },
      { total: 80 },
    ]),
  ],
  "fiscal calendars": [
    ["fiscal-april-long.csv", {}, { first: "2023-04-01", last: "2025-03-01", warning: /start in April/ }],
    [
      lines("FY,Month,Units", 24, (k) => `FY${23 + Math.floor(k / 12)},${month(k + 6)},${100 + 3 * k}`),
      {},
      { values: rising(24) },
    ],
    [
      lines("Year,Month,Units", 24, (k) => `${k < 12 ? "2023/24" : "2022/23"},${month(32 - k)},${169 - 3 * k}`),
      {},
      { values: rising(24), first: "2022-10-01" },
    ],
    [
      `Year,${count(12).map((k) => month(k + 3))}\n2023,${rising(12)}\n2024,${rising(24).slice(12)}`,
      {},
      { values: rising(24) },
    ],
    [
      lines("Month,FY23,FY24,FY25", 12, (k) => `${month(k + 3)},${[0, 12, 24].map((year) => rising(36)[year + k])}`),
      {},
      { values: rising(36) },
    ],
    [
      lines("Item,Year,Month,Units", 20, (k) => `${k < 8 ? "A" : "B"},2023,${month(k + 4)},5`),
      { item: "A" },
      { first: "2023-05-01", length: 8 },
    ],
    ["fiscal-years.csv", {}, { length: 9, total: 27_072, period: "year" }],
    [
      lines("Year,Units", 20, (k) => `${1997 + k}/${String(1998 + k).slice(2)},${100 + 3 * k}`),
      {},
      { values: rising(20), period: "year" },
    ],
    [`Item,${count(6).map((k) => `20${10 + k}-${11 + k}`)}\nA,${rising(6)}`, {}, { values: rising(6), period: "year" }],
    ["periods-445.csv", {}, { length: 18, total: 7809, period: "fiscal month" }],
    [
      lines("Period end,Units", 18, (k) => `${day(FISCAL_DAYS[k + 1] - 1)},${100 + 3 * k}`),
      {},
      { values: rising(18), first: "2023-01-01" },
    ],
    [
      lines("Year,Month,Units", 26, (k) => `${2023 + Math.floor(k / 13)},${(k % 13) + 1},5`),
      {},
      { length: 26, period: "4 weeks" },
    ],
    ["periods-13.csv", {}, { length: 26, period: "4 weeks" }],
    [
      lines("Period,Units", 26, (k) => `FY${23 + Math.floor(k / 13)} P${(k % 13) + 1},${100 + 3 * k}`),
      {},
      { values: rising(26) },
    ],
    [
      lines("Period,Units", 26, (k) => `${202301 + 100 * Math.floor(k / 13) + (k % 13)},${100 + 3 * k}`),
      {},
      { values: rising(26) },
    ],
    [
      lines("Start,Units", 26, (k) => `${day(28 * k + (k > 12 ? 7 : 0))},${100 + 3 * k}`),
      {},
      { values: rising(26), period: "4 weeks" },
    ],
    [
      "sap-periods-newest-first.csv",
      { column: "Units", dateColumn: "Period" },
      { first: "2023-01-01", last: "2024-12-01", values: expect.toSatisfy((values) => values[0] === 409) },
    ],
    ["Period,Units\n2023011,5\n2023012,6\n2023013,1\n2024001,8", {}, { values: [5, 7, 8], warning: /special periods/ }],
    ["Step,Units\n30,7\n10,5\n20,6", { dateColumn: "Step" }, { values: [5, 6, 7] }],
    ["week-53.csv", {}, { total: 1198, warning: /week 53 of 2021/ }],
    [
      "Week,Units\n2023-W51,70\n2023-W52,71\n2023-W53,72\n2024-W01,73",
      {},
      { values: [70, 71, 72, 73], last: "2024-01-01" },
    ],
  ],
  "which column is demand": [
    ["receipt-number.csv", { countRows: true }, { length: 21, total: 93 }],
    [
      lines("Date,Order No,Qty,Unit price", 6, (k) => `${DATES[k]},${900 + 7 * k},2,9.5`),
      {},
      { column: "Qty", total: 12 },
    ],
    [lines("Month,Visitor number", 6, (k) => `${DATES[k]},${[50, 70][k % 2]}`), {}, { total: 360 }],
    ["mixed-units.csv", {}, { warning: /mixed-units: "UOM"/ }],
    ["issues-negative.csv", {}, { total: 1211, warning: /signs were turned/ }],
    ["issues-negative.csv", { signs: "keep" }, { total: -1211 }],
  ],
  "several series in one": [
    ["wide-no-year.csv", { item: "Nut" }, { length: 12, total: 603 }],
    [
      lines("SKU,Month,Units", 12, (k) => `${k < 6 ? "A" : "B"},${month(k % 6)},${k}`),
      { item: "B" },
      { values: [6, 7, 8, 9, 10, 11] },
    ],
    [
      `,Date,Num,Qty,Amount\n${["A", "B"].map((id) => `${lines(id, 4, (k) => `,${DATES[k]},${70 + k},5,9.5`)}\nTotal ${id},,,20,38`).join("\n")}`,
      { item: "B" },
      { values: [5, 5, 5, 5] },
    ],
    ["grouped-report.csv", { item: "Hinge" }, { length: 8, total: 808 }],
    [
      lines("Item,Month,Units", 8, (k) => `${{ 0: "A", 4: "B" }[k] ?? ""},${DATES[k % 4]},${k}`),
      { item: "B" },
      { values: [4, 5, 6, 7] },
    ],
    [
      lines("Month,Item,Units", 8, (k) => `${k % 2 ? "" : DATES[k / 2]},${"AB"[k % 2]},${k}`),
      { item: "B" },
      { values: [1, 3, 5, 7] },
    ],
    [
      `,2023,,,,,,2024\nSKU,${count(12).map((k) => month(k + 6))}\nA,${rising(12)}\nB,${rising(12)}`,
      { item: "B" },
      { values: rising(12), first: "2023-07-01" },
    ],
  ],
  "an unfinished end": [
    ["month-to-date.csv", {}, { length: 24, warning: /may be unfinished.*--drop-last 1/ }],
    ["month-to-date.csv", { dropLast: 1 }, { length: 23, warnings: [] }],
    ["closing-zeros.csv", {}, { length: 36, warning: /assumed.*--drop-last 5/ }],
    ["Units\n0\n1\n0\n0\n2\n0\n0\n1\n0\n0", { dateColumn: "none" }, { warnings: [] }],
  ],
  "workbooks and encodings": [
    ["hidden-lookup-sheet.xlsx", {}, { length: 24, total: 20_322 }],
    ["backslash-paths.xlsx", {}, { length: 24, total: 20_322 }],
    ["windows-1252.csv", {}, { values: [1204, 1300, null, 1100, 990] }],
  ],
};

describe.each(Object.entries(kinds))("%s", (_kind, cases) => {
  test.each(cases)("%#", check);
});

test.each([
  ["receipt-number.csv", {}, /--count-rows/],
  [lines("Date,Bon", 30, (k) => `${day(k >> 2)},${5000 + 2 * k}`), {}, /serial numbers/],
  ["formulas-not-calculated.xlsx", {}, /Open the workbook .* and save it/],
  ["Step,Units\n1.5,7\n0.2,5\n9.1,6", { dateColumn: "Step" }, /neither dates/],
])("both readers refuse %#", (source, options, message) => {
  for (const read of [readHistory, readCatalog])
    expect(refusal(() => read(load(source), options)).message).toMatch(message);
});

test("items with no year are added month by month, and only when asked", () => {
  const { values } = readHistory(fixture("wide-no-year.csv"), { repeats: "sum" });
  expect([values.length, sum(values)]).toEqual([12, 12_658]);
  expect(refusal(() => readHistory(fixture("wide-no-year.csv"))).message).toMatch(/"Bolt", "Nut"/);
});

test("a product's column that ends in blanks has stopped, but a measure's has not", () => {
  const file = (header) => lines(header, 10, (k) => `${DATES[k]},${50 + k},${k < 6 ? 20 + k : ""}`);
  expect(codes(readHistory(file("Month,Lamp,Stool"), { column: "Stool" }))).toContain("stopped-selling");
  expect(readHistory(file("Month,Forecast,Sales"), { column: "Sales" }).values).toHaveLength(6);
});

describe("recommend", () => {
  const advise = (name, options) => recommend(readHistory(fixture(name)), options);
  const near = (value, wanted, share) => expect(Math.abs(value / wanted - 1)).toBeLessThan(share);

  test.each(["season", "auto"])("a peak in every December is a season, with remove: %s", (remove) => {
    near(advise("december-peak.csv", { remove }).expectedDemand, 1500, 0.05);
  });

  test("a single spike is still an outlier", () => {
    const values = count(36).map((k) => (k === 11 ? 1500 : 200 + ((k * 7) % 11)));
    expect(fitRegimes(values, { remove: "season", seasonLength: 12 }).outliers).toEqual([11]);
  });

  test("constant demand is met", () => {
    near(advise("constant.csv").quantity, 50, 1e-3);
    near(recommend(rising(12), { remove: "trend" }).quantity, 136, 1e-3);
    expect(recommend(new Array(12).fill(0)).quantity).toBeCloseTo(0, 2);
  });

  test("the next fiscal month has its own length", () => {
    const history = readHistory(fixture("periods-445.csv"));
    near(recommend(history).expectedDemand, 400, 0.02);
    const earlier = { ...history, values: history.values.slice(0, -1), dates: history.dates.slice(0, -1) };
    near(recommend(earlier).expectedDemand, 500, 0.02);
  });

  test("a saved fit warns when new rows no longer fit, and not before", () => {
    const { values } = readHistory(readFileSync(new URL("../../examples/sales.csv", import.meta.url)));
    const fit = fitRegimes(values.slice(0, -12), { regimes: 2 });
    expect(codes(recommend(values, { fit }))).not.toContain("fit-outdated");
    expect(codes(recommend([...values, ...new Array(12).fill(0)], { fit }))).toContain("fit-outdated");
  });

  test("a falling trend stops at zero", () => {
    const values = count(24).map((k) => Math.max(0, 400 - 25 * k + ((k * 7) % 11)));
    const { expectedDemand, regimes } = recommend(values, { remove: "trend", regimes: 1 });
    expect([expectedDemand, regimes[0].demand]).toEqual([0, 0]);
  });
});

test("a model may have an empty description, or be saved as Windows-1252", () => {
  const { regimes, switching, ...rest } = JSON.parse(
    readFileSync(new URL("../../examples/automotive.json", import.meta.url)),
  );
  const fields = Object.entries({ ...rest, regimes, switching }).filter(([key]) => key !== "description");
  const yaml = fields.map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`).join("");
  expect(readModelFile(`description:\n${yaml}`, "m.yaml").model.description).toBeUndefined();
  const bytes = Buffer.from(`description: Gr\xf6\xdfe \x96 5 \x80\n${yaml}`, "latin1");
  expect(readModelFile(bytes, "m.yaml").model.description).toBe("Größe – 5 €");
});
