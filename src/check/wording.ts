import leven from "leven";

const LONGEST_QUOTE = 60;

/** A user's value, short enough to quote in a message. */
export function describe(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  }
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return "an object";
  return value === undefined ? "nothing" : String(value);
}

/** A computed number, rounded for a sentence. */
export function rounded(value: number, digits = 4): string {
  return String(Number(value.toPrecision(digits)));
}

export const percentage = (share: number, digits = 6) => `${rounded(100 * share, digits)}%`;

/** The known name that this one may be a slip for. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const typed = name.slice(0, LONGEST_QUOTE).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, typed.length * 0.4);
  for (const candidate of known) {
    const lowered = candidate.slice(0, LONGEST_QUOTE).toLowerCase();
    const distance = typed.length > 3 && lowered.startsWith(typed) ? 1 : leven(typed, lowered);
    if (distance < typed.length && (nearest === undefined ? distance <= least : distance < least)) {
      nearest = candidate;
      least = distance;
    }
  }
  return nearest;
}

/** The sentence that follows an unknown name: its nearest match, or else the choices. */
export function suggest(name: string, known: readonly string[]): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? `Use one of ${known.map(describe).join(", ")}.` : `Did you mean ${describe(nearest)}?`;
}

/** With a comma between thousands. */
export const withCommas = (value: number) =>
  String(value).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

export function counted(count: number, thing: string): string {
  return `${withCommas(count)} ${thing}${count === 1 ? "" : "s"}`;
}

/** The first few of `count` items, and how many more there are. */
export function listed(items: readonly (string | number)[], most = 3, count = items.length): string {
  return `${items.slice(0, most).join(", ")}${count > most ? ` and ${count - most} more` : ""}`;
}

export function quoted(names: readonly string[], most = 15): string {
  return listed(names.slice(0, most).map(describe), most, names.length);
}
