import { describe } from "../check/wording.js";

export const flagOf = (name: string) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Names an option for both kinds of user: `"dateOrder" (--date-order dmy)`. */
export function option(name: string, example = ""): string {
  return `the option "${name}" (${flagOf(name)}${example && ` ${example}`})`;
}

export function counted(count: number, thing: string): string {
  return `${count} ${thing}${count === 1 ? "" : "s"}`;
}

/** The first few of `count` items, and how many more there are. */
export function listed(items: readonly (string | number)[], most = 3, count = items.length): string {
  return `${items.slice(0, most).join(", ")}${count > most ? ` and ${count - most} more` : ""}`;
}

export function quoted(names: readonly string[], most = 15): string {
  return listed(names.slice(0, most).map(describe), most, names.length);
}
