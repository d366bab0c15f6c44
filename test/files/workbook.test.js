import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { crc32 } from "node:zlib";
import { read, utils } from "@e965/xlsx";
import { buildSync } from "esbuild";
import ExcelJS from "exceljs";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { describe, expect, test } from "vitest";
import { csvChunks, packRows, readCatalog, readHistory, toWorkbook } from "../../src/entries/history.js";

describe("writing", () => {
  const columns = [
    { heading: "Item", kind: "text" },
    { heading: "Date", kind: "date" },
    { heading: "Units", kind: "number" },
    { heading: "Share", kind: "share" },
  ];
  const codes = ["0012", "=1+1", '<a> & "b"', "_x0041_", "a\u0001b", "😀 é", "12345678901234567"];
  const rows = codes.map((code, k) => [code, `2025-0${k + 1}-01`, 1234567.25 * k, k ? 0.95 : null]);
  const table = { name: "Make: now?", columns, rows };

  test("another reader finds the same text, dates and numbers", () => {
    const book = read(toWorkbook([table, table]), { cellNF: true, cellStyles: true });
    expect(book.SheetNames).toEqual(["Make  now", "Make  now 2"]);
    const sheet = book.Sheets[book.SheetNames[0]];
    expect(utils.sheet_to_json(sheet).map(({ Item }) => Item)).toEqual(codes);
    expect(sheet.A3.f).toBeUndefined();
    expect([sheet.B3, sheet.C3, sheet.D3].map(({ t, w }) => `${t} ${w}`)).toEqual([
      "n 2025-02-01",
      "n 1,234,567.25",
      "n 95.0%",
    ]);
    expect(sheet["!cols"][2].width).toBeGreaterThan(sheet.C8.w.length);
  });

  test("strict readers find them too, wherever the rows were packed for", async () => {
    const packs = [packRows(columns, rows.slice(0, 2), 70), packRows(columns, rows.slice(2))];
    const bytes = Buffer.from(
      toWorkbook([
        { ...table, name: "Kim's", rows: packs },
        { ...table, rows: [] },
      ]),
    );
    const book = await new ExcelJS.Workbook().xlsx.load(bytes);
    const second = ["=1+1", new Date("2025-02-01"), 1234567.25, 0.95];
    expect(book.worksheets.map(({ rowCount, autoFilter }) => [rowCount, autoFilter])).toEqual([
      [8, "A1:D8"],
      [1, "A1:D1"],
    ]);
    expect(book.worksheets[0].getRow(3).values.slice(1)).toEqual(second);
    const [{ data }] = await readWorkbook(bytes);
    expect([data.length, data[1], data[2]]).toEqual([8, ["0012", new Date("2025-01-01"), 0, null], second]);
    expect(strFromU8(unzipSync(bytes)["xl/workbook.xml"])).toContain(
      `<definedName name="_xlnm._FilterDatabase" localSheetId="0" hidden="1">'Kim''s'!$A$1:$D$8</definedName>`,
    );
  });

  test("each entry's header agrees with its record in the zip's directory", () => {
    const bytes = Buffer.from(toWorkbook([table]));
    const end = bytes.lastIndexOf("PK\x05\x06");
    expect(bytes.readUint16LE(end + 10)).toBe(6);
    // From the version needed to the length of the extra field.
    const shared = (at) => bytes.subarray(at, at + 26);
    for (let at = bytes.readUint32LE(end + 16); at < end; at += 46 + bytes.readUint16LE(at + 28)) {
      expect(shared(at + 6)).toEqual(shared(bytes.readUint32LE(at + 42) + 4));
    }
  });

  test("rows packed apart give a sound zip with the same sheet", () => {
    const packs = [rows.slice(0, 2), rows.slice(2)].map((some) => structuredClone(packRows(columns, some)));
    const bytes = Buffer.from(toWorkbook([{ ...table, rows: packs }]));
    const sheetOf = (zip) => unzipSync(zip)["xl/worksheets/sheet1.xml"];
    expect(sheetOf(bytes)).toEqual(sheetOf(toWorkbook([table])));
    expect(bytes.readUint32LE(bytes.lastIndexOf("PK\x01\x02") + 16)).toBe(crc32(sheetOf(bytes)));
    expect(strFromU8(sheetOf(bytes))).toContain('state="frozen"');
  });

  test("a table goes on in another sheet at Excel's last row", () => {
    const one = [{ heading: "N" }];
    const packs = Array.from({ length: 1000 }, (_, k) => packRows(one, new Array(1048).fill([null]), 2 + 1048 * k));
    const parts = unzipSync(toWorkbook([{ name: "T", columns: one, rows: [...packs, ...new Array(577).fill([1])] }]));
    const ranges = [1, 2].map(
      (sheet) => /ref="(.*?)"/.exec(strFromU8(parts[`xl/worksheets/sheet${sheet}.xml`].subarray(0, 500)))[1],
    );
    expect(ranges).toEqual(["A1:A1048576", "A1:A3"]);
    expect(strFromU8(parts["xl/worksheets/sheet2.xml"]).match(/(?<=<c r=")\w+/g)).toEqual(["A1", "A2", "A3"]);
  });

  test("a number that is not finite is refused", () => {
    expect(() => toWorkbook([{ ...table, rows: [["a", null, Number.NaN]] }])).toThrow(/NaN.*"Units"/);
  });

  test("CSV keeps zeros and disarms formulas, across chunks", () => {
    const lines = [...csvChunks({ columns, rows: new Array(2500).fill(rows.slice(0, 2)).flat() })].join("").split("\n");
    expect(lines).toHaveLength(5002);
    expect(lines.slice(-3)).toEqual(["0012,2025-01-01,0,", '"\'=1+1",2025-02-01,1234567.25,0.95', ""]);
  });
});

describe("reading what other programs write", () => {
  const link = (id, type, target) => `<Relationship Id="${id}" Type="http://x/${type}" Target="${target}"/>`;
  /** Its parts have unusual names and a namespace prefix, and its cells no references. */
  const book = (rows, settings = "") => {
    const parts = {
      "_rels/.rels": `<Relationships>${link("a", "officeDocument", "/book/Main.xml")}</Relationships>`,
      "book/main.xml": `<x:workbook><x:sheets><x:sheet name="S" r:id="s"/></x:sheets>${settings}</x:workbook>`,
      "book/_rels/main.xml.rels": `<Relationships>${link("s", "worksheet", "../data.xml")}${link("t", "sharedStrings", "t.xml")}${link("f", "styles", "f.xml")}</Relationships>`,
      "book/t.xml": "<sst><si><r><t>Un</t></r><r><t>its &#x1F600;</t></r><rPh><t>no</t></rPh></si></sst>",
      "book/f.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0000"/><numFmt numFmtId="165" formatCode="[Red]0 &quot;days&quot;"/></numFmts><cellXfs>${[0, 14, 164, 165].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
      "data.xml": `<x:worksheet><x:sheetData>${rows.join("")}</x:sheetData></x:worksheet>`,
    };
    return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
  };
  const text = (words) => `<x:c t="inlineStr"><x:is><x:t><![CDATA[${words}]]></x:t></x:is></x:c>`;
  const HEADER = `<x:row>${text("Date")}${text("SKU")}<x:c t="s"><x:v>0</x:v></x:c></x:row>`;
  const sales = (cells, settings, code = '<c s="2"><v>12</v></c>') =>
    book(
      [
        HEADER,
        ...cells.map(
          (cell, k) =>
            `<row${k === 1 ? ' hidden="1"' : ""}><c s="1"><v>${45_000 + k}</v></c>${code}<c s="3">${cell}</c></row>`,
        ),
      ],
      settings,
    );
  const PLAIN = ["<v>100</v>", "<v>120</v>", "<v>110</v>", "<v>130</v>"];

  test("rich text, formats, padded codes and hidden rows", () => {
    const { items, warnings, column } = readCatalog(sales(PLAIN));
    expect(items).toMatchObject([{ id: "0012", history: { values: [100, 120, 110, 130], period: "day" } }]);
    expect([column, warnings.map(({ code }) => code)]).toEqual(["Units 😀", ["hidden-rows"]]);
    expect(readCatalog(sales(PLAIN, "", "<c><v>12345678901234567</v></c>")).items[0].id).toBe("12345678901234567");
  });

  const ON_LOAD = '<calcPr fullCalcOnLoad="1"/>';
  test.each([
    [[...PLAIN, "<f>C2</f>"], ""],
    [[...PLAIN, "<f>C2</f><v/>"], ""],
    [[...PLAIN, "<f>C2</f><v>0</v>"], ON_LOAD],
    [[...PLAIN, "<f>1+2</f><v>0</v>"], ""],
    [PLAIN.map(() => "<f>Z1</f>"), ""],
  ])("a formula with no result is refused: %#", (cells, settings) => {
    expect(() => readHistory(sales(cells, settings))).toThrow(/never calculated/);
  });

  test("a formula that worked out to zero is zero", () => {
    const cells = ["<f>Z1</f><v>0</v>", "<f>Z2</f><v>5</v>", ...PLAIN];
    expect(readHistory(sales(cells, ON_LOAD)).values.slice(0, 2)).toEqual([0, 5]);
    expect(readHistory(sales(cells.toSpliced(1, 1))).values[0]).toBe(0);
  });

  test("without TextDecoder, the reader loads and reads UTF-8", () => {
    const entryPoints = [fileURLToPath(new URL("../../src/files/history/read.ts", import.meta.url))];
    const { outputFiles } = buildSync({ entryPoints, bundle: true, globalName: "entry", write: false });
    const entry = runInNewContext(`${outputFiles[0].text}; entry`);
    expect(entry.readHistory(sales(PLAIN)).values).toHaveLength(4);
    expect(entry.readHistory(Buffer.from("Stück\n1\n5\n3")).column).toBe("Stück");
  });
});
