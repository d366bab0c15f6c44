// The shapes of an item's options, from their table.
import * as v from "valibot";
import { byLook, fields, isRecord, list, wholeNumber } from "../check/schemas.js";
import { MAX_PERIODS, MAX_RESOURCES } from "./limits.js";
import { AMOUNT, OPTION_ROWS, type Option, type OptionName, type Range } from "./options.js";
import type { ScheduleOptions } from "./types.js";

export function within({
  least,
  most,
  isWhole,
  words = `a number from ${least} to ${most}`,
}: Range): v.GenericSchema<number> {
  if (isWhole) return wholeNumber(least, most);
  return v.custom<number>((value) => typeof value === "number" && value >= least && value <= most, `must be ${words}`);
}

function schemaOf({ range, byPeriod }: Option): v.GenericSchema {
  const figure = within(range);
  if (byPeriod === "holds")
    return byLook([figure, list(figure, 1, MAX_PERIODS)], (given) => Number(Array.isArray(given)));
  return byPeriod ? list(byPeriod === "replace" ? v.nullable(figure) : figure, 0, MAX_PERIODS) : figure;
}

export const optionEntries = Object.fromEntries(
  OPTION_ROWS.map(([name, row]) => [name, v.optional(schemaOf(row))]),
) as {
  [Name in OptionName]: v.OptionalSchema<v.GenericSchema<NonNullable<ScheduleOptions[Name]>>, undefined>;
};

/** A record would drop these keys without a word. */
const RESERVED = ["__proto__", "prototype", "constructor"];

function byResource<Entry extends v.GenericSchema>(entry: Entry, example: string) {
  const named = (test: (names: string[]) => boolean, requirement: string) =>
    v.custom<Record<string, unknown>>((given) => isRecord(given) && test(Object.keys(given)), requirement);
  return v.optional(
    v.pipe(
      named(() => true, `must be an object by resource, such as { line: ${example} }`),
      named((names) => names.length <= MAX_RESOURCES, `must name at most ${MAX_RESOURCES} resources`),
      named((names) => !RESERVED.some((name) => names.includes(name)), `must not use the names ${RESERVED.join(", ")}`),
      v.record(v.string(), entry),
    ),
  );
}

const itemEntries = {
  ...optionEntries,
  uses: byResource(within(AMOUNT), "1.5"),
  setupTimes: byResource(within(AMOUNT), "2"),
};
const resourceSchema = fields({ capacity: optionEntries.capacity.wrapped });

export const optionsSchema = fields(optionEntries);
export const itemSchema = fields(itemEntries);
export const defaultsSchema = fields({ ...itemEntries, resources: byResource(resourceSchema, "{ capacity: 5000 }") });
