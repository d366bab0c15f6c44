// The items that need a planner's eye, each with a rough price so that they can be ranked.

import { economicLot } from "../catalog/lots.js";
import { arrivalsOf, penaltyName, type Refused, type Stock } from "../catalog/plant.js";
import { counted } from "../check/wording.js";
import { sum } from "../collections.js";
import { forPlanner, reword, word } from "../messages.js";
import type { Solved } from "../schedule/item.js";
import type { Schedule, SchedulePeriod } from "../schedule/types.js";
import { LIKELY } from "../schedule/warnings.js";
import { periodName, roughly } from "./words.js";

export const EXCEPTION_TITLES: Record<Exception["kind"], string> = {
  "not-scheduled": "not scheduled",
  "runs-out": "will run out",
  overstocked: "overstocked",
  "regime-change": "regime just changed",
  stopped: "stopped selling",
  "short-history": "too little history",
  warning: "warning",
};

export const EXCEPTION_KINDS = Object.keys(EXCEPTION_TITLES) as Exception["kind"][];

/** An item that needs a planner's eye. */
export interface Exception {
  /** The item's code. */
  id: string | number;
  /** Which rule found it. Later releases may add more. */
  kind: "not-scheduled" | "runs-out" | "overstocked" | "regime-change" | "stopped" | "short-history" | "warning";
  /** Roughly what is at stake, in the units of the item's costs; null where that cannot be said. */
  cost: number | null;
  /** A sentence for the planner. */
  message: string;
}

/** A change of regime is news for this many periods. */
const RECENT = 3;
/** Stock is in excess once it would last this many periods beyond what the item needs. */
const EXCESS_PERIODS = 6;
/** Idle stock is priced over at most this many periods. */
const PRICED_PERIODS = 12;
/** The warnings that an exception puts in other words, and one that `gapWarnings` gives once for all items. */
const RESTATED = [
  "short-before-arrival",
  "closing-zeros",
  "no-demand",
  "stopped-selling",
  "short-history",
  "gaps-as-zero",
];

/** Of holding `stock` until it has been sold at `demand` a period. */
function idleCost(stock: number, demand: number, holdingCost: number): number {
  return holdingCost * sum(Array.from({ length: PRICED_PERIODS }, (_, k) => Math.max(stock - k * demand, 0)));
}

/** What the rules look at. Costs are as the planner sees them among the assumptions. */
function factsOf({ item, found }: Solved, schedule: Schedule) {
  const { periods, warnings, assumptions } = schedule;
  const price = (name: keyof Stock) => assumptions.find(({ option }) => option === name)?.value ?? item.stock[name];
  const warned = (code: string) => warnings.find((each) => each.code === code)?.message;
  const silence = warned("closing-zeros") ?? warned("no-demand") ?? warned("stopped-selling");
  return {
    item,
    schedule,
    holdingCost: price("holdingCost"),
    penalty: price(penaltyName(item.stock)),
    position: schedule.inventory + sum(arrivalsOf(item.orders)),
    demand: sum(periods.map(({ expectedDemand }) => expectedDemand)) / periods.length,
    stopped: silence && (found.stopped ?? silence),
    shortHistory: warned("short-history"),
  };
}

type Rule = (facts: ReturnType<typeof factsOf>) => Omit<Exception, "id"> | undefined;

const runsOut: Rule = ({ item, schedule, penalty }) => {
  const { periods, leadTime, inventory } = schedule;
  const waiting = periods.slice(0, leadTime);
  const first = waiting.findIndex(({ inStockProbability }) => inStockProbability < LIKELY);
  if (first < 0) return undefined;
  const gaps = waiting.map(({ arrivals, expectedDemand }, k) =>
    Math.max(expectedDemand - arrivals - (periods[k - 1]?.closingStock ?? inventory), 0),
  );
  // A backlog is still owed in the next period's gap, but a lost sale is not.
  const short = item.stock.maxBacklog === 0 ? sum(gaps) : Math.max(...gaps);
  const size = short > 0 ? ` by about ${roughly(short)}` : "";
  const message = `Runs short${size}, from ${periodName(schedule, first)}, before anything new can arrive.`;
  return { kind: "runs-out", cost: penalty * sum(gaps), message };
};

const stoppedSelling: Rule = ({ stopped, position, demand, holdingCost }) => {
  if (!stopped) return undefined;
  const left = position > 0 ? ` ${roughly(position)} are in stock or on order.` : "";
  return { kind: "stopped", cost: idleCost(position, demand, holdingCost), message: stopped + left };
};

const overstocked: Rule = ({ item, schedule, stopped, position, demand, holdingCost }) => {
  const { quantity, periods, leadTime } = schedule;
  const { setupCost, minOrder, multiple } = item.operation;
  const need = sum(periods.slice(0, leadTime + 1).map(({ highDemand }) => highDemand));
  const excess = position - need - Math.max(economicLot(setupCost, holdingCost, demand), minOrder, multiple);
  if (stopped || quantity > 0 || leadTime >= periods.length || excess <= EXCESS_PERIODS * demand) return undefined;
  const cover = demand > 0 ? counted(Math.round(position / demand), "period") : "all";
  const message = `${roughly(position)} in stock or on order cover ${cover} of expected demand.`;
  return { kind: "overstocked", cost: idleCost(excess, demand, holdingCost), message };
};

const changedRegime: Rule = ({ schedule: { regimeChange, leadTime }, stopped, penalty, holdingCost }) => {
  if (stopped || !regimeChange || regimeChange.periodsAgo > RECENT) return undefined;
  const { from, mean, periodsAgo } = regimeChange;
  const move = `${mean > from ? "rose" : "fell"} from about ${roughly(from)} to ${roughly(mean)} a period`;
  const cost = Math.abs(mean - from) * (leadTime + 1) * (mean > from ? penalty : holdingCost);
  return { kind: "regime-change", cost, message: `Demand ${move}, ${counted(periodsAgo, "period")} ago.` };
};

const tooLittleHistory: Rule = ({ schedule: { periods, leadTime }, shortHistory, holdingCost }) => {
  if (!shortHistory) return undefined;
  const { highDemand, lowDemand } = periods[0] as SchedulePeriod;
  return {
    kind: "short-history",
    cost: holdingCost * (highDemand - lowDemand) * (leadTime + 1),
    message: shortHistory,
  };
};

const RULES = [runsOut, stoppedSelling, overstocked, changedRegime, tooLittleHistory];

/** The schedule's warnings include its reader's. */
export function exceptionsOf(solved: Solved, schedule: Schedule): Exception[] {
  const { id } = solved;
  const facts = factsOf(solved, schedule);
  const exceptions: Exception[] = RULES.flatMap((rule) => rule(facts) ?? []).map((found) => ({ id, ...found }));
  for (const each of schedule.warnings) {
    if (!RESTATED.includes(each.code))
      exceptions.push({ id, kind: "warning", cost: null, message: reword(each, forPlanner) });
  }
  return exceptions;
}

export function notScheduled({ id, refusal }: Refused): Exception {
  return { id, kind: "not-scheduled", cost: null, message: word(refusal.text, forPlanner) };
}

/** Items that were not scheduled come first, and plain warnings last. Ties keep their order. */
export function dearestFirst(exceptions: readonly Exception[]): Exception[] {
  const rank = ({ kind, cost }: Exception) => (kind === "not-scheduled" ? Number.MAX_VALUE : (cost ?? -1));
  return exceptions.toSorted((a, b) => rank(b) - rank(a));
}
