// A bank of exponential smoothing filters, run side by side and averaged by their one-step likelihood.
import { allocate, create, Doubles, slice } from "../memory";
import { Filter, PAIRS } from "./filter";
import { Item } from "./item";
import { FREEDOM, LEAST_DISPERSION, Likelihood, MEMORY, saturated } from "./likelihood";
import { P } from "./pairs";

/** What is left of the AR(1) component one period later. */
export const PERSISTENCE = 0.5;
/** An error of more standard deviations than this moves a slow filter no further (Huber's rule). */
const CLIP = 2.5;
/** The weight of the latest error in a filter's dispersion. */
const DISPERSION_GAIN = 0.05;
/** How far each period without a sale slows the gains. At 1 they would be per sale, which follows chance too readily. */
const ZERO_DRAG: f64 = 2;
/**
 * No filter's record falls further behind the best than this log-likelihood, as in the fixed-share algorithm. So after
 * years of one kind of demand, a few periods can still show another.
 */
const LONGEST_LEAD: f64 = 7;

@final
@unmanaged
export class Bank {
  // V8 would compute these anew for every filter if they were not loaded from memory.
  private leastMean: v128;
  private leastDispersion: v128;
  private freedom: v128;
  private memory: v128;
  private clip: v128;
  private persistence: v128;
  private dispersionGain: v128;
  private arScale: v128;
  private leastRecord: v128;
  private isScored: bool;
  /** The pairs in use. */
  size: i32;
  /** The average's one-step forecast of each known period. That of the first is the item's mean. */
  fitted: Doubles;
  private filters: usize;

  @inline
  at(pair: i32): Filter {
    return changetype<Filter>(this.filters + <usize>pair * offsetof<Filter>());
  }

  /** Runs the filters through a history that varies. Those with next to no weight are left out. */
  static run(item: Item, weights: Doubles, isScored: bool): Bank {
    const bank = create<Bank>();
    bank.filters = allocate(<f64>(PAIRS * offsetof<Filter>()));
    bank.fitted = slice<f64>(item.length);
    bank.fitted[0] = item.index[0];
    bank.isScored = isScored;
    // Without these floors, a run of zeros would make the next sale look impossible.
    bank.leastMean = f64x2.splat(max(0.02 * item.smallest, 1e-12));
    bank.leastDispersion = f64x2.splat(LEAST_DISPERSION + item.leastDispersion);
    bank.freedom = f64x2.splat(FREEDOM);
    bank.memory = f64x2.splat(MEMORY);
    // A sparse item's dispersion is spread over its zeros, and every large order would be clipped by it.
    bank.clip = f64x2.splat(CLIP * CLIP * (1 + item.zerosPerSale));
    bank.persistence = f64x2.splat(PERSISTENCE);
    bank.start(item, weights);
    for (let t = 1, seen = 1; t < item.length; t++) {
      if (isNaN(item.values[t])) bank.skip();
      else bank.fitted[t] = bank.update(item, t, max(DISPERSION_GAIN, 1 / <f64>(++seen + 2)));
    }
    return bank;
  }

  private start(item: Item, weights: Doubles): void {
    // One period says little of a sparse item, so its level starts with half a sale's worth of the overall mean.
    const prior = 0.5 * item.zerosPerSale;
    const exposure = P.add(f64x2(1, item.index[0]), f64x2.splat(prior));
    const dispersion = f64x2.pmax(f64x2.splat(firstDispersion(item)), this.leastDispersion);
    // As in Croston's method, gains follow the sales: news of a sparse item comes slowly.
    const pace = 1 / (1 + ZERO_DRAG * item.zerosPerSale);
    let total: f64 = 0;
    for (let pair = 0; pair < PAIRS; pair++) {
      const weight = v128.load(weights.span(2 * pair, 2));
      if (P.sum(weight) < 1e-3) continue;
      total += P.sum(weight);
      const filter = this.at(this.size++);
      filter.setGains(pair, pace);
      filter.weight = weight;
      filter.level = P.div(f64x2.splat(item.values[0] + prior), exposure);
      filter.slope = filter.ar = filter.score = filter.record = f64x2.splat(0);
      filter.exposure = exposure;
      filter.dispersion = dispersion;
    }
    for (let pair = 0; pair < this.size; pair++) this.at(pair).weight = P.div(this.at(pair).weight, f64x2.splat(total));
  }

  private skip(): void {
    for (let pair = 0; pair < this.size; pair++) {
      const filter = this.at(pair);
      filter.level = f64x2.pmax(P.multiplyAdd(filter.slope, filter.level, filter.growth), f64x2.splat(0));
      filter.slope = P.mul(filter.slope, filter.damping);
      filter.ar = P.mul(filter.ar, this.persistence);
      filter.exposure = P.mul(filter.exposure, filter.forget);
      filter.score = P.mul(filter.score, this.memory);
    }
  }

  /**
   * Scores and corrects every filter, and returns what their average had expected. In one loop, each filter would be
   * too long a chain for the processor to overlap with the next.
   */
  private update(item: Item, t: i32, dispersionGain: f64): f64 {
    const zero = f64x2.splat(0);
    const value = f64x2.splat(item.values[t]);
    const saturatedPart = f64x2.splat(saturated(item.values[t]));
    const index = f64x2(1, item.index[t]);
    let expected = zero;
    for (let pair = 0; pair < this.size; pair++) {
      const filter = this.at(pair);
      filter.level = f64x2.pmax(P.multiplyAdd(filter.slope, filter.level, filter.growth), zero);
      const mean = P.mul(index, f64x2.pmax(P.add(filter.level, filter.ar), this.leastMean));
      expected = P.multiplyAdd(expected, filter.weight, mean);
      filter.error = P.sub(value, mean);
      filter.deviance = Likelihood.deviance(value, saturatedPart, mean, P.log(mean));
    }
    const least = this.leastRecord;
    let best = f64x2.splat(-Infinity);
    for (let pair = 0; pair < this.size && this.isScored; pair++) {
      const filter = this.at(pair);
      const rarity = Likelihood.rarity(P.div(filter.deviance, filter.dispersion), this.freedom);
      const loss = P.log(P.mul(filter.dispersion, P.mul(rarity, rarity)));
      filter.score = P.sub(P.mul(filter.score, this.memory), loss);
      filter.record = P.sub(f64x2.pmax(filter.record, least), loss);
      best = f64x2.pmax(best, filter.record);
    }
    this.leastRecord = P.sub(f64x2.pmax(best, P.swap(best)), f64x2.splat(2 * LONGEST_LEAD));
    this.dispersionGain = f64x2.splat(dispersionGain);
    this.arScale = f64x2(1, 1 / max(item.index[t], 1));
    for (let pair = 0; pair < this.size; pair++) {
      const filter = this.at(pair);
      const most = P.mul(this.clip, filter.dispersion);
      const trust = P.div(most, f64x2.pmax(P.mul(filter.caution, filter.deviance), most));
      const error = P.mul(filter.error, f64x2.sqrt(trust));
      const change = P.sub(f64x2.pmin(filter.deviance, most), filter.dispersion);
      filter.dispersion = f64x2.pmax(
        P.multiplyAdd(filter.dispersion, this.dispersionGain, change),
        this.leastDispersion,
      );
      filter.exposure = P.multiplyAdd(index, filter.exposure, filter.forget);
      const step = P.div(error, filter.exposure);
      filter.level = P.add(filter.level, step);
      filter.slope = P.mul(filter.damping, P.multiplyAdd(filter.slope, filter.slopeGain, step));
      filter.ar = P.mul(this.persistence, P.multiplyAdd(filter.ar, filter.arGain, P.mul(error, this.arScale)));
    }
    return P.sum(expected);
  }
}

/** From the differences between the first dozen values. */
function firstDispersion(item: Item): f64 {
  let squares: f64 = 0;
  let count: f64 = 0;
  for (let t = 1, last = item.values[0]; t < item.length && count < 12; t++) {
    const value = item.values[t];
    if (isNaN(value)) continue;
    squares += ((value - last) * (value - last)) / (value + last + 1e-9);
    count++;
    last = value;
  }
  return squares / count;
}
