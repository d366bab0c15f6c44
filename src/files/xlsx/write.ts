import { sum } from "../../collections.js";
import { PlannerError } from "../../errors.js";
import type { Cell } from "../csv.js";
import type { OutputColumn, OutputTable } from "../output.js";
import { type Deflated, deflate, zipParts } from "./deflate.js";
import {
  escapeXml,
  FIRST_ROW,
  headingRow,
  LAST_ROW,
  letters,
  type PackedRows,
  packRows,
  renumbered,
  rowFor,
  STYLES,
} from "./rows.js";

type AnyTable = OutputTable<readonly Cell[] | PackedRows>;

const SHEET_ROWS = LAST_ROW - FIRST_ROW + 1;
const SHEET_COLUMNS = 16_384;
const LONGEST_NAME = 31;
/** A zip without the Zip64 extension holds parts under 4 GB. */
const SHEET_BYTES = 2 ** 31;
const CELLS_PER_PACK = 20_000;
const WIDEST = 80;

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

/** The table's rows, in as many sheets as they need. */
function paginate({ columns, rows }: AnyTable): PackedRows[][] {
  const sheets: PackedRows[][] = [[]];
  let [count, size] = [0, 0];
  let waiting: (readonly Cell[])[] = [];
  const add = (pack: PackedRows) => {
    if (pack.count > SHEET_ROWS)
      throw new PlannerError("too-large", "rows", `Pack at most ${SHEET_ROWS} rows at once.`);
    if (count + pack.count > SHEET_ROWS || size > SHEET_BYTES) {
      sheets.push([]);
      [count, size] = [0, 0];
    }
    sheets.at(-1)?.push(renumbered(pack, FIRST_ROW + count));
    count += pack.count;
    size += pack.size;
  };
  const flush = () => {
    if (waiting.length > 0) add(packRows(columns, waiting, rowFor(FIRST_ROW + count, waiting.length)));
    waiting = [];
  };
  for (const row of rows) {
    if ("crc" in row) {
      flush();
      add(row);
    } else if (waiting.push(row) * columns.length >= CELLS_PER_PACK || count + waiting.length === SHEET_ROWS) flush();
  }
  flush();
  return sheets;
}

type Corner = [column: string, row: number];

/** The last cell of a sheet. */
function cornerOf(columns: readonly OutputColumn[], packs: PackedRows[]): Corner {
  return [letters(columns.length - 1), 1 + sum(packs.map(({ count }) => count))];
}

/** A sheet's filter needs this name in the workbook too. */
function filterName(sheet: string, place: number, [column, row]: Corner): string {
  const range = `'${sheet.replaceAll("'", "''")}'!$A$1:$${column}$${row}`;
  return `<definedName name="_xlnm._FilterDatabase" localSheetId="${place}" hidden="1">${escapeXml(range)}</definedName>`;
}

function worksheet(columns: readonly OutputColumn[], packs: PackedRows[]): Deflated[] {
  const widths = columns.map(({ heading }, k) => {
    // A heading shares its cell with the filter's button.
    const longest = packs.reduce((most, pack) => Math.max(most, pack.widths[k] ?? 0), heading.length + 2);
    return `<col min="${k + 1}" max="${k + 1}" width="${Math.min(longest + 2, WIDEST)}" customWidth="1"/>`;
  });
  const range = `A1:${cornerOf(columns, packs).join("")}`;
  const frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  const start = `${DECLARATION}<worksheet ${MAIN}><dimension ref="${range}"/><sheetViews><sheetView workbookViewId="0">${frozen}</sheetView></sheetViews><cols>${widths.join("")}</cols><sheetData>`;
  const quiet = `<ignoredErrors><ignoredError sqref="${range}" numberStoredAsText="1"/></ignoredErrors>`;
  const end = `</sheetData><autoFilter ref="${range}"/>${quiet}</worksheet>`;
  return [deflate(start + headingRow(columns)), ...packs, deflate(end)];
}

/** A name that Excel allows and that no earlier sheet has, whatever its case. */
function freeName(wanted: string, taken: string[]): string {
  const clean = wanted.replace(/[\\/?*[\]:\p{Cc}]/gu, " ");
  for (let copy = 1; ; copy++) {
    const suffix = copy > 1 ? ` ${copy}` : "";
    const name = (clean.slice(0, LONGEST_NAME - suffix.length).replace(/^[' ]+|[' ]+$/g, "") || "Sheet") + suffix;
    if (!taken.some((other) => other.toLowerCase() === name.toLowerCase())) return name;
  }
}

function relationships(links: [type: string, target: string][]): string {
  const items = links.map(
    ([type, to], k) => `<Relationship Id="rId${k + 1}" Type="${RELATIONS}/${type}" Target="${to}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

/**
 * The bytes of an xlsx workbook with a sheet for each table. A table with more rows than Excel allows goes on in a
 * sheet called "Name 2". The same tables always give the same bytes.
 */
export function toWorkbook(tables: readonly AnyTable[]): Uint8Array<ArrayBuffer> {
  if (tables.length === 0 || tables.some(({ columns }) => columns.length === 0 || columns.length > SHEET_COLUMNS)) {
    const message = `A workbook needs at least one table, and each table from 1 to ${SHEET_COLUMNS} columns.`;
    throw new PlannerError("invalid-value", "tables", message);
  }
  const names: string[] = [];
  const filters: string[] = [];
  const sheets: [string, Deflated[]][] = [];
  for (const table of tables) {
    for (const packs of paginate(table)) {
      const name = freeName(table.name, names);
      filters.push(filterName(name, names.length, cornerOf(table.columns, packs)));
      names.push(name);
      sheets.push([`xl/worksheets/sheet${names.length}.xml`, worksheet(table.columns, packs)]);
    }
  }
  const typed = (path: string, type: string) =>
    `<Override PartName="/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const types = [
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    typed("xl/workbook.xml", "sheet.main"),
    typed("xl/styles.xml", "styles"),
    ...sheets.map(([path]) => typed(path, "worksheet")),
  ];
  const list = names.map((name, k) => `<sheet name="${escapeXml(name)}" sheetId="${k + 1}" r:id="rId${k + 1}"/>`);
  const parts = {
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types">${types.join("")}</Types>`,
    "_rels/.rels": relationships([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews><sheets>${list.join("")}</sheets><definedNames>${filters.join("")}</definedNames></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships([
      ...sheets.map(([path]): [string, string] => ["worksheet", path.slice("xl/".length)]),
      ["styles", "styles.xml"],
    ]),
    "xl/styles.xml": `<styleSheet ${MAIN}>${STYLES}</styleSheet>`,
  };
  const small = Object.entries(parts).map(([path, xml]): [string, Deflated[]] => [path, [deflate(DECLARATION + xml)]]);
  return zipParts([...small, ...sheets]);
}
