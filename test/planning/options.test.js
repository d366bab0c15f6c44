// The table of options. `npx vitest run --project source test/planning/options -u` rewrites the manual's copy.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { defaultInWords, OPTION_ROWS } from "../../src/catalog/options.js";
import { planCatalog } from "../../src/entries/catalog.js";
import { flagOf, forPlanner, inFlags, reword } from "../../src/messages.js";
import { ROOT, run } from "../support/command.js";

const UNITS = { units: "units", periods: "periods", cost: "a cost", share: "a share", rate: "a rate" };

function markdown(header, rows) {
  const widths = header.map((_, k) => Math.max(...[header, ...rows].map((cells) => cells[k].length)));
  const line = (cells) => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |\n`;
  return [header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("");
}

test("the manual's table is the table", async () => {
  const groups = ["today", "plant", "costs"].flatMap((group) => OPTION_ROWS.filter(([, row]) => row.group === group));
  const rows = groups.map(([name, row]) => {
    const takes = UNITS[row.unit] + (row.byPeriod ? " by period" : "");
    return [`\`${flagOf(name)}\``, takes, row.help, defaultInWords(row)];
  });
  const table = markdown(["flag", "takes", "meaning", "default"], rows);
  const path = join(ROOT, "docs/schedule.md");
  await expect(readFileSync(path, "utf8").replace(/^\| flag .*\n(\|.*\n)+/m, table)).toMatchFileSnapshot(path);
});

test("the command has a flag for each row", () => {
  const { stdout } = run(["schedule", "--help"]);
  expect(OPTION_ROWS.map(([name]) => `${flagOf(name)} <`).filter((flag) => !stdout.includes(flag))).toEqual([]);
});

test("a message is worded for each audience, and a user's own text is left alone", () => {
  const sales = "Item,2025-01,2025-02,2025-03\nleadTime,5,6,7\nb,1,2,3\n";
  const items = "Item,MOQ,Uses minOrder\nleadTime,90,1\n";
  const [{ error }] = planCatalog({ sales, items, resources: "Line,Capacity\nminOrder,50\n" }).items;
  const naming = (option) => expect.stringMatching(`of "minOrder", .* lower ${option},`);
  expect([error.message, reword(error, inFlags), reword(error, forPlanner)]).toEqual(
    ["minOrder", "--min-order", "min order"].map(naming),
  );
  expect(Reflect.ownKeys(JSON.parse(JSON.stringify(error)))).toEqual(["code", "path", "message"]);
});
