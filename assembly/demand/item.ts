import { create, Doubles, List, list, Slice, slice } from "../memory";
import { Peak } from "./peak";

/** Leading zeros are the time before a launch when chance would put them all first less often than this. */
const LAUNCH_CHANCE = 0.01;
/** Demand of more lots than this in a period is as good as continuous. */
const MOST_LOTS: f64 = 1000;
/**
 * A period with this many times the demand of any other is an outlier. Two or three may be a promotion that recurs, so
 * they need the square of it. Each needs so many periods to be judged by.
 */
const OUTLIER_RATIO: f64 = 4;
const MOST_OUTLIERS = 3;
const FEWEST_JUDGES = 6;

/** One item's history in units of its own mean, so that nothing later depends on the units it came in. */
@final
@unmanaged
export class Item {
  /** From `start` on. NaN where unknown; otherwise 0 or more. */
  values: Doubles;
  length: i32;
  /** How many periods were set aside as the time before a launch, or as unknown. */
  start: i32;
  isLaunch: bool;
  /** The periods of the history that were taken as outliers, largest first. */
  outliers: List<i32>;
  /** Those that repeat each year. They are found before the season is. */
  peaks: List<Peak>;
  /** The periods that are known, and those of them with demand. */
  known: i32;
  sales: i32;
  /** The mean, in the history's units; 1 if nothing was ever sold. */
  unit: f64;
  /** The lot of which every value is a multiple, or 0. */
  grain: f64;
  /** The least value above 0, the largest, and whether the known values differ at all. */
  smallest: f64;
  largest: f64;
  varies: bool;
  /** The seasonal index of each period, estimated without that period where another cycle has its phase. */
  index: Doubles;
  /** The same, estimated with it. A further layer of season is fitted to what this leaves. */
  explained: Doubles;
  /** The seasonal index by phase, for one cycle after the other. */
  profiles: List;
  /** How far demand follows a month's number of weekdays: 1 if in proportion. */
  tradingDays: f64;
  /** How much of the season the smoothing filters believe, from 0 to 1. It is set when they are fitted. */
  seasonal: f64;

  /** `history` needs one known value, and is overwritten. */
  static read(history: List): Item {
    const item = create<Item>();
    item.skipStart(history.values, history.length);
    const length = history.length - item.start;
    item.length = length;
    const values = history.values.from(item.start);
    item.values = values;
    let total: f64 = 0;
    let smallest: f64 = Infinity;
    for (let t = 0; t < length; t++) {
      if (isNaN(values[t])) continue;
      const value = max(values[t], 0);
      values[t] = value;
      total += value;
      item.known++;
      if (value !== values[0]) item.varies = true;
      if (value === 0) continue;
      item.sales++;
      smallest = min(smallest, value);
      item.largest = max(item.largest, value);
    }
    item.unit = total === 0 ? 1 : item.varies ? max(total / <f64>item.known, f64.MIN_VALUE) : values[0];
    item.smallest = smallest / item.unit;
    item.largest /= item.unit;
    item.index = slice<f64>(length);
    item.explained = slice<f64>(length);
    for (let t = 0; t < length; t++) {
      values[t] /= item.unit;
      item.index[t] = item.explained[t] = 1;
    }
    if (item.varies) item.grain = commonDivisor(values, length);
    return item;
  }

  /** The mean demand interval less 1: the usual number of periods without demand between two sales. */
  get zerosPerSale(): f64 {
    return <f64>this.known / <f64>this.sales - 1;
  }

  /** About the dispersion that its periods without demand account for. A stray zero or two count for next to nothing. */
  get leastDispersion(): f64 {
    return (this.zerosPerSale * this.zerosPerSale) / (1 + this.zerosPerSale);
  }

  /**
   * Replaces outliers, such as a pipeline fill or a slip of the keys, which would swamp every estimate. Call it once the
   * season is known. The last period may be a new level, so it is only capped. A sparse item's sales are lumpy anyway.
   */
  replaceOutliers(): void {
    const values = this.values;
    const index = this.index;
    let last = this.length - 1;
    while (isNaN(values[last])) last--;
    this.outliers = this.largestPeriods(MOST_OUTLIERS + 1);
    const peaks = this.outliers.values;
    let count = this.zerosPerSale < 1 ? min(this.known / FEWEST_JUDGES, MOST_OUTLIERS) : 0;
    while (count > 0 && !this.areOutliers(peaks, count, last)) count--;
    for (let k = 0; k < count; k++) {
      const peak = peaks[k];
      let next = min(peak + 1, last);
      while (isNaN(values[next])) next++;
      if (peak === last) values[peak] = this.outlierBound(peaks, count, peak);
      else values[peak] = min((values[next] * index[peak]) / index[next], values[peaks[count]]);
      peaks[k] += this.start;
    }
    this.outliers.length = count;
  }

  /** Up to `most` known periods, largest first. */
  private largestPeriods(most: i32): List<i32> {
    const ranked = list<i32>(most + 1);
    const periods = ranked.values;
    ranked.length = 0;
    for (let t = 0; t < this.length; t++) {
      if (isNaN(this.values[t])) continue;
      let at = ranked.length;
      for (; at > 0 && this.values[t] > this.values[periods[at - 1]]; at--) periods[at] = periods[at - 1];
      periods[at] = t;
      ranked.length = min(ranked.length + 1, most);
    }
    return ranked;
  }

  /** What demand in a period must exceed, if the first `count` of `peaks` are to be outliers. */
  private outlierBound(peaks: Slice<i32>, count: i32, period: i32): f64 {
    const ratio = count > 1 ? OUTLIER_RATIO * OUTLIER_RATIO : OUTLIER_RATIO;
    return ratio * (this.values[peaks[count]] + this.grain) * max(this.index[period], 1);
  }

  private areOutliers(peaks: Slice<i32>, count: i32, last: i32): bool {
    for (let k = 0; k < count; k++) {
      if (count > 1 && peaks[k] === last) return false;
      if (this.values[peaks[k]] <= this.outlierBound(peaks, count, peaks[k])) return false;
    }
    return true;
  }

  private skipStart(values: Doubles, length: i32): void {
    while (isNaN(values[this.start])) this.start++;
    let sale = this.start;
    let zeros = 0;
    for (; sale < length && !(values[sale] > 0); sale++) if (!isNaN(values[sale])) zeros++;
    let later = 0;
    let second = sale;
    for (let t = sale; t < length; t++) {
      if (isNaN(values[t])) continue;
      later++;
      if (later === 2) second = t;
    }
    let chance: f64 = 1;
    // Hypergeometric: each sale in turn falls in one of the later periods that are left, and not among the zeros.
    for (let t = sale; t < length; t++) {
      if (!(values[t] > 0)) continue;
      chance *= <f64>later / <f64>(later + zeros);
      later--;
    }
    // Sparse sales come in clusters, so a launch with gaps in it needs twice the evidence.
    this.isLaunch = chance < (later === 0 ? LAUNCH_CHANCE : LAUNCH_CHANCE * LAUNCH_CHANCE);
    // The period of the first sale is seldom a whole one.
    if (this.isLaunch) this.start = second;
  }
}

/** Euclid's algorithm, which finds counts in any unit: cases of 12 and tonnes of 25 kg sacks too. */
function commonDivisor(values: Doubles, length: i32): f64 {
  let divisor: f64 = 0;
  for (let t = 0; t < length; t++) {
    const value = values[t];
    if (!(value > 0)) continue;
    if (value * MOST_LOTS < 0.999) return 0;
    let rest = divisor;
    divisor = value;
    while (rest > 1e-7) {
      const next = abs(divisor - rest * nearest(divisor / rest));
      divisor = rest;
      rest = next;
    }
    if (divisor * MOST_LOTS < 0.999) return 0;
    divisor = value / nearest(value / divisor);
  }
  return divisor;
}
