import { eastAsianWidth } from "get-east-asian-width";
import { withCommas } from "../check/wording.js";
import type { Cell } from "../files/csv.js";
import { LEAST_SHARE } from "../report/numbers.js";
import { printable } from "./terminal.js";

/** A number for people: `digits` significant digits, but every whole digit, with thousands marks. */
export function formatNumber(value: number, digits = 5): string {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (!Number.isFinite(value)) return String(value);
  if (size < 1e-4 || size >= 1e15) return Number(value.toPrecision(digits)).toExponential();
  const shown = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return withCommas(shown);
}

/** A share from 0 to 1 as a percentage. It shows as 0% or 100% only if it is exactly that. */
export function formatShare(share: number): string {
  if (share > 0 && share < LEAST_SHARE) return "<0.1%";
  if (share < 1 && share >= 1 - LEAST_SHARE) return ">99.9%";
  return share === 0 || share === 1 ? `${100 * share}%` : `${(100 * share).toFixed(1)}%`;
}

/** The size of a relative difference, without its sign. */
export const formatGap = (share: number) => `${(100 * Math.abs(share)).toFixed(1)}%`;

function cellText(cell: Cell): string {
  if (cell === null || cell === undefined) return "-";
  if (typeof cell === "boolean") return cell ? "yes" : "no";
  return typeof cell === "number" ? formatNumber(cell) : printable(cell);
}

function widthOf(text: string): number {
  let width = 0;
  for (const character of text.replace(/[\p{Mn}\p{Cf}]/gu, "")) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  return width;
}

const looksNumeric = (text: string) => /^-$|^[<>±+-]? ?\d[\d,.e+%± -]*$/.test(text);

/**
 * Aligned columns, numbers to the right, with no final line break. An empty header is left out.
 * The first `labels` columns are text even if they look like numbers, as item codes do.
 */
export function table(header: readonly string[], rows: readonly (readonly Cell[])[], labels = 0): string {
  const body = rows.map((row) => row.map(cellText));
  const all = header.length > 0 ? [header.map(printable), ...body] : body;
  const columns = (all[0] ?? []).map((_, column) => ({
    width: all.reduce((widest, line) => Math.max(widest, widthOf(line[column] ?? "")), 0),
    right: header.length > 0 && column >= labels && body.every((line) => !line[column] || looksNumeric(line[column])),
  }));
  const align = (line: string[]) =>
    columns.map(({ width, right }, column) => {
      const text = line[column] ?? "";
      const padding = " ".repeat(width - widthOf(text));
      return right ? padding + text : text + padding;
    });
  return all.map((line) => align(line).join("  ").trimEnd()).join("\n");
}

/** The parts that are present, with an empty line between them. */
export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

/** The parts that are present, one below the other. */
export function lines(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n");
}
