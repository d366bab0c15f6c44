// Dates as people write them.
import { DAY, MINUTE_MS, SERIAL_OF_1970, weekdayOf } from "../../calendar/instants.js";
import { CODE_OF_0 } from "./numbers.js";
import { type Cell, comparable } from "./table.js";

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** Two-digit years run from 1940 to 2039. */
const PIVOT = 40;

// English, German, French, Spanish, Italian, Portuguese, Dutch and Scandinavian, without accents.
const MONTH_NAMES = [
  "january januar janner janvier enero gennaio janeiro januari",
  "february februar fevrier febrero febbraio fevereiro februari",
  "march marz maerz mrz mars marzo marco maart mrt marts",
  "april avril abril aprile",
  "may mai mayo maggio maio mei maj",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august aout agosto augustus augusti",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember decembre diciembre dicembre dezembro desember",
];

let monthsByName: Map<string, number> | undefined;

/** From 1 to 12 for a month's name or its first three letters or more; otherwise 0. */
export function monthNumber(cell: Cell): number {
  monthsByName ??= new Map(
    MONTH_NAMES.flatMap((names, index) =>
      names.split(" ").flatMap((name) => [...name.slice(2)].map((_, k) => [name.slice(0, k + 3), index + 1] as const)),
    ),
  );
  return monthsByName.get(comparable(cell).normalize("NFD").replace(/\p{M}/gu, "")) ?? 0;
}

export function instantOf(year: number, month: number, day = 1): number {
  const fullYear = year < 100 ? year + (year < PIVOT ? 2000 : 1900) : year;
  const time = Date.UTC(fullYear, month - 1, day);
  const isReal = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || time < Date.UTC(fullYear, month, 1));
  return isReal && fullYear >= 1000 && fullYear <= 9999 ? time / MINUTE_MS : Number.NaN;
}

export const fromSerial = (serial: number) => Math.round((serial - SERIAL_OF_1970) * DAY);

function isoWeek(year: number, week: number): number {
  const fourth = instantOf(year, 1, 4);
  return week >= 1 && week <= 53 ? fourth + (7 * (week - 1) - weekdayOf(fourth / DAY)) * DAY : Number.NaN;
}

const ISO = /^[1-9]\d{3}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?Z?)?$/;
const TIME =
  /(?:t|,? )(\d\d?):(\d\d)(?::\d\d(?:[.,]\d+)?)? ?([ap])?(?:\.?m\.?)? ?(?:z|utc|gmt)?(?:[+-]\d\d(?::?\d\d)?)?$/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const MARKS = new Map(Object.entries({ q: "Q", qtr: "Q", w: "W", wk: "W", week: "W", kw: "W", cw: "W", m: "M" }));

/** A date's numbers, and the shape of its parts: Y is four digits, n one or two, and N a month's name. */
function partsOf(text: string) {
  const plain = text.replace(WEEKDAY, "").replace(/(?<=\d)(st|nd|rd|th)\b| (de|of)\b|[年月日년월일]/g, " ");
  const numbers: number[] = [];
  let shape = "";
  for (const [part] of plain.matchAll(/\d+|\p{L}+/gu)) {
    const mark = MARKS.get(part);
    // Digits sort before the colon, and letters after it.
    const isDigits = part < ":";
    if (!mark) numbers.push(isDigits ? Number(part) : monthNumber(part));
    shape += mark ?? (isDigits ? ["", "n", "n", "?", "Y"][part.length] : "N");
  }
  return { plain, numbers, shape };
}

/** A date without a time of day. */
function parseDay(text: string, order: DateOrder): number {
  const { plain, numbers, shape } = partsOf(text);
  if (/[^\p{L}\d ,./'_-]|^\d+[.,]\d+$|^-/u.test(plain)) return Number.NaN;
  const [a = 0, b = 0, c = 0] = numbers;
  const quarter = (year: number, which: number) => instantOf(year, 3 * which - 2);
  switch (shape) {
    case "Ynn":
    case "YNn":
      return instantOf(a, b, c);
    case "nnY":
    case "nnn":
      if (order === "ymd") return shape === "nnn" ? instantOf(a, b, c) : Number.NaN;
      return order === "dmy" ? instantOf(c, b, a) : instantOf(c, a, b);
    case "nNY":
    case "nNn":
      return instantOf(c, b, a);
    case "NnY":
    case "Nnn":
      return instantOf(c, a, b);
    case "Yn":
    case "YN":
    case "YMn":
      return instantOf(a, b);
    case "Nn":
      return /\d\d$/.test(plain) ? instantOf(b, a) : Number.NaN;
    case "nY":
    case "NY":
      return instantOf(b, a);
    case "YQn":
      return quarter(a, b);
    case "QnY":
    case "Qnn":
    case "nQY":
    case "nQn":
      return quarter(b, a);
    case "YWn":
      return isoWeek(a, b);
    case "WnY":
      return isoWeek(b, a);
    default:
      return Number.NaN;
  }
}

/** NaN unless the cell is a date in words, or in digits with separators. */
export function parseDate(cell: Cell, order: DateOrder): number {
  if (typeof cell === "number" || cell.length > 60) return Number.NaN;
  const minutes = (hour: number, minute: number) => (hour < 24 && minute < 60 ? 60 * hour + minute : Number.NaN);
  if (ISO.test(cell)) {
    // Two digits, or 0 past the end of a date that has no time.
    const pair = (at: number) => 10 * (cell.charCodeAt(at) - CODE_OF_0) + (cell.charCodeAt(at + 1) - CODE_OF_0) || 0;
    return instantOf(100 * pair(0) + pair(2), pair(5), pair(8)) + minutes(pair(11), pair(14));
  }
  const text = comparable(cell);
  const time = TIME.exec(text);
  if (!time) return parseDay(text, order);
  const hour = time[3] ? (Number(time[1]) % 12) + (time[3] === "p" ? 12 : 0) : Number(time[1]);
  return parseDay(text.slice(0, time.index), order) + minutes(hour, Number(time[2]));
}

/** How a time column writes a period that has only a year and a number. */
export const NUMBERED_PERIOD = /^(\d{4}) P(0*[1-9]\d?)$/;

export function isDate(cell: Cell): boolean {
  return (
    typeof cell === "string" && /\d/.test(cell) && DATE_ORDERS.some((order) => !Number.isNaN(parseDate(cell, order)))
  );
}

export const isMonthName = (cell: Cell) => monthNumber(cell) > 0;
export const isQuarter = (cell: Cell) => /^(q|qtr) ?[1-4]$/i.test(String(cell));
export const isPartOfYear = (cell: Cell) => isMonthName(cell) || isQuarter(cell);
export const isYear = (cell: Cell) => /^(1[89]|2[01])\d\d(\.0+)?$/.test(String(cell));

/** The span that a valid date names, if that is more than a day. */
export function spanOf(cell: Cell): "week" | "month" | "quarter" | "year" | undefined {
  if (isYear(cell)) return "year";
  const { shape } = partsOf(comparable(cell).replace(/^((?:19|20)\d\d)(\d\d)$/, "$1-$2"));
  if (/^[Yn]*[QW][Yn]+$/.test(shape)) return shape.includes("Q") ? "quarter" : "week";
  return /^(YM?n|YN|Nn|nY|NY)$/.test(shape) ? "month" : undefined;
}

/** NaN unless the cell is a date that looks like a number: 2024, 202401, 20240131, 01.2024, a serial or Unix time. */
export function parseNumericDate(cell: Cell): number {
  const text = String(cell);
  const value = Number(text);
  if (isYear(cell)) return instantOf(value, 1);
  const packed = /^(19\d\d|20\d\d)\.?(\d\d)(\d\d)?$/.exec(text);
  if (packed) return instantOf(Number(packed[1]), Number(packed[2]), Number(packed[3] ?? 1));
  if (/^\d\d?\.(19|20)\d\d$/.test(text)) return instantOf(Number(text.slice(-4)), Math.floor(value));
  // A serial from 1908 to 2119, or else Unix seconds or milliseconds from 1979 to 2096.
  if (value >= 3000 && value < 80_000) return fromSerial(value);
  if (value >= 3e8 && value < 4e9) return Math.floor(value / 60);
  return value >= 3e11 && value < 4e12 ? Math.floor(value / MINUTE_MS) : Number.NaN;
}

export const isNumericDate = (cell: Cell) => !Number.isNaN(parseNumericDate(cell));
