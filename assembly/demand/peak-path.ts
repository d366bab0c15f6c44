// What an item's yearly peaks add to the coming periods. Each falls in one of a few weeks, and never in two of them.
import { create, Doubles, Slice, slice } from "../memory";
import { Distribution } from "./distribution";
import { Item } from "./item";
import { Peak } from "./peak";
import { shaped } from "./shape";

/** The most weeks in which a year's peak can fall. */
const MOST_WEEKS = 7;
/** A chance this close to 0 or 1 is taken as that. */
const ROUNDING = 1e-9;

/** A coming period that may hold a peak. */
@final
@unmanaged
class Week {
  period: i32;
  peak: Peak;
  /** The same for the weeks of one peak in one year, which follow each other in the list. */
  occasion: i32;
  chance: f64;
  /** The period's mean without the peak. */
  base: f64;

  /** The mean and variance that the peak adds, if it comes. */
  get lift(): f64 {
    return (this.peak.height - 1) * this.base;
  }

  get variance(): f64 {
    return (this.peak.height * this.peak.height - 1) * this.peak.variation * this.base * this.base;
  }
}

@final
@unmanaged
export class PeakPath {
  weeks: Slice<Week>;
  count: i32;

  /** The weeks' bases are left to be set. */
  static of(item: Item, periods: i32): PeakPath {
    const path = create<PeakPath>();
    for (let k = 0; k < item.peaks.length; k++) {
      const peak = item.peaks.values[k];
      if (k === 0) path.weeks = slice<Week>(item.peaks.length * MOST_WEEKS * (<i32>(<f64>periods / peak.cycle) + 2));
      for (let shift = -(<f64>item.length); peak.start + shift < <f64>periods; shift += peak.cycle) {
        path.addOccasion(item, peak, peak.start + shift, peak.end + shift, periods);
      }
    }
    return path;
  }

  /** The peak's date is anywhere from `start` to `end`, but for the weeks that are known to have passed without it. */
  private addOccasion(item: Item, peak: Peak, start: f64, end: f64, periods: i32): void {
    const occasion = this.count;
    let passed: f64 = 0;
    for (let h = <i32>floor(start); <f64>h < end && h < periods; h++) {
      const chance = (peak.chance * (min(end, <f64>(h + 1)) - max(start, <f64>h))) / (end - start);
      if (h < 0) {
        if (!isNaN(item.values[item.length + h])) passed += chance;
        continue;
      }
      const week = create<Week>();
      week.period = h;
      week.peak = peak;
      week.occasion = occasion;
      week.chance = min(1, chance / max(1 - passed, ROUNDING));
      this.weeks[this.count++] = week;
    }
  }

  mean(period: i32): f64 {
    let mean: f64 = 0;
    for (let k = 0; k < this.count; k++) {
      if (this.weeks[k].period === period) mean += this.weeks[k].chance * this.weeks[k].lift;
    }
    return mean;
  }

  /**
   * A total of the usual demand from `first` to before `end`, with the peaks: one part with the peak that is most in
   * doubt, and one without it. Any others add their moments to both.
   */
  addTo(usual: Distribution, first: i32, end: i32, grain: f64): Distribution {
    let mean: f64 = 0;
    let variance: f64 = 0;
    let mostDoubt: f64 = 0;
    let doubtfulChance: f64 = 0;
    let doubtfulLift: f64 = 0;
    let doubtfulSpread: f64 = 0;
    for (let k = 0; k < this.count; ) {
      let chance: f64 = 0;
      let sum: f64 = 0;
      let squares: f64 = 0;
      for (const occasion = k; k < this.count && this.weeks[k].occasion === occasion; k++) {
        const week = this.weeks[k];
        if (week.period < first || week.period >= end) continue;
        chance += week.chance;
        sum += week.chance * week.lift;
        squares += week.chance * (week.lift * week.lift + week.variance);
      }
      if (sum === 0) continue;
      mean += sum;
      variance += squares - sum * sum;
      const lift = sum / chance;
      const doubt = chance < 1 - ROUNDING ? chance * (1 - chance) * lift * lift : 0;
      if (doubt <= mostDoubt) continue;
      mostDoubt = doubt;
      doubtfulChance = chance;
      doubtfulLift = lift;
      doubtfulSpread = squares / chance - lift * lift;
    }
    if (mean === 0) return usual;
    const otherMean = usual.mean + (mean - doubtfulChance * doubtfulLift);
    const otherVariance = usual.variance + (variance - mostDoubt - doubtfulChance * doubtfulSpread);
    const without = otherMean > usual.mean + ROUNDING * mean ? shaped(otherMean, otherVariance, grain) : usual;
    if (mostDoubt === 0) return without;
    return without.mix(shaped(otherMean + doubtfulLift, otherVariance + doubtfulSpread, grain), doubtfulChance);
  }

  /** The planner's own `demand` for a period either holds the peak, or leaves it to the other weeks. */
  replace(period: i32, demand: f64): void {
    for (let k = 0; k < this.count; k++) {
      const week = this.weeks[k];
      if (week.period !== period || week.chance === 0) continue;
      const isHeld = demand > week.base + week.lift / 2 || week.chance > 1 - ROUNDING;
      const factor = isHeld ? 0 : 1 / (1 - week.chance);
      week.chance = 0;
      for (let other = week.occasion; other < this.count && this.weeks[other].occasion === week.occasion; other++) {
        this.weeks[other].chance *= factor;
      }
    }
  }

  scale(factors: Doubles): void {
    for (let k = 0; k < this.count; k++) this.weeks[k].base *= factors[this.weeks[k].period];
  }
}
