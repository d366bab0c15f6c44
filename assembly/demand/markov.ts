// A hidden Markov model of two levels, fitted by EM (Baum–Welch). Unlike a smoothing filter it remembers the level
// that demand has left, so one period is enough to see a return.
// Every v128 is [ low regime | high regime ].
import { create, Doubles, Slice, setStackTop, slice, stackTop } from "../memory";
import { Item } from "./item";
import { FREEDOM, LEAST_DISPERSION, Likelihood, MEMORY, saturated } from "./likelihood";
import { decay, log, P } from "./pairs";

const EM_STEPS = 8;
/** Each regime's dispersion leans on the common one as if on this many periods. */
const COMMON_PERIODS: f64 = 4;
/** Half a unit of log-likelihood for each parameter: the filters are scored out of sample, and this model is not. */
const PENALTY: f64 = 3;
/** The prior: this many moves in one period. It is weak, so that a regime seen briefly is not expected to last. */
const PRIOR_MOVES = 0.5;
/** What is left of that prior for each period of the present spell: a level long gone is unlikely to return. */
const PRIOR_FADE = 0.85;
/** Keeps the moments of a total in which the regime ends clear of rounding errors. */
const LEAST_LEAVING = 1e-5;

/** It holds only doubles, so that it can be kept as the state of an `Estimate`. */
@final
@unmanaged
export class Markov {
  levels: v128;
  /** Variance over mean. */
  dispersions: v128;
  /** The chance of leaving in a period. */
  leaving: v128;
  /** The expected number of periods seen. */
  counts: v128;
  /** The probabilities in the last period. */
  latest: v128;
  /** How much of the season applies, from 0 to 1. */
  seasonal: f64;
  /** The penalised log-likelihood, on the filters' scale. */
  score: f64;
  /** The first period of the latest spell in one regime. */
  since: f64;

  /** Two levels need a year or so of rows. Sparse demand is left to the filters, which treat it as counts. */
  static suits(item: Item): bool {
    return item.varies && item.known >= 12 && 2 * item.sales > item.known;
  }

  /** Fills in a cleared `model`. */
  static fit(model: Markov, item: Item): void {
    model.seasonal = item.seasonal;
    model.leaving = f64x2.splat(0.1);
    const top = stackTop();
    const work = Work.of(item, model);
    for (let step = 1; step <= EM_STEPS; step++) {
      work.estimateLevels(model);
      work.forward(model, step === EM_STEPS);
      work.backward(model);
    }
    const isHigh = P.lane(model.latest, 1) > 0.5;
    let since = item.length - 1;
    while (since > 0 && P.lane(work.smoothed[since - 1], 1) > 0.5 === isHigh) since--;
    model.since = <f64>since;
    // Outliers and spikes are left to the filters, and levels within the noise are one level.
    const isRare = min(P.lane(model.counts, 0), P.lane(model.counts, 1)) < 1.5;
    const gap = P.lane(model.levels, 1) - P.lane(model.levels, 0);
    const deviation = Math.sqrt(0.5 * P.sum(P.mul(model.levels, model.dispersions)));
    const isBrief = max(P.lane(model.leaving, 0), P.lane(model.leaving, 1)) > 0.5;
    if (isRare || isBrief || gap < deviation) model.score = -Infinity;
    const faded = PRIOR_MOVES * (1 - decay(log(PRIOR_FADE) * <f64>(item.length - 1 - since)));
    const fewer = P.div(isHigh ? f64x2(0, faded) : f64x2(faded, 0), work.visits);
    model.leaving = f64x2.pmax(P.sub(model.leaving, fewer), f64x2.splat(LEAST_LEAVING));
    setStackTop(top);
  }

  /** Moves probabilities, or amounts weighted by them, on by a period. */
  @inline
  advance(amounts: v128): v128 {
    const moved = P.mul(amounts, this.leaving);
    return P.add(P.sub(amounts, moved), P.swap(moved));
  }

  @inline
  index(seasonalIndex: f64): f64 {
    return 1 + this.seasonal * (seasonalIndex - 1);
  }
}

@final
@unmanaged
class Work {
  /** The expected number of periods in each regime that have a next one, with the prior's. */
  visits: v128;
  length: i32;
  leastDispersion: f64;
  /** All three are 0 in an unknown period. */
  values: Doubles;
  indices: Doubles;
  saturatedParts: Doubles;
  deviances: Slice<v128>;
  filtered: Slice<v128>;
  smoothed: Slice<v128>;

  static of(item: Item, model: Markov): Work {
    const work = create<Work>();
    const length = item.length;
    work.length = length;
    work.leastDispersion = item.leastDispersion;
    work.values = slice<f64>(length);
    work.indices = slice<f64>(length);
    work.saturatedParts = slice<f64>(length);
    work.deviances = slice<v128>(length);
    work.filtered = slice<v128>(length);
    work.smoothed = slice<v128>(length);
    for (let t = 0; t < length; t++) {
      const isKnown = !isNaN(item.values[t]);
      const value = isKnown ? item.values[t] : 0;
      work.values[t] = value;
      const index = model.index(item.index[t]);
      work.indices[t] = isKnown ? index : 0;
      work.saturatedParts[t] = saturated(value) - value * log(index);
      // The margin keeps a value at the mean on one side of it, whatever the units.
      work.smoothed[t] = value > index * (1 + 1e-9) ? f64x2(0, 1) : f64x2(1, 0);
    }
    return work;
  }

  estimateLevels(model: Markov): void {
    let sums = f64x2.splat(1e-9);
    let exposures = sums;
    let counts = sums;
    for (let t = 0; t < this.length; t++) {
      sums = P.multiplyAdd(sums, this.smoothed[t], f64x2.splat(this.values[t]));
      exposures = P.multiplyAdd(exposures, this.smoothed[t], f64x2.splat(this.indices[t]));
      if (this.indices[t] > 0) counts = P.add(counts, this.smoothed[t]);
    }
    const levels = P.div(sums, exposures);
    model.levels = levels;
    const logs = P.log(levels);
    let spread = f64x2.splat(0);
    for (let t = 0; t < this.length; t++) {
      const mean = P.mul(levels, f64x2.splat(this.indices[t]));
      const deviance = Likelihood.deviance(
        f64x2.splat(this.values[t]),
        f64x2.splat(this.saturatedParts[t]),
        mean,
        logs,
      );
      this.deviances[t] = deviance;
      spread = P.multiplyAdd(spread, this.smoothed[t], deviance);
    }
    const common = P.sum(spread) / (P.sum(counts) - 2) + LEAST_DISPERSION;
    const freedom = P.add(counts, f64x2.splat(COMMON_PERIODS - 1));
    model.dispersions = P.div(P.add(spread, f64x2.splat(COMMON_PERIODS * common)), freedom);
    model.counts = counts;
  }

  forward(model: Markov, isScored: bool): void {
    const precisions = P.div(f64x2.splat(1), f64x2.pmax(model.dispersions, f64x2.splat(this.leastDispersion)));
    const heights = f64x2.sqrt(precisions);
    let belief = f64x2.splat(0.5);
    let score: f64 = 0;
    for (let t = 0; t < this.length; t++) {
      score *= MEMORY;
      if (this.indices[t] > 0) {
        const rarity = Likelihood.rarity(P.mul(this.deviances[t], precisions), f64x2.splat(FREEDOM));
        const joint = P.mul(belief, P.div(heights, rarity));
        const total = P.add(joint, P.swap(joint));
        belief = P.div(joint, total);
        if (isScored && t > 0) score += P.lane(P.log(total), 0);
      }
      this.filtered[t] = belief;
      belief = model.advance(belief);
    }
    model.latest = this.filtered[this.length - 1];
    model.score = score - PENALTY;
  }

  backward(model: Markov): void {
    const staying = P.sub(f64x2.splat(1), model.leaving);
    let later = model.latest;
    this.smoothed[this.length - 1] = later;
    let moves = f64x2.splat(PRIOR_MOVES);
    let visits = f64x2.splat(1);
    for (let t = this.length - 2; t >= 0; t--) {
      const filtered = this.filtered[t];
      const ratio = P.div(later, model.advance(filtered));
      const move = P.mul(P.mul(filtered, model.leaving), P.swap(ratio));
      later = P.multiplyAdd(move, P.mul(filtered, staying), ratio);
      this.smoothed[t] = later;
      moves = P.add(moves, move);
      visits = P.add(visits, later);
    }
    model.leaving = P.div(moves, visits);
    this.visits = visits;
  }
}
