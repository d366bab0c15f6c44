import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { parseDocument, readModelFile } from "../../src/continuous/files/document.js";
import { EXAMPLES } from "../../src/continuous/model/examples.js";
import { toCsv } from "../../src/files/csv.js";

const model = { ...EXAMPLES["heat-pumps"], name: "Wärmepumpe 热泵 🏭" };
const json = JSON.stringify(model, null, 2);
const yaml = stringify(model);

const ENCODINGS = {
  text: (text) => text,
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16LE with a mark": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-16BE with a mark": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
};

const SPELLINGS = {
  JSON: json,
  "JSON with CRLF": json.replaceAll("\n", "\r\n"),
  "JSON with comments": `// The plant\n${json.replace('"limit"', '/* in units */ "limit"')} // end`,
  "JSON with trailing commas": json.replace(/([\d"\]}])\n/g, "$1,\n"),
  "YAML with aliases": yaml,
  "YAML with CR and a comment": `# The plant\r---\r${yaml.replaceAll("\n", "\r")}`,
};

describe.each(Object.entries(SPELLINGS))("%s", (_, text) => {
  test.each(Object.entries(ENCODINGS))("reads the same as %s", (_, encode) => {
    expect(readModelFile(encode(text), "plant")).toEqual({ model });
  });
});

test("YAML may merge one regime into another, and use braces in a .yaml file", () => {
  const text = "{ a: &first { volatility: 1e-3, discount: 2 }, b: { <<: *first, discount: .5 } }";
  expect(parseDocument(text, "m.yaml").b).toEqual({ volatility: 0.001, discount: 0.5 });
});

test.each([
  ["an empty file", " \n", /^m is empty/],
  ["a missing comma", '{\n "limit": 4\n "goods": 1 }', /^m, line 3, column 2: a comma is missing/],
  ["a repeated JSON field", '{ "limit": 4,\n"limit": 5 }', /line 2, column 1: "limit" is given twice/],
  ["a repeated YAML field", "limit: 4\nlimit: 5", /line 2, column 1: "limit" is given twice/],
  ["NaN", '{ "limit": NaN }', /column 12: "NaN" is not JSON/],
  ["a file cut short", json.slice(0, -1), /a closing } is missing/],
  ["two JSON documents", `${json}\n${json}`, /more follows the end/],
  ["two YAML documents", `${yaml}---\n${yaml}`, /second document/],
  ["an unknown alias", "limit: *nowhere", /line 1, column 8: no anchor "nowhere"/],
  ["a YAML tag", "limit: !!js/function 4", /line 1.*tag/],
  ["a legacy code page", Buffer.from('{ "name": "\xcd\xe0\xf1\xee\xf1" }', "latin1"), /line 1: this is not UTF-8/],
  ["a Markdown fence", `\`\`\`json\n${json}\n\`\`\``, /Markdown fence/],
  ["a no-break space", "goods: 1\nlimit:\u00a04", /line 2, column 7: this is a no-break space/],
  ["a binary file", Buffer.from("PK\x03\x04\0\0"), /not UTF-8 or UTF-16 text/],
  ["a sales export", "month,sales\n2024-01,5\n", /is not a model/],
  ["a misspelt field", json.replace("volatility", "volatilty"), /^m: regimes\[0\].volatilty .*"volatility"/],
  ["a field named __proto__", json.replace('"name"', '"__proto__": {}, "name"'), /__proto__ is not a known field/],
])("%s is refused with its cause", (_, content, message) => {
  expect(() => readModelFile(content, "m")).toThrow(
    expect.objectContaining({ name: "PlannerError", message: expect.stringMatching(message) }),
  );
});

test("CSV keeps numbers exact and formulas inert", () => {
  const rows = [
    ["=1+1", -0.1 - 0.2],
    [" @SUM(A1)\nx", null],
    ["a;=1", 1e-7],
    ['say "hi", twice', true],
  ];
  expect(toCsv(["+name", "value"], rows)).toBe(
    `"'+name",value\n"'=1+1",-0.30000000000000004\n"' @SUM(A1)\nx",\n"a;=1",1e-7\n"say ""hi"", twice",true\n`,
  );
});
