// Building blocks for valibot schemas. Each message finishes the sentence "<field> ...", which `parse` completes.
import * as v from "valibot";

function numberThat(requirement: string) {
  return v.pipe(v.number(requirement), v.finite(requirement));
}

export const finite = numberThat("must be a finite number");

const ABOVE_ZERO = "must be a finite number above 0";
export const positive = v.pipe(v.number(ABOVE_ZERO), v.finite(ABOVE_ZERO), v.gtValue(0, ABOVE_ZERO));

const FROM_ZERO = "must be a finite number, 0 or more";
export const nonNegative = v.pipe(v.number(FROM_ZERO), v.finite(FROM_ZERO), v.minValue(0, FROM_ZERO));

export function wholeNumber(least: number, most: number) {
  const requirement = `must be a whole number from ${least} to ${most}`;
  return v.pipe(
    v.number(requirement),
    v.integer(requirement),
    v.minValue(least, requirement),
    v.maxValue(most, requirement),
  );
}

export const flag = v.boolean("must be true or false");

export function text(longest: number) {
  return v.pipe(v.string("must be text"), v.maxLength(longest, `must be at most ${longest} characters long`));
}

export function callback<F>() {
  return v.custom<F>((value) => typeof value === "function", "must be a function");
}

export function oneOf<const Choices extends readonly string[]>(choices: Choices) {
  return v.picklist(choices, choices.join());
}

export function list<Item extends v.GenericSchema>(item: Item, least: number, most: number) {
  return v.pipe(
    v.array(item, "must be a list"),
    v.minLength(least, `must have at least ${least} ${least === 1 ? "entry" : "entries"}`),
    v.maxLength(most, `must have at most ${most} entries`),
  );
}

/** An object with these fields and no others. Its message carries their names, for `parse` to suggest. */
export function fields<const Entries extends v.ObjectEntries>(entries: Entries) {
  return v.strictObject(entries, Object.keys(entries).join());
}

/**
 * One of several forms, picked by the look of the input. A plain union would complain about every form at once.
 * `pick` gives an index into `forms`.
 */
export function byLook<const Forms extends v.GenericSchema[]>(forms: Forms, pick: (input: unknown) => number) {
  return v.lazy((input) =>
    // The JSON Schema converter asks with no input.
    input === undefined ? v.union(forms, "must be given") : (forms[pick(input)] as Forms[number]),
  );
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isNumberList(value: unknown): value is ArrayLike<number> & Iterable<number> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}
