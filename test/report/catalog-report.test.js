import { expect, test } from "vitest";
import { renderCatalogReport } from "../../src/entries/report.js";

const history = (size) => Array.from({ length: 24 }, (_, t) => size + (t % 5));

test("a catalogue's report bounds its tables and charts, says so, and keeps codes as text", () => {
  const items = Array.from({ length: 9 }, (_, k) => ({ id: `<b>${k}`, history: history(10 * (k + 1)) }));
  const page = renderCatalogReport({ items }, { charts: 2, rows: 3, defaults: { multiple: 1 } });
  expect(page).toContain("Charts for 2 of 9 items");
  expect(page).toContain("the first 3 of 9 rows");
  expect(page.match(/(?<=<article><h3>)[^:]*/g)).toEqual(["&#60;b&#62;8", "&#60;b&#62;7"]);
  expect(page).not.toMatch(/<b>|NaN|undefined/);
});

test.each([
  ["no items", []],
  ["only a bad item", [{ id: "a", history: [] }]],
  ["odd histories", [[0], [0, 0, 0], [5, null, 7], Array(2000).fill(3)].map((history, id) => ({ id, history }))],
])("a catalogue's report takes %s", (_, items) => {
  const page = renderCatalogReport({ items });
  expect(page).toMatch(new RegExp(`Make \\d of ${items.length} item`));
  expect(page).not.toMatch(/NaN|undefined|Infinity/);
});

test("a catalogue's report refuses bad arguments by name", () => {
  expect(() => renderCatalogReport(null)).toThrow(/catalog must be/);
  expect(() => renderCatalogReport({ items: [] }, { charts: 201 })).toThrow(/charts/);
  expect(() => renderCatalogReport({ items: [], refused: 3 })).toThrow(/refused/);
});
