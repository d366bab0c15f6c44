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

/** The sentence that follows an unknown name: its nearest match, or else the choices. */
export function suggest(name: string, known: readonly string[]): string {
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
  return nearest === undefined ? `Use one of ${known.map(describe).join(", ")}.` : `Did you mean ${describe(nearest)}?`;
}
