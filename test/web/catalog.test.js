import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { read, utils, write } from "@e965/xlsx";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { scheduleCatalog } from "../../src/entries/schedule.js";
import { exampleCatalog } from "../../src/job/example.js";
import { finish } from "../../src/steps.js";
import { LivePlan } from "../../src/web/catalog/plan.js";
import { addSources } from "../../src/web/catalog/sources.js";
import { chromiumPath, launchChromium, openPage } from "../support/chromium.js";
import { ROOT, run, scratch } from "../support/command.js";

const EXAMPLE = exampleCatalog();
const ORDERS = "SKU,Due date,Quantity\n0720,2026-01-10,300\n";

test("item by item, with edits and interruptions, the page's schedules are the library's", () => {
  const items = Array.from({ length: 1010 }, (_, id) => ({
    id,
    history: Array.from({ length: 24 }, (_, t) => 20 + (id % 7) * (t % 4) + ((t * t + id) % 5)),
    leadTime: id === 3 ? -1 : id % 2,
  }));
  const defaults = { horizon: 2, serviceLevel: 0.9 };
  const plan = finish(LivePlan.open({ items, refused: [] }, defaults));
  const dropped = plan.work();
  for (let step = 0; step < 700; step++) dropped.next();
  finish(plan.work());
  expect(plan.planned.items[3].result.error.path).toBe("leadTime");
  const edits = { 3: { leadTime: 1 }, 1000: { backlogCost: 40, expectedDemand: [null, 90] } };
  for (const [place, edit] of Object.entries(edits)) plan.edit(Number(place), edit);
  expect(() => plan.edit(5, { leadTime: 0.5 })).toThrow(/leadTime/);
  const untouched = plan.planned.items[4];
  finish(plan.work());
  expect(plan.planned.items[4]).toBe(untouched);
  const edited = items.map((item) => ({ ...item, ...edits[item.id] }));
  expect(plan.planned.items.map(({ result }) => result)).toEqual(scheduleCatalog(edited, defaults).items);
});

test.each([
  ["a.csv", EXAMPLE["items.csv"], "items"],
  ["a.csv", EXAMPLE["sales.csv"], "sales"],
  ["a.csv", ORDERS, "orders"],
  ["a.csv", "Item,Date,Quantity,Unit cost\nA,2026-01-01,3,2\n", "sales"],
  ["forecast.csv", "Item,2026-01,2026-02\nA,1,2\n", "expectedDemand"],
  ["firm orders.csv", ORDERS, "firmDemand"],
  ["a.csv", "Line,Capacity\nPress,100\n", "capacity"],
])("guesses what %s holds, case %#", (name, text, role) => {
  const earlier = [{ name: "earlier.csv", role: "sales" }];
  expect(addSources(earlier, [{ name, file: Buffer.from(text) }]).at(-1).role).toBe(role);
});

describe.skipIf(!chromiumPath)("the page, with a catalogue", () => {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  async function open(options) {
    const { page, errors } = await openPage(browser, pathToFileURL(join(ROOT, "dist/web/index.html")).href, options);
    page.on("request", (request) => errors.push(request.url()));
    onTestFinished(async () => {
      const workers = page.workers();
      await page.close();
      expect([errors, workers]).toEqual([[], []]);
    });
    return page;
  }
  const shows = (page, selector) => expect.poll(() => page.locator(selector).textContent(), { timeout: 20_000 });
  const give = (page, files) =>
    page.setInputFiles(
      "#file",
      Object.entries(files).map(([name, content]) => ({ name, mimeType: "text/csv", buffer: Buffer.from(content) })),
    );
  async function type(page, selector, text) {
    await page.fill(selector, text);
    await page.keyboard.press("Enter");
  }
  const sheetsOf = (path) =>
    Object.entries(read(readFileSync(path)).Sheets).map(([name, sheet]) => [name, utils.sheet_to_json(sheet)]);

  /** The sheets that hold results: the notes on what was given are worded for the page. */
  async function expectCommandsWorkbook(page, files, flags) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save-workbook")]);
    const cwd = scratch(files);
    expect(run(["schedule", "sales.csv", "--items", "items.csv", ...flags, "--out", "a.xlsx"], { cwd }).status).toBe(0);
    const [ours, theirs] = [await download.path(), join(cwd, "a.xlsx")].map(sheetsOf);
    const results = (sheets) => sheets.filter(([name]) => name !== "Assumptions");
    expect(results(ours)).toEqual(results(theirs));
    return Object.fromEntries(ours);
  }

  test("takes files one after another, follows edits, and downloads the command's workbook", async () => {
    const page = await open();
    await give(page, { "items.csv": EXAMPLE["items.csv"] });
    await shows(page, "#catalog-error").toMatch(/Add a sales file/);
    await give(page, { "sales.csv": EXAMPLE["sales.csv"] });
    await shows(page, "#matches").toBe("40 items");
    await shows(page, "#notes").toMatch(/"On hand": inventory/);
    await page.fill("#search", "043");
    await page.press("#items", "Home");
    await shows(page, "#item-demand .legend").toMatch(/lowhigh$/);
    const leadTime = "#item-form [data-field=leadTime]";
    await type(page, `${leadTime} input`, "-1");
    await shows(page, `${leadTime} .error`).toMatch(/^lead time must/);
    await type(page, `${leadTime} input`, "3");
    await type(page, "#periods [name='3']", "900");
    await shows(page, "#periods tbody tr:nth-child(4) td:nth-child(4)").toBe("900");
    expect(await page.evaluate(() => document.activeElement.name)).toBe("3");
    await give(page, { "due.csv": ORDERS });
    await shows(page, "#totals").toMatch(/due.csv \(open orders\)/);
    const files = {
      ...EXAMPLE,
      "items.csv": EXAMPLE["items.csv"].replace(/(0430,Pump L,\d+),\d/, "$1,3"),
      "due.csv": ORDERS,
      "own.csv": "SKU,Date,Quantity\n0430,2026-04-01,900\n",
    };
    const sheets = await expectCommandsWorkbook(page, files, [
      "--orders",
      "due.csv",
      "--expected-demand-file",
      "own.csv",
    ]);
    expect(sheets.Assumptions).toContainEqual({ Subject: "lead time", Value: 3, Note: "Changed on the page for 0430" });
    await page.click("#undo");
    await expect.poll(() => page.inputValue(`${leadTime} input`)).toBe("2");
  });

  test("shows each line's load, and lets an edit move the other items on the line", async () => {
    const page = await open();
    const [heading, ...rows] = EXAMPLE["items.csv"].trim().split(/\r?\n/);
    const files = {
      "sales.csv": EXAMPLE["sales.csv"],
      "items.csv": [`${heading},Uses press`, ...rows.map((row, k) => `${row},${Number(k < 20)}`)].join("\n"),
    };
    await give(page, files);
    await shows(page, "#file-warnings").toMatch(/resources, which was ignored/);
    files["lines.csv"] = "Line,Capacity\npress,2800\n";
    await give(page, { "lines.csv": files["lines.csv"] });
    await shows(page, "#load-figures").toMatch(/Load on press.*cut costs in [1-9]/s);
    await page.fill("#search", "0130");
    await page.press("#items", "Home");
    await type(page, "#item-form [data-field=inventory] input", "0");
    files["items.csv"] = files["items.csv"].replace(/(0130,Hose reel L),\d+/, "$1,0");
    const sheets = await expectCommandsWorkbook(page, files, ["--resources", "lines.csv"]);
    expect(sheets.Load[0]["Capacity of press"]).toBe(2800);
  });

  test("reads a workbook's sheets, keeps codes as text, and gives a bad item its own error", async () => {
    const page = await open();
    const code = "<img src=x><b>=1";
    const months = Array.from({ length: 12 }, (_, t) => `2025-${String(t + 1).padStart(2, "0")}`);
    const book = utils.book_new();
    const sheets = {
      Sales: [["Item", ...months], ...[code, "B"].map((id) => [id, ...months.map((_, t) => 10 + (t % 3))])],
      Items: [["Item", "On hand"], ...Object.entries({ [code]: 4, B: "lots" })],
    };
    for (const [name, rows] of Object.entries(sheets)) utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name);
    await give(page, { "book.xlsx": write(book, { type: "buffer", bookType: "xlsx" }) });
    await shows(page, "#item-decision").toMatch(/B\s+not scheduled.*"lots"/s);
    await page.press("#items", "ArrowDown");
    await shows(page, ".code").toBe(code);
    expect(await page.locator("body :is(img, b)").count()).toBe(0);
  });

  test("sorts and filters the example on a phone", async () => {
    const page = await open({ viewport: { width: 360, height: 740 } });
    await page.click("#example-catalog");
    await shows(page, "#matches").toBe("40 items");
    expect(await page.locator("#items .row").count()).toBeLessThan(20);
    await page.click("#sorts [value=id]");
    await page.press("#items", "End");
    await shows(page, ".code").toBe("0850");
    await page.selectOption("#kind", "stopped");
    await shows(page, "#items .row").toMatch(/^0310stopped selling/);
    for (const tab of ["load", "files", "item"]) {
      await page.click(`#tabs [value=${tab}]`);
      await expect.poll(() => page.evaluate(() => document.querySelector("#catalog").scrollWidth)).toBe(360);
    }
    expect(await page.innerHTML("#catalog")).not.toMatch(/NaN|undefined|Infinity/);
  });

  test("report writes the command's figures on a page that fits a phone", async () => {
    const cwd = scratch(EXAMPLE);
    const given = ["sales.csv", "--items", "items.csv", "--capacity", "500"];
    expect(run(["report", ...given, "--charts", "2", "--out", "a.html"], { cwd }).status).toBe(0);
    const { page: report, errors } = await openPage(browser, pathToFileURL(join(cwd, "a.html")).href, {
      viewport: { width: 360, height: 740 },
    });
    expect(await report.textContent(".headline")).toBe(run(["schedule", ...given], { cwd }).stdout.split("\n")[0]);
    expect(await report.locator("article .plot").count()).toBe(4);
    expect([await report.evaluate(() => document.documentElement.scrollWidth), errors]).toEqual([360, []]);
    expect(run(["report", "sales.csv", "--paths", "9"], { cwd }).stderr).toMatch(/--paths does not apply/);
  });
});
