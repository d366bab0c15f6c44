// One item's part in a backtest: its prices, its opening position, and what came of the policies.
// Periods are numbered from the history's end, so that those of all items line up: -1 is the last.

import { periodOf } from "../calendar/future.js";
import { cyclesOf } from "../calendar/periods.js";
import { orNull, type Series, seriesUntil } from "../calendar/series.js";
import type { Refused } from "../catalog/plant.js";
import type { Assumption } from "../catalog/types.js";
import { counted } from "../check/wording.js";
import { canForecast, modelOf } from "../demand/predictive.js";
import { moments } from "../demand/statistics.js";
import { PlannerError, type Warning } from "../errors.js";
import type { Checked } from "../planning/run.js";
import { assumptionsOf, solveItem } from "../schedule/item.js";
import { type ItemParameters, parametersOf } from "../schedule/parameters.js";
import { movingAverage } from "./baseline-forecasts.js";
import { ruleSettings } from "./baseline-rule.js";
import { type Books, Ledger, periodCosts, type Terms } from "./ledger.js";
import { summarise } from "./summary.js";
import { termsOf } from "./terms.js";
import type { ScheduleBacktest } from "./types.js";

export const POLICY_NAMES = ["schedule", "moving-average", "exponential-smoothing"] as const;
/** Known periods that every policy sees before its first decision. */
const WARM_UP = 6;
export const FEWEST_PERIODS = 2;

export interface Trial extends Checked {
  /** The first period in which it is tested. */
  first: number;
  /** With the figures that `assumptions` settle, which price the whole test. */
  parameters: ItemParameters;
  assumptions: Assumption[];
  terms: Terms;
  /** The periods in its season, or 0. */
  cycle: number;
  /** Every policy starts with this stock, and with `due` on order for each period of the lead time. */
  inventory: number;
  due: number;
  /** NaN before `first`. */
  demands: Float64Array;
  /** Why the schedule could not go on. */
  failure?: Refused;
}

function tooShort({ values }: Series): PlannerError {
  const message = `A backtest needs ${WARM_UP} known periods to learn from, and then ${FEWEST_PERIODS} among those it replays; the history has ${moments(values).count} in all. Use a longer one, or replay more of it.`;
  return new PlannerError("too-little-data", "history", message);
}

/** The history at the start of a period, if it was long enough by then. */
export function historyBefore(history: Series, period: number): Series | undefined {
  if (period < firstPeriodOf(history)) return undefined;
  const past = seriesUntil(history, history.values.length + period);
  return canForecast(past) ? past : undefined;
}

function firstPeriodOf({ values }: Series): number {
  let known = 0;
  for (let t = 0; t < values.length; t++) {
    if (!Number.isNaN(values[t])) known++;
    if (known === WARM_UP) return t + 1 - values.length;
  }
  return Infinity;
}

export function openTrial(subject: Checked, periods: number): Trial {
  const { id, history } = subject;
  const first = Math.max(-periods, firstPeriodOf(history));
  const past = first < 0 ? historyBefore(history, first) : undefined;
  if (!past) throw tooShort(history);

  // The cost that a service target implies, and normal production, are settled once.
  const assumptions = assumptionsOf(solveItem({ id, item: subject.item, model: modelOf(past) }));
  const settled = Object.fromEntries(assumptions.map(({ option, value }) => [option, value]));
  const parameters: ItemParameters = { ...parametersOf(subject.item), ...settled };
  const { normalProduction, multiple, storage, capacity } = parameters;
  const item = { ...subject.item, operation: { ...subject.item.operation, normalProduction } };

  const cycle = Math.round(cyclesOf(periodOf(history))?.[0] ?? 0);
  const opening = movingAverage(past.values, cycle);
  const inUnits = multiple > 0 && Number.isInteger(multiple) ? Math.round : (amount: number) => amount;
  const due = inUnits(Math.min(Math.max(opening.mean(0), 0), capacity[0] as number));
  const inventory = Math.min(inUnits(Math.max(ruleSettings(parameters, opening).safetyStock, 0)), storage);
  const demands = new Float64Array(periods).fill(Number.NaN);
  demands.set(history.values.subarray(first), periods + first);
  return {
    id,
    history,
    item,
    first,
    parameters,
    assumptions,
    terms: termsOf(parameters),
    cycle,
    inventory,
    due,
    demands,
  };
}

export function openLedger({ terms, inventory, due, parameters }: Trial): Ledger {
  return new Ledger(terms, inventory, new Array(parameters.leadTime).fill(due));
}

/** `books` are those of each policy. */
export function resultOf(trial: Trial, books: Books[]): ScheduleBacktest {
  const { history, first, demands, inventory, assumptions } = trial;
  const { leadTime } = trial.parameters;
  const demand = Array.from(demands.subarray(first), orNull);
  const count = demand.filter((value) => value !== null).length;
  if (count < FEWEST_PERIODS) throw tooShort(history);
  const warnings: Warning[] = [];
  if (demand.length < demands.length) {
    const message = `Only the last ${demand.length} periods were replayed, as every policy needs ${WARM_UP} to learn from.`;
    warnings.push({ code: "short-backtest", message });
  }
  if (count <= 2 * leadTime) {
    const message = `With a lead time of ${counted(leadTime, "period")}, most of the ${count} replayed are served by the opening orders. Replay more.`;
    warnings.push({ code: "backtest-within-lead-time", message });
  }
  const policies = POLICY_NAMES.map((name, rank) => {
    const own = books[rank] as Books;
    const outcome = summarise(name, own, books[0] as Books, demands);
    const [production, stock] = [outcome.production.slice(first), outcome.stock.slice(first)];
    return { ...outcome, production, stock, costs: periodCosts(own).slice(first) };
  });
  return { policies, demand, dates: history.dates?.slice(first) ?? null, inventory, assumptions, warnings };
}
