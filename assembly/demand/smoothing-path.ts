// The bank of filters as a forecaster.
import { create, createVirtual, Doubles, List, Slice, setStackTop, slice, stackTop, zeros } from "../memory";
import { Distribution } from "./distribution";
import { FILTERS, PAIRS } from "./filter";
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
/** What is left of a rate of growth one period later. Without damping, a long horizon would run away. */
const GROWTH_DAMPING = 0.98;

/** A smaller chance of an order, or of none, is not worth a part of a mixture. */
const LEAST_CHANCE = 1e-9;

/**
 * The chance of any order, where that of none would be `empty` at a known rate. A rate in doubt is taken as gamma
 * distributed, with a squared coefficient of variation of `doubt`.
 */
function chanceOfOrder(empty: f64, doubt: f64): f64 {
  return doubt < 1e-3 ? 1 - empty : 1 - decay(-log(1 - doubt * log(empty)) / doubt);
}

function evenWeights(): Doubles {
  const weights = slice<f64>(FILTERS);
  for (let k = 0; k < FILTERS; k++) weights[k] = 1 / <f64>FILTERS;
  return weights;
}

/** Its state is each filter's likelihood, and what it learns is each filter's prior weight. */
@final
export class SmoothingForecaster extends Forecaster {
  fit(item: Item): Estimate {
    const estimate = Estimate.open(FILTERS);
    const likelihoods = estimate.state.values;
    if (item.varies) {
      const top = stackTop();
      const bank = Bank.run(item, evenWeights(), true);
      for (let pair = 0; pair < PAIRS; pair++) {
        v128.store(likelihoods.span(2 * pair, 2), P.mul(bank.at(pair).score, f64x2.splat(0.5)));
      }
      setStackTop(top);
    }
    estimate.score = exponentiate(likelihoods, FILTERS);
    let sums = f64x2.splat(0);
    for (let pair = 0; pair < PAIRS; pair++) sums = P.add(sums, v128.load(likelihoods.span(2 * pair, 2)));
    item.seasonal = P.lane(sums, 1) / P.sum(sums);
    return estimate;
  }

  learn(estimates: Slice<Estimate>, count: i32): List {
    const likelihoods = slice<f64>(count * FILTERS);
    for (let k = 0; k < count; k++) likelihoods.from(k * FILTERS).copyFrom(estimates[k].state.values, FILTERS);
    return learnPrior(evenWeights(), likelihoods, count, FILTERS);
  }

  project(item: Item, state: Doubles, learnt: Doubles, season: Doubles, periods: i32): Path {
    // No filter is the true model, and Bayes' rule would settle on one too soon. So the likelihood is tempered.
    const tempered = slice<f64>(FILTERS);
    for (let k = 0; k < FILTERS; k++) tempered[k] = Math.sqrt(state[k]);
    return SmoothingPath.of(item, posterior(learnt, tempered, FILTERS), season, periods);
  }
}

@final
export class SmoothingPath extends Path {
  means!: Doubles;
  /** What each period's standard deviation will be once all earlier periods are known. */
  deviations!: Doubles;
  /** The share of an error that is still in the forecast 0, 1, 2... periods later. */
  response!: Doubles;
  noise!: Noise;
  /** What a spike adds to each period, on average. */
  lifts!: Doubles;
  /** The chance that each period has no demand, as far as a sparse item's orders set it. */
  empties!: Doubles;
  /** A period's variance over its mean. */
  dispersion: f64;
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
    path.empties = zeros(periods);
    let orders: Orders | null = null;
    if (item.varies) {
      const bank = Bank.run(item, weights, false);
      path.project(bank, season, periods);
      path.noise = Noise.of(item, bank.fitted);
      orders = Orders.of(item, bank.fitted);
    } else {
      path.noise = create<Noise>();
      path.level = item.values[0];
      for (let h = 0; h < periods; h++) path.means[h] = path.level;
    }
    path.response[0] = 1;
    const guess = max(0, 1 - <f64>(item.known - 1) / FEW_ERRORS);
    path.dispersion = path.noise.dispersion + guess * max(0, GUESSED_DISPERSION - path.noise.dispersion);
    path.lifts = zeros(periods);
    for (let h = 0; h < periods; h++) {
      // Whole lots cannot vary less than sales of one lot at a time do.
      path.deviations[h] = Math.sqrt(max(path.dispersion, item.grain - path.means[h]) * path.means[h]);
      path.lifts[h] = path.noise.spikeSize * Math.sqrt(path.means[h]);
    }
    path.dispersion = max(path.dispersion, item.grain - path.level);
    if (orders) path.takeOrders(orders, periods);
    for (let t = item.length - 1; isNaN(item.values[t]); t--) path.staleness += path.response[1] * path.response[1];
    return path;
  }

  /** A sparse item's spread is that of its orders, which holds its spikes too. */
  private takeOrders(orders: Orders, periods: i32): void {
    this.noise.spikeRate = 0;
    this.dispersion = this.level > 0 ? orders.variance(this.level) / this.level : 0;
    for (let h = 0; h < periods; h++) {
      const mean = this.means[h];
      this.deviations[h] = Math.sqrt(orders.variance(mean));
      this.empties[h] = 1 - mean / orders.sale(mean);
    }
  }

  private project(bank: Bank, season: Doubles, periods: i32): void {
    const zero = f64x2.splat(0);
    const one = f64x2.splat(1);
    for (let pair = 0; pair < bank.size; pair++) {
      const filter = bank.at(pair);
      const weight = filter.weight;
      let growth = filter.growth;
      let level = filter.level;
      let slope = filter.slope;
      let ar = filter.ar;
      this.level += P.sum(P.mul(weight, f64x2.pmax(level, zero)));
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
  }

  /** The total from `first` to before `end`: one part without a spike, and one with a spike or more. */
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
    const usual = shaped(mean, variance, grain);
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
    this.lifts[period] = this.empties[period] = 0;
  }

  scale(period: i32, factor: f64): void {
    this.means[period] *= factor;
    this.deviations[period] *= factor;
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
    return variance + this.staleness * all * all;
  }
}
