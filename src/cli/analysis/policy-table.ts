import Papa from "papaparse";
import { describe, suggest } from "../../check/wording.js";
import { PlannerError } from "../../errors.js";
import { parseDecimal } from "../flags.js";

const MOST_ROWS = 2000;

/**
 * A policy from rows of a stock level and then either one production rate, or one under each regime's name.
 * It is straight between rows and level beyond the ends; two rows at one stock make a jump.
 */
export function readPolicyTable(text: string, file: string, regimes: readonly string[]) {
  const refuse = (problem: string) => new PlannerError("invalid-file", file, `${file} ${problem}`);
  const firstLine = text.trimStart().split("\n", 1)[0] ?? "";
  const delimiter = ["\t", ";"].find((mark) => firstLine.replace(/"[^"]*"/g, "").includes(mark)) ?? ",";
  const lines = Papa.parse<string[]>(text, { delimiter, skipEmptyLines: "greedy", preview: MOST_ROWS + 2 }).data;
  const header = Number.isNaN(parseDecimal(lines[0]?.[0] ?? "0")) ? lines.shift() : undefined;
  const width = (header ?? lines[0] ?? []).length;
  if (lines.length === 0 || width < 2) throw refuse("needs rows of a stock level and a production rate.");
  if (lines.length > MOST_ROWS) throw refuse(`has more than ${MOST_ROWS} rows. Keep those where the policy bends.`);

  const columns = regimes.map((regime) => {
    if (width === 2) return 1;
    const headings = header?.slice(1).map((heading) => heading.trim().replace(/^'/, "")) ?? [];
    if (headings.includes(regime)) return 1 + headings.indexOf(regime);
    const hint = header ? suggest(regime, headings) : "Add a header row that names the regimes.";
    throw refuse(`has several production columns, but none for the regime ${describe(regime)}. ${hint}`);
  });
  const rows = lines.map((cells, row) =>
    [0, ...columns].map((column) => {
      const value = cells.length === width ? parseDecimal(cells[column] ?? "") : Number.NaN;
      if (!Number.isNaN(value)) return value;
      const place = `row ${row + (header ? 2 : 1)}`;
      throw refuse(`has ${describe(cells.join(delimiter))} in ${place}. Write ${width} numbers like 1500 or 0.25.`);
    }),
  );
  const at = (row: number, column: number) => rows[row]?.[column] as number;
  const fall = rows.findIndex((_, row) => at(row, 0) < at(row - 1, 0));
  if (fall >= 0) throw refuse(`lists the stock ${at(fall, 0)} after ${at(fall - 1, 0)}. Put the rows in rising order.`);

  return (stock: number, regime: number): number => {
    const above = rows.findIndex(([level = 0]) => level > stock);
    if (above <= 0) return at(above === 0 ? 0 : rows.length - 1, regime + 1);
    const share = (stock - at(above - 1, 0)) / (at(above, 0) - at(above - 1, 0));
    return at(above - 1, regime + 1) + share * (at(above, regime + 1) - at(above - 1, regime + 1));
  };
}
