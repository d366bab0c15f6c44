// A catalogue's backtest, in partitions that are plain data.

import type { Series } from "../calendar/series.js";
import type { ItemOptions, Shared } from "../catalog/check.js";
import { MAX_PERIODS } from "../catalog/limits.js";
import { isRefused, isSound, orRefused, presentRefused, type Refused, type Resource } from "../catalog/plant.js";
import { parse } from "../check/parse.js";
import { wholeNumber } from "../check/schemas.js";
import { type DemandModel, type Learnt, learn, modelOf } from "../demand/predictive.js";
import { PlannerError } from "../errors.js";
import { field, say } from "../messages.js";
import type { Checked } from "../planning/run.js";
import { checkAll, partitionsOf, type RunInput } from "../planning/run.js";
import { finish } from "../steps.js";
import { exponentialSmoothing, movingAverage } from "./baseline-forecasts.js";
import type { Ledger } from "./ledger.js";
import { rulePolicy, schedulePolicy } from "./policies.js";
import { FEWEST_PERIODS, historyBefore, openLedger, openTrial, resultOf, type Trial } from "./trial.js";
import type { CatalogBacktest, ScheduleBacktest } from "./types.js";
import { walk } from "./walk.js";

/** Items times periods: each is a schedule to solve, and a dozen numbers to keep. */
const MAX_DECISIONS = 1_200_000;

/** `name` is what the caller knows the number of periods by. */
export function checkPeriods(given: unknown, items: number, name: string): number {
  const periods = parse(wholeNumber(FEWEST_PERIODS, MAX_PERIODS), given, name);
  if (items * periods <= MAX_DECISIONS) return periods;
  const message = say`${field(name)} can be at most ${Math.floor(MAX_DECISIONS / items)} for ${items} items, as a backtest makes at most ${MAX_DECISIONS} decisions.`;
  throw new PlannerError("too-large", name, message);
}

/** What describes today plays no part in the past, and a capacity by period counts as its last figure. */
function inThePast(options: ItemOptions): ItemOptions {
  const capacity = [options.capacity ?? Infinity].flat().slice(-1);
  return { ...options, inventory: 0, onOrder: [], expectedDemand: [], firmDemand: [], horizon: 1, capacity };
}

export interface Replay {
  entries: (Checked | Refused)[];
  resources: Resource[];
  periods: number;
  /** A lone partition learns from the catalogue's histories as it goes. Several are handed what each period showed. */
  teaching: { histories: Series[] } | { byPeriod: Learnt[] };
}

/** `pasts` has the history so far of each of the catalogue's that was long enough by then. */
function learnBefore(histories: Series[], period: number) {
  const pasts = new Map<Series, Series>();
  for (const history of histories) {
    const past = historyBefore(history, period);
    if (past) pasts.set(history, past);
  }
  return { pasts, learnt: learn([...pasts.values()]) };
}

export function replaysOf(input: RunInput, given: Shared, periods: number): Replay[] {
  const resources = [...given.resources.values()].map(({ name, capacity }) => ({ name, capacity: capacity.slice(-1) }));
  const shared = { ...given, resources: new Map(resources.map((resource) => [resource.name, resource])) };
  const { entries, histories } = finish(checkAll(input, shared, inThePast));
  const parts = partitionsOf(entries, resources);
  if (parts.length === 1) return [{ entries, resources, periods, teaching: { histories } }];
  const byPeriod = Array.from({ length: periods }, (_, k) => ({
    priors: learnBefore(histories, k - periods).learnt.priors,
  }));
  return parts.map((part) => ({ entries: part, resources, periods, teaching: { byPeriod } }));
}

function modelsBefore({ teaching, periods }: Replay, period: number): (history: Series) => DemandModel | undefined {
  const { pasts, learnt } =
    "histories" in teaching
      ? learnBefore(teaching.histories, period)
      : { pasts: undefined, learnt: teaching.byPeriod[periods + period] };
  return (history) => {
    const past = pasts?.get(history) ?? historyBefore(history, period);
    return past && modelOf(past, learnt);
  };
}

export function replay(part: Replay, afterPeriod?: () => void): CatalogBacktest["items"] {
  const { entries, resources, periods } = part;
  const opened = entries.map((entry) =>
    isRefused(entry) ? entry : orRefused(entry.id, () => openTrial(entry, periods)),
  );
  const trials = opened.filter(isSound);
  const policies = [
    schedulePolicy(trials, resources, (period) => modelsBefore(part, period)),
    rulePolicy(trials, resources, movingAverage),
    rulePolicy(trials, resources, exponentialSmoothing),
  ];
  const walkers = policies.map((policy) => ({ policy, ledgers: trials.map(openLedger) }));
  const demands = trials.map((trial) => trial.demands);
  walk(walkers, demands, -periods, afterPeriod);
  const results = new Map<Trial | Refused, ScheduleBacktest | Refused>();
  trials.forEach((trial, k) => {
    const books = walkers.map(({ ledgers }) => (ledgers[k] as Ledger).books);
    results.set(trial, trial.failure ?? orRefused(trial.id, () => resultOf(trial, books)));
  });
  return opened.map((entry) => {
    const result = results.get(entry) ?? (entry as Refused);
    return isRefused(result) ? presentRefused(result) : { id: entry.id, ...result };
  });
}

/** Replays every partition on this thread. */
export function replayAll(
  replays: Replay[],
  onProgress?: (done: number, total: number) => void,
): CatalogBacktest["items"] {
  let done = 0;
  return replays.flatMap((each) => replay(each, () => onProgress?.(++done, replays.length * each.periods)));
}
