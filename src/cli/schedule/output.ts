import { describe } from "../../check/wording.js";
import { PlannerError } from "../../errors.js";
import { csvChunks } from "../../files/output.js";
import type { PackedRows } from "../../files/xlsx/rows.js";
import { type Descriptions, type Table, withKeys } from "../../job/table.js";
import { workbookOf } from "../../job/workbook.js";
import { field, say } from "../../messages.js";
import { EXIT_BAD_INPUT } from "../failure.js";
import type { OutputFlags } from "../flags.js";
import { writeFile } from "../out-file.js";
import { emit, formatJson, isFile, writeStream } from "../output.js";
import { note } from "../terminal.js";
import type { Encoded, Encoding } from "./encode.js";

export interface TableFlags extends OutputFlags {
  table?: string;
  threads?: number;
}

export interface Destination {
  out: string | undefined;
  format: "text" | "xlsx" | "csv" | "json";
  /** The one that CSV holds. */
  table: string;
  /** The name of the long table, and what its blocks are wanted as. */
  long: string;
  encoding: Encoding["format"];
}

export function destinationOf({ json, csv, out, table }: TableFlags, long: string): Destination {
  const ending = /\.(\w+)$/.exec(out ?? "")?.[1]?.toLowerCase() ?? "";
  const refuse = (fault: string) => new PlannerError("invalid-value", "out", say`${field("out")} ${out}: ${fault}`);
  if (/^(xls|xlsm|xlsb|ods)$/.test(ending)) throw refuse("a workbook's name must end in .xlsx.");
  if (ending === "xlsx" && (json || csv || table))
    throw refuse("a workbook holds every table. Leave out --json, --csv and --table.");
  const named = (["xlsx", "csv", "json"] as const).find((each) => each === ending);
  const format = json ? "json" : csv || table ? "csv" : (named ?? "text");
  const encoding = format === "text" || (table ?? long) !== long ? "none" : format;
  return { out, format, table: table ?? long, long, encoding };
}

export interface CatalogOutput {
  text(): string;
  /** All but the items. */
  json(): object;
  /** The long one without its rows, which are in `blocks`. */
  tables: Record<string, Table>;
  blocks: Encoded[];
  descriptions: Descriptions | undefined;
  refused: { id: string | number; message: string }[];
}

function* jsonPieces(head: object, blocks: Encoded[]): Generator<string> {
  // A field at a time, as all of a large catalogue would not fit in one string.
  yield "{\n";
  for (const [key, value] of Object.entries(head)) {
    if (value !== undefined)
      yield `  "${key}": ${key === "backtest" ? JSON.stringify(value) : formatJson(value, "  ")},\n`;
  }
  yield '  "items": [\n';
  for (const [k, block] of blocks.filter(Boolean).entries()) yield `${k > 0 ? ",\n" : ""}${block}`;
  yield "\n  ]\n}\n";
}

function* csvPieces(table: Table, blocks: Encoded[]): Generator<string> {
  yield* csvChunks(withKeys(table));
  yield* blocks as string[];
}

/** The terminal gets the text also when the tables go to a file. */
export async function emitCatalog({ out, format, table, long }: Destination, output: CatalogOutput): Promise<void> {
  const { tables, blocks, refused } = output;
  if (refused.length > 0) process.exitCode = EXIT_BAD_INPUT;
  // CSV on the terminal has no place to say why an item is missing.
  if (format === "csv" && !isFile(out))
    for (const { id, message } of refused) note(`error: Left out ${describe(id)}. ${message}`);
  const text = { text: output.text, json: output.json };
  if (format === "text") return emit({ out }, text);
  if (format === "xlsx") {
    await writeFile(out as string, workbookOf(tables, output.descriptions, long, blocks as PackedRows[]));
  } else {
    await writeStream(
      out,
      format === "json" ? jsonPieces(output.json(), blocks) : csvPieces(tables[table] as Table, blocks),
    );
  }
  if (isFile(out)) await emit({}, text);
  if (format === "xlsx") note(`Wrote ${out}`);
}
