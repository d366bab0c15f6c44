// One row for each option of an item. The validator, the command's flags, the page's boxes, the items file's headings
// and the manual's table all come from here. It is plain data, as every run of the command loads it.
import { field, type Sentence, say, spelt } from "../messages.js";
import { MAX_PERIODS } from "./limits.js";
import type { ScheduleOptions } from "./types.js";

export interface Range {
  least: number;
  most: number;
  isWhole?: boolean;
  /** Finishes the sentence "<option> must be ...". */
  words?: string;
}

export const AMOUNT: Range = { least: 0, most: 1e15, words: "a number from 0 to 1e15" };
const SIGNED: Range = { least: -1e15, most: 1e15, words: "a number from -1e15 to 1e15" };
/** Infinity is no limit. */
export const LIMIT: Range = { least: 0, most: Infinity, words: "a number, 0 or more" };
const SIZE: Range = { least: 1e-9, most: 1e15, words: "a number above 0 (from 1e-9 to 1e15)" };
const TARGET: Range = {
  least: 0.01,
  most: 0.999999,
  words: "a share from 0.01 to 0.999999, such as 0.95 (no stock is enough for 1)",
};

export interface Option {
  /** The part of an item that takes the figure as it stands. The validator places the others itself. */
  part?: "stock" | "operation";
  /** Where the command and the page list it. */
  group: "today" | "plant" | "costs";
  /** Of the figure, or of each in a list. */
  range: Range;
  unit: "units" | "periods" | "cost" | "share" | "rate";
  /** Figures that "add" up, that "replace" the forecast or are null, or of which the last, or the only one, "holds". */
  byPeriod?: "add" | "replace" | "holds";
  /** With `times`, a multiple of that earlier option. NaN if the solve settles it. */
  default: number;
  times?: "holdingCost" | "backlogCost";
  /** What the manual says, where the number would not do. */
  defaultWords?: string;
  /** Why the default is what it is, if it should be listed as an assumption. */
  reason?(given: ScheduleOptions): string | undefined;
  /** When the option has no effect, and why. */
  idle?: { when(given: ScheduleOptions): boolean; why: Sentence };
  /** The flag is the option's name, hyphenated. This is its help. */
  help: string;
  /** Of its box, if the page has one. */
  label?: string;
  /** Patterns for a heading in lower case and without its unit. Where two columns match, the earlier pattern wins. */
  headings?: string[];
  /** Whether a heading may name a span of time, which is then converted to periods. */
  isTimed?: boolean;
  /** Under this pattern and later ones, systems write 0 for "none". */
  zeroIsNoneFrom?: number;
  /** What the planner is told of a column with such a heading. */
  headingNote?: string;
}

const BACKLOG_RATIO = 9;
export const PERIODS_PER_LOSS = 24;

const QUANTITY = "(qty|quantity|units|size)";
export const SETUP = "(set ?up|change ?over)";

// What most rows of each group have in common.
const TODAY = { group: "today", range: AMOUNT, unit: "units", default: 0 } as const;
const BOUND = { group: "plant", range: AMOUNT, unit: "units", default: 0 } as const;
const COST = { group: "costs", range: AMOUNT, unit: "cost", default: 0 } as const;

/** Assumptions are listed in this order. */
const ROWS = {
  leadTime: {
    ...BOUND,
    part: "operation",
    range: { least: 0, most: 365, isWhole: true },
    unit: "periods",
    reason: () => "a quantity is ready for the period in which it is chosen",
    help: "whole periods from choosing a quantity to its arrival",
    label: "Lead time",
    headings: [
      "((total|production|manufacturing|mfg|replenishment|supplier|vendor|purchase|purchasing) )?(lead ?time|lt)( calculation)?",
      "(planned )?delivery time|in house production time|(produce )?delay|lieferzeit|wiederbeschaffungszeit",
    ],
    isTimed: true,
  },
  holdingCost: {
    ...COST,
    part: "stock",
    range: SIZE,
    default: 1,
    reason: () => "so costs count in units held for a period",
    help: "of keeping one unit in stock for a period",
    label: "Holding cost",
    headings: ["(inventory )?(holding|carrying|storage) costs?|lagerkosten"],
    headingNote: "per unit and period",
    isTimed: true,
  },
  backlogCost: {
    ...COST,
    part: "stock",
    range: SIZE,
    default: BACKLOG_RATIO,
    times: "holdingCost",
    reason: ({ maxBacklog }) =>
      `${BACKLOG_RATIO} times the holding cost${maxBacklog === 0 ? "" : ", which aims to be in stock 90% of the time"}`,
    idle: {
      when: ({ maxBacklog, shortageCost }) => maxBacklog === 0 && shortageCost !== undefined,
      why: say`${field("maxBacklog")} is 0, so customers never wait`,
    },
    help: "of owing one unit for a period",
    label: "Backlog cost",
    headings: ["(back ?log|back ?order) (costs?|penalty)"],
    isTimed: true,
  },
  maxBacklog: {
    ...BOUND,
    part: "stock",
    range: LIMIT,
    default: Infinity,
    help: "the most that customers wait for; 0 if they never wait",
    headings: ["max(imum)? back ?(log|orders?)"],
  },
  shortageCost: {
    ...COST,
    part: "stock",
    default: PERIODS_PER_LOSS,
    times: "backlogCost",
    reason: () => `as much as ${PERIODS_PER_LOSS} periods of backlog`,
    idle: {
      when: ({ maxBacklog = Infinity }) => maxBacklog === Infinity,
      why: say`customers wait without limit. Set ${field("maxBacklog")} to 0 if they never wait`,
    },
    help: "per unit lost beyond the most backlog",
    headings: ["(shortage|stock ?out|lost sales?) (costs?|penalty)"],
    headingNote: "for demand lost beyond maxBacklog",
  },
  serviceLevel: {
    ...COST,
    part: "stock",
    range: TARGET,
    unit: "share",
    help: "of periods with no shortage, as 0.95 or 95%",
    label: "Service level",
    headings: ["(target |cycle )?service( level)?( target)?( %| pct| percent)?|csl|servicegrad"],
  },
  fillRate: {
    ...COST,
    part: "stock",
    range: TARGET,
    unit: "share",
    help: "of demand to meet at once, as 0.98 or 98%",
    headings: ["(target )?fill rate( target)?( %| pct| percent)?"],
  },
  storage: {
    ...BOUND,
    part: "stock",
    range: LIMIT,
    default: Infinity,
    help: "the most stock that fits",
    headings: ["storage( (capacity|limit))?"],
  },
  overflowCost: {
    ...COST,
    part: "stock",
    default: PERIODS_PER_LOSS,
    times: "holdingCost",
    reason: () => `as much as ${PERIODS_PER_LOSS} periods of holding`,
    idle: { when: ({ storage = Infinity }) => storage === Infinity, why: say`storage has no limit` },
    help: "per unit scrapped beyond storage",
    headings: ["overflow costs?"],
  },
  setupCost: {
    ...COST,
    part: "operation",
    help: "of each period in which anything is made",
    label: "Set-up cost",
    headings: [`(${SETUP}|order|ordering|fixed order) costs?|rüstkosten`],
  },
  minOrder: {
    ...BOUND,
    part: "operation",
    help: "the smallest run; making nothing is still allowed",
    label: "Minimum run",
    headings: [
      `moq|min(imum)? (order|run|lot|batch)( ${QUANTITY})?|(size|order|lot) min(imum)?|mindest(bestellmenge|losgröße)`,
    ],
    zeroIsNoneFrom: 0,
  },
  multiple: {
    ...BOUND,
    part: "operation",
    range: SIZE,
    defaultWords: "none",
    help: "the pack size; 1 for whole units",
    label: "Pack size",
    headings: [
      `((${QUANTITY}|order|lot|batch|pack) )?multiples?( ${QUANTITY})?|rounding (value|${QUANTITY})|order increment`,
      `(pack|case|carton|box) (${QUANTITY}|pack)|pack|(units|qty) per (pack|case|carton|box)`,
      "(fixed )?(lot|batch) size|losgröße",
    ],
    zeroIsNoneFrom: 0,
  },
  minProduction: {
    ...BOUND,
    part: "operation",
    help: "the least that a period can produce",
    headings: ["min(imum)? production"],
  },
  productionCost: { ...COST, part: "operation", help: "times the squared gap from normal production, each period" },
  normalProduction: {
    ...COST,
    part: "operation",
    range: SIGNED,
    unit: "units",
    default: Number.NaN,
    defaultWords: "mean demand, within floor and capacity",
    idle: { when: ({ productionCost }) => !productionCost, why: say`${field("productionCost")} is 0` },
    help: "the cheapest quantity per period",
    headings: ["normal production"],
  },
  discount: {
    ...COST,
    part: "operation",
    range: { least: 0, most: 1, words: "a rate per period from 0 to 1" },
    unit: "rate",
    help: "per period: a cost k periods away counts exp(-k × rate) times",
  },
  inventory: {
    ...TODAY,
    part: "stock",
    range: SIGNED,
    reason: () => "nothing is in stock",
    help: "stock on hand now; below 0 for a backlog",
    label: "Stock now",
    headings: [
      `((stock|inventory|${QUANTITY}) )?on ?hand( (stock|inventory|balance|${QUANTITY}))?|[sq]oh`,
      `((current|opening|closing|physical|unrestricted|in|initial) )?(stock|inventory)( (level|balance|${QUANTITY}))?|${QUANTITY} in stock|unrestricted|(lager)?bestand`,
      `(${QUANTITY} )?available( (stock|${QUANTITY}))?`,
    ],
  },
  onOrder: {
    ...TODAY,
    byPeriod: "add",
    defaultWords: "none",
    reason: ({ leadTime }) => (leadTime ? "nothing arrives before the first quantity does" : undefined),
    help: "open orders, by the period in which they arrive",
    headings: [`(${QUANTITY} )?on order( ${QUANTITY})?|open orders?( ${QUANTITY})?|incoming( ${QUANTITY})?`],
    headingNote: "has no date, so it arrives one period before a new order could",
  },
  capacity: {
    ...BOUND,
    range: LIMIT,
    byPeriod: "holds",
    default: Infinity,
    help: "the most that a period can make; the last in a list holds on",
    label: "Capacity",
    headings: [
      "(production )?capacity|max(imum)? production",
      `max(imum)? (order|run|lot|batch)( ${QUANTITY})?|size max(imum)?`,
    ],
    zeroIsNoneFrom: 1,
    isTimed: true,
  },
  expectedDemand: {
    ...TODAY,
    byPeriod: "replace",
    default: Number.NaN,
    defaultWords: "the forecast",
    help: "your own forecast, which stays uncertain",
  },
  forecastError: {
    ...TODAY,
    range: { least: 0.001, most: 3, words: "a share from 0.001 to 3, such as 0.3 for 30%" },
    unit: "share",
    default: Number.NaN,
    defaultWords: "the history's own, or else 50%",
    help: "of your own forecast: its standard deviation, as 0.3 or 30%",
  },
  firmDemand: {
    ...TODAY,
    byPeriod: "replace",
    default: Number.NaN,
    defaultWords: "the forecast",
    help: "a period's whole demand, which is certain and gets no safety stock",
  },
  horizon: {
    ...TODAY,
    range: { least: 1, most: MAX_PERIODS, isWhole: true },
    unit: "periods",
    default: 12,
    help: "periods to show; it never changes the first quantity",
  },
} satisfies Record<keyof ScheduleOptions, Option>;

export type OptionName = keyof typeof ROWS;
export const OPTIONS: Record<OptionName, Option> = ROWS;
export const OPTION_ROWS = Object.entries(OPTIONS) as [OptionName, Option][];

/** The figures that a part of an item takes from the table. */
export type FiguresOf<Part> = {
  [Name in OptionName as (typeof ROWS)[Name] extends { part: Part } ? Name : never]: number;
};

/** The ways to say how much a shortage matters: as a target, or as costs. */
export const TARGETS = ["serviceLevel", "fillRate"] as const;
export const SHORTAGE_COSTS = ["backlogCost", "shortageCost"] as const;

/** For the command's help and the manual. */
export function defaultInWords({ default: value, times, defaultWords, unit }: Option): string {
  if (defaultWords) return defaultWords;
  if (times) return `${value} × ${spelt(times)}`;
  if (value === Infinity) return "no limit";
  return unit === "share" ? "none" : String(value);
}
