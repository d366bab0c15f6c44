// Numbers as people write them. Which mark is the decimal one is settled for a column as a whole.

import { describe } from "../../check/wording.js";
import { type Warning, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { ambiguous } from "./refusals.js";
import { type Cell, UNCALCULATED } from "./table.js";

type DecimalMark = "point" | "comma";

const PLAIN = /^-?\d+$/;
const PLAIN_DECIMAL = /^-?\d+(\.\d+)?$/;
const FORMS = {
  point: /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  comma: /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};
const MISSING = /^(|n\.?\/?a\.?|nan|null|nil|none|missing|\\n|[-–—.?:]{1,3}|\((na|s|d|x)\)|#[a-z/0 ]{2,12}[!?]?)$/i;
const LONGEST = 60;
export const CODE_OF_0 = 48;
/** A mark that is this many times rarer than the other is a slip. */
const SLIP_RATIO = 20;

/** True for yes, x, true or a number above 0; false for no, false or 0; otherwise undefined. */
export function readFlag(cell: Cell): boolean | undefined {
  if (/^(y|yes|t|true|x|j|ja|wahr|oui|vrai|s[ií])$/i.test(String(cell))) return true;
  if (/^(n|no|f|false|nein|falsch|non|faux)$/i.test(String(cell))) return false;
  return isNumber(cell) ? /[1-9]/.test(String(cell)) : undefined;
}

export const isMissing = (cell: Cell) => typeof cell === "string" && MISSING.test(cell);

/** Without currency signs and spaces between thousands, and with any kind of minus in front. */
function bare(text: string): string {
  if (text.length > LONGEST) return "";
  if (/^-?[\d.,]+$/.test(text)) return text;
  return text
    .normalize("NFKC")
    .replace(/\p{Cf}|^'|^="|"$/gu, "")
    .replace(/ ?(\p{Sc}|\x80|\b(EUR|USD|GBP|CHF)\b) ?/u, "")
    .replace(/(?<=\d)[ '’](?=\d{3}(?!\d))/g, "")
    .replace(/^[−–]/, "-")
    .replace(/^\((.+)\)$|^([\d.,]+)-$/, "-$1$2");
}

/** Most quantities are short whole numbers, which mean the same with either mark and are cheaper to keep as numbers. */
export function smallInteger(cell: Cell): Cell {
  if (typeof cell === "number" || cell.length === 0 || cell.length > 9) return cell;
  let value = 0;
  for (let at = 0; at < cell.length; at++) {
    const digit = cell.charCodeAt(at) - CODE_OF_0;
    if (digit < 0 || digit > 9) return cell;
    value = 10 * value + digit;
  }
  return value;
}

/** NaN if the cell is not a number with this decimal mark. */
export function toNumber(cell: Cell, mark: DecimalMark): number {
  if (typeof cell === "number" || (mark === "point" ? PLAIN_DECIMAL : PLAIN).test(cell)) return Number(cell);
  const text = bare(cell);
  if (!FORMS[mark].test(text)) return Number.NaN;
  return Number(mark === "point" ? text.replaceAll(",", "") : text.replaceAll(".", "").replace(",", "."));
}

export function isNumber(cell: Cell): boolean {
  return !Number.isNaN(toNumber(cell, "point")) || !Number.isNaN(toNumber(cell, "comma"));
}

/** A formula with no result is taken to stand for a number. */
export const isValue = (cell: Cell) => isNumber(cell) || cell === UNCALCULATED;

/** Cells that only a decimal point explains, that only a comma does, and that read differently with each. */
function findEvidence(cells: readonly Cell[]) {
  const found: Partial<Record<DecimalMark | "either", string>> = {};
  const counts = { point: 0, comma: 0 };
  for (const cell of cells) {
    if (typeof cell === "number" || PLAIN.test(cell)) continue;
    const text = bare(cell);
    const [point, comma] = [FORMS.point.test(text), FORMS.comma.test(text)];
    if (point !== comma) {
      const mark = point ? "point" : "comma";
      found[mark] ??= cell;
      counts[mark]++;
    } else if (point && /[.,]/.test(text)) found.either ??= cell;
  }
  return { ...found, counts };
}

/** `neighbours` are some cells from the file's other columns of numbers. */
export function detectDecimalMark(
  cells: readonly Cell[],
  neighbours: readonly Cell[],
  separator: string | null,
  warnings: Warning[],
): DecimalMark {
  const fix = option("decimal", "point", "comma");
  const { point, comma, either, counts } = findEvidence(cells);
  if (point !== undefined && comma !== undefined) {
    // A rare slip is refused where it stands, and spoils only its own item.
    if (counts.point > SLIP_RATIO * counts.comma) return "point";
    if (counts.comma > SLIP_RATIO * counts.point) return "comma";
    const message = say`The column mixes decimal marks, as in ${describe(point)} and ${describe(comma)}. Correct one, or set ${fix}.`;
    throw ambiguous("decimal", message);
  }
  if (comma !== undefined) return "comma";
  if (point !== undefined || either === undefined) return "point";

  // Every mark is followed by exactly three digits, as in 1.234.
  const hasPoint = either.includes(".");
  const beside = findEvidence(neighbours);
  // 987 beside 1.234 suggests thousands; 65556 among other such columns suggests that this file does not mark them.
  const looksGrouped = cells.some((cell) => /^[1-9]\d{0,2}$/.test(String(cell)));
  const fileIsUngrouped = beside.either !== undefined && neighbours.some((cell) => /^\d{5,}$/.test(String(cell)));
  if (beside.comma !== undefined && beside.point === undefined) return "comma";
  if (beside.point !== undefined && beside.comma === undefined && !(hasPoint && looksGrouped)) return "point";
  const readings = { point: toNumber(either, "point"), comma: toNumber(either, "comma") };
  // Semicolons come with either convention; other separators, with the decimal point.
  if (separator === ";" ? looksGrouped || !fileIsUngrouped : looksGrouped && hasPoint) {
    const message = say`${describe(either)} may be ${readings.point} or ${readings.comma}, and nothing in the file settles it. Give the decimal mark with ${fix}.`;
    throw ambiguous("decimal", message);
  }
  const [mark, other] = separator === ";" && !hasPoint ? (["comma", "point"] as const) : (["point", "comma"] as const);
  if (separator !== "," || !(hasPoint || looksGrouped)) {
    const message = say`${describe(either)} was read as ${readings[mark]}. If it means ${readings[other]}, set ${option("decimal", other)}.`;
    warnings.push(warning("decimal-guessed", message));
  }
  return mark;
}
