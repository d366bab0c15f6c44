import { create, Doubles, List, list, slice } from "../memory";

/** Leading zeros are the time before a launch when chance would put them all first less often than this. */
const LAUNCH_CHANCE = 0.01;
/** Demand of more lots than this in a period is as good as continuous. */
const MOST_LOTS: f64 = 1000;
/**
 * A period with this many times the demand of any other is a one-off. Two or three may be a promotion that recurs, so
 * they need the square of it. Each needs so many periods to be judged by.
 */
const ONE_OFF: f64 = 4;
const MOST_ONE_OFFS = 3;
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
  /** The periods of the history that were taken as one-offs, largest first. */
  oneOffs: List<i32>;
  /** The periods that are known, and those of them with demand. */
  known: i32;
  sales: i32;
  /** The mean, in the history's units; 1 if nothing was ever sold. */
  unit: f64;
  /** The lot of which every value is a multiple, or 0. */
  grain: f64;
  /** The least value above 0, and whether the known values differ at all. */
  smallest: f64;
  varies: bool;
  /** The seasonal index of each period, estimated without that period where another cycle has its phase. */
  index: Doubles;
  /** The same, estimated with it. A further layer of season is fitted to what this leaves. */
  explained: Doubles;
  /** The seasonal index by phase, for one cycle after the other. */
  profiles: Doubles;
  /** How far demand follows a month's number of weekdays: 1 if in proportion. */
  tradingDays: f64;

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
    }
    item.unit = total === 0 ? 1 : item.varies ? max(total / <f64>item.known, f64.MIN_VALUE) : values[0];
    item.smallest = smallest / item.unit;
    item.index = slice<f64>(length);
    item.explained = slice<f64>(length);
    for (let t = 0; t < length; t++) {
      values[t] /= item.unit;
      item.index[t] = item.explained[t] = 1;
    }
    if (item.varies) item.grain = commonDivisor(values, length);
    return item;
  }

  /** The usual number of periods without demand between two sales. */
  get silence(): f64 {
    return <f64>this.known / <f64>this.sales - 1;
  }

  /** About the dispersion that its periods without demand account for. A stray zero or two count for next to nothing. */
  get leastDispersion(): f64 {
    return (this.silence * this.silence) / (1 + this.silence);
  }

  /**
   * Replaces one-offs, such as a pipeline fill or a slip of the keys, which would swamp every estimate. Call it once the
   * season is known. The last period may be a new level, so it is only capped. A sparse item's sales are lumpy anyway.
   */
  dropOneOffs(): void {
    const values = this.values;
    const index = this.index;
    const found = list<i32>(MOST_ONE_OFFS + 1);
    const peaks = found.values;
    let ranked = 0;
    let last = 0;
    for (let t = 0; t < this.length; t++) {
      if (isNaN(values[t])) continue;
      last = t;
      let at = ranked;
      for (; at > 0 && values[t] > values[peaks[at - 1]]; at--) if (at <= MOST_ONE_OFFS) peaks[at] = peaks[at - 1];
      if (at <= MOST_ONE_OFFS) peaks[at] = t;
      ranked = min(ranked + 1, MOST_ONE_OFFS + 1);
    }
    this.oneOffs = found;
    found.length = 0;
    for (let count = min(this.known / FEWEST_JUDGES, MOST_ONE_OFFS); count > 0 && this.silence < 1; count--) {
      const usual = values[peaks[count]];
      const least = (count > 1 ? ONE_OFF * ONE_OFF : ONE_OFF) * (usual + this.grain);
      let areAll = true;
      for (let k = 0; k < count; k++)
        areAll = areAll && values[peaks[k]] > least * max(index[peaks[k]], 1) && (count === 1 || peaks[k] !== last);
      if (!areAll) continue;
      for (let k = 0; k < count; k++) {
        const peak = peaks[k];
        let next = min(peak + 1, last);
        while (isNaN(values[next])) next++;
        values[peak] =
          peak === last ? least * max(index[peak], 1) : min((values[next] * index[peak]) / index[next], usual);
        peaks[k] += this.start;
      }
      found.length = count;
      return;
    }
  }

  private skipStart(values: Doubles, length: i32): void {
    while (isNaN(values[this.start])) this.start++;
    let sale = this.start;
    let zeros = 0;
    for (; sale < length && !(values[sale] > 0); sale++) if (!isNaN(values[sale])) zeros++;
    let later = 0;
    let second = sale;
    for (let t = sale; t < length; t++) if (!isNaN(values[t]) && ++later === 2) second = t;
    let chance: f64 = 1;
    for (let t = sale; t < length; t++) if (values[t] > 0) chance *= <f64>later / <f64>(later-- + zeros);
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
