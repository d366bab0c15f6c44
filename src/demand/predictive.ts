// From histories to predictive distributions. What the items share is learnt once, and then each is forecast alone.

import {
  type DemandSummary,
  type Fit,
  NO_MONTH,
  type Prior,
  type ScheduleKernel,
  scheduleModule,
} from "../../build/schedule.js";
import { weeksOfPeriods } from "../calendar/fiscal-months.js";
import { futureStarts, periodOf } from "../calendar/future.js";
import { dayOfMonth, monthOf } from "../calendar/instants.js";
import { cyclesOf } from "../calendar/periods.js";
import { checkHistory, type Series } from "../calendar/series.js";
import { isRecord } from "../check/schemas.js";
import { groupBy } from "../collections.js";
import { attempt, PlannerError } from "../errors.js";
import { withKernel } from "../kernel/frame.js";
import type { Pointer } from "../kernel/module.js";
import { sampleOf } from "./sample.js";
import { mayHaveEnded, silenceOf } from "./silence.js";

/** Older periods are left out. The longest memory in the model is a few yearly cycles of days. */
const PERIODS_USED = 3000;
/** What a list without dates may be: quarters, working days, days, months, four-week periods or weeks. */
const GUESSED_CYCLES = [4, 5, 7, 12, 13, 52];

const WEEKS_PER_MONTH = 52 / 12;

/** The values to learn from. Fiscal months of four and five weeks are brought to one length. */
function valuesUsed(history: Series): Float64Array {
  const weeks = weeksOfPeriods(history);
  const values = weeks
    ? history.values.map((value, t) => (value * WEEKS_PER_MONTH) / (weeks[t] as number))
    : history.values;
  return values.length > PERIODS_USED ? values.subarray(-PERIODS_USED) : values;
}

/** Only calendar months have a known number of weekdays. */
function comingMonth(history: Series): number {
  const [start] = (periodOf(history) === "month" && futureStarts(history, 1)) || [];
  return start !== undefined && start === dayOfMonth(monthOf(start)) ? monthOf(start) : NO_MONTH;
}

export const canForecast = (history: Series) => !valuesUsed(history).every(Number.isNaN);

/** A checked history that can be forecast. */
export function checkDemand(given: unknown): Series {
  const history = checkHistory(given);
  if (canForecast(history)) return history;
  const where = history.values.length > PERIODS_USED ? ` among its last ${PERIODS_USED}` : "";
  throw new PlannerError(
    "too-little-data",
    "history",
    `history has no known period${where}. Give at least one number.`,
  );
}

/**
 * Only histories that end together are pooled, so that none sees past its own last period through another. Without
 * dates, those of one length are taken to cover the same periods.
 */
const groupOf = (history: Series) =>
  JSON.stringify([periodOf(history), history.dates?.at(-1) ?? history.values.length]);

/** What a catalogue's histories show together. */
export interface Learnt {
  /** By group. */
  priors: Map<string, Prior>;
  /** Of the histories that were learnt from. They save work, and change no result. */
  fits?: Map<Series, Fit>;
}

/** The order of the histories does not matter, to the last bit. */
export function learn(histories: readonly Series[]): Learnt {
  const priors = new Map<string, Prior>();
  const fits = new Map<Series, Fit>();
  for (const [group, members] of groupBy(histories, groupOf)) {
    const sample = sampleOf(members.map((history) => ({ history, values: valuesUsed(history) })));
    const first = members[0] as Series;
    const cycles = cyclesOf(periodOf(first));
    const lists = sample.map(({ values }) => values);
    const study = withKernel(scheduleModule, ({ kernel }) =>
      kernel.studyGroup(lists, cycles ?? GUESSED_CYCLES, cycles === undefined, comingMonth(first)),
    );
    priors.set(group, study.prior);
    for (const [k, { history }] of sample.entries()) fits.set(history, study.fits[k] as Fit);
  }
  return { priors, fits };
}

/** All that one item's forecast needs, as plain data. */
export interface DemandModel {
  history: Series;
  prior: Prior;
  fit: Fit | undefined;
}

/** The history must be among those that `learn` was given, or end with them. */
export function modelOf(history: Series, { priors, fits } = learn([history])): DemandModel {
  return { history, prior: priors.get(groupOf(history)) as Prior, fit: fits?.get(history) };
}

/** Allocates the predictive distribution of the coming periods in the kernel. */
export function predict(kernel: ScheduleKernel, { history, prior, fit }: DemandModel, periods: number): Pointer {
  const predictive = kernel.predict(valuesUsed(history), prior, fit ?? 0, periods);
  const factors = weeksOfPeriods(history, periods)
    ?.slice(-periods)
    .map((weeks) => weeks / WEEKS_PER_MONTH);
  if (factors) kernel.weighPeriods(predictive, factors);
  if (mayHaveEnded(history) && silenceOf(history, summaryOfDemand(kernel, history, predictive).start).hasEnded) {
    // A fill rate has no scale, so the least chance of a return would ask for a full stock.
    kernel.weighPeriods(predictive, new Float64Array(periods));
  }
  return predictive;
}

/** With periods counted from the history's start. */
export function summaryOfDemand(kernel: ScheduleKernel, history: Series, predictive: Pointer): DemandSummary {
  const summary = kernel.summaryOf(predictive);
  const skipped = Math.max(0, history.values.length - PERIODS_USED);
  summary.start += skipped;
  summary.since += skipped;
  summary.outliers = summary.outliers.map((period) => period + skipped);
  return summary;
}

/** Of an item of a catalogue, or the fault in it. */
export const historyOf = (item: unknown) => attempt(() => checkDemand(isRecord(item) ? item.history : undefined));

export const isSeries = (history: Series | PlannerError): history is Series => !(history instanceof PlannerError);
