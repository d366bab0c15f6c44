// The limits of a catalogue's size, which are the same for every entry.
import { counted, withCommas } from "../check/wording.js";
import { PlannerError } from "../errors.js";
import { field, say } from "../messages.js";

export const MAX_ITEMS = 100_000;
/** Periods in a horizon, or in any list by period. */
export const MAX_PERIODS = 520;
/** Items times the periods shown. Each row is an object of up to about 500 bytes. */
export const MAX_ROWS = 2_000_000;
export const MAX_RESOURCES = 1000;

/** `path` is what the caller knows the items by. */
export function checkCatalogSize(items: number, rows: number, path = "items"): void {
  if (items > MAX_ITEMS) {
    const message = `One run takes at most ${counted(MAX_ITEMS, "item")}; got ${withCommas(items)}. Take a part of the catalogue at a time.`;
    throw new PlannerError("too-large", path, message);
  }
  if (rows > MAX_ROWS) {
    const message = say`${field("horizon")} can be at most ${Math.floor(MAX_ROWS / items)} for ${counted(items, "item")}, as a run makes at most ${withCommas(MAX_ROWS)} rows.`;
    throw new PlannerError("too-large", path, message);
  }
}
