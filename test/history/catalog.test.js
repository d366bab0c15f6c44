import { describe, expect, test } from "vitest";
import { readCatalog, readHistory } from "../../src/entries/history.js";
import { codes, monthStarts, randomSource, refusal } from "./generate.js";

const DATES = monthStarts(10);
const A = DATES.map((_, k) => 100 + k);
const B = DATES.map((_, k) => 7 + (k % 3));
const file = (header, row) => [header, ...DATES.flatMap(row)].join("\n");
const LONG = file("Month,SKU,Units", (date, k) => [`${date},A,${A[k]}`, `${date},B,${B[k]}`]);
const byId = ({ items }) => Object.fromEntries(items.map(({ id, history }) => [id, history.values]));

describe("the same catalogue in any layout", () => {
  const serials = DATES.map((date) => Date.parse(date) / 86_400_000 + 25_569);
  test.each(
    Object.entries({
      long: [LONG],
      "with a row of totals": [file("Month,SKU,Units", (d, k) => [`${d},A,${A[k]}`, `${d},B,${B[k]}`, `${d},Total,1`])],
      "with a heading that is not known": [LONG.replace("SKU", "Make")],
      "with a code beside its name": [
        file("Name,Item No,Month,Units", (d, k) => [`x,A,${d},${A[k]}`, `y,B,${d},${B[k]}`]),
      ],
      "with one site": [file("Month,SKU,Site,Units", (d, k) => [`${d},A,N,${A[k]}`, `${d},B,N,${B[k]}`])],
      "with codes guarded for a spreadsheet": [LONG.replaceAll(",A,", ',="A",')],
      wide: [`SKU,Name,${DATES},Total\nA,x,${A},1\nB,y,${B},1\nTotal,,${A},2`],
      "wide with serial dates": [`SKU,${serials}\nA,${A}\nB,${B}`],
      "wide with subtotals": [`Family,SKU,${DATES}\nF,A,${A}\n,B,${B}\nF Total,,${A}`],
      "a column for each": [file("Month,A,B,Total", (date, k) => `${date},${A[k]},${B[k]},1`)],
      "order lines": [
        file("Date,Order No,Customer,SKU,Qty,Price", (date, k) => [
          `${date},${k},c1,A,${A[k] - 5},2.5`,
          `${date.replace(/01$/, "28")},${k},c2,A,5,2.5`,
          `${date.replace(/01$/, "15")},${k},c1,B,${B[k]},9.5`,
        ]),
        { period: "month" },
      ],
    }),
  )("%s", (_name, [content, options]) => {
    const catalog = readCatalog(content, options);
    expect(byId(catalog)).toEqual({ A, B });
    expect(catalog.items[1].history).toMatchObject({ dates: DATES, period: "month" });
  });
});

test("each item is what readHistory gives for it, in any order of rows", () => {
  const { uniform } = randomSource("orders");
  const day = () => new Date(Date.UTC(2024, 0, 1 + Math.floor(400 * uniform()))).toISOString().slice(0, 10);
  const rows = Array.from(
    { length: 600 },
    () => `${day()},P${Math.floor(12 * uniform() ** 3)},${Math.ceil(9 * uniform())}`,
  );
  const content = `Date,Item,Qty\n${rows.join("\n")}`;
  const catalog = readCatalog(content, { period: "month" });
  expect(catalog.items).toHaveLength(12);
  for (const { id, history } of catalog.items) {
    const ordered = (date) => rows.filter((row) => row.startsWith(date.slice(0, 7)) && row.includes(`,${id},`));
    expect(history.values).toEqual(
      history.dates.map((date) => ordered(date).reduce((sum, row) => sum + Number(row.at(-1)), 0)),
    );
    expect(readHistory(content, { period: "month", where: { Item: id } }).values).toEqual(history.values);
  }
});

test("one series is one item", () => {
  const catalog = readCatalog(file("Month,Units", (date, k) => `${date},${A[k]}`));
  expect([byId(catalog), catalog.itemColumns]).toEqual([{ Units: A }, []]);
});

test("sites are kept apart, unless they are to be added", () => {
  const content = file("Month,SKU,Plant,Units", (date, k) => [`${date},A,N,${A[k]}`, `${date},A,S,${B[k]}`]);
  expect(byId(readCatalog(content))).toEqual({ "A / N": A, "A / S": B });
  expect(readCatalog(content, { itemColumn: ["Plant", 2] }).keys[1]).toEqual(["S", "A"]);
  expect(byId(readCatalog(content, { repeats: "sum" }))).toEqual({ A: A.map((value, k) => value + B[k]) });
});

test("it asks where the item is not clear, or has several series", () => {
  const unclear = file("Month,Colour,Shape,Units", (date) =>
    ["red,round", "red,flat", "blue,flat"].map((key) => `${date},${key},1`),
  );
  expect(refusal(() => readCatalog(unclear))).toMatchObject({ code: "ambiguous-file", path: "itemColumn" });
  const twice = file("Month,SKU,Version,Units", (date, k) => [`${date},A,Actual,${A[k]}`, `${date},A,Plan,1`]);
  expect(refusal(() => readCatalog(twice)).message).toMatch(/"Version" takes values/);
});

test.each([
  ["Stockout", "1", "0"],
  ["Out of stock", "x", ""],
  ["in_stock", "FALSE", "TRUE"],
])("%s makes a period unknown, even the last", (heading, out, fine) => {
  const content = file(`Month,SKU,Units,${heading}`, (date, k) => `${date},A,${A[k]},${k % 6 === 3 ? out : fine}`);
  expect(byId(readCatalog(content, { gaps: "zero" })).A).toEqual(A.with(3, null).with(9, null));
  expect(byId(readCatalog(content, { stockOutColumn: "none", column: "Units" })).A).toEqual(A);
  expect(readHistory(content)).toMatchObject({ values: A, warnings: [{ code: "stock-outs" }] });
});

test.each([
  ["2015-03-01,B,9", "2015-03-01,B,lots", /Line 7 has "lots"/],
  ["2015-03-01,B", "2015-33-01,B", /Line 7 has "2015-33-01"/],
  ["2015-03-01,B", ",B", /Line 7 has ""/],
  ["2015-03-01,B", "2105-03-01,B", /Line 7 .* far from all/],
  ["2015-03-01,B,9", "2015-03-01,B,9,000", /Line 7 has 4 fields/],
])("a bad row refuses only its item: %#", (good, bad, message) => {
  const catalog = readCatalog(LONG.replace(good, bad));
  expect(byId(catalog)).toEqual({ A });
  expect(catalog.refused).toMatchObject([
    { id: "B", error: { code: "invalid-file", message: expect.stringMatching(message) } },
  ]);
});

test("periods in which every item is zero are not yet reached", () => {
  const content = `SKU,${monthStarts(12)}\n${["A", "B", "C"].map((id) => `${id},${A},0,0`).join("\n")}`;
  expect(byId(readCatalog(content)).C).toEqual(A);
  expect(codes(readCatalog(content))).toEqual(["closing-zeros"]);
  expect(byId(readCatalog(content, { dropLast: 0 })).C).toEqual([...A, 0, 0]);
});

test("too many values are refused before they are laid out", () => {
  const day = (k) => new Date(Date.UTC(1990, 0, 1 + k)).toISOString().slice(0, 10);
  const content = `Date,SKU,Qty\n${Array.from({ length: 6000 }, (_, k) => `${day(k)},P${k},1`).join("\n")}`;
  expect(refusal(() => readCatalog(content))).toMatchObject({
    code: "too-large",
    message: expect.stringContaining("--period"),
  });
});

describe("a wide sheet with few periods", () => {
  test.each(["Jan 2024,Feb 2024,Mar 2024", "2024-01,2024-02,2024-03", "Jan,Feb,Mar", "W1,W2,W3"])("%s", (periods) => {
    expect(byId(readCatalog(`SKU,${periods}\nA,10,12,11\nB,5,6,4`))).toEqual({ A: [10, 12, 11], B: [5, 6, 4] });
  });

  test("is not a table whose rows have dates, or that names no items", () => {
    const warehouses = file("SKU,Month,W1,W2", (date, k) => `A,${date},${A[k]},${B[k]}`);
    expect(refusal(() => readHistory(warehouses)).path).toBe("column");
    expect(refusal(() => readHistory(file("M1,M2", (_, k) => `${A[k]},${B[k]}`))).path).toBe("column");
  });
});

test.each([
  [
    "quarters",
    ["2023-03-31", "2023-06-30", "2023-09-29", "2023-12-31"],
    ["2023-01-01", "2023-04-01", "2023-07-01", "2023-10-01"],
  ],
  [
    "years",
    ["2020-06-30", "2021-06-30", "2022-06-30", "2023-06-30"],
    ["2019-07-01", "2020-07-01", "2021-07-01", "2022-07-01"],
  ],
])("%s that are dated by their ends start when they began", (_, ends, starts) => {
  expect(readHistory(`Date,Units\n${ends.map((date, k) => `${date},${A[k]}`).join("\n")}`).dates).toEqual(starts);
});
