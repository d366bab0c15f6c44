// The headings that planners' systems write, and what each means.

import { HOUR } from "../../calendar/instants.js";
import { YEAR_DAYS } from "../../calendar/periods.js";
import { OPTION_ROWS, OPTIONS, type Option, type OptionName, SETUP } from "../../catalog/options.js";
import { wordsOf } from "../history/headings.js";

/** Columns that are no option of their own, but go into one. Their patterns are as in the table of options. */
const OTHER_HEADINGS = {
  holdingRate: ["(inventory )?(holding|carrying)( costs?)? (rate|(rate )?(%|pct|percent))"],
  unitCost: ["((unit|standard|std|item|average|avg|production) )?cost( price)?|standard price"],
  resource: ["resource|(production )?line|machine|work ?cent(er|re)|arbeitsplatz"],
  uses: [
    "uses?|usage|(resource|capacity|line|machine) (use|usage|time)|(run|cycle|processing) time|(machine |run )?(hours|minutes|seconds) per unit",
  ],
  setupTimes: [`${SETUP}( times?)?|rüstzeit`],
};

export type Field = OptionName | keyof typeof OTHER_HEADINGS;

export const isOfResource = (field: Field) => field === "uses" || field === "setupTimes";

/** Its row in the table of options, if it has one. */
export const rowOf = (field: Field): Option | undefined => OPTIONS[field as OptionName];

/** In days. Five working days make a week. */
const SPANS: [RegExp, number][] = [
  [/\b((work(ing)?|business) ?days?|arbeitstage?n?)\b/, 7 / 5],
  [/\b((calendar )?days?|daily|d|tage?n?)\b/, 1],
  [/\b(weeks?|weekly|wks?|w|wochen?)\b/, 7],
  [/\b(months?|monthly|mos?|mths?|m|monate?n?)\b/, YEAR_DAYS / 12],
  [/\b(quarters?|quarterly|qtrs?)\b/, YEAR_DAYS / 4],
  [/\b(years?|yearly|annual|annum|yr|pa)\b/, YEAR_DAYS],
];
/** In minutes. */
const DURATIONS: [RegExp, number][] = [
  [/\b(hours?|hrs?|h)\b/, HOUR],
  [/\b(minutes?|mins?)\b/, 1],
  [/\b(seconds?|secs?)\b/, 1 / 60],
];
const FILLER =
  /\b(per (unit|piece|run|order|period)|per|in(?= |$)(?! stock| house)|periods?|pcs|ea|usd|eur|gbp|chf)\b/g;

/** A span this far past a whole period still counts as that many: 31 days are one month. */
export const SLACK = 0.05;

export const daysIn = (words: string) => SPANS.find(([pattern]) => pattern.test(words))?.[1];
export const minutesIn = (words: string) => DURATIONS.find(([pattern]) => pattern.test(words))?.[1];

const RATE =
  /\b(per|pro) .+|\b(daily|weekly|monthly|quarterly|yearly|annual)\b|(?<=\b(capacity|hours|hrs|h|qty|quantity|units|pcs|forecast|demand) (a )?)(d|day|w|wk|week|mo|mth|month|qtr|quarter|yr|year|pa)\b/;

/**
 * The days that a free heading's figures are per, or NaN if that span is of no known length. It is stricter than
 * `daysIn`, since "Machine days", "Day shift" and "Qty (m)" are no rates.
 */
export function rateIn(heading: string): number | undefined {
  const [rate = ""] = RATE.exec(wordsOf(heading.replace(/\/ ?(?=\p{L}{2})/u, " per "))) ?? [];
  return /\bper (\d+|shift|hour|hr|h|minute|min|fortnight)\b/.test(rate) ? Number.NaN : daysIn(rate);
}

export interface Meaning {
  field: Field;
  /** Lower for a surer heading. */
  rank: number;
  /** The resource that the heading itself names. */
  resource?: string;
}

/** The option that a column with this meaning gives, or goes into. */
export function optionOf({ field, resource }: Meaning): string {
  if (resource) return `${field}.${resource}`;
  return field === "holdingRate" || field === "unitCost" ? "holdingCost" : field;
}

let compiled: [Field, RegExp, number][] | undefined;

function lookUp(words: string): Meaning | undefined {
  compiled ??= [
    ...OPTION_ROWS.map(([name, { headings = [] }]) => [name, headings] as const),
    ...Object.entries(OTHER_HEADINGS),
  ].flatMap(([field, patterns]) =>
    patterns.map((pattern, rank): [Field, RegExp, number] => [field as Field, new RegExp(`^(${pattern})$`), rank]),
  );
  const [field, , rank = 0] = compiled.find(([, pattern]) => pattern.test(words)) ?? [];
  return field && { field, rank };
}

const squeezed = (words: string) => words.replace(/ +/g, " ").trim();
const withoutUnits = (words: string, units: [RegExp, number][]) =>
  squeezed(units.reduce((left, [pattern]) => left.replace(pattern, " "), words));

/** The fields whose headings may carry a span of time. "Stock days" is no stock. */
const isTimed = (field: Field) => field === "holdingRate" || rowOf(field)?.isTimed;
const GAP = "[\\s_.:(\\[-]+";
const OF_RESOURCE: [Field, RegExp][] = [
  ["setupTimes", new RegExp(`^set[ _-]?up[ _]?(?:times?|hours|minutes)${GAP}(?:on )?(.+?)[)\\]]?$`, "i")],
  ["setupTimes", new RegExp(`^(.+?)${GAP}set[ _-]?up(?:[ _]?(?:time|hours|minutes))?$`, "i")],
  ["uses", new RegExp(`^(?:uses?|usage|(?:hours|minutes)[ _]per[ _]unit)${GAP}(?:on |of )?(.+?)[)\\]]?$`, "i")],
  ["uses", new RegExp(`^(.+?)${GAP}(?:(?:hours|minutes|time)[ _]per[ _]unit)$`, "i")],
];

/** `resources` are the names that have a capacity. A column with such a name gives the use of it. */
export function meaningOf(heading: string, resources: readonly string[] = []): Meaning | undefined {
  if (heading.length > 100) return undefined;
  const words = wordsOf(heading);
  const bare = squeezed(words.replace(FILLER, " "));
  const timeless = lookUp(withoutUnits(bare, SPANS));
  const shorter = withoutUnits(bare, DURATIONS);
  const brief = lookUp(shorter);
  const known = resources.find((name) => wordsOf(name) === words || wordsOf(name) === shorter);
  if (known !== undefined) return { field: "uses", rank: 0, resource: known };
  const meaning =
    lookUp(words) ??
    lookUp(bare) ??
    (timeless && isTimed(timeless.field) ? timeless : undefined) ??
    (brief && isOfResource(brief.field) ? brief : undefined);
  if (meaning) return meaning;
  for (const [field, pattern] of OF_RESOURCE) {
    const resource = pattern.exec(heading)?.[1];
    if (resource) return { field, rank: 0, resource };
  }
  return undefined;
}
