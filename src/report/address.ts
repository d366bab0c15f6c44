// The live page keeps its state after the # of its address, which browsers do not send to a server.
import { deflateSync, Inflate, strFromU8, strToU8 } from "fflate";
import { isRecord } from "../check/schemas.js";
import { parseJson } from "../continuous/files/json.js";
import type { Model } from "../continuous/model/types.js";
import { PlannerError } from "../errors.js";

export interface Address {
  model: Model;
  inventory?: number[];
  /** An index, or a probability for each. */
  regime?: number | number[];
  good?: number;
}

/** The 1 is the version of this format. */
const PREFIX = "#model1=";
const MOST_LETTERS = 500_000;
const MOST_BYTES = 8_000_000;
const PIECE = 4096;

export function writeAddress(address: Address): string {
  const bytes = strToU8(JSON.stringify(address));
  const letters = bytes.length <= MOST_BYTES && btoa(strFromU8(deflateSync(bytes), true));
  if (!letters || letters.length > MOST_LETTERS) {
    throw new PlannerError("too-large", "model", "The model is too large for an address. Open its file on the page.");
  }
  return PREFIX + letters.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Undefined if the fragment holds no model. What it does hold is still to be checked. */
export function readAddress(fragment: string): Address | undefined {
  if (!fragment.startsWith("#model")) return undefined;
  try {
    const packed = strToU8(atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/")), true);
    const decoder = new TextDecoder();
    let text = "";
    const inflate = new Inflate((bytes) => {
      text += decoder.decode(bytes, { stream: true });
    });
    // Piece by piece, since a short address could unpack to gigabytes.
    for (let at = 0; at < packed.length && text.length <= MOST_BYTES; at += PIECE) {
      inflate.push(packed.subarray(at, at + PIECE), at + PIECE >= packed.length);
    }
    const address = parseJson(text, "address");
    if (fragment.startsWith(PREFIX) && isRecord(address)) return address as unknown as Address;
  } catch {
    // Refused below, whatever the damage.
  }
  const message = "The model in this address is damaged or cut short. Copy the whole link.";
  throw new PlannerError("invalid-file", "address", message);
}
