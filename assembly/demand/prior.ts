// What a catalogue's items share is learnt once, as plain data. Any item can then be fitted with it, apart from the rest.
import { create, Doubles, List, list, listOf, Slice, slice } from "../memory";
import { Ensemble } from "./ensemble";
import { Estimate } from "./forecaster";
import { Item } from "./item";
import { findPeaks, setPeaksAside } from "./peaks";
import { phasesOf } from "./profile";
import { applySeason, learnSeason, likeliestCycle, SeasonPrior } from "./season";
import { applyTradingDays, learnTradingDays, NO_MONTH, regressTradingDays } from "./trading-days";
import { exponentiate, learnPrior } from "./weights";

/** Of items whose histories end together. */
@record
@final
@unmanaged
export class Prior {
  /** Counted from January of the year 0, or NO_MONTH. */
  comingMonth: i32;
  tradingDays: f64;
  seasons: List<SeasonPrior>;
  /** For each model of the ensemble: its weight, and what it has learnt. */
  weights: List;
  learnt: List<List>;
}

/** The costly part of one item's forecast. The first three fields are those of `Item`. */
@record
@final
@unmanaged
export class Fit {
  index: List;
  profiles: List;
  tradingDays: f64;
  /** One for each model. */
  estimates: List<Estimate>;

  /** Call it once the item's season is known. */
  static of(item: Item, ensemble: Ensemble): Fit {
    const fit = create<Fit>();
    fit.index = listOf(item.index, item.length);
    fit.profiles = item.profiles;
    fit.tradingDays = item.tradingDays;
    item.replaceOutliers();
    fit.estimates = list<Estimate>(ensemble.count);
    for (let model = 0; model < ensemble.count; model++) fit.estimates.values[model] = ensemble.models[model].fit(item);
    return fit;
  }

  /** Brings a newly read item to the state in which it was fitted. */
  restore(item: Item, prior: Prior): Fit {
    readPeaks(item, prior.seasons);
    setPeaksAside(item);
    item.index = this.index.values;
    item.profiles = this.profiles;
    item.tradingDays = this.tradingDays;
    item.replaceOutliers();
    return this;
  }

  /** A model that does not suit the item gets the first one's, so that the item says nothing of its worth. */
  writeLikelihoods(row: Doubles): void {
    const estimates = this.estimates;
    for (let model = 0; model < estimates.length; model++) {
      const isSuited = estimates.values[model].state.length > 0;
      row[model] = estimates.values[isSuited ? model : 0].score;
    }
    exponentiate(row, estimates.length);
  }
}

@record
@final
@unmanaged
export class Study {
  prior: Prior;
  /** Of the histories that were learnt from. `fitItem` would give the same, bit for bit. */
  fits: List<Fit>;
}

/** Weeks have no cycle but the year. */
function readPeaks(item: Item, seasons: List<SeasonPrior>): void {
  item.peaks = findPeaks(item, seasons.length === 1 ? seasons.values[0].cycle : 0);
}

function openSeasons(item: Item, seasons: List<SeasonPrior>): void {
  readPeaks(item, seasons);
  let phases = 0;
  for (let k = 0; k < seasons.length; k++) phases += phasesOf(seasons.values[k].cycle);
  item.profiles = list<f64>(phases);
  for (let phase = 0; phase < phases; phase++) item.profiles.values[phase] = 1;
}

function learnSeasons(items: Slice<Item>, count: i32, cycles: List): List<SeasonPrior> {
  const seasons = list<SeasonPrior>(cycles.length);
  for (let k = 0; k < cycles.length; k++) seasons.values[k] = SeasonPrior.open(cycles.values[k]);
  for (let k = 0; k < count; k++) openSeasons(items[k], seasons);
  for (let k = 0, offset = 0; k < cycles.length; offset += phasesOf(cycles.values[k++])) {
    learnSeason(items, count, seasons.values[k], offset);
  }
  return seasons;
}

function learnModels(prior: Prior, fits: List<Fit>, ensemble: Ensemble): void {
  const count = fits.length;
  const likelihoods = slice<f64>(count * ensemble.count);
  for (let k = 0; k < count; k++) fits.values[k].writeLikelihoods(likelihoods.from(k * ensemble.count));
  prior.weights = learnPrior(ensemble.weights, likelihoods, count, ensemble.count);
  prior.learnt = list<List>(ensemble.count);
  const estimates = slice<Estimate>(count);
  for (let model = 0; model < ensemble.count; model++) {
    for (let k = 0; k < count; k++) estimates[k] = fits.values[k].estimates.values[model];
    prior.learnt.values[model] = ensemble.models[model].learn(estimates, count);
  }
}

/** Each history needs one known value. If `cycles` are only guesses, at most one of them is used. */
export function studyGroup(histories: List<List>, cycles: List, areGuesses: bool, comingMonth: i32): Study {
  const count = histories.length;
  const items = slice<Item>(count);
  for (let k = 0; k < count; k++) items[k] = Item.read(histories.values[k]);

  const prior = create<Prior>();
  prior.comingMonth = comingMonth;
  if (comingMonth !== NO_MONTH) prior.tradingDays = learnTradingDays(items, count, comingMonth);
  if (areGuesses) {
    const best = likeliestCycle(items, count, cycles.values, cycles.length);
    cycles = best < 0 ? list<f64>(0) : listOf(cycles.values.from(best), 1);
  }
  prior.seasons = learnSeasons(items, count, cycles);

  const ensemble = Ensemble.open();
  const study = create<Study>();
  study.prior = prior;
  study.fits = list<Fit>(count);
  for (let k = 0; k < count; k++) study.fits.values[k] = Fit.of(items[k], ensemble);
  learnModels(prior, study.fits, ensemble);
  return study;
}

/** For an item of the group that was not learnt from. */
export function fitItem(item: Item, prior: Prior, ensemble: Ensemble): Fit {
  if (prior.comingMonth !== NO_MONTH) {
    applyTradingDays(item, regressTradingDays(item, prior.comingMonth), prior.tradingDays, prior.comingMonth);
  }
  const seasons = prior.seasons;
  openSeasons(item, seasons);
  for (let k = 0, offset = 0; k < seasons.length; offset += phasesOf(seasons.values[k++].cycle)) {
    applySeason(item, seasons.values[k], offset);
  }
  return Fit.of(item, ensemble);
}
