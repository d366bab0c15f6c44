import { Distribution } from "../demand/distribution";
import { Predictive } from "../demand/predictive";
import { create, Doubles, Slice, slice, zeros } from "../memory";
import { ROUNDING, Table } from "./table";

/** Demand as the induction sees it: independent between periods, given a Markov chain of regimes. */
@final
@unmanaged
export class Demands {
  regimes: i32;
  /** `transition[from * regimes + to]`. */
  transition: Doubles;
  /** The first period in the tables, and how many periods differ; the last holds from then on. */
  first: i32;
  length: i32;
  /** Whether a period's regime is known when its quantity is chosen. Otherwise only the previous one is. */
  isRegimeKnown: bool;
  /** The size that demand comes in multiples of, or 0. */
  lot: f64;
  /** The probability that may be cut from each tail of a period's demand. */
  tail: f64;
  /**
   * A forecast's errors persist, so demand adds up to a wider total than independent periods would. `changes` spreads
   * each period's demand by this factor to make up for it.
   */
  widening: f64;
  /** The forecast that the tables come from. Null for a model, whose errors do not persist. */
  predictive: Predictive | null;
  /** Each table is by period, then by the regime in that period. This is the demand of the period alone. */
  singles: Slice<Distribution>;
  /** The total of the lead time that starts with the period. It is filled only where a fill rate needs it. */
  leads: Slice<Distribution>;
  /** The total of that lead time and one period more, which a quantity must cover. */
  windows: Slice<Distribution>;

  static open(regimes: i32, transition: Doubles, length: i32): Demands {
    const demands = create<Demands>();
    demands.regimes = regimes;
    demands.transition = transition;
    demands.length = length;
    demands.widening = 1;
    demands.singles = slice<Distribution>(regimes * length);
    demands.leads = slice<Distribution>(regimes * length);
    demands.windows = slice<Distribution>(regimes * length);
    return demands;
  }

  /** One period's entries in one of the tables. */
  of(table: Slice<Distribution>, period: i32): Slice<Distribution> {
    return table.from(min(period - this.first, this.length - 1) * this.regimes);
  }

  /** The regimes' probabilities one period later. */
  advance(probabilities: Doubles): Doubles {
    const later = zeros(this.regimes);
    for (let from = 0; from < this.regimes; from++) {
      for (let to = 0; to < this.regimes; to++) {
        later[to] += probabilities[from] * this.transition[from * this.regimes + to];
      }
    }
    return later;
  }

  mean(table: Slice<Distribution>, period: i32, probabilities: Doubles): f64 {
    let mean: f64 = 0;
    for (let regime = 0; regime < this.regimes; regime++) {
      mean += probabilities[regime] * this.of(table, period)[regime].mean;
    }
    return mean;
  }

  variance(table: Slice<Distribution>, period: i32, probabilities: Doubles): f64 {
    const mean = this.mean(table, period, probabilities);
    let variance: f64 = 0;
    for (let regime = 0; regime < this.regimes; regime++) {
      const each = this.of(table, period)[regime];
      variance += probabilities[regime] * (each.variance + (each.mean - mean) * (each.mean - mean));
    }
    return variance;
  }

  /** The mixture of one distribution for each regime. */
  mixture(each: Slice<Distribution>, probabilities: Doubles): Distribution {
    let mixed = each[0];
    let total = probabilities[0];
    for (let regime = 1; regime < this.regimes; regime++) {
      total += probabilities[regime];
      if (probabilities[regime] > 0) mixed = mixed.mix(each[regime], probabilities[regime] / total);
    }
    return mixed;
  }

  /** For each regime, the probabilities of the change that a period's demand makes, at `phase` plus whole steps. */
  changes(period: i32, phase: f64, step: f64): Slice<Table> {
    const changes = slice<Table>(this.regimes);
    for (let regime = 0; regime < this.regimes; regime++) {
      const demand = this.of(this.singles, period)[regime];
      // Demand D is widened to `widening * (D - cut)+`, which is never below 0 and has the same mean.
      const cut = this.widening > 1 ? cutOf(demand, this.widening) : 0;
      const narrow = step / this.widening;
      const origin = cut - phase / this.widening;
      const least = this.widening > 1 ? max(demand.quantile(this.tail), cut) : demand.quantile(this.tail);
      const first = floor((least - origin) / narrow + ROUNDING);
      const last = max(first, ceil((demand.quantile(1 - this.tail) - origin) / narrow - ROUNDING));
      const count = <i32>(last - first) + 1;
      const losses = slice<f64>(count);
      const start = origin + first * narrow;
      demand.tabulateLoss(start, narrow, count, losses);
      if (this.widening > 1 && start < cut) losses[0] = demand.mean / this.widening + cut - start;
      // Second differences of the loss function share each value between the points on either side.
      const change = Table.open(1, phase - last * step, step, count);
      changes[regime] = change;
      const noise = 1e-15 * (demand.mean / narrow + <f64>count);
      let above: f64 = 1;
      for (let k = 0; k < count; k++) {
        const beyond = k + 1 < count ? (losses[k] - losses[k + 1]) / narrow : 0;
        // Where there is no demand, rounding must not leave a probability.
        if (above - beyond < noise && k + 1 < count) continue;
        change.values[count - 1 - k] = above - beyond;
        above = beyond;
      }
    }
    return changes;
  }
}

/** The amount beyond which demand averages `1 / widening` of its mean, by Newton's method from below. */
function cutOf(demand: Distribution, widening: f64): f64 {
  const loss = slice<f64>(1);
  const wanted = demand.mean / widening;
  let cut = demand.mean - wanted;
  for (let round = 0; round < 20; round++) {
    demand.tabulateLoss(cut, 0, 1, loss);
    if (loss[0] <= wanted * (1 + ROUNDING)) break;
    cut += (loss[0] - wanted) / (1 - demand.cdf(cut));
  }
  return cut;
}
