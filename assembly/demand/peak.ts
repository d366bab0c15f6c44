import { Doubles, List } from "../memory";

export const WEEKS_PER_YEAR = 52;
/** Leap days move a date by up to this much against a year of constant length. */
export const LEAP = 0.1;

/** A yearly peak, such as a holiday's. Times are in periods of the history, and period t lasts from t to t + 1. */
@final
@unmanaged
export class Peak {
  cycle: f64;
  /** The periods that held it, and their demand without it. */
  periods: List<i32>;
  bases: Doubles;
  /** When the earliest and the latest of them started, moved by whole years to the year in which it is next due. */
  earliest: f64;
  latest: f64;
  /** The share of years that had it. */
  chance: f64;
  /** Demand over the base, and its squared coefficient of variation. */
  height: f64;
  variation: f64;

  /** A fixed date lies in every week that held the peak. If no date does, it may lie in any of them. */
  get start(): f64 {
    return (this.latest - this.earliest < 1 ? this.latest : this.earliest) - LEAP;
  }

  get end(): f64 {
    return (this.latest - this.earliest < 1 ? this.earliest : this.latest) + 1 + LEAP;
  }

  holds(period: i32): bool {
    for (let k = 0; k < this.periods.length; k++) if (this.periods.values[k] === period) return true;
    return false;
  }

  move(years: f64): void {
    this.earliest += years * this.cycle;
    this.latest += years * this.cycle;
  }

  /** Draws a straight line across the peak's weeks in every year of `indices`, whose first is that of period `first`. */
  bridge(indices: Doubles, length: i32, first: i32): void {
    for (let shift = this.cycle - <f64>first; this.latest + shift > -1; shift -= this.cycle) {
      const before = <i32>floor(this.earliest + shift) - 1;
      const after = <i32>ceil(this.latest + shift) + 1;
      if (before >= length) continue;
      // Past either end the nearest year stands in.
      const from = indices[before < 0 ? before + WEEKS_PER_YEAR : before];
      const to = indices[after >= length ? after - WEEKS_PER_YEAR : after];
      for (let t = max(before + 1, 0); t < min(after, length); t++) {
        indices[t] = from + ((to - from) * <f64>(t - before)) / <f64>(after - before);
      }
    }
  }
}
