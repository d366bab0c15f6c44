// Every outcome is a sound result or a PlannerError. FUZZ=50 runs fifty times as many cases.
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import * as history from "../../src/entries/history.js";
import { generate, monthStarts, randomSource, TWO_REGIMES } from "./generate.js";
import { workbook } from "./workbooks.js";

const SCALE = Number(process.env.FUZZ ?? 1);
const { values } = generate(TWO_REGIMES, 30, "fuzz");
const dates = monthStarts(30);
const rows = (row) => values.map((value, k) => row(value.toFixed(1), dates[k], k)).join("\n");

const PIECES = [
  ..."\"',;\t\n\r.-/:e09 \0\uFEFF€年",
  "NA",
  "Total",
  "1e999",
  "9999-12-31",
  "1000-01",
  "Q5",
  "__proto__",
  "sep=",
];

function mutate(text, { uniform, pick }) {
  let result = text;
  for (let count = 1 + Math.floor(6 * uniform() ** 2); count > 0; count--) {
    const at = Math.floor(uniform() ** pick([1, 3]) * result.length);
    const span = Math.floor(pick([2, 10, 200]) * uniform());
    const [before, within, after] = [result.slice(0, at), result.slice(at, at + span), result.slice(at + span)];
    result = pick([
      () => before + pick(PIECES) + within + after,
      () => before + pick(PIECES) + after,
      () => before + after,
      () => before + within + within + after,
      () => before + after + within,
      () => result.replaceAll(pick(PIECES), pick(PIECES)),
      () => (uniform() < 0.2 ? before : result),
    ])();
  }
  return result;
}

function isFiniteThroughout(value) {
  if (typeof value === "object" && value !== null) return Object.values(value).every(isFiniteThroughout);
  return typeof value === "number" ? Number.isFinite(value) : value !== undefined;
}

/** The share of cases that gave a result. */
function fuzz(name, cases, work) {
  let results = 0;
  for (let seed = 0; seed < cases * SCALE; seed++) {
    let result;
    try {
      result = work(randomSource(`${name} ${seed}`));
    } catch (error) {
      if (error instanceof history.PlannerError && !/\bundefined\b/.test(error.message)) continue;
      throw new Error(`${name}, seed ${seed}: ${error.message}`, { cause: error });
    }
    if (!isFiniteThroughout(result)) throw new Error(`${name}, seed ${seed}: ${JSON.stringify(result).slice(0, 2000)}`);
    results++;
  }
  return results / (cases * SCALE);
}

function readChecked(content, options) {
  const result = history.readHistory(content, options);
  const { dates: read } = result;
  expect(read === null || (read.length === result.values.length && /^\d{4}-/.test(read[0]))).toBe(true);
  return result.values.length > 1000 ? result.warnings : result;
}

test("mutated text files", () => {
  const files = [
    [`Date,Sales\n${rows((value, date) => `${date},${value}`)}`],
    [`Report\n\nDatum;Menge\n${rows((value, _, k) => `${k + 1}.03.24;${value.replace(".", ",")}`)}\nSumme;1`],
    [`d\tp\tq\n${rows((value, date) => `${date}\t"A"\t${value}\n${date}\tB\t1`)}`, { where: { p: "A" } }],
    [`Product,${dates}\nA,${values}\nB,${values}`, { repeats: "mean", period: "quarter" }],
    [`Year,Week,N\n${rows((value, _, k) => `2024,${k + 1},${value}`)}`, { period: "month" }],
    [`t,y\n${rows((value, _, k) => `${k},${value}`)}`, { column: 2 }],
    [rows((value) => value)],
  ];
  const share = fuzz("text", 1000, (random) => {
    const [text, options] = random.pick(files);
    return readChecked(Buffer.from(mutate(text, random), random.pick(["utf8", "utf8", "latin1", "utf16le"])), options);
  });
  expect(share).toBeGreaterThan(0.2);
});

test("mutated workbooks", () => {
  const cells = values.map((value, k) => [{ t: "n", v: 45_000 + k, z: "yyyy-mm-dd" }, value]);
  const bytes = workbook({ Data: [["Date", "Sales"], ...cells] });
  const parts = unzipSync(bytes);
  const share = fuzz("xlsx", 200, (random) => {
    if (random.uniform() < 0.3) return readChecked(Buffer.from(mutate(strFromU8(bytes, true), random), "latin1"));
    const name = random.pick([
      "xl/worksheets/sheet1.xml",
      "xl/worksheets/sheet1.xml",
      "xl/workbook.xml",
      "xl/styles.xml",
    ]);
    return readChecked(zipSync({ ...parts, [name]: strToU8(mutate(strFromU8(parts[name]), random)) }, { level: 0 }));
  });
  expect(share).toBeGreaterThan(0.1);
});

const SALES = `Date,SKU,Site,Qty,Stockout\n${rows((value, date, k) => `${date},A,N,${value},${Number(k === 7)}\n${date},007,S,${k},0`)}`;

test("mutated catalogues", () => {
  const files = [
    [SALES],
    [SALES, { period: "quarter", repeats: "sum", dropLast: 1 }],
    [`Group,Item,${dates}\nG,A,${values}\n,B,${values.slice(9)}\nG Total,,${values}`],
    [
      `Item,Date,Qty\nA,,\n${rows((value, _, k) => `${k === 15 ? "B" : ""},2024-0${1 + (k % 4)}-${10 + (k % 19)},${value}`)}`,
      { period: "week" },
    ],
    [
      `FY,Period,Lamp,Stool\n${rows((value, _, k) => `FY2${Math.floor(k / 13)},${(k % 13) + 1},${value},${k < 20 ? k : ""}`)}`,
    ],
    [
      `Year,Week,SKU,N\n${rows((value, _, k) => `${k < 24 ? 2021 : 2022},${((k + 29) % 53) + 1},${"AB"[k % 2]},${value}`)}`,
    ],
    [`SKU,N\n${rows((value, _, k) => `${"AB"[k % 2]},${value}`)}`],
  ];
  const share = fuzz("catalogue", 700, (random) => {
    const [text, options] = random.pick(files);
    const catalog = history.readCatalog(mutate(text, random), options);
    for (const { history: own } of catalog.items)
      expect(own.dates?.length ?? own.values.length).toBe(own.values.length);
    expect(new Set(catalog.items.map(({ history: own }) => own.dates?.at(-1))).size).toBe(1);
    expect(
      JSON.stringify([catalog.warnings, catalog.refused, catalog.items.map((item) => item.history.warnings)]),
    ).not.toMatch(/undefined|NaN/);
    return catalog;
  });
  expect(share).toBeGreaterThan(0.2);
});

test("mutated items files and dated tables", () => {
  const catalog = history.readCatalog(SALES);
  const dated = "SKU,Site,Due date,Qty\nA,N,2017-08-20,5\n007,S,2017-01-01,7.5\nA,N,2018-02-01,1";
  const tables = Object.entries({
    items:
      "SKU;Site;On hand;Lead time (days);Service level;Line;Hours per unit;On order\nA;N;1,5;45;95%;L;2;9\n007;S;3;2 weeks;0,9;L;1;",
    orders: dated,
    firmDemand: dated,
    expectedDemand: "SKU,Site,2017-07,2017-08\nA,N,5,\n007,S,1,2",
    capacity: "Resource,Month,Hours\nL,,500\nL,2017-09,100\nM,2017-07,8",
  });
  const share = fuzz("tables", 700, (random) => {
    const [name, text] = random.pick(tables);
    return history.joinCatalog(catalog, { [name]: mutate(text, random) });
  });
  expect(share).toBeGreaterThan(0.2);
});

test("mutated fits and filters", () => {
  const fit = history.fitRegimes(values, { regimes: 2, remove: "both", seasonLength: 4 });
  const filter = history.createFilter(fit, { resume: true }).toJSON();
  const strays = [null, -1, 0, 1, 0.5, 1e-320, 1e99, 1e308, -1e308, 2 ** 53, "", "1", [], [[]], {}, true];
  const damage = (saved, random) => {
    if (random.uniform() < 0.3) return mutate(JSON.stringify(saved), random);
    return JSON.stringify(saved, (key, value) =>
      key !== "" && random.uniform() < (saved === fit ? 0.005 : 0.04) ? random.pick(strays) : value,
    );
  };
  const use = (online) => [online.update(900), online.expectedDemand, online.toJSON()];
  const fits = fuzz("fit", 1000, (random) => {
    const loaded = history.loadFit(damage(fit, random));
    return [use(history.createFilter(loaded, { resume: true })), history.modelFromFit(loaded)];
  });
  const filters = fuzz("filter", 1000, (random) => use(history.loadFilter(damage(filter, random))));
  expect(Math.min(fits, filters)).toBeGreaterThan(0.1);
});

test("awkward series reach a recommendation", () => {
  const share = fuzz("series", 40, ({ uniform, normal, pick }) => {
    const size = 10 ** (13 * uniform() - 4);
    let walk = 5;
    const draw = pick([
      () => 5 + normal(),
      () => Math.exp(2 * normal()),
      () => (uniform() < 0.7 ? 0 : Math.ceil(5 * uniform())),
      (period) => 1 + period + 0.3 * normal(),
      (period) => (period % 16 < 8 ? 3 : 8 + normal()),
      (period) => 10 + 5 * Math.sin(period * (Math.PI / 6)) + 0.1 * normal(),
      () => (walk += 0.2 * normal()),
    ]);
    const series = Array.from({ length: pick([12, 40, 150]) }, (_, period) =>
      uniform() < 0.03 ? null : size * draw(period),
    );
    const options = { starts: 8, remove: pick(["none", "auto", "both"]), variance: pick(["separate", "common"]) };
    return history.recommend(series, { ...options, inventory: size * normal(), capacity: pick([undefined, 8 * size]) });
  });
  expect(share).toBe(1);
});
