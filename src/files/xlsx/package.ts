// The parts of an xlsx file, found through the zip's directory and parsed as they unpack, so none is held whole.
import { DecodeUTF8, Inflate, strFromU8 } from "fflate";
import { Parser } from "saxen";
import { checkSize } from "../size.js";
import { detectEncoding } from "../text.js";

export interface Part {
  data: Uint8Array;
  isDeflated: boolean;
  /** Once unpacked, as the zip declares it. */
  size: number;
}

export type Attributes = Record<string, string | undefined>;

/** Names come without their namespace's prefix. */
interface XmlVisitor {
  open(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
  isDone?(): boolean;
}

/** Deflate expands at most about a thousandfold, so one piece gives at most 16 MB. */
const PIECE = 1 << 14;
const LONGEST_TOKEN = 1 << 22;
const MOST_PARTS = 10_000;
const SIGNATURE = { end: 0x06054b50, zip64Locator: 0x07064b50, entry: 0x02014b50 };
const IN_ZIP64 = 0xffffffff;
const ZIP64_EXTRA = 1;
// Where each field lies in a zip's records, in bytes from the record's start, and the length of its fixed part.
const END = { directory: 16, length: 22 };
const LOCATOR = { end: 8, length: 20 };
const END64 = { directory: 48 };
const ENTRY = { method: 10, packed: 20, size: 24, name: 28, extras: 30, comment: 32, header: 42, length: 46 };
const HEADER = { name: 26, extras: 28, length: 30 };

/** Writers disagree on slashes and case. */
export const partName = (path: string) => path.replaceAll("\\", "/").replace(/^\/+/, "").toLowerCase();

export function listParts(bytes: Uint8Array): Map<string, Part> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const short = (at: number) => view.getUint16(at, true);
  const word = (at: number) => view.getUint32(at, true);
  const long = (at: number) => word(at) + 2 ** 32 * word(at + 4);
  let end = bytes.length - END.length;
  while (word(end) !== SIGNATURE.end) end--;
  const locator = end - LOCATOR.length;
  const isZip64 = locator >= 0 && word(locator) === SIGNATURE.zip64Locator;
  let at = isZip64 ? long(long(locator + LOCATOR.end) + END64.directory) : word(end + END.directory);
  const parts = new Map<string, Part>();
  while (word(at) === SIGNATURE.entry) {
    const extras = at + ENTRY.length + short(at + ENTRY.name);
    const extrasEnd = extras + short(at + ENTRY.extras);
    let wide = extras;
    while (wide < extrasEnd && short(wide) !== ZIP64_EXTRA) wide += 4 + short(wide + 2);
    // Zip64 lists, in this order, just those fields that overflowed.
    const [size = 0, packed = 0, header = 0] = [ENTRY.size, ENTRY.packed, ENTRY.header].map((field) => {
      if (word(at + field) !== IN_ZIP64) return word(at + field);
      wide += 8;
      return long(wide - 4);
    });
    const start = header + HEADER.length + short(header + HEADER.name) + short(header + HEADER.extras);
    const part = { data: bytes.subarray(start, start + packed), isDeflated: short(at + ENTRY.method) !== 0, size };
    parts.set(partName(strFromU8(bytes.subarray(at + ENTRY.length, extras))), part);
    if (parts.size > MOST_PARTS) throw new Error("The zip has too many parts.");
    at = extrasEnd + short(at + ENTRY.comment);
  }
  return parts;
}

function decoderFor(start: Uint8Array, take: (text: string) => void): (bytes: Uint8Array) => void {
  const encoding = detectEncoding(start);
  if (encoding === "utf-8") {
    const decoder = new DecodeUTF8(take);
    return (bytes) => decoder.push(bytes);
  }
  const decoder = new TextDecoder(encoding);
  return (bytes) => take(decoder.decode(bytes, { stream: true }));
}

const localName = (name: string) => (name.length > 2 ? name.slice(name.indexOf(":") + 1) : name);

/** The size that a zip declares may be false, so the real one is held to `most` as well. */
export function parsePart({ data, isDeflated, size }: Part, most: number, visitor: XmlVisitor): void {
  const check = (bytes: number) =>
    checkSize(bytes, most, "history", "That is the limit on this part of a workbook once unpacked; save it as CSV.");
  check(size);
  const parser = new Parser();
  let sinceTag = 0;
  parser.on("openTag", (name, attributes) => {
    sinceTag = 0;
    visitor.open(localName(name), attributes as () => Attributes);
  });
  parser.on("closeTag", (name) => visitor.close?.(localName(name)));
  parser.on("text", (text) => visitor.text?.(unescapeXml(text)));
  parser.on("cdata", (text) => visitor.text?.(text));

  let unpacked = 0;
  let decode: ((bytes: Uint8Array) => void) | undefined;
  const take = (bytes: Uint8Array) => {
    if (bytes.length === 0) return;
    unpacked += bytes.length;
    sinceTag += bytes.length;
    check(unpacked);
    decode ??= decoderFor(bytes, (text) => parser.write(text));
    decode(bytes);
    // The parser goes over an unfinished token again with every piece.
    if (sinceTag > LONGEST_TOKEN) throw new Error("The XML has a tag or a text that is too long.");
  };
  const inflate = new Inflate(take);
  for (let at = 0; at < data.length; at += PIECE) {
    const piece = data.subarray(at, at + PIECE);
    if (isDeflated) inflate.push(piece, at + PIECE >= data.length);
    else take(piece);
    if (visitor.isDone?.()) return;
  }
  parser.end();
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** saxen leaves attributes as they are written, and cuts characters beyond the first 65,536 in text. */
export function unescapeXml(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(x[\da-fA-F]{1,5}|\d{1,6})|(amp|lt|gt|quot|apos));/g, (_, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] as string),
  );
}
