import { describe, expect, test } from "vitest";
import { joinCatalog, readCatalog } from "../../src/entries/history.js";
import { codes, monthStarts, refusal } from "./generate.js";
import { workbook } from "./workbooks.js";

/** Twelve months of 2015, so the coming period is January 2016. */
const sales = (keys, heading = "SKU") =>
  readCatalog(
    [
      `Month,${heading},Units`,
      ...monthStarts(12).flatMap((date, k) => keys.map((key) => `${date},${key},${50 + k}`)),
    ].join("\n"),
  );
const CATALOG = sales(["0012", "12", "Pump"]);
/** Sales on the days of December 2015 that `isKept`. The 7th is a Monday. */
const december = (isKept) => {
  const days = Array.from({ length: 31 }, (_, k) => k + 1).filter(isKept);
  return readCatalog(`Date,SKU,Units\n${days.map((day) => `${day} Dec 2015,Pump,${50 + day}`).join("\n")}`);
};
const WEEKLY = december((day) => day % 7 === 0);
const WEEKDAYS = december((day) => day % 7 < 5);
const own = ({ items }) => Object.fromEntries(items.map(({ id, history: _, ...options }) => [id, options]));
const join = (tables) => joinCatalog(CATALOG, tables);

describe("the items file", () => {
  test.each([
    [["1", "2", "x"], [1, 2], true],
    [["0.01", "0.02", ""], [1, 2], false],
    [["0.01", "2%", "3%"], [1, 2], false],
  ])("holding rates of %j are read one way", (rates, costs, isGuess) => {
    const rows = ["0012", "12", "Pump"].map((id, k) => `${id},1200,${rates[k]}`);
    const joined = join({ items: ["SKU,Unit cost,Holding rate %", ...rows].join("\n") });
    expect(joined.items.slice(0, 2).map((item) => item.holdingCost)).toEqual(costs.map((cost) => expect.closeTo(cost)));
    expect(codes(joined).includes("unit-guessed")).toBe(isGuess);
  });

  test.each(["Total", "合计", "Итого"])("%s is no item", (word) => {
    expect(sales(["Pump", "Valve", word]).items.map(({ id }) => id)).toEqual(["Pump", "Valve"]);
  });

  test.each([
    ["On hand", "40", { inventory: 40 }],
    ["qty_on_hand", "(5)", { inventory: -5 }],
    ["In stock", "7", { inventory: 7 }],
    ["lead_time_days", "45", { leadTime: 2 }],
    ["Lead time (days)", "31", { leadTime: 1 }],
    ["Lead Time in Weeks", "13", { leadTime: 3 }],
    ["Lead time (working days)", "25", { leadTime: 2 }],
    ["Lead time", "10 weeks", { leadTime: 3 }],
    ["Lead time", "60", { leadTime: 2 }],
    ["leadTime", "8", { leadTime: 8 }],
    ["MOQ", "100", { minOrder: 100 }],
    ["MOQ", "0", {}],
    ["min_order_qty", "100", { minOrder: 100 }],
    ["size_minimum", "100", { minOrder: 100 }],
    ["qty_multiple", "12", { multiple: 12 }],
    ["Units per case", "12", { multiple: 12 }],
    ["Pack size", "12", { multiple: 12 }],
    ["Service level", "0.95", { serviceLevel: 0.95 }],
    ["Service level %", "95", { serviceLevel: 0.95 }],
    ["service_level", "97.5%", { serviceLevel: 0.975 }],
    ["Holding cost (€)", "0.5", { holdingCost: 0.5 }],
    ["Holding cost per unit per year", "24", { holdingCost: expect.closeTo(2) }],
    ["Unit cost,Carrying rate", "100,24%", { holdingCost: expect.closeTo(2) }],
    ["Set-up cost", "80", { setupCost: 80 }],
    ["Available,On hand", "1,2", { inventory: 2 }],
    ["On order,leadTime", "30,2", { onOrder: [0, 30], leadTime: 2 }],
    ["uses.line,setupTimes.line", "1.5,2", { uses: { line: 1.5 }, setupTimes: { line: 2 } }],
    [
      "Work centre,Hours per unit,Setup time (min)",
      "Press,1.5,30",
      { uses: { Press: 1.5 }, setupTimes: { Press: 0.5 } },
    ],
    ["Safety stock,Stock days,Production cost,Discount", "1,2,3,4", {}],
  ])("%s: %s", (headings, cells, options) => {
    expect(own(join({ items: `item_code,${headings}\nPump,${cells}` })).Pump).toEqual(options);
  });

  test("says how it read each heading, and who is missing from either file", () => {
    const joined = join({
      items: "Item master\n\nName;Code;On hand;Colour\nOld;0012;1,5;red\nNew;77;3;blue\nTotal;;4,5;",
    });
    expect(own(joined)).toEqual({ "0012": { inventory: 1.5 }, 12: {}, Pump: {} });
    expect(joined.headings.map(({ option }) => option)).toEqual(["description", "id", "inventory", null]);
    expect(joined).toMatchObject({ withoutData: ["12", "Pump"], withoutSales: [{ table: "items", id: "77" }] });
  });

  test("a bad cell or two rows that disagree refuse only their item", () => {
    const joined = join({ items: "SKU,Stock\n0012,lots\n12,1\n12,2\nPump,3" });
    expect(own(joined)).toEqual({ Pump: { inventory: 3 } });
    expect(joined.refused.map(({ error }) => error.message)).toEqual([
      expect.stringMatching(/^Items file: Line 2 has "lots"/),
      expect.stringMatching(/Lines 3 and 4/),
    ]);
  });

  test("codes that lost their zeros match only where there is no doubt", () => {
    const items = workbook({
      Sales: [[1, 2, 3, 4]],
      Items: [
        ["SKU", "Stock"],
        [7, 5],
        ["012", 6],
      ],
    });
    const joined = joinCatalog(sales(["007", "0012", "12"]), { items });
    expect(own(joined)).toEqual({ "007": { inventory: 5 }, "0012": {}, 12: {} });
    expect(codes(joined)).toEqual(["similar-labels"]);
  });

  test("stock is never given to two sites, and is summed over sites that the sales lack", () => {
    const sites = sales(["A,North", "A,South"], "SKU,Site");
    expect(own(joinCatalog(sites, { items: "SKU,MOQ\nA,5" }))).toEqual({
      "A / North": { minOrder: 5 },
      "A / South": { minOrder: 5 },
    });
    expect(joinCatalog(sites, { items: "SKU,Stock\nA,5" }).refused).toHaveLength(2);
    const items = "Warehouse,SKU,Stock\nNorth,A,5\nSouth,A,5";
    expect(own(joinCatalog(sites, { items }))["A / South"]).toEqual({ inventory: 5 });
    expect(own(joinCatalog(sales(["A", "B"]), { items })).A).toEqual({ inventory: 10 });
  });

  test("quantities on order add up over warehouses, but not over an item's resources", () => {
    const items =
      "SKU,Warehouse,On order,leadTime\nPump,N,50,2\nPump,S,50,2\n12,N,50,1\n12,S,60,1\n0012,N,0,\n0012,S,,";
    expect(own(join({ items }))).toEqual({
      "0012": {},
      12: { onOrder: [110], leadTime: 1 },
      Pump: { onOrder: [0, 100], leadTime: 2 },
    });
    const routes = "SKU,Warehouse,Resource,On order\nPump,N,Press,50\nPump,N,Oven,50\nPump,S,Press,5";
    expect(own(join({ items: routes })).Pump.onOrder).toEqual([55]);
  });
});

describe("dated tables", () => {
  test("open orders go by their due date, and overdue ones come first", () => {
    const orders =
      "PO No,SKU,Order date,Due date,Qty ordered,Qty open\n1,Pump,2015-11-01,2015-12-20,9,5\n2,Pump,2015-11-02,2016-03-31,9,7\n3,Pump,2015-11-03,2016-03-01,9,1";
    const joined = join({ orders });
    expect(own(joined).Pump).toEqual({ onOrder: [5, 0, 8] });
    expect(codes(joined)).toEqual(["past-dates"]);
  });

  test("demand overrides, long or wide, leave other periods to the forecast", () => {
    const joined = join({
      expectedDemand: "SKU,Jan 2016,Feb 2016\nPump,,90\n12,0,",
      firmDemand: "Item,Period,Qty\nPump,1,40",
    });
    expect(own(joined)).toEqual({
      "0012": {},
      12: { expectedDemand: [0] },
      Pump: { expectedDemand: [null, 90], firmDemand: [40] },
    });
  });

  test("a week holds its seven days, and a fiscal month its weeks", () => {
    const place = (dates, due) => {
      const catalog = readCatalog(`Date,Units\n${dates.map((date) => `${date},5`).join("\n")}`);
      return joinCatalog(catalog, { orders: `Date,Qty\n${due},1` }).items[0].onOrder.length - 1;
    };
    const weeks = ["2024-01-01", "2024-01-08", "2024-01-15"];
    expect([place(weeks, "2024-01-28"), place(weeks, "2024-01-29")]).toEqual([0, 1]);
    const fiscal = ["2023-01-01", "2023-01-29", "2023-02-26", "2023-04-02", "2023-04-30"];
    expect([place(fiscal, "2023-07-01"), place(fiscal, "2023-07-02")]).toEqual([0, 1]);
  });

  test.each([
    ["Resource,Capacity\nLine,500", 500],
    ["Resource,Month,Hours\nLine,2016-01,500\nLine,2016-03,0\nLine,2016-04,400", [500, 500, 0, 400]],
    ["Resource,Month,Hours\nLine,,500\nLine,2016-02,100", [500, 100, 500]],
    ["Resource,2016-01,2016-02\nLine,500,100", [500, 100]],
    ["Month,Line\n2016-01,500\n2016-02,100", [500, 100]],
  ])("capacity: %j", (capacity, expected) => {
    const joined = join({ capacity, items: "SKU,line\nPump,2" });
    expect(joined.resources).toEqual({ Line: { capacity: expected } });
    expect(own(joined).Pump).toEqual({ uses: { Line: 2 } });
  });

  test.each([
    [{ orders: "SKU,Due,Qty\nPump,01/02/2016,5" }, "orders.dateOrder"],
    [{ orders: "SKU,Qty\nPump,5" }, "orders"],
    [{ items: "Colour,Stock\nred,5" }, "items.itemColumn"],
    [{ items: { file: "SKU,Stock", sheeet: 1 } }, "items.sheeet"],
    [{ capacity: "Resource,Date,Capacity\nLine,2016-03-01,5" }, "capacity"],
  ])("refuses %j", (tables, path) => {
    expect(refusal(() => join(tables)).path).toBe(path);
  });
});

describe("a capacity dated in the past", () => {
  const capacity = (rows) => `Resource,Date,Capacity\n${rows.map((row) => `Line,${row}`).join("\n")}`;

  test.each([
    [["2015-06-01,250", "2016-03-01,300"], [250, 250, 300], []],
    [["2015-06,80", "2014-01,70", "2016-02,90"], [80, 90], ["past-dates"]],
    [["2015-06,80", "2015-06,20"], 100, []],
    [["2015-06,0", "2016-02,90"], [0, 90], []],
    [["2015-06,80", "2016-01,90"], 90, ["past-dates"]],
    [[",500", "2015-06,0"], 500, ["past-dates"]],
  ])("holds until the next, unless there is a usual one: %j", (rows, expected, warnings) => {
    const joined = join({ capacity: capacity(rows) });
    expect([joined.resources.Line.capacity, codes(joined)]).toEqual([expected, warnings]);
  });

  test("does not hold for a month if it is one week's", () => {
    const { message } = refusal(() => join({ capacity: capacity(["2015-12-14,70", "2015-12-21,70"]) }));
    expect(message).toMatch(/no capacity for the coming period/);
  });
});

describe("a heading that names a span of time", () => {
  test.each([
    ["Capacity per week", 304.375],
    ["Weekly capacity", 304.375],
    ["Capacity (week)", 304.375],
    ["Hours/wk", 304.375],
    ["Machine days per week", 304.375],
    ["Capacity per quarter", 70 / 3],
    ["Annual capacity", 70 / 12],
    ["Capacity per month", 70],
    ["Machine days", 70],
    ["Capacity (m)", 70],
  ])("a resource's %s", (heading, expected) => {
    expect(join({ capacity: `Resource,${heading}\nLine,70` }).resources.Line.capacity).toBeCloseTo(expected, 9);
  });

  test("usual, past and dated capacities are all converted, and the heading says so", () => {
    const joined = join({ capacity: "Resource,Month,Capacity per week\nA,,70\nA,2016-02,7\nB,2015-06,70" });
    expect(joined.resources.A.capacity).toEqual([304.375, 30.4375, 304.375].map((each) => expect.closeTo(each, 9)));
    expect(joined.resources.B.capacity).toBeCloseTo(304.375, 9);
    expect(joined.headings.at(-1).note).toMatch(/^times 4.3\d* for one month$/);
  });

  test("a resource's name is no span", () => {
    const { resources } = join({ capacity: "Month,Line C/D,Day shift,Oven per week\n2016-01,70,70,70" });
    expect(Object.values(resources).map(({ capacity }) => capacity)).toEqual([70, 70, expect.closeTo(304.375)]);
  });

  test("an item's largest order is converted too", () => {
    const joined = join({ items: "SKU,Max order per week\nPump,70\n12,0" });
    expect(own(joined)).toEqual({ "0012": {}, 12: {}, Pump: { capacity: expect.closeTo(304.375) } });
  });

  test("a day's capacity is a weekday's", () => {
    const tables = { capacity: "Resource,Capacity per day\nLine,70", items: "SKU,Capacity per day\nPump,70" };
    const { resources, items } = joinCatalog(WEEKDAYS, tables);
    expect([resources.Line.capacity, items[0].capacity]).toEqual([70, 70]);
  });

  test.each([
    ["Resource,Capacity per shift\nLine,70", /"Capacity per shift" cannot be turned into periods/],
    ["Resource,Capacity per 2 weeks\nLine,70", /cannot be turned into periods/],
    ["Resource,Date,Capacity per week\nLine,2016-01-04,70\nLine,2016-01-11,70", /less than a period apart/],
  ])("refuses %j", (capacity, message) => {
    expect(refusal(() => join({ capacity })).message).toMatch(message);
  });

  test.each(["orders", "expectedDemand", "firmDemand"])("%s must be totals, or per period", (name) => {
    const tables = { [name]: "SKU,Date,Qty per week\nPump,2016-01-04,70" };
    expect(refusal(() => join(tables))).toMatchObject({ path: name, message: expect.stringMatching(/"Qty per week"/) });
    expect(Object.values(own(joinCatalog(WEEKLY, tables)).Pump)).toEqual([[70]]);
  });
});

describe("a date that stands for several periods", () => {
  const faultOf = (catalog, tables) => joinCatalog(catalog, tables).refused[0]?.error.message;

  test.each(["2016-02", "Feb 2016", "Feb-16", "2016M02", "201602", "02.2016", "2016-Q2", "Q2 2016", "2017"])(
    "%s is refused in every table if the sales are weekly",
    (label) => {
      const message = /Line 2 has .*, which holds several periods.*a row for each period \(week\)/;
      for (const name of ["orders", "expectedDemand", "firmDemand"])
        expect(faultOf(WEEKLY, { [name]: `SKU,Date,Qty\nPump,${label},430` })).toMatch(message);
      const capacity = `Resource,Date,Capacity\nLine,${label},0\nLine,,300`;
      expect(refusal(() => joinCatalog(WEEKLY, { capacity })).message).toMatch(message);
    },
  );

  test.each([
    ["a quarter, by month", CATALOG, "SKU,Date,Qty\nPump,2016-Q1,300"],
    ["a week, by day", WEEKDAYS, "SKU,Date,Qty\nPump,2016-W02,300"],
    ["months across the top", WEEKLY, "SKU,Feb 2016,Mar 2016\nPump,430,430"],
    ["a month that a spreadsheet made a day", WEEKLY, "SKU,Month,Qty\nPump,2016-02-01,430"],
  ])("refuses %s", (_, catalog, expectedDemand) => {
    expect(faultOf(catalog, { expectedDemand })).toMatch(/^Expected demand: Line 2 .* holds several periods/);
  });

  test("columns with no year are periods only if they are numbered in the sales' own", () => {
    const wide = (labels) => ({ expectedDemand: `SKU,${labels}\nPump,1,2,3,4,5,6,7,8` });
    const numbered = (mark) => wide([1, 2, 3, 4, 5, 6, 7, 8].map((k) => mark + k));
    for (const tables of [numbered("M"), wide("Jan,Feb,Mar,Apr,May,Jun,Jul,Aug")])
      expect(refusal(() => joinCatalog(WEEKLY, tables)).message).toMatch(/Head the columns with dates/);
    expect(refusal(() => join(numbered("Week "))).path).toBe("expectedDemand");
    for (const mark of ["W", "P"])
      expect(own(joinCatalog(WEEKLY, numbered(mark))).Pump.expectedDemand).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });

  test.each([
    [WEEKLY, "Date", "2016-W02", [null, 5]],
    [WEEKLY, "Week", "2016-01-11", [null, 5]],
    [WEEKLY, "MO date", "20160111", [null, 5]],
    [WEEKLY, "Date", "Mon 11 Jan 2016 10:00", [null, 5]],
    [CATALOG, "Year month", "2016-02-01", [null, 5]],
    [CATALOG, "Week", "2016-W06", [null, 5]],
  ])("takes one that fits a period: %#", (catalog, heading, date, expected) => {
    const joined = joinCatalog(catalog, { expectedDemand: `SKU,${heading},Qty\nPump,${date},5` });
    expect([own(joined).Pump.expectedDemand, codes(joined)]).toEqual([expected, []]);
  });

  test("forecasts and capacities whose days are a month apart get a warning", () => {
    const rows = (key) => `${key},2016-01-01,430\n${key},2016-02-01,430\n${key},2016-03-01,430`;
    const warns = (catalog, tables) => codes(joinCatalog(catalog, tables)).includes("sparse-dates");
    const demand = `SKU,Date,Qty\n${rows("Pump")}`;
    const capacity = (heading, usual = "") => ({ capacity: `Resource,Date,${heading}\n${rows("Line")}${usual}` });
    for (const tables of [
      { expectedDemand: demand },
      capacity("Capacity"),
      capacity("Capacity per month", "\nLine,,9"),
    ])
      expect([WEEKLY, WEEKDAYS, CATALOG].map((catalog) => warns(catalog, tables))).toEqual([true, true, false]);
    for (const tables of [{ orders: demand }, { firmDemand: demand }, capacity("Capacity per month")])
      expect(warns(WEEKLY, tables)).toBe(false);
    expect(warns(CATALOG, { expectedDemand: "SKU,Date,Qty\nPump,2016-01-01,300\nPump,2016-04-01,600" })).toBe(true);
  });
});
