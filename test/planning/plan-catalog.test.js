// The whole job in the library, against the command.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { read, utils } from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { catalogWorkbook, planCatalog } from "../../src/entries/catalog.js";
import { joinCatalog, readCatalog } from "../../src/entries/history.js";
import { renderCatalogReport } from "../../src/entries/report.js";
import { backtestCatalog, forecastCatalog, scheduleCatalog } from "../../src/entries/schedule.js";
import { exampleCatalog } from "../../src/job/example.js";
import { times } from "../demand/generate.js";
import { run, scratch } from "../support/command.js";

const { "sales.csv": sales, "items.csv": items } = exampleCatalog();
const FLAGS = { items: "--items", orders: "--orders", resources: "--resources", firmDemand: "--firm-demand-file" };
const sheetsOf = (bytes) =>
  Object.fromEntries(
    Object.entries(read(bytes).Sheets).map(([name, sheet]) => [name, utils.sheet_to_json(sheet, { header: 1 })]),
  );

function wide(count, months = 8) {
  const dates = times(months, (t) => new Date(Date.UTC(2025, t)).toISOString().slice(0, 7));
  const rows = times(count, (k) => `A${k},${dates.map((_, t) => 20 + (k % 37) + ((t * t + k) % 11))}`);
  return [`Item,${dates}`, ...rows].join("\n");
}

const withPress = items
  .trim()
  .split("\n")
  .map((row, k) => `${row},${k === 0 ? "Uses press" : Number(k < 9)}`)
  .join("\n");

test.each([
  ["sales alone", { sales }, {}, ""],
  [
    "every table, options and a backtest",
    {
      sales,
      items: withPress.replace(/(0120,[^,]*),\d+/, "$1,lots"),
      orders: "SKU,Due date,Quantity\n0720,10/01/2026,300\nnone,10/02/2026,1\n",
      resources: "Line,Capacity\npress,900\n",
      firmDemand: "SKU,Date,Quantity\n0430,2026-02-01,900\n",
    },
    { dateOrder: "dmy", horizon: 4, capacity: [Infinity, 0, Infinity], storage: 1e4, backtest: 2 },
    "--date-order dmy --horizon 4 --capacity 2026-02=0 --storage 10000 --backtest 2",
  ],
  ["use without capacity", { sales, items: withPress }, {}, ""],
  [
    "several partitions, with bad items",
    { sales: wide(1010), items: "Item,Name,MOQ,Capacity\nA1,First,9,2\nA2,,many,\nA1009,Last,5,\n" },
    { horizon: 2, backtest: 2 },
    "--horizon 2 --backtest 2 --threads 2",
  ],
])("planCatalog and catalogWorkbook give what the command gives: %s", (_, tables, options, flags) => {
  const cwd = scratch(tables);
  const files = Object.keys(tables).flatMap((name) => (name === "sales" ? [] : [FLAGS[name], name]));
  const command = (...more) =>
    run(["schedule", "sales", ...files, ...flags.split(" ").filter(Boolean), ...more], { cwd });
  const plan = planCatalog(tables, options);
  expect(JSON.stringify(plan) === JSON.stringify(JSON.parse(command("--json").stdout))).toBe(true);
  command("--out", "plan.xlsx");
  expect(readFileSync(join(cwd, "plan.xlsx")).equals(catalogWorkbook(plan))).toBe(true);
});

test("a cell that cannot be read in another item's row moves no quantity", () => {
  const good = planCatalog({ sales, items }).items;
  const bad = planCatalog({ sales, items: items.replace(/(0110,[^,]*),\d+/, "$1,lots") }).items;
  expect(bad.at(-1)).toMatchObject({ id: "0110", error: { path: "items" } });
  expect(bad.slice(0, -1)).toEqual(good.slice(1));
});

test("nor does it in the library's report", () => {
  const runs = (table) => {
    const report = renderCatalogReport(joinCatalog(readCatalog(sales), { items: table }), { charts: 0 });
    return report.split("What to make now")[1].split("</table>")[0].split("<tr").slice(2);
  };
  const others = runs(items).filter((row) => !row.includes("0110"));
  expect(others.length).toBeGreaterThan(10);
  expect(runs(items.replace(/(0110,[^,]*),\d+/, "$1,lots"))).toEqual(others);
});

test("a plan that went through JSON gives the same workbook", () => {
  const plan = planCatalog({ sales: new TextEncoder().encode(sales), items: { file: items } }, { leadTime: 1 });
  expect(catalogWorkbook(JSON.parse(JSON.stringify(plan)))).toEqual(catalogWorkbook(plan));
});

describe("an item's description", () => {
  test("stands beside its code in the workbook, and leaves CSV as it was", () => {
    const sheets = sheetsOf(catalogWorkbook(planCatalog({ sales, items })));
    for (const name of ["Make now", "Schedule", "Exceptions"]) {
      expect(sheets[name][0].slice(0, 2)).toEqual(["Item", "Description"]);
      expect(sheets[name].find(([code]) => code === "0130")[1]).toBe("Hose reel L");
    }
    const { stdout } = run(["schedule", "sales", "--items", "items", "--csv"], { cwd: scratch({ sales, items }) });
    expect(stdout).toMatch(/^item,period,date,quantity,/);
  });

  test("comes from the items file, or else from the sales, and stays text", () => {
    const rows = ["__proto__,=1+1", "b,Bolt", "constructor,"].flatMap((item) =>
      times(4, (t) => `${item},2025-0${t + 1},${5 + t}`),
    );
    const tables = {
      sales: `SKU,Product name,Month,Units\n${rows.join("\n")}`,
      items: "SKU,Description,Stock\nb,Bolt M8,1\n",
    };
    const [, ...made] = sheetsOf(catalogWorkbook(planCatalog(tables)))["Make now"];
    expect(made.map((row) => [row[0], row[1]])).toEqual([
      ["__proto__", "=1+1"],
      ["b", "Bolt M8"],
      ["constructor", undefined],
    ]);
  });

  test("has no column where no file gives one", () => {
    expect(sheetsOf(catalogWorkbook(planCatalog({ sales })))["Make now"][0].slice(0, 2)).toEqual(["Item", "Make now"]);
  });
});

test.each([
  [undefined, {}, "tables", /must be an object/],
  [{}, {}, "sales", /sales is missing/],
  [{ sales: 5 }, {}, "sales.file", /must be a file's bytes or its text/],
  [{ sales: "" }, {}, "sales", /is empty/],
  [{ sales, item: items }, {}, "item", /Did you mean "items"/],
  [{ sales, resources: "Line\npress\n" }, {}, "resources", /^Capacity table: The file/],
  [{ sales }, { leadTme: 1 }, "leadTme", /Did you mean "leadTime"/],
  [{ sales }, { minOrder: 9, capacity: 2 }, "minOrder", /^minOrder \(9\) is above/],
  [{ sales }, { backtest: 1 }, "backtest", /from 2 to 520/],
  [{ sales: { file: sales, colum: 3 } }, {}, "sales.colum", /Did you mean "column"/],
])("bad input is refused by name, case %#", (tables, options, path, message) => {
  expect(() => planCatalog(tables, options)).toThrow(
    expect.objectContaining({ path, message: expect.stringMatching(message) }),
  );
});

test("catalogWorkbook refuses what is no plan", () => {
  expect(() => catalogWorkbook(scheduleCatalog([]))).toThrow(/plan must be what planCatalog returned/);
});

describe("every entry refuses past the same limits", () => {
  const history = [5, 6, 7];
  const catalogOf = (count, own) => times(count, (id) => ({ id, history, ...own }));
  const entries = {
    scheduleCatalog: (count, options) => scheduleCatalog(catalogOf(count), options),
    forecastCatalog: (count, options) => forecastCatalog(catalogOf(count), options),
    renderCatalogReport: (count, defaults) => renderCatalogReport({ items: catalogOf(count) }, { defaults }),
    planCatalog: (count, options) => planCatalog({ sales: wide(count, 3) }, options),
  };
  const tooLarge = (words) => expect.objectContaining({ code: "too-large", message: expect.stringContaining(words) });

  test.each(Object.keys(entries))("%s", (name) => {
    expect(() => entries[name](100_001, { horizon: 1 })).toThrow(tooLarge("at most 100,000 items"));
    expect(() => entries[name](5001, { horizon: 400 })).toThrow(tooLarge("horizon can be at most 399"));
  });

  test("items' own horizons count, and a backtest has no more items", () => {
    expect(() => scheduleCatalog(catalogOf(5001, { horizon: 400 }))).toThrow(tooLarge("2,000,000 rows"));
    expect(() => backtestCatalog(catalogOf(100_001), { periods: 2 })).toThrow(tooLarge("at most 100,000 items"));
  });
});
