// The headings that planners' systems write, and what each means.
import { wordsOf } from "../history/headings.js";

const QUANTITY = "(qty|quantity|units|size)";
const SETUP = "(set ?up|change ?over)";

/** Each is matched against a heading without its unit. Where two columns mean one thing, the earlier pattern wins. */
const PATTERNS = {
  inventory: [
    `((stock|inventory|${QUANTITY}) )?on ?hand( (stock|inventory|balance|${QUANTITY}))?|[sq]oh`,
    `((current|opening|closing|physical|unrestricted|in|initial) )?(stock|inventory)( (level|balance|${QUANTITY}))?|${QUANTITY} in stock|unrestricted|(lager)?bestand`,
    `(${QUANTITY} )?available( (stock|${QUANTITY}))?`,
  ],
  onOrder: [`(${QUANTITY} )?on order( ${QUANTITY})?|open orders?( ${QUANTITY})?|incoming( ${QUANTITY})?`],
  leadTime: [
    "((total|production|manufacturing|mfg|replenishment|supplier|vendor|purchase|purchasing) )?(lead ?time|lt)( calculation)?",
    "(planned )?delivery time|in house production time|(produce )?delay|lieferzeit|wiederbeschaffungszeit",
  ],
  holdingCost: ["(inventory )?(holding|carrying|storage) costs?|lagerkosten"],
  holdingRate: ["(inventory )?(holding|carrying)( costs?)? (rate|%|pct|percent)"],
  unitCost: ["((unit|standard|std|item|average|avg|production) )?cost( price)?|standard price"],
  backlogCost: ["(back ?log|back ?order) (costs?|penalty)"],
  shortageCost: ["(shortage|stock ?out|lost sales?) (costs?|penalty)"],
  maxBacklog: ["max(imum)? back ?(log|orders?)"],
  setupCost: [`(${SETUP}|order|ordering|fixed order) costs?|rüstkosten`],
  serviceLevel: ["(target |cycle )?service( level)?( target)?( %| pct| percent)?|csl|servicegrad"],
  fillRate: ["(target )?fill rate( target)?( %| pct| percent)?"],
  minOrder: [
    `moq|min(imum)? (order|run|lot|batch)( ${QUANTITY})?|(size|order|lot) min(imum)?|mindest(bestellmenge|losgröße)`,
  ],
  multiple: [
    `((${QUANTITY}|order|lot|batch|pack) )?multiples?( ${QUANTITY})?|rounding (value|${QUANTITY})|order increment`,
    `(pack|case|carton|box) (${QUANTITY}|pack)|pack|(units|qty) per (pack|case|carton|box)`,
    "(fixed )?(lot|batch) size|losgröße",
  ],
  capacity: [
    "(production )?capacity|max(imum)? production",
    `max(imum)? (order|run|lot|batch)( ${QUANTITY})?|size max(imum)?`,
  ],
  minProduction: ["min(imum)? production"],
  normalProduction: ["normal production"],
  storage: ["storage( (capacity|limit))?"],
  overflowCost: ["overflow costs?"],
  resource: ["resource|(production )?line|machine|work ?cent(er|re)|arbeitsplatz"],
  uses: [
    "uses?|usage|(resource|capacity|line|machine) (use|usage|time)|(run|cycle|processing) time|(machine |run )?(hours|minutes|seconds) per unit",
  ],
  setupTimes: [`${SETUP}( times?)?|rüstzeit`],
};

export type Field = keyof typeof PATTERNS;

/** In days. Five working days make a week. */
const SPANS: [RegExp, number][] = [
  [/\b((work(ing)?|business) ?days?|arbeitstage?n?)\b/, 7 / 5],
  [/\b((calendar )?days?|daily|d|tage?n?)\b/, 1],
  [/\b(weeks?|weekly|wks?|w|wochen?)\b/, 7],
  [/\b(months?|monthly|mos?|mths?|m|monate?n?)\b/, 365.25 / 12],
  [/\b(quarters?|quarterly|qtrs?)\b/, 365.25 / 4],
  [/\b(years?|yearly|annual|annum|yr|pa)\b/, 365.25],
];
/** In minutes. */
const DURATIONS: [RegExp, number][] = [
  [/\b(hours?|hrs?|h)\b/, 60],
  [/\b(minutes?|mins?)\b/, 1],
  [/\b(seconds?|secs?)\b/, 1 / 60],
];
const FILLER =
  /\b(per (unit|piece|run|order|period)|per|in(?= |$)(?! stock| house)|periods?|pcs|ea|usd|eur|gbp|chf)\b/g;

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

let compiled: [Field, RegExp, number][] | undefined;

function lookUp(words: string): Meaning | undefined {
  compiled ??= Object.entries(PATTERNS).flatMap(([field, patterns]) =>
    patterns.map((pattern, rank): [Field, RegExp, number] => [field as Field, new RegExp(`^(${pattern})$`), rank]),
  );
  const [field, , rank = 0] = compiled.find(([, pattern]) => pattern.test(words)) ?? [];
  return field && { field, rank };
}

const without = (words: string, patterns: RegExp[]) =>
  patterns
    .reduce((left, pattern) => left.replace(pattern, " "), words)
    .replace(/ +/g, " ")
    .trim();

/** The fields whose headings may carry a span of time. "Stock days" is no stock. */
const TIMED = ["leadTime", "holdingCost", "holdingRate", "backlogCost", "capacity"];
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
  const bare = without(words, [FILLER]);
  const timeless = lookUp(
    without(
      bare,
      SPANS.map(([pattern]) => pattern),
    ),
  );
  const shorter = without(
    bare,
    DURATIONS.map(([pattern]) => pattern),
  );
  const brief = lookUp(shorter);
  const known = resources.find((name) => wordsOf(name) === words || wordsOf(name) === shorter);
  if (known !== undefined) return { field: "uses", rank: 0, resource: known };
  const meaning =
    lookUp(words) ??
    lookUp(bare) ??
    (timeless && TIMED.includes(timeless.field) ? timeless : undefined) ??
    (brief?.field === "uses" || brief?.field === "setupTimes" ? brief : undefined);
  if (meaning) return meaning;
  for (const [field, pattern] of OF_RESOURCE) {
    const resource = pattern.exec(heading)?.[1];
    if (resource) return { field, rank: 0, resource };
  }
  return undefined;
}
