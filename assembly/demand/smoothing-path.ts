// What the bank of filters expects of the coming periods.
import { create, Doubles, zeros } from "../memory";
import { Distribution } from "./distribution";
import { Item } from "./item";
import { Noise } from "./noise";
import { P } from "./pairs";
import { shaped } from "./shape";
import { Bank, PERSISTENCE } from "./smoothing";

/** Until there are this many errors, the spread leans on a guess: a standard deviation of half the mean. */
const FEW_ERRORS: f64 = 4;
const GUESSED_DISPERSION = 0.25;

@final
@unmanaged
export class SmoothingPath {
  means: Doubles;
  /** What each period's standard deviation will be once all earlier periods are known. */
  deviations: Doubles;
  /** The share of an error that is still in the forecast 0, 1, 2... periods later. */
  response: Doubles;
  noise: Noise;
  /** What a spike adds to each period, on average. */
  lifts: Doubles;
  /** A period's variance over its mean. */
  dispersion: f64;
  /** The variance that the level has gathered in unknown periods at the end, in units of one error's. */
  staleness: f64;
  /** The averages of the filters' level and slope, and the weights of those with a slope, a swing and the season. */
  level: f64;
  slope: f64;
  trending: f64;
  swinging: f64;
  seasonal: f64;

  /** `season` holds the coming periods' indices. */
  static of(item: Item, weights: Doubles, season: Doubles, periods: i32): SmoothingPath {
    const path = create<SmoothingPath>();
    path.means = zeros(periods);
    path.deviations = zeros(periods);
    path.response = zeros(periods + 1);
    if (item.varies) {
      const bank = Bank.run(item, weights, false);
      path.project(bank, season, periods);
      path.noise = Noise.of(item, bank.fitted);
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
    for (let t = item.length - 1; isNaN(item.values[t]); t--) path.staleness += path.response[1] * path.response[1];
    return path;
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
      let swing = filter.swing;
      this.level += P.sum(P.mul(weight, f64x2.pmax(level, zero)));
      this.slope += P.sum(P.mul(weight, P.line(slope, level, P.sub(growth, one))));
      this.seasonal += P.lane(weight, 1);
      if (P.sum(filter.slopeGain) > 0 || P.sum(growth) !== 2) this.trending += P.sum(weight);
      else if (P.sum(filter.swingGain) > 0) this.swinging += P.sum(weight);
      // The same recursion carries the states, and the effect on them of one error.
      let levelEffect = P.div(one, P.line(one, filter.exposure, filter.forget));
      let slopeEffect = P.mul(levelEffect, filter.slopeGain);
      let swingEffect = filter.swingGain;
      for (let h = 0; h < periods; h++) {
        level = P.line(slope, level, growth);
        this.means[h] += P.sum(P.mul(P.mul(weight, f64x2(1, season[h])), f64x2.pmax(P.add(level, swing), zero)));
        // Compound growth is damped too, or a long horizon would run away.
        growth = P.line(one, P.sub(growth, one), f64x2.splat(0.98));
        slope = P.mul(slope, filter.damping);
        swing = P.mul(swing, f64x2.splat(PERSISTENCE));
        slopeEffect = P.mul(slopeEffect, filter.damping);
        swingEffect = P.mul(swingEffect, f64x2.splat(PERSISTENCE));
        levelEffect = P.add(levelEffect, slopeEffect);
        this.response[h + 1] += P.sum(P.mul(weight, P.add(levelEffect, swingEffect)));
      }
    }
  }

  /** The total from `first` to before `end`: one part without a spike, and one with a spike or more. */
  total(first: i32, end: i32, seenFrom: i32, grain: f64): Distribution {
    const rate = this.noise.spikeRate;
    let mean: f64 = 0;
    let calm: f64 = 1;
    let lift: f64 = 0;
    let squares: f64 = 0;
    for (let h = first; h < end; h++) {
      mean += this.means[h];
      if (this.lifts[h] > 0) calm *= 1 - rate;
      lift += rate * this.lifts[h];
      squares += rate * this.lifts[h] * this.lifts[h];
    }
    const variance = this.variance(first, end, seenFrom);
    const usual = shaped(mean, variance, grain);
    if (calm === 1) return usual;
    const extra = lift / (1 - calm);
    const spread = (squares * (1 + this.noise.spikeVariation - rate) + lift * lift) / (1 - calm) - extra * extra;
    return usual.mix(shaped(mean + extra, variance + spread, grain), 1 - calm);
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
