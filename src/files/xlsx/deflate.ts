// Pieces of a zip's part that are compressed apart, even on different threads, and joined without unpacking them.

import { Deflate, inflateSync, strFromU8, strToU8, ZipPassThrough } from "fflate";
import { sum } from "../../collections.js";

export interface Deflated {
  /** Deflate blocks that end on a whole byte, none of them marked as the last. */
  data: Uint8Array<ArrayBuffer>;
  /** In bytes, unpacked. */
  size: number;
  /** The CRC-32 of the unpacked bytes. */
  crc: number;
}

const EMPTY_LAST_BLOCK = Uint8Array.of(3, 0);
const CRC_POLYNOMIAL = 0xedb88320;

function concatenate(pieces: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

export function deflate(text: string): Deflated {
  const bytes = strToU8(text);
  const pieces: Uint8Array[] = [];
  const stream = new Deflate({ level: 1 }, (piece) => pieces.push(piece));
  stream.push(bytes);
  stream.flush(true);
  // fflate offers its CRC-32 only through a zip entry.
  const counter = new ZipPassThrough("");
  counter.ondata = () => {};
  counter.push(bytes, true);
  return { data: concatenate(pieces), size: bytes.length, crc: counter.crc };
}

export const inflate = ({ data }: Deflated) => strFromU8(inflateSync(concatenate([data, EMPTY_LAST_BLOCK])));

/** The product of two polynomials over GF(2), modulo CRC-32's. The top bit is the constant term. */
function multiply(a: number, b: number): number {
  let product = 0;
  for (let left = a, term = b; left !== 0; left <<= 1) {
    if (left >>> 31) product ^= term;
    term = (term >>> 1) ^ (term & 1 ? CRC_POLYNOMIAL : 0);
  }
  return product;
}

/** Appending n bytes multiplies the CRC so far by x^(8n), and adds their own. */
function appendCrc(crc: number, next: Deflated): number {
  let shifted = crc;
  for (let bytes = next.size, power = 1 << 23; bytes > 0; bytes >>>= 1, power = multiply(power, power)) {
    if (bytes & 1) shifted = multiply(shifted, power);
  }
  return shifted ^ next.crc;
}

const SIGNATURE = { header: 0x04034b50, record: 0x02014b50, end: 0x06054b50 };
const ZIP_VERSION = 20;
const DEFLATE = 8;
/** Noon on 1 January 2000, as MS-DOS writes it. */
const DOS_TIME = 12 << 11;
const DOS_DATE = ((2000 - 1980) << 9) | (1 << 5) | 1;

const u16 = (value: number) => [value & 255, (value >>> 8) & 255];
const u32 = (value: number) => [...u16(value), ...u16(value >>> 16)];

/**
 * A zip whose bytes depend on nothing but its parts, laid out as in section 4.3 of PKWARE's APPNOTE. Strict readers
 * want an entry's header to agree with its record in the directory, which in fflate's streams it does not.
 */
export function zipParts(parts: [name: string, pieces: Deflated[]][]): Uint8Array<ArrayBuffer> {
  const output: Uint8Array[] = [];
  const directory: number[] = [];
  let offset = 0;
  for (const [path, pieces] of parts) {
    const name = strToU8(path);
    const blocks = [...pieces.map(({ data }) => data), EMPTY_LAST_BLOCK];
    const packedSize = sum(blocks.map(({ length }) => length));
    const size = sum(pieces.map((piece) => piece.size));
    const [flags, extraLength] = [0, 0];
    const common = [
      ...[ZIP_VERSION, flags, DEFLATE, DOS_TIME, DOS_DATE].flatMap(u16),
      ...[pieces.reduce(appendCrc, 0), packedSize, size].flatMap(u32),
      ...[name.length, extraLength].flatMap(u16),
    ];
    const header = Uint8Array.from([...u32(SIGNATURE.header), ...common, ...name]);
    const noCommentOrAttributes = new Array(10).fill(0);
    directory.push(
      ...u32(SIGNATURE.record),
      ...u16(ZIP_VERSION),
      ...common,
      ...noCommentOrAttributes,
      ...u32(offset),
      ...name,
    );
    output.push(header, concatenate(blocks));
    offset += header.length + packedSize;
  }
  const [disk, commentLength] = [0, 0];
  const counts = [disk, disk, parts.length, parts.length].flatMap(u16);
  const end = [...u32(SIGNATURE.end), ...counts, ...u32(directory.length), ...u32(offset), ...u16(commentLength)];
  return concatenate([...output, Uint8Array.from(directory), Uint8Array.from(end)]);
}
