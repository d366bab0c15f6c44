// The trading-day effect: a month with five Mondays ships more than the same month with five Sundays.
import { Doubles, Slice, setStackTop, slice, stackTop } from "../memory";
import { Item } from "./item";
import { deviationsOf } from "./season";

/** In place of a month, for a history that is not monthly or has no dates. */
export const NO_MONTH = -1;
/** Prior variances of the effect, where 1 is demand in proportion to weekdays: a catalogue's, and an item's about it. */
const SHARED_VARIANCE = 0.25;
const OWN_VARIANCE = 0.1;
const LARGEST_EFFECT: f64 = 2;
const FEWEST_DIFFERENCES: f64 = 6;

/** Days from 1 March of the year 0, a Wednesday, to the start of a month counted from January of that year. */
function firstDay(month: i32): i32 {
  const year = (month - 2) / 12;
  return 365 * year + year / 4 - year / 100 + year / 400 + (153 * ((month - 2) % 12) + 2) / 5;
}

function weekdaysBefore(day: i32): i32 {
  return 5 * ((day + 2) / 7) + min((day + 2) % 7, 5);
}

/** A month's weekdays over the usual number for its name, less 1. */
export function extraWeekdays(month: i32): f64 {
  // The calendar repeats every 400 years, and this keeps the month positive.
  const first = firstDay(month + 4800);
  const next = firstDay(month + 4801);
  const days = next - first < 30 ? 28.25 : <f64>(next - first);
  return (1.4 * <f64>(weekdaysBefore(next) - weekdaysBefore(first))) / days - 1;
}

/** The change from one month to the next, less the same a year before. It is free of season and level. */
function difference(values: Doubles, t: i32): f64 {
  return values[t] - values[t - 1] - (values[t - 12] - values[t - 13]);
}

/** `extraWeekdays` of each of an item's months. */
function calendarOf(item: Item, comingMonth: i32): Doubles {
  const calendar = slice<f64>(item.length);
  for (let t = 0; t < item.length; t++) calendar[t] = extraWeekdays(comingMonth - item.length + t);
  return calendar;
}

/** The catalogue's effect, by a random-effects regression. It is applied to each of the items. */
export function learnTradingDays(items: Slice<Item>, count: i32, comingMonth: i32): f64 {
  const precisions = slice<f64>(count);
  let sharedSum: f64 = 0;
  let sharedPrecision = 1 / SHARED_VARIANCE;
  for (let k = 0; k < count; k++) {
    precisions[k] = regressTradingDays(items[k], comingMonth);
    const weight = precisions[k] / (1 + OWN_VARIANCE * precisions[k]);
    sharedSum += weight * items[k].tradingDays;
    sharedPrecision += weight;
  }
  const shared = sharedSum / sharedPrecision;
  for (let k = 0; k < count; k++) applyTradingDays(items[k], precisions[k], shared, comingMonth);
  return shared;
}

/** Shrinks an item's `tradingDays` toward the shared effect, and multiplies it into the item's `index`. */
export function applyTradingDays(item: Item, precision: f64, shared: f64, comingMonth: i32): void {
  const top = stackTop();
  const calendar = calendarOf(item, comingMonth);
  const own = OWN_VARIANCE * precision;
  item.tradingDays = max(-LARGEST_EFFECT, min(LARGEST_EFFECT, (own * item.tradingDays + shared) / (own + 1)));
  for (let t = 0; t < item.length; t++) item.index[t] *= 1 + item.tradingDays * calendar[t];
  item.explained.copyFrom(item.index, item.length);
  setStackTop(top);
}

/** Puts the least-squares effect in `item.tradingDays`, and returns its precision. */
export function regressTradingDays(item: Item, comingMonth: i32): f64 {
  const top = stackTop();
  const calendar = calendarOf(item, comingMonth);
  const deviations = deviationsOf(item, 12);
  const weights = deviations.weights;
  let xx: f64 = 0;
  let xy: f64 = 0;
  let yy: f64 = 0;
  let seen: f64 = 0;
  for (let t = 13; t < item.length; t++) {
    const weight = min(min(weights[t], weights[t - 1]), min(weights[t - 12], weights[t - 13]));
    const x = difference(calendar, t);
    const y = difference(deviations.values, t);
    xx += weight * x * x;
    xy += weight * x * y;
    yy += weight * y * y;
    if (weight > 0) seen++;
  }
  setStackTop(top);
  if (seen < FEWEST_DIFFERENCES || xx === 0 || !item.varies) return 0;
  item.tradingDays = xy / xx;
  // Differences share their terms, so each is worth about half a period.
  return (0.5 * (seen - 1) * xx) / (yy - xy * item.tradingDays + 1e-6);
}
