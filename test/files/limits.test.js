// Each file is read by the real command, so that a crash cannot pass for a refusal.
import { expect, test } from "vitest";
import { MAX_JSON_BYTES, MAX_NUMBERS, MAX_PARTS, MAX_YAML_BYTES } from "../../src/continuous/files/limits.js";
import { run } from "../support/command.js";

const listOf = (item, count) => `[${`${item},`.repeat(count)}0]`;
const levels = (count, line) => Array.from({ length: count }, (_, k) => line(k + 1, k)).join("\n");
const fillYaml = (opening, unit) => opening + unit.repeat((MAX_YAML_BYTES - 20) / unit.length);

test.each([
  ["too many bytes", () => " ".repeat(MAX_JSON_BYTES + 1), /larger than 64 MB/],
  ["too much YAML", () => `name: ${"x".repeat(MAX_YAML_BYTES)}`, /larger than 256 KB.*JSON/],
  ["too many numbers", () => listOf("1.5", MAX_NUMBERS), /more than \d+ numbers/],
  ["too many objects", () => listOf("{}", 20 * MAX_PARTS), /more than \d+ lists/],
  ["the most numbers, boxed", () => `{"regimes":["€",${"1.00000000001,".repeat(MAX_NUMBERS)}{}]}`, /regimes\[0\]/],
  ["one vast text", () => `{"name":"€${"x".repeat(MAX_JSON_BYTES - 20)}"}`, /name must be at most/],
  ["one vast text of escapes", () => `{"name":"${"\\n".repeat(MAX_JSON_BYTES / 2 - 20)}"}`, /expands to more than/],
  ["deep JSON", () => "[".repeat(5_000_000), /nested more than 32/],
  ["deep YAML in brackets", () => fillYaml("a: ", "["), /nested more than 32/],
  ["deep YAML in dashes", () => fillYaml("", "- "), /nested more than 32/],
  ["dense YAML", () => `${fillYaml("regimes: [", "[],")}]`, /regimes\[0\]/],
  ["YAML that is all faults", () => fillYaml("a: ", "]"), /line 1/],
  ["YAML with a fault in each item", () => `${fillYaml("a: [", ",")}]`, /line 1, column \d: Unexpected ,/],
  ["YAML with many keys", () => levels(25_000, (k) => `k${k}: 1`), /k1 is not a known field/],
  [
    "aliases that multiply",
    () => `a0: &a0 [1]\n${levels(20, (k, last) => `a${k}: &a${k} ${listOf(`*a${last}`, 9)}`)}`,
    /expands to more than/,
  ],
  [
    "empty aliases that multiply",
    () => `a0: &a0 []\n${levels(20, (k, last) => `a${k}: &a${k} [*a${last}, *a${last}, *a${last}]`)}`,
    /expands to more than/,
  ],
  [
    "merges that multiply",
    () => `a0: &a0 {k: 1}\n${levels(60, (k, last) => `a${k}: &a${k} {<<: [*a${last}, *a${last}]}`)}`,
    /a0 is not a known field/,
  ],
  ["a wide alias used often", () => `a: &a ${listOf(1, 50_000)}\nb: ${listOf("*a", 5000)}`, /expands to more than/],
  ["an alias inside itself", () => "regimes: &a [*a]", /no anchor "a"/],
])("%s: refused in one line under a 256 MB heap", (_, content, message) => {
  const { status, stderr } = run(["solve", "-"], {
    input: content(),
    node: ["--max-old-space-size=256"],
    timeout: 30_000,
  });
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^error: .{1,400}\n$/);
  expect(status).toBe(2);
});
