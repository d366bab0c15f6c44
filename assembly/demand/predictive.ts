// The predictive distribution of an item's demand: a weighted list of models, by Bayesian model averaging.
import { create, Doubles, List, list, Slice, slice, zeros } from "../memory";
import { Distribution } from "./distribution";
import { Ensemble } from "./ensemble";
import { Path } from "./forecaster";
import { Item } from "./item";
import { PeakPath } from "./peak-path";
import { Fit, fitItem, Prior } from "./prior";
import { phaseOf, phasesOf } from "./profile";
import { isCount } from "./shape";
import { SmoothingPath } from "./smoothing-path";
import { extraWeekdays } from "./trading-days";
import { posterior } from "./weights";

/** A model with less weight than this is left out, which spares a schedule the second regime. */
const LEAST_WEIGHT = 0.05;
const MOST_REGIMES = 2;
/** The standard deviation of a planner's own figure, as a share of it, where the history cannot show one. */
const DEFAULT_ERROR = 0.5;
/** The history shows one with this many sales, if the figure is within this factor of the demand that it has seen. */
const ENOUGH_SALES = 6;
const COMPARABLE: f64 = 3;

/** Period 0 is the coming one; amounts are in the history's units. */
@final
@unmanaged
export class Predictive {
  /** How many periods it covers. */
  periods: i32;
  /** 1 or 2. The lower level comes first. */
  regimes: i32;
  /** Of each regime in period 0. */
  probabilities: Doubles;
  /** `transition[from * regimes + to]`, per period. */
  transition: Doubles;
  /** The size of a lot if demand in period 0 is a count of lots, and otherwise 0. */
  lot: f64;
  item: Item;
  prior: Prior;
  /** Of each model in the ensemble. */
  weights: List;
  /** Of the first model, whatever its weight, and of the others that have some. */
  paths: Slice<Path>;
  count: i32;
  /** What yearly peaks add to every model. */
  peaks: PeakPath;
  /** Demand that is certain. */
  firm: Doubles;

  get smoothing(): SmoothingPath {
    return changetype<SmoothingPath>(this.paths[0]);
  }

  /**
   * Puts the planner's own expected demand in place of the forecast. `error` is its standard deviation as a share of it,
   * or NaN for the default. Returns the share used: less than one lot varies at least as a Poisson count does.
   */
  expect(period: i32, mean: f64, error: f64): f64 {
    const own = mean / this.item.unit;
    const grain = this.item.grain;
    let share: f64 = 0;
    if (own > 0) share = max(isNaN(error) ? this.usualError(own) : error, own < grain ? Math.sqrt(grain / own) : 0);
    this.replace(period, own, share * own * (share * own), 0);
    if (period === 0) this.findLot();
    return share;
  }

  private usualError(own: f64): f64 {
    const item = this.item;
    const isComparable = own * COMPARABLE > min(item.smallest, 1) && own < COMPARABLE * item.largest;
    if (item.sales < ENOUGH_SALES || !isComparable) return DEFAULT_ERROR;
    // A lumpy history must not turn a figure into a long shot.
    return Math.sqrt(min(this.smoothing.varianceAt(own), own * own)) / own;
  }

  findLot(): void {
    const smoothing = this.smoothing;
    const item = this.item;
    this.lot = isCount(smoothing.means[0], smoothing.variance(0, 1, 0), item.grain) ? item.grain * item.unit : 0;
  }

  /** Makes a period's demand certain. */
  fix(period: i32, demand: f64): void {
    this.replace(period, 0, 0, demand);
  }

  private replace(period: i32, mean: f64, variance: f64, firm: f64): void {
    this.firm[period] = firm;
    this.peaks.replace(period, mean + firm / this.item.unit);
    for (let k = 0; k < this.count; k++) this.paths[k].replace(period, mean, variance);
  }

  /**
   * Total demand in `count` periods from `first`, given the regime in period `first`. Its spread is the one that the
   * forecast will have when period `seenFrom` comes, which is at most `first`. It allocates.
   */
  total(first: i32, count: i32, regime: i32, seenFrom: i32 = 0): Distribution {
    let firm: f64 = 0;
    for (let h = first; h < first + count; h++) firm += this.firm[h];
    return this.uncertain(first, first + count, regime, seenFrom).stretch(this.item.unit, firm);
  }

  /** The part of that total that is not firm, in units of the item's mean. */
  uncertain(first: i32, end: i32, regime: i32, seenFrom: i32): Distribution {
    let mixture: Distribution | null = null;
    let mixed: f64 = 0;
    for (let k = this.count - 1; k >= 0; k--) {
      const path = this.paths[k];
      if (path.weight === 0) continue;
      const total = path.total(first, end, regime, seenFrom, this.item.grain);
      mixed += path.weight;
      mixture = mixture ? mixture.mix(total, path.weight / mixed) : total;
    }
    return this.peaks.addTo(changetype<Distribution>(mixture), first, end, this.item.grain);
  }

  /** One period's mean demand, without the work of its distribution. */
  mean(period: i32): f64 {
    return (this.usualMean(period) + this.peaks.mean(period)) * this.item.unit + this.firm[period];
  }

  /** Without peaks and firm demand, in units of the item's mean. */
  usualMean(period: i32): f64 {
    let mean: f64 = 0;
    for (let k = 0; k < this.count; k++) mean += this.paths[k].weight * this.paths[k].mean(period);
    return mean;
  }

  /** The variance of a total without the part that comes from spikes, peaks and changes of regime. */
  variance(first: i32, count: i32, seenFrom: i32 = 0): f64 {
    let variance: f64 = 0;
    for (let k = 0; k < this.count; k++) variance = this.paths[k].addVariance(variance, first, first + count, seenFrom);
    return variance * this.item.unit * this.item.unit;
  }
}

/** The seasonal index of an item's coming periods. */
function seasonOf(item: Item, prior: Prior, periods: i32): Doubles {
  const season = slice<f64>(periods);
  for (let h = 0; h < periods; h++) {
    let index: f64 = 1;
    for (let k = 0, offset = 0; k < prior.seasons.length; k++) {
      const cycle = prior.seasons.values[k].cycle;
      index *= item.profiles.values[offset + phaseOf(h, cycle)];
      offset += phasesOf(cycle);
    }
    season[h] = index * (1 + item.tradingDays * extraWeekdays(prior.comingMonth + h));
  }
  return season;
}

/** The posterior over the models. The first takes the weight of any that is left out. */
function weighModels(fit: Fit, prior: Prior): List {
  const count = fit.estimates.length;
  const likelihoods = slice<f64>(count);
  fit.writeLikelihoods(likelihoods);
  const shares = posterior(prior.weights.values, likelihoods, count);
  const weights = list<f64>(count);
  let others: f64 = 0;
  for (let model = 1; model < count; model++) {
    const isUsed = fit.estimates.values[model].state.length > 0 && shares[model] >= LEAST_WEIGHT;
    weights.values[model] = isUsed ? shares[model] : 0;
    others += weights.values[model];
  }
  const isFirstUsed = others <= 1 - LEAST_WEIGHT;
  weights.values[0] = isFirstUsed ? 1 - others : 0;
  if (!isFirstUsed) for (let model = 1; model < count; model++) weights.values[model] /= others;
  return weights;
}

/** `known` is the item's fit, if it was among those learnt from. The history is overwritten. */
export function predict(history: List, prior: Prior, known: Fit | null, periods: i32): Predictive {
  const item = Item.read(history);
  const ensemble = Ensemble.open();
  const fit = known ? known.restore(item, prior) : fitItem(item, prior, ensemble);
  const season = seasonOf(item, prior, periods);

  const predictive = create<Predictive>();
  predictive.periods = periods;
  predictive.item = item;
  predictive.prior = prior;
  predictive.firm = zeros(periods);
  predictive.weights = weighModels(fit, prior);
  predictive.paths = slice<Path>(ensemble.count);
  predictive.regimes = 1;
  predictive.probabilities = slice<f64>(MOST_REGIMES);
  predictive.transition = slice<f64>(MOST_REGIMES * MOST_REGIMES);
  predictive.probabilities[0] = predictive.transition[0] = 1;
  for (let model = 0; model < ensemble.count; model++) {
    const weight = predictive.weights.values[model];
    if (model > 0 && weight === 0) continue;
    const state = fit.estimates.values[model].state.values;
    const path = ensemble.models[model].project(item, state, prior.learnt.values[model].values, season, periods);
    path.weight = weight;
    predictive.paths[predictive.count++] = path;
    predictive.regimes = max(predictive.regimes, path.writeRegimes(predictive.probabilities, predictive.transition));
  }
  predictive.peaks = PeakPath.of(item, periods);
  for (let k = 0; k < predictive.peaks.count; k++) {
    const week = predictive.peaks.weeks[k];
    week.base = predictive.usualMean(week.period);
  }
  predictive.findLot();
  return predictive;
}

/** Multiplies each period's demand by its factor, as for periods of unequal length. Call it before any override. */
export function weighPeriods(predictive: Predictive, factors: Doubles): void {
  for (let k = 0; k < predictive.count; k++) {
    for (let h = 0; h < predictive.periods; h++) predictive.paths[k].scale(h, factors[h]);
  }
  predictive.peaks.scale(factors);
}
