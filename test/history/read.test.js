import { describe, expect, test } from "vitest";
import { readHistory } from "../../src/entries/history.js";
import { codes, monthStarts, refusal } from "./generate.js";
import { workbook } from "./workbooks.js";

const VALUES = Array.from({ length: 36 }, (_, k) => 800 + ((k * 7919) % 613) + (k % 3) / 2);
const DATES = monthStarts(36);
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const GERMAN = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember".split(" ");

/** `row` gets the value, then the year, the month from 1 and the ISO date. */
const lines = (row) => VALUES.map((value, k) => row(value, 2015 + Math.floor(k / 12), (k % 12) + 1, DATES[k]));
const file = (header, row) => [header, ...lines(row)].join("\n");
const PLAIN = file("Date,Sales", (value, _y, _m, date) => `${date},${value}`);
const two = (number) => String(number).padStart(2, "0");
const serial = (date) => Date.parse(date) / 86_400_000 + 25_569;
const utf16 = (text) => Buffer.from(text, "utf16le");
const withDates = (spell) => file("Date,Sales", (value, ...date) => `"${spell(...date)}",${value}`);
const withNumbers = (spell, mark = ";") =>
  file(`Date${mark}Sales`, (value, _y, _m, date) => date + mark + spell(value));
const byYear = [0, 1, 2].map((year) => [2015 + year, ...VALUES.slice(12 * year, 12 * year + 12)]);

describe("the same history, however it was saved", () => {
  test.each(
    Object.entries({
      plain: PLAIN,
      "as an ArrayBuffer": new TextEncoder().encode(PLAIN).buffer,
      "with a BOM and CRLF": Buffer.from(`\uFEFF${PLAIN.replaceAll("\n", "\r\n")}`),
      "with CR": PLAIN.replaceAll("\n", "\r"),
      "in UTF-16 with tabs": utf16(`\uFEFF${PLAIN.replaceAll(",", "\t")}`),
      "in big-endian UTF-16 with no mark": utf16(PLAIN).swap16(),
      "in Windows-1252": Buffer.from(PLAIN.replace("Sales", "Stück"), "latin1"),
      "with bars": PLAIN.replaceAll(",", " | "),
      "with aligned spaces": PLAIN.replaceAll(",", "    "),
      "with a sep line": `sep=;\n${PLAIN.replaceAll(",", ";")}`,
      "without a header": PLAIN.slice(PLAIN.indexOf("\n") + 1),
      "newest first": ["Date,Sales", ...PLAIN.split("\n").slice(1).reverse()].join("\n"),
      "with titles and a footer": `Sales, by month\nExported,2024-05-01\nRows,36\n\n${PLAIN}\n,\nTotal,40000\nSource: ERP`,
      "with a row of units": PLAIN.replace("\n", "\n,pieces\n"),
      "with a repeated header and a subtotal": PLAIN.replace("2016-01", "Total 2015,9999\nDate,Sales\n2016-01"),
      "with trailing NA": `${PLAIN}\n2018-01-01,NA\n2018-02-01,`,
      "pasted twice over": `${PLAIN}\n${PLAIN}`,
      "with row numbers": file(",Date,Sales", (value, _y, _m, date) => `${DATES.indexOf(date)},${date},${value}`),
      "with a decimal comma": withNumbers((value) => value.toLocaleString("de-DE")),
      "with spaces between thousands": withNumbers((value) => `${value.toLocaleString("fr-FR")} €`),
      "with apostrophes between thousands": withNumbers((value) => value.toLocaleString("de-CH")),
      "with commas between thousands": withNumbers((value) => ` "$${value.toLocaleString("en-US")}"`, ","),
      "with exponents": withNumbers((value) => value.toExponential()),
      "2015-1": withDates((year, month) => `${year}-${month}`),
      201501: withDates((year, month) => `${year}${two(month)}`),
      20150115: withDates((year, month) => `${year}${two(month)}15`),
      "2015M01": withDates((year, month) => `${year}M${two(month)}`),
      "01.2015": withDates((year, month) => `${two(month)}.${year}`),
      "1/2015": withDates((year, month) => `${month}/${year}`),
      "Jan-15": withDates((year, month) => `${MONTHS[month - 1]}-${year - 2000}`),
      "März 2015": withDates((year, month) => `${GERMAN[month - 1]} ${year}`),
      "Jan 2nd, 2015": withDates((year, month) => `${MONTHS[month - 1]} 2nd, ${year}`),
      "28-Jan-15": withDates((year, month) => `28-${MONTHS[month - 1]}-${year - 2000}`),
      "28.01.15": withDates((year, month) => `28.${two(month)}.${year - 2000}`),
      "1/28/2015 12:00 AM": withDates((year, month) => `${month}/28/${year} 12:00 AM`),
      "01/02/2015, day first": withDates((year, month) => `01/${two(month)}/${year}`),
      "2/1/2015, month first": withDates((year, month) => `${month}/1/${year}`),
      "2015年1月": withDates((year, month) => `${year}年${month}月`),
      "a time with a zone": withDates((_y, _m, date) => `${date}T00:00:00.000+02:00`),
      "month ends": withDates((year, month) => new Date(Date.UTC(year, month, 0)).toISOString()),
      "serial dates": withDates((_y, _m, date) => serial(date)),
      "Unix time": withDates((_y, _m, date) => Date.parse(date) / 1000),
      "year and month apart": file("Year,Month,Sales", (value, year, month) => `${year},${month},${value}`),
      "each year named once": file("Year,Month,Sales", (v, year, m) => `${m === 1 ? year : ""},${MONTHS[m - 1]},${v}`),
      "dates across the top": `Product,${DATES},Total\nPump,${VALUES},1`,
      "years by months": [["Year", ...MONTHS], ...byYear].join("\n"),
      "months by years": ["Month", ...MONTHS].map((name, k) => [name, ...byYear.map((row) => row[k])]).join("\n"),
      xlsx: workbook({
        Notes: [["Made for a test"]],
        Data: [
          ["Sales"],
          [],
          ["Date", "Sales"],
          ...lines((v, _y, _m, date) => [{ t: "n", v: serial(date), z: "mmm-yy" }, v]),
        ],
      }),
      "xlsx that counts from 1904": workbook(
        { Data: lines((value, _y, _m, date) => [{ t: "n", v: serial(date) - 1462, z: "d/m/yyyy" }, value]) },
        { date1904: true },
      ),
    }),
  )("%s", (_name, content) => {
    expect(readHistory(content)).toMatchObject({ values: VALUES, dates: DATES, period: "month" });
  });

  test("a clean file has no warnings", () => {
    expect(readHistory(PLAIN)).toEqual({
      values: VALUES,
      dates: DATES,
      period: "month",
      column: "Sales",
      warnings: [],
    });
  });

  test.each(
    Object.entries({
      "bare numbers": VALUES.join("\n"),
      "one column with decimal commas": `Sales\n${VALUES.join("\n").replaceAll(".", ",")}`,
      "row numbers and no heading": VALUES.map((value, k) => `${k + 1},${value}`).join("\n"),
      "numbered weeks across the top": `Item,${VALUES.map((_, k) => `W${k + 1}`)}\nPump,${VALUES}`,
      "an unlabelled total": `Sales\n${VALUES.join("\n")}\n${VALUES.reduce((a, b) => a + b)}`,
      "numbered newest first": `week,sales\n${VALUES.map((value, k) => `${k + 1},${value}`)
        .reverse()
        .join("\n")}`,
      "details of the export": `Rows,36\nVersion,2\n\nLabel,Sales\n${VALUES.map((value) => `x,${value}`).join("\n")}`,
    }),
  )("without dates: %s", (_name, content) => {
    expect(readHistory(content)).toMatchObject({ values: VALUES, dates: null, period: null });
  });
});

const LONG = file("Date,Product,Sales", (value, _y, _m, date) => `${date},Pump,${value}\n${date},NA,1`);

describe("an unclear file names the flag that settles it", () => {
  const whole = VALUES.map(Math.floor);
  test.each([
    ["column", file("Date,A,B", (v, _y, _m, date) => `${date},1,${v}`), { column: "b" }, VALUES],
    ["column", file("Date,A,B", (v, _y, _m, date) => `${date},1,${v}`), { column: 3 }, VALUES],
    ["where", LONG, { where: { product: " pump" } }, VALUES],
    ["where", LONG, { where: { Product: "NA" } }, VALUES.map(() => 1)],
    [
      "column",
      file("Date,Pumps,Price", (v, _y, _m, date) => `${date},${DATES.indexOf(date)},${v}`),
      { column: "Price" },
      VALUES,
    ],
    ["where", LONG, { repeats: "sum" }, VALUES.map((value) => value + 1)],
    ["where", `Product,${DATES}\nValve,${whole}\nPump,${VALUES}`, { column: "Pump" }, VALUES],
    ["decimal", withNumbers((value) => Math.floor(value).toLocaleString("de-DE")), { decimal: "comma" }, whole],
    [
      "decimal",
      workbook({ A: whole.map((v) => [v < 1000 ? v : v.toLocaleString("de-DE")]) }),
      { decimal: "comma" },
      whole,
    ],
    ["dateOrder", "Date,Sales\n01/02/2024,5\n01/03/2024,6\n01/04/2024,7", { dateOrder: "dmy" }, [5, 6, 7]],
    ["dateColumn", file("Made,Sent,N", (v, y, m) => `${y}-${m},${y + 1}-${m},${v}`), { dateColumn: "Sent" }, VALUES],
    ["gaps", "Date,N\n2024-01-01,5\n2024-01-02,6\n2024-01-07,7", { gaps: "zero" }, [5, 6, 0, 0, 0, 0, 7]],
    ["sheet", workbook({ A: whole.map((v) => [v]), B: VALUES.map((v) => [v]) }), { sheet: "b" }, VALUES],
  ])("%s", (path, content, options, values) => {
    const flag = `--${path.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;
    const error = refusal(() => readHistory(content));
    expect(error).toMatchObject({ code: "ambiguous-file", path, message: expect.stringContaining(flag) });
    expect(readHistory(content, options).values).toEqual(values);
  });

  test("a legacy code page", () => {
    const bytes = Buffer.from(LONG.replaceAll("Pump", "\xcd\xe0\xf1\xee\xf1"), "latin1");
    const where = { Product: "Насос" };
    expect(refusal(() => readHistory(bytes, { where })).message).toContain("--encoding");
    expect(readHistory(bytes, { where, encoding: "windows-1251" }).values).toEqual(VALUES);
  });
});

describe("a faulty file is refused with its line", () => {
  test.each([
    [PLAIN.replace(",800", ",about 800"), /Line 2 has "about 800"/],
    [PLAIN.replace(",800", ",inf"), /Line 2 has "inf"/],
    [PLAIN.replace(",800", ",1e999"), /Line 2 .* too large/],
    [PLAIN.replace(",800", ",1,800"), /Line 2 has 3 fields/],
    [withNumbers((value) => (1000 + Math.floor(value)).toLocaleString("en-US"), ","), /Line 2 has 3 fields/],
    [PLAIN.replace("2015-01-01", "2015-13-01"), /Line 2 has "2015-13-01"/],
    [PLAIN.replace("2015-02-01", "2015-02-30"), /Line 3 has "2015-02-30"/],
    [PLAIN.replace("2015-02-01", ""), /Line 3 has ""/],
    [PLAIN.replace("2015-02-01", '"2015-02-01'), /Line 3 opens a quote/],
    [PLAIN.replace("2015-02-01", "2105-02-01"), /2105-02-01/],
    ["Sales\ninf\n1\n5\n3", /Line 2 has "inf"/],
    ["Sales\n1\n5\nclosed\n3\n8", /Line 4 has "closed"/],
    ["Date;N\n2024-01;1,5\n2024-02;2.5", /mixes decimal marks/],
    ["Date,N\n13/01/2024,1\n01/14/2024,2", /one order/],
    ["Date,Sales\n", /no column of numbers/],
    ["", /empty/],
    ['{ "regimes": [1, 2] }', /JSON/],
    [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 1, 2), /xls/],
    [workbook({ A: [[1]] }).subarray(0, 3000), /workbook/],
    [42, /bytes or its text/],
  ])("%#", (content, message) => {
    expect(refusal(() => readHistory(content))).toMatchObject({
      name: "PlannerError",
      message: expect.stringMatching(message),
    });
  });

  test("a misspelt column or label gets its nearest match", () => {
    expect(() => readHistory(PLAIN, { column: "Salse" })).toThrow('Did you mean "Sales"?');
    expect(() => readHistory(LONG, { where: { Product: "Pmup" } })).toThrow('Did you mean "Pump"?');
    expect(() => readHistory(PLAIN, { column: 1 })).toThrow("holds dates");
  });
});

describe("periods", () => {
  const day = (offset) => new Date(Date.UTC(2024, 0, 1 + offset)).toISOString().slice(0, 10);
  const dated = (dates, value = (k) => 10 + ((k * k) % 7)) =>
    `Date,N\n${dates.map((date, k) => `${date},${value(k)}`).join("\n")}`;
  const count = (length) => Array.from({ length }, (_, k) => k);

  test.each([
    ["hour", count(60).map((k) => `${day(Math.floor(k / 24))} ${two(k % 24)}:00`)],
    ["day", count(30).map(day)],
    [
      "weekday",
      count(30)
        .filter((k) => k % 7 < 5)
        .map(day),
    ],
    ["week", count(30).map((k) => day(7 * k - Number(k === 9)))],
    ["week", count(60).map((k) => (k < 53 ? `2020-W${two(k + 1)}` : `2021-W${two(k - 52)}`))],
    ["4 weeks", count(30).map((k) => day(28 * k))],
    ["quarter", count(12).map((k) => `Q${(k % 4) + 1} ${2020 + (k >> 2)}`)],
    ["year", count(12).map((k) => 2001 + k)],
  ])("%s", (period, dates) => {
    const history = readHistory(dated(dates));
    expect(history).toMatchObject({ period, warnings: [] });
    expect(history.values).toHaveLength(dates.length);
  });

  test("a gap is unknown, and reported", () => {
    const history = readHistory(PLAIN.replace(/2015-03-01.*\n/, "").replace(/(2015-05-01),.*/, "$1,#N/A"));
    expect(history.values).toEqual(VALUES.with(2, null).with(4, null));
    expect(history.dates).toEqual(DATES);
    expect(history.warnings).toEqual([{ code: "gaps", message: expect.stringContaining("2015-03-01, 2015-05-01") }]);
  });

  test.each([
    [undefined, 900],
    ["mean", 450],
    ["last", 100],
  ])("a repeated date with repeats: %s", (repeats, value) => {
    const history = readHistory(`${PLAIN}\n2015-01-01,100`, { repeats });
    expect(history.values).toEqual(VALUES.with(0, value));
    expect(codes(history)).toEqual(["repeated-dates"]);
  });

  test("days sum into whole months only", () => {
    const history = readHistory(
      dated(
        count(100).map((k) => day(k + 10)),
        () => 2,
      ),
      { period: "month" },
    );
    expect(history).toMatchObject({ values: [58, 62], dates: ["2024-02-01", "2024-03-01"], period: "month" });
    expect(codes(history)).toEqual(["partial-periods"]);
  });

  test("order lines sum into weeks", () => {
    const orders = count(28).flatMap((k) => (k % 7 === 2 ? [] : [`${day(k)} 09:${two(k)}`, `${day(k)} 1${k % 7}:30`]));
    expect(
      readHistory(
        dated(orders, () => 1),
        { period: "week" },
      ).values,
    ).toEqual([12, 12, 12, 12]);
  });

  test("a row of totals is not added to the products", () => {
    const content = file("Date,Product,Sales", (v, _y, _m, date) => `${date},A,${v}\n${date},B,0\n${date},Total,${v}`);
    expect(readHistory(content, { repeats: "sum" }).values).toEqual(VALUES);
  });

  test.each(["Total", "合计", "合計", "Итого", "Итого:"])("a last row headed %s is no period", (word) => {
    const history = readHistory(`Name,Sales\na,1\nb,2\nc,3\n${word},6`);
    expect(history.values).toEqual([1, 2, 3]);
    expect(codes(history)).toContain("rows-skipped");
  });

  test.each(["Quantity", "Quantité", "Quantité vendue"])("%s is the demand beside a price", (heading) => {
    const content = file(`Date,Prix,${heading}`, (value, _y, month, date) => `${date},${month}.5,${value}`);
    expect(readHistory(content).values).toEqual(VALUES);
  });

  test("a slip in a label is reported", () => {
    const history = readHistory(LONG.replace("Pump", "<b>Pump</b>"), { where: { Product: "Pump" } });
    expect(codes(history)).toEqual(["similar-labels"]);
  });

  test.each(["", "-"])("a year and a week, joined by '%s'", (mark) => {
    const weeks = count(60).map((k) => (k < 52 ? `2023${mark}${two(k + 1)}` : `2024${mark}${two(k - 51)}`));
    const history = readHistory(dated(weeks).replace("Date", "Week"));
    expect(history).toMatchObject({ period: "week", warnings: [] });
    expect(history.dates[52]).toBe("2024-01-01");
  });

  test("values may start far down", () => {
    expect(readHistory(dated(count(503).map(day), (k) => (k < 500 ? "" : 2 * k))).values).toEqual([1000, 1002, 1004]);
  });

  test("commas in a file with no heading are never a silent guess", () => {
    expect(readHistory("1,14\n2,7\n3,25\n4,9\n5,11").values).toEqual([14, 7, 25, 9, 11]);
    expect(codes(readHistory("7,14\n2,7\n3,25\n8,9\n5,11"))).toContain("separator-guessed");
  });

  test("returns are negative", () => {
    expect(readHistory("N\n(5)\n7-\n−2\n-1.5\n4").values).toEqual([-5, -7, -2, -1.5, 4]);
  });
});
