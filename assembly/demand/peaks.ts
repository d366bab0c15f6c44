// Finds the peaks of one week that come at the same time each year. A seasonal profile cannot keep one: it is a single
// phase among 52, and weeks drift against dates.
import { create, Doubles, List, list, setStackTop, stackTop, zeros } from "../memory";
import { Item } from "./item";
import { LEAP, Peak, WEEKS_PER_YEAR } from "./peak";
import { phasesOf } from "./profile";

const MOST_PEAKS = 12;
/** A period's base comes from this many on either side. */
const NEIGHBOURS = 3;
/** A peak rises above its base by this share of it, and by this many standard deviations. */
const LEAST_RISE = 0.5;
const LEAST_DEVIATIONS: f64 = 4;
/** How far from the same time of year a peak may fall, since a holiday can move by a week. */
const REACH: f64 = 2;
/** A peak repeats if chance would line up spikes so well less often than this. */
const MOST_COINCIDENCES = 0.05;

/** An item's departures from its neighbouring periods. */
@final
@unmanaged
class Rises {
  length: i32;
  bases: Doubles;
  /** Demand over the base, less 1. It is 0 where either is unknown. */
  shares: Doubles;
  /** The same for isolated peaks that are not yet accounted for, and otherwise 0. */
  spikes: Doubles;
  /** The variance of a share. Only falls are measured, which peaks leave alone. */
  variance: f64;

  static of(item: Item): Rises {
    const rises = create<Rises>();
    const length = item.length;
    rises.length = length;
    rises.bases = zeros(length);
    rises.spikes = zeros(length);
    const shares = zeros(length);
    rises.shares = shares;
    let falls: f64 = 0;
    for (let t = 0; t < length; t++) {
      const base = baseOf(item, t);
      rises.bases[t] = base;
      if (base > 0 && !isNaN(item.values[t])) shares[t] = item.values[t] / base - 1;
      const fall = 2 * (1 - Math.sqrt(1 + shares[t]));
      if (fall > 0) rises.variance += (fall * fall - rises.variance) / ++falls;
    }
    // On the scale of square roots, where the noise of counts is about symmetric.
    const root = 1 + (LEAST_DEVIATIONS * Math.sqrt(rises.variance)) / 2;
    const least = max(LEAST_RISE, root * root - 1);
    for (let t = 0; t < length; t++) {
      const beside = max(t > 0 ? shares[t - 1] : 0, t + 1 < length ? shares[t + 1] : 0);
      if (shares[t] > max(least, 2 * beside)) rises.spikes[t] = shares[t];
    }
    return rises;
  }

  /** The period of the highest spike, or -1. */
  highest(): i32 {
    let best = 0;
    for (let t = 1; t < this.length; t++) if (this.spikes[t] > this.spikes[best]) best = t;
    return this.spikes[best] > 0 ? best : -1;
  }

  /** The period of the spike nearest to `time`, or -1 if none is within reach. */
  nearest(time: f64): i32 {
    let best = -1;
    let distance = REACH;
    for (let t = max(0, <i32>(time - REACH)); t < this.length && <f64>t < time + REACH; t++) {
      if (this.spikes[t] === 0 || abs(<f64>t - time) >= distance) continue;
      distance = abs(<f64>t - time);
      best = t;
    }
    return best;
  }
}

/** The mean of the known neighbours without the highest and the lowest, or 0 if there are too few. */
function baseOf(item: Item, period: i32): f64 {
  let sum: f64 = 0;
  let count: f64 = 0;
  let low: f64 = Infinity;
  let high: f64 = 0;
  for (let t = max(0, period - NEIGHBOURS); t <= min(item.length - 1, period + NEIGHBOURS); t++) {
    const value = item.values[t];
    if (t === period || isNaN(value)) continue;
    sum += value;
    count++;
    low = min(low, value);
    high = max(high, value);
  }
  const rest = sum - low - high;
  // What rounding leaves of a single sale is no base.
  return count > 2 && rest > 1e-9 * sum ? rest / (count - 2) : 0;
}

/** The spikes at the same time of year as that of period `seed`. */
function peakAround(seed: i32, rises: Rises, cycle: f64): Peak {
  const peak = create<Peak>();
  peak.cycle = cycle;
  const years = <i32>(<f64>rises.length / cycle) + 3;
  peak.periods = list<i32>(years);
  peak.bases = zeros(years);
  peak.earliest = peak.latest = <f64>seed;
  let count = 0;
  for (let year = 0; year < years; year++) {
    const shift = (<f64>year - floor((<f64>seed + REACH) / cycle)) * cycle;
    const period = rises.nearest(<f64>seed + shift);
    if (period < 0) continue;
    peak.earliest = min(peak.earliest, <f64>period - shift);
    peak.latest = max(peak.latest, <f64>period - shift);
    peak.bases[count] = rises.bases[period];
    peak.periods.values[count++] = period;
  }
  peak.periods.length = count;
  return peak;
}

/** Sets the height and its spread, which leans on the item's noise as if on one year. */
function measure(peak: Peak, rises: Rises): void {
  const count = <f64>peak.periods.length;
  for (let k = 0; k < peak.periods.length; k++) peak.height += (1 + rises.shares[peak.periods.values[k]]) / count;
  let squares = rises.variance;
  for (let k = 0; k < peak.periods.length; k++) {
    const error = (1 + rises.shares[peak.periods.values[k]]) / peak.height - 1;
    squares += error * error;
  }
  peak.variation = (squares / count) * (1 + 2 / count);
}

/** Sets the chance, and moves the peak on to the first year in which it has neither come nor been missed. */
function review(peak: Peak, item: Item, rises: Rises): void {
  let missed: f64 = 0;
  peak.move(-floor(peak.start / peak.cycle));
  for (; peak.start < <f64>item.length; peak.move(1)) {
    let hasCome = false;
    let isKnown = true;
    for (let t = <i32>min(peak.start, peak.earliest + LEAP); <f64>t < max(peak.end, peak.latest + 1); t++) {
      if (t < 0 || t >= item.length) continue;
      // A lower peak than usual is still the year's peak.
      if (peak.holds(t) || rises.shares[t] > (peak.height - 1) / 2) hasCome = true;
      if (isNaN(item.values[t])) isKnown = false;
    }
    if (!hasCome && peak.end > <f64>item.length) break;
    if (!hasCome && isKnown) missed++;
  }
  peak.chance = <f64>peak.periods.length / (<f64>peak.periods.length + missed);
}

/** How many such peaks chance would make of the spikes that are at least half as high. */
function coincidences(peak: Peak, rises: Rises): f64 {
  let rivals: f64 = 0;
  for (let t = 0; t < rises.length; t++) if (rises.shares[t] > (peak.height - 1) / 2) rivals++;
  const count = <f64>peak.periods.length;
  rivals = max(rivals, count);
  const width = max(1, 2 * (peak.latest - peak.earliest));
  const hit = (width * (rivals - count + 1)) / <f64>rises.length;
  // The binomial coefficient is built up along the way.
  let expected = rivals / count;
  for (let k: f64 = 1; k < count; k++) expected *= (hit * (count / peak.chance - k)) / k;
  return expected;
}

/** Puts the usual demand in place of an item's peaks. */
export function setPeaksAside(item: Item): void {
  for (let k = 0; k < item.peaks.length; k++) {
    const peak = item.peaks.values[k];
    for (let year = 0; year < peak.periods.length; year++) item.values[peak.periods.values[year]] = peak.bases[year];
  }
}

/** A catalogue's season may hold the same peaks, and the item must not count them twice. */
export function takePeaksFromSeason(item: Item): void {
  for (let k = 0; k < item.peaks.length; k++) {
    const peak = item.peaks.values[k];
    peak.bridge(item.index, item.length, 0);
    peak.bridge(item.explained, item.length, 0);
    peak.bridge(item.profiles.values, WEEKS_PER_YEAR, item.length);
  }
}

/** Those of an item, if `cycle` is a year of weeks. A sparse item's sales are all spikes, so it has none. */
export function findPeaks(item: Item, cycle: f64): List<Peak> {
  if (phasesOf(cycle) !== WEEKS_PER_YEAR || item.length < WEEKS_PER_YEAR || item.zerosPerSale >= 1)
    return list<Peak>(0);
  const peaks = list<Peak>(MOST_PEAKS);
  peaks.length = 0;
  const top = stackTop();
  const rises = Rises.of(item);
  for (let seed = rises.highest(); seed >= 0 && peaks.length < MOST_PEAKS; seed = rises.highest()) {
    const peak = peakAround(seed, rises, cycle);
    rises.spikes[seed] = 0;
    if (peak.periods.length < 2) continue;
    measure(peak, rises);
    review(peak, item, rises);
    if (peak.chance <= 0.5 || coincidences(peak, rises) > MOST_COINCIDENCES) continue;
    for (let k = 0; k < peak.periods.length; k++) rises.spikes[peak.periods.values[k]] = 0;
    peaks.values[peaks.length++] = peak;
  }
  if (peaks.length === 0) setStackTop(top);
  return peaks;
}
