// The bank of filters as a forecaster.
import { create, createVirtual, Doubles, List, Slice, setStackTop, slice, stackTop, zeros } from "../memory";
import { Distribution } from "./distribution";
import { FILTERS, FIRST_STILL, PAIRS } from "./filter";
import { Estimate, Forecaster, Path } from "./forecaster";
import { Item } from "./item";
import { Noise } from "./noise";
import { Orders } from "./orders";
import { decay, log, P } from "./pairs";
import { hurdle, shaped } from "./shape";
import { Bank, PERSISTENCE } from "./smoothing";
import { exponentiate, learnPrior, posterior } from "./weights";

/** Until there are this many errors, the spread leans on a guess: a standard deviation of half the mean. */
const FEW_ERRORS: f64 = 4;
const GUESSED_DISPERSION = 0.25;
/** The share of the variance that grows with the square of the mean. The rest is in proportion to it, as for counts. */
const RELATIVE_SHARE = 0.25;
/** What is left of a rate of growth one period later. Without damping, a long horizon would run away. */
const GROWTH_DAMPING = 0.98;
/** The prior weight of a level that stands still. */
const STILL_SHARE = 0.15;
/**
 * No filter is the true model, and Bayes' rule would settle on one too soon. So its recent likelihood is tempered by a
 * power. Its record hardly counts in a short history, by half after `HALF_TRUST` periods, and in the end in full: it
 * takes years to tell a still level from one that wanders slowly.
 */
const RECENT_POWER = 0.5;
const HALF_TRUST: f64 = 300;
/** A smaller chance of an order, or of none, is not worth a part of a mixture. */
const LEAST_CHANCE = 1e-9;

/**
 * The chance of any order, where that of none would be `empty` at a known rate. A rate in doubt is taken as gamma
 * distributed, with a squared coefficient of variation of `doubt`.
 */
function chanceOfOrder(empty: f64, doubt: f64): f64 {
  return doubt < 1e-3 ? 1 - empty : 1 - decay(-log(1 - doubt * log(empty)) / doubt);
}

function standingPrior(): Doubles {
  const weights = slice<f64>(FILTERS);
  const moving = 2 * FIRST_STILL;
  for (let k = 0; k < FILTERS; k++) {
    weights[k] = k < moving ? (1 - STILL_SHARE) / <f64>moving : STILL_SHARE / <f64>(FILTERS - moving);
  }
  return weights;
}

/** Its state is each filter's recent likelihood, and then the evidence that weighs it. It learns their prior weights. */
@final
export class SmoothingForecaster extends Forecaster {
  fit(item: Item): Estimate {
    const estimate = Estimate.open(2 * FILTERS);
    const likelihoods = estimate.state.values;
    const evidence = likelihoods.from(FILTERS);
    if (item.varies) {
      const top = stackTop();
      const bank = Bank.run(item, standingPrior(), true);
      const age = <f64>item.known / HALF_TRUST;
      const trust = (age * age) / (1 + age * age);
      for (let pair = 0; pair < PAIRS; pair++) {
        const filter = bank.at(pair);
        const recent = P.mul(filter.score, f64x2.splat(0.5 * RECENT_POWER));
        v128.store(likelihoods.span(2 * pair, 2), P.mul(filter.score, f64x2.splat(0.5)));
        v128.store(evidence.span(2 * pair, 2), P.multiplyAdd(recent, filter.record, f64x2.splat(0.5 * trust)));
      }
      setStackTop(top);
    }
    estimate.score = exponentiate(likelihoods, FILTERS);
    exponentiate(evidence, FILTERS);
    let sums = f64x2.splat(0);
    for (let pair = 0; pair < PAIRS; pair++) sums = P.add(sums, v128.load(likelihoods.span(2 * pair, 2)));
    item.seasonal = P.lane(sums, 1) / P.sum(sums);
    return estimate;
  }

  learn(estimates: Slice<Estimate>, count: i32): List {
    const likelihoods = slice<f64>(count * FILTERS);
    for (let k = 0; k < count; k++) likelihoods.from(k * FILTERS).copyFrom(estimates[k].state.values, FILTERS);
    return learnPrior(standingPrior(), likelihoods, count, FILTERS);
  }

  project(item: Item, state: Doubles, learnt: Doubles, season: Doubles, periods: i32): Path {
    return SmoothingPath.of(item, posterior(learnt, state.from(FILTERS), FILTERS), season, periods);
  }
}

@final
export class SmoothingPath extends Path {
  means!: Doubles;
  /** What each period's standard deviation will be once all earlier periods are known. */
  deviations!: Doubles;
  /** The share of an error that is still in the forecast 0, 1, 2... periods later. */
  response!: Doubles;
  /** The standard deviation of each period's mean that comes from the filters' disagreement about the level. */
  doubts!: Doubles;
  noise!: Noise;
  /** Null unless demand is sparse. */
  orders: Orders | null;
  /** What a spike adds to each period, on average. */
  lifts!: Doubles;
  /** The chance that each period has no demand, as far as a sparse item's orders set it. */
  empties!: Doubles;
  /** A period's variance over its mean at the noise's level, unless demand is sparse. */
  dispersion: f64;
  grain: f64;
  hasZeros: bool;
  /** The variance that the level has gathered in unknown periods at the end, in units of one error's. */
  staleness: f64;
  /** The averages of the filters' level and slope, and the weights of those with a slope, an AR(1) component and the season. */
  level: f64;
  slope: f64;
  trending: f64;
  autoregressive: f64;
  seasonal: f64;

  static of(item: Item, weights: Doubles, season: Doubles, periods: i32): SmoothingPath {
    const path = createVirtual<SmoothingPath>();
    path.means = zeros(periods);
    path.deviations = zeros(periods);
    path.response = zeros(periods + 1);
    path.doubts = zeros(periods);
    path.lifts = zeros(periods);
    path.empties = zeros(periods);
    path.grain = item.grain;
    path.hasZeros = item.sales < item.known;
    path.noise = create<Noise>();
    path.noise.level = 1;
    if (item.varies) {
      const bank = Bank.run(item, weights, false);
      path.project(bank, season, periods);
      path.orders = Orders.of(item, bank.fitted);
      if (!path.orders) path.noise = Noise.of(item, bank.fitted);
    } else {
      path.level = item.values[0];
      for (let h = 0; h < periods; h++) path.means[h] = path.level;
    }
    path.response[0] = 1;
    const guess = max(0, 1 - <f64>(item.known - 1) / FEW_ERRORS);
    path.dispersion = path.noise.dispersion + guess * max(0, GUESSED_DISPERSION - path.noise.dispersion);
    const orders = path.orders;
    for (let h = 0; h < periods; h++) {
      const mean = path.means[h];
      path.deviations[h] = Math.sqrt(path.varianceAt(mean));
      path.lifts[h] = path.noise.spikeSize * Math.sqrt(mean);
      if (orders) path.empties[h] = 1 - mean / orders.sale(mean);
    }
    for (let t = item.length - 1; isNaN(item.values[t]); t--) path.staleness += path.response[1] * path.response[1];
    return path;
  }

  /** The one-step variance of a period with this mean. */
  varianceAt(mean: f64): f64 {
    const orders = this.orders;
    const growth = 1 + RELATIVE_SHARE * (mean / this.noise.level - 1);
    const variance = orders ? orders.variance(mean) : this.dispersion * mean * growth;
    // Whole lots cannot vary less than sales of one lot at a time do.
    return max(variance, mean * (this.grain - mean));
  }

  private project(bank: Bank, season: Doubles, periods: i32): void {
    const zero = f64x2.splat(0);
    const one = f64x2.splat(1);
    let squares: f64 = 0;
    for (let pair = 0; pair < bank.size; pair++) {
      const filter = bank.at(pair);
      const weight = filter.weight;
      let growth = filter.growth;
      let level = filter.level;
      let slope = filter.slope;
      let ar = filter.ar;
      const present = f64x2.pmax(level, zero);
      this.level += P.sum(P.mul(weight, present));
      squares += P.sum(P.mul(weight, P.mul(present, present)));
      this.slope += P.sum(P.mul(weight, P.multiplyAdd(slope, level, P.sub(growth, one))));
      this.seasonal += P.lane(weight, 1);
      if (P.sum(filter.slopeGain) > 0 || P.sum(growth) !== 2) this.trending += P.sum(weight);
      else if (P.sum(filter.arGain) > 0) this.autoregressive += P.sum(weight);
      // The same recursion carries the states, and the effect on them of one error.
      let levelEffect = P.div(one, P.multiplyAdd(one, filter.exposure, filter.forget));
      let slopeEffect = P.mul(levelEffect, filter.slopeGain);
      let arEffect = filter.arGain;
      for (let h = 0; h < periods; h++) {
        level = P.multiplyAdd(slope, level, growth);
        this.means[h] += P.sum(P.mul(P.mul(weight, f64x2(1, season[h])), f64x2.pmax(P.add(level, ar), zero)));
        growth = P.multiplyAdd(one, P.sub(growth, one), f64x2.splat(GROWTH_DAMPING));
        slope = P.mul(slope, filter.damping);
        ar = P.mul(ar, f64x2.splat(PERSISTENCE));
        slopeEffect = P.mul(slopeEffect, filter.damping);
        arEffect = P.mul(arEffect, f64x2.splat(PERSISTENCE));
        levelEffect = P.add(levelEffect, slopeEffect);
        this.response[h + 1] += P.sum(P.mul(weight, P.add(levelEffect, arEffect)));
      }
    }
    const square = this.level * this.level;
    const doubt = square > 0 ? Math.sqrt(min(1, max(0, squares / square - 1))) : 0;
    for (let h = 0; h < periods; h++) this.doubts[h] = doubt * this.means[h];
  }

  /** The total from `first` to before `end`: one part without an order or a spike, and one with some. */
  total(first: i32, end: i32, _regime: i32, seenFrom: i32, grain: f64): Distribution {
    const rate = this.noise.spikeRate;
    let mean: f64 = 0;
    let calm: f64 = 1;
    let lift: f64 = 0;
    let squares: f64 = 0;
    let empty: f64 = 1;
    let independent: f64 = 0;
    for (let h = first; h < end; h++) {
      mean += this.means[h];
      if (this.means[h] > 0) empty *= this.empties[h];
      independent += this.deviations[h] * this.deviations[h];
      if (this.lifts[h] > 0) calm *= 1 - rate;
      lift += rate * this.lifts[h];
      squares += rate * this.lifts[h] * this.lifts[h];
    }
    const variance = this.variance(first, end, seenFrom);
    if (empty > LEAST_CHANCE && empty < 1 - LEAST_CHANCE) {
      return hurdle(mean, variance, chanceOfOrder(empty, (variance - independent) / (mean * mean)), grain);
    }
    const usual = shaped(mean, variance, grain, this.hasZeros);
    if (calm === 1) return usual;
    const extra = lift / (1 - calm);
    const spread = (squares * (1 + this.noise.spikeVariation - rate) + lift * lift) / (1 - calm) - extra * extra;
    return usual.mix(shaped(mean + extra, variance + spread, grain), 1 - calm);
  }

  mean(period: i32): f64 {
    return this.means[period];
  }

  addVariance(sum: f64, first: i32, end: i32, seenFrom: i32): f64 {
    return sum + this.weight * this.variance(first, end, seenFrom);
  }

  replace(period: i32, mean: f64, variance: f64): void {
    this.means[period] = mean;
    this.deviations[period] = Math.sqrt(variance);
    this.lifts[period] = this.doubts[period] = this.empties[period] = 0;
  }

  scale(period: i32, factor: f64): void {
    this.means[period] *= factor;
    this.deviations[period] *= factor;
    this.doubts[period] *= factor;
    this.lifts[period] *= factor;
  }

  /** Without spikes, of the total from `first` to before `end`, as it will be judged when period `seenFrom` comes. */
  variance(first: i32, end: i32, seenFrom: i32): f64 {
    let variance: f64 = 0;
    for (let error = seenFrom; error < end; error++) {
      let effect: f64 = 0;
      for (let h = max(first, error); h < end; h++) effect += this.response[h - error] * this.deviations[h];
      variance += effect * effect;
    }
    let all: f64 = 0;
    for (let h = first; h < end && seenFrom === 0; h++) all += this.deviations[h];
    let doubt: f64 = 0;
    for (let h = first; h < end; h++) doubt += this.doubts[h];
    return variance + doubt * doubt + this.staleness * all * all;
  }
}
