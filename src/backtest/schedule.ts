// Replays `schedule` beside two baseline policies. Each period is planned from the periods before it alone.

import * as v from "valibot";
import type { HistoryInput } from "../calendar/series.js";
import { checkItemList, checkOptions, checkShared } from "../catalog/check.js";
import type { CatalogItem, RefusedItem } from "../catalog/types.js";
import { parse } from "../check/parse.js";
import { callback, isRecord } from "../check/schemas.js";
import { errorOf, refusalOf } from "../errors.js";
import { checkPeriods, replayAll, replaysOf } from "./replay.js";
import { withTotals } from "./totals.js";
import type {
  BacktestedItem,
  CatalogBacktest,
  CatalogBacktestOptions,
  ScheduleBacktest,
  ScheduleBacktestOptions,
} from "./types.js";

const DEFAULT_PERIODS = 12;

/** The backtest's own settings, and the rest. */
function checkSettings(options: unknown, subject: string, items: number) {
  if (!isRecord(options)) checkOptions(options, subject);
  const { periods = DEFAULT_PERIODS, onProgress, ...rest } = options as Record<string, unknown>;
  return {
    periods: checkPeriods(periods, items, "periods"),
    onProgress: parse(v.optional(callback<(done: number, total: number) => void>()), onProgress, "onProgress"),
    rest,
  };
}

/** What the last `periods` would have cost under `schedule`, and under a moving average and exponential smoothing. */
export function backtestSchedule(history: HistoryInput, options: ScheduleBacktestOptions = {}): ScheduleBacktest {
  const { periods, onProgress, rest } = checkSettings(options, "options", 1);
  const replays = replaysOf({ items: [{ id: 0, history }] }, checkShared(checkOptions(rest), ""), periods);
  const { id: _id, ...result } = replayAll(replays, onProgress)[0] as BacktestedItem | RefusedItem;
  if (result.error) throw errorOf(refusalOf(result.error));
  return result;
}

/** As `backtestSchedule`, for what `scheduleCatalog` takes. A bad item spoils no other. */
export function backtestCatalog(items: readonly CatalogItem[], defaults: CatalogBacktestOptions = {}): CatalogBacktest {
  checkItemList(items);
  const { periods, onProgress, rest } = checkSettings(defaults, "defaults", items.length);
  return withTotals(replayAll(replaysOf({ items }, checkShared(rest, ""), periods), onProgress));
}
