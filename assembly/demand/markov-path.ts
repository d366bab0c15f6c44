// The hidden Markov model as a forecaster. Every v128 is [ low regime | high regime ].
import { createVirtual, Doubles, Slice, slice } from "../memory";
import { Distribution } from "./distribution";
import { ANY_REGIME, Estimate, Forecaster, Path } from "./forecaster";
import { Item } from "./item";
import { Markov } from "./markov";
import { P } from "./pairs";
import { shaped } from "./shape";

@final
export class MarkovForecaster extends Forecaster {
  fit(item: Item): Estimate {
    if (!Markov.suits(item)) return Estimate.open(0);
    const estimate = Estimate.open(<i32>(offsetof<Markov>() / sizeof<f64>()));
    const model = changetype<Markov>(estimate.state.values);
    Markov.fit(model, item);
    estimate.score = model.score;
    return estimate;
  }

  project(_item: Item, state: Doubles, _learnt: Doubles, season: Doubles, periods: i32): Path {
    const model = changetype<Markov>(state);
    const path = createVirtual<MarkovPath>();
    path.model = model;
    path.means = slice<v128>(periods);
    path.variances = slice<v128>(periods);
    for (let h = 0; h < periods; h++) {
      path.means[h] = P.mul(model.levels, f64x2.splat(model.index(season[h])));
      path.variances[h] = P.mul(path.means[h], model.dispersions);
    }
    return path;
  }
}

@final
export class MarkovPath extends Path {
  model!: Markov;
  means!: Slice<v128>;
  variances!: Slice<v128>;

  total(first: i32, end: i32, regime: i32, _seenFrom: i32, grain: f64): Distribution {
    if (regime !== ANY_REGIME) return this.totalFrom(first, end, regime, grain);
    const low = this.totalFrom(first, end, 0, grain);
    return low.mix(this.totalFrom(first, end, 1, grain), P.lane(this.chances(first), 1));
  }

  mean(period: i32): f64 {
    return P.sum(P.mul(this.chances(period), this.means[period]));
  }

  addVariance(sum: f64, first: i32, end: i32, _seenFrom: i32): f64 {
    let chances = this.chances(first);
    for (let h = first; h < end; h++) {
      sum += this.weight * P.sum(P.mul(chances, this.varianceIn(h, end - first)));
      chances = this.model.advance(chances);
    }
    return sum;
  }

  replace(period: i32, mean: f64, variance: f64): void {
    this.means[period] = f64x2.splat(mean);
    this.variances[period] = f64x2.splat(variance);
  }

  scale(period: i32, factor: f64): void {
    this.means[period] = P.mul(this.means[period], f64x2.splat(factor));
    this.variances[period] = P.mul(this.variances[period], f64x2.splat(factor * factor));
  }

  writeRegimes(probabilities: Doubles, transition: Doubles): i32 {
    v128.store(probabilities.span(0, 2), this.chances(0));
    v128.store(transition.span(0, 2), this.model.advance(f64x2(1, 0)));
    v128.store(transition.span(2, 2), this.model.advance(f64x2(0, 1)));
    return 2;
  }

  private chances(period: i32): v128 {
    let chances = this.model.latest;
    for (let h = 0; h <= period; h++) chances = this.model.advance(chances);
    return chances;
  }

  /** Of a period's demand in a sum of `count`, all of which share the error in their regime's level. */
  @inline
  private varianceIn(period: i32, count: i32): v128 {
    const shared = P.div(f64x2.splat(<f64>count), P.add(this.model.counts, f64x2.splat(1)));
    return P.multiplyAdd(this.variances[period], this.variances[period], shared);
  }

  /** The total from `first` to before `end`: one part in which `regime` lasts throughout, and one in which it ends. */
  private totalFrom(first: i32, end: i32, regime: i32, grain: f64): Distribution {
    const model = this.model;
    // The chance of each regime, and the total's first two moments on that event.
    let chances = regime === 0 ? f64x2(1, 0) : f64x2(0, 1);
    let sums = f64x2.splat(0);
    let squares = sums;
    let lasts: f64 = 1;
    let mean: f64 = 0;
    let variance: f64 = 0;
    for (let h = first; h < end; h++) {
      if (h > first) {
        chances = model.advance(chances);
        sums = model.advance(sums);
        squares = model.advance(squares);
        lasts *= 1 - P.lane(model.leaving, regime);
      }
      const means = this.means[h];
      const variances = this.varianceIn(h, end - first);
      squares = P.multiplyAdd(
        P.multiplyAdd(squares, P.add(sums, sums), means),
        chances,
        P.multiplyAdd(variances, means, means),
      );
      sums = P.multiplyAdd(sums, chances, means);
      mean += P.lane(means, regime);
      variance += P.lane(variances, regime);
    }
    const lasting = shaped(mean, variance, grain);
    if (lasts === 1) return lasting;
    const otherMean = (P.sum(sums) - lasts * mean) / (1 - lasts);
    const otherSquare = (P.sum(squares) - lasts * (variance + mean * mean)) / (1 - lasts);
    return lasting.mix(shaped(otherMean, otherSquare - otherMean * otherMean, grain), 1 - lasts);
  }
}
