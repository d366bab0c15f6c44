import { once } from "node:events";
import type { Cell } from "../files/csv.js";
import type { OutputFlags } from "./flags.js";
import { streamToFile, writeFile } from "./out-file.js";
import { clearProgress, note, printableLines } from "./terminal.js";

/** A result in each format. Only the one that was asked for is computed. */
interface Formats {
  text(): string;
  /** Typed arrays in it are written as lists. */
  json(): unknown;
  csv?(): { header: readonly string[]; rows: readonly (readonly Cell[])[] };
}

export const isFile = (out: string | undefined): out is string => out !== undefined && out !== "-";

export const endsIn = (out: string | undefined, ending: RegExp) => ending.test(out?.toLowerCase() ?? "");

/** The named fields of each record, under their own names. */
export function csvOf<Name extends string>(records: readonly Record<NoInfer<Name>, Cell>[], header: readonly Name[]) {
  return { header, rows: records.map((record) => header.map((name) => record[name])) };
}

/** Indented JSON, with each list of numbers on one line. */
export function formatJson(value: unknown, indent = ""): string {
  if (ArrayBuffer.isView(value)) return formatJson(Array.from(value as Float64Array));
  const item = (value as { toJSON?(): unknown } | null | undefined)?.toJSON?.() ?? value;
  if (typeof item !== "object" || item === null) return JSON.stringify(item) ?? "null";
  const inner = `${indent}  `;
  if (Array.isArray(item)) {
    if (item.every((entry) => typeof entry === "number")) return JSON.stringify(item).replaceAll(",", ", ");
    return `[\n${item.map((entry) => inner + formatJson(entry, inner)).join(",\n")}\n${indent}]`;
  }
  const fields = Object.entries(item).flatMap(([key, entry]) =>
    entry === undefined ? [] : `${inner}${JSON.stringify(key)}: ${formatJson(entry, inner)}`,
  );
  return fields.length === 0 ? "{}" : `{\n${fields.join(",\n")}\n${indent}}`;
}

async function print(text: string): Promise<void> {
  if (process.stdout.isTTY) clearProgress();
  if (!process.stdout.write(process.stdout.isTTY ? printableLines(text) : text)) await once(process.stdout, "drain");
}

/** Sends finished text to --out, or else to standard output. */
export async function write(out: string | undefined, text: string): Promise<void> {
  if (!isFile(out)) return print(text);
  await writeFile(out, text);
  note(`Wrote ${out}`);
}

/** As `write`, for text that is produced piece by piece. It waits for a slow reader. */
export async function writeStream(
  out: string | undefined,
  pieces: Iterable<string> | AsyncIterable<string>,
): Promise<void> {
  if (isFile(out)) {
    await streamToFile(out, pieces);
    note(`Wrote ${out}`);
  } else {
    for await (const piece of pieces) await print(piece);
  }
}

/** Writes a result in the format that the flags, or the ending of --out, ask for. */
export async function emit({ json, csv, out }: OutputFlags, formats: Formats): Promise<void> {
  const format = json ? "json" : csv ? "csv" : out?.toLowerCase().match(/\.(json|csv)$/)?.[1];
  if (format === "json") return write(out, `${formatJson(formats.json())}\n`);
  if (format === "csv" && formats.csv) {
    const { toCsv } = await import("../files/csv.js");
    const { header, rows } = formats.csv();
    return write(out, toCsv(header, rows));
  }
  return write(out, `${printableLines(formats.text().trimEnd())}\n`);
}
