// Multiplicative seasons by ratio to moving average, in two layers: what a catalogue shares, then each item's own.
import { create, Doubles, List, list, listOf, Slice, setStackTop, slice, stackTop, zeros } from "../memory";
import { Item } from "./item";
import { setPeaksAside, takePeaksFromSeason } from "./peaks";
import { Band, Deviations, phasesOf, RATIO_COUNT, RATIO_PRIOR } from "./profile";
import { learnPrior } from "./weights";

/** No layer may take an index below this, so that demand out of season is never impossible. */
const LEAST_INDEX = 0.05;
/** Added to an item's variance when items are pooled, so that the quietest cannot speak for all. */
const OWN_VARIANCE = 0.05;
/** How far an item is expected to follow the shared season: 1, with a standard deviation of about a third. */
const STRENGTH_PRECISION: f64 = 10;
/** The log-likelihood that a cycle needs before it is believed without dates. */
const LEAST_EVIDENCE: f64 = 4;

/** What a catalogue shows about one cycle. */
@record
@final
@unmanaged
export class SeasonPrior {
  /** In periods. */
  cycle: f64;
  /** The shared season, laid out as `Band.addTo` writes it. Both are empty for a lone item. */
  fit: List;
  full: List;
  /** How far an item is expected to follow it. */
  strength: f64;
  /** Over the ratios of noise to season, in each band of what the shared season leaves. */
  smoothRatios: List;
  sharpRatios: List;

  static open(cycle: f64): SeasonPrior {
    const season = create<SeasonPrior>();
    season.cycle = cycle;
    season.fit = season.full = list<f64>(0);
    return season;
  }
}

/** The level around each period: a centred mean over one cycle, or the nearest such mean. 0 if there is none. */
function baseline(item: Item, cycle: f64): Doubles {
  const length = item.length;
  const sums = zeros(length + 1);
  const counts = zeros(length + 1);
  for (let t = 0; t < length; t++) {
    const isKnown = !isNaN(item.values[t]);
    sums[t + 1] = sums[t] + (isKnown ? item.values[t] : 0);
    counts[t + 1] = counts[t] + (isKnown ? item.explained[t] : 0);
  }
  const means = zeros(length);
  const wide = phasesOf(cycle) >> 1;
  const narrow = (phasesOf(cycle) - 1) >> 1;
  for (let t = 0; t < length && length > 2 * wide; t++) {
    const at = max(wide, min(t, length - 1 - wide));
    const sum = sums[at + wide + 1] - sums[at - narrow] + (sums[at + narrow + 1] - sums[at - wide]);
    const count = counts[at + wide + 1] - counts[at - narrow] + (counts[at + narrow + 1] - counts[at - wide]);
    if (count > 1e-9) means[t] = sum / count;
  }
  return means;
}

/** From the level and the season found so far. */
export function deviationsOf(item: Item, cycle: f64): Deviations {
  const means = baseline(item, cycle);
  const deviations = Deviations.zero(item.length);
  for (let t = 0; t < item.length; t++) {
    const expected = means[t] * item.explained[t];
    if (expected < 1e-9 || isNaN(item.values[t])) continue;
    deviations.values[t] = item.values[t] / expected - 1;
    // A ratio to a low level is mostly noise, but a high level does not make it exact.
    deviations.weights[t] = (2 * expected) / (1 + expected);
  }
  return deviations;
}

/** The items' mean deviation in each period. Their histories end together. */
function pool(items: Slice<Item>, count: i32, cycle: f64): Deviations {
  let length = 0;
  for (let k = 0; k < count; k++) length = max(length, items[k].length);
  const pooled = Deviations.zero(length);
  const top = stackTop();
  for (let k = 0; k < count; k++) {
    if (!items[k].varies) continue;
    const own = deviationsOf(items[k], cycle);
    const precision = 1 / (own.variance + OWN_VARIANCE);
    for (let t = 0, at = length - own.length; t < own.length; t++, at++) {
      pooled.values[at] += precision * own.weights[t] * own.values[t];
      pooled.weights[at] += precision * own.weights[t];
    }
    setStackTop(top);
  }
  let most: f64 = 1e-9;
  for (let t = 0; t < length; t++) most = max(most, pooled.weights[t]);
  for (let t = 0; t < length; t++) {
    if (pooled.weights[t] > 0) pooled.values[t] /= pooled.weights[t];
    pooled.weights[t] /= most;
  }
  return pooled;
}

function applyLayer(item: Item, offset: i32, phases: i32, fit: Doubles, full: Doubles, strength: f64): void {
  for (let t = 0; t < item.length; t++) item.explained[t] *= max(LEAST_INDEX, 1 + strength * full[t]);
  for (let t = 0; t < item.length; t++) item.index[t] *= max(LEAST_INDEX, 1 + strength * fit[t]);
  for (let k = 0; k < phases; k++)
    item.profiles.values[offset + k] *= max(LEAST_INDEX, 1 + strength * fit[item.length + k]);
}

function learnShared(items: Slice<Item>, count: i32, season: SeasonPrior): void {
  const cycle = season.cycle;
  const pooled = pool(items, count, cycle);
  const bands = Band.split(pooled, cycle);
  const fit = zeros(pooled.length + phasesOf(cycle));
  const full = zeros(pooled.length);
  const likelihoods = slice<f64>(RATIO_COUNT);
  for (let band = 0; band < 2; band++) {
    bands[band].score(likelihoods);
    bands[band].addTo(fit, full, RATIO_PRIOR, likelihoods);
  }
  season.fit = listOf(fit, pooled.length + phasesOf(cycle));
  season.full = listOf(full, pooled.length);
  // One item's season says nothing of another's, so it takes three before a new item is expected to follow in full.
  let witnesses: f64 = 0;
  for (let k = 0; k < count; k++) if (items[k].varies && items[k].length >= phasesOf(cycle)) witnesses++;
  season.strength = min(max(witnesses - 1, 0) / 2, 1);
}

/** The last `length` values. An item may be older than any that was learnt from, and then zeros go before them. */
function latest(values: List, length: i32): Doubles {
  if (length <= values.length) return values.values.from(values.length - length);
  const padded = zeros(length);
  padded.from(length - values.length).copyFrom(values.values, values.length);
  return padded;
}

function applyShared(item: Item, season: SeasonPrior, offset: i32): void {
  if (season.full.length === 0) return;
  const top = stackTop();
  const phases = phasesOf(season.cycle);
  const own = deviationsOf(item, season.cycle);
  const shared = latest(season.fit, own.length + phases);
  // A ridge regression of the item on the shared season.
  let square = STRENGTH_PRECISION * own.variance + 1e-9;
  let product = season.strength * square;
  for (let t = 0; t < own.length; t++) {
    product += own.weights[t] * shared[t] * own.values[t];
    square += own.weights[t] * shared[t] * shared[t];
  }
  applyLayer(item, offset, phases, shared, latest(season.full, own.length), product / square);
  takePeaksFromSeason(item);
  setStackTop(top);
}

function bandsOf(item: Item, cycle: f64): Slice<Band> {
  return Band.split(deviationsOf(item, cycle), cycle);
}

/** `smooth` and `sharp` are the bands' likelihoods. */
function applyOwn(
  item: Item,
  season: SeasonPrior,
  offset: i32,
  bands: Slice<Band>,
  smooth: Doubles,
  sharp: Doubles,
): void {
  const phases = phasesOf(season.cycle);
  const fit = zeros(item.length + phases);
  const full = zeros(item.length);
  bands[0].addTo(fit, full, season.smoothRatios.values, smooth);
  bands[1].addTo(fit, full, season.sharpRatios.values, sharp);
  applyLayer(item, offset, phases, fit, full, 1);
}

/** Multiplies a cycle's season into an item's `index`, and into its `profiles` from `offset` on. */
export function applySeason(item: Item, season: SeasonPrior, offset: i32): void {
  const top = stackTop();
  applyShared(item, season, offset);
  setPeaksAside(item);
  const bands = bandsOf(item, season.cycle);
  const smooth = slice<f64>(RATIO_COUNT);
  const sharp = slice<f64>(RATIO_COUNT);
  bands[0].score(smooth);
  bands[1].score(sharp);
  applyOwn(item, season, offset, bands, smooth, sharp);
  setStackTop(top);
}

/** Fills in `season`, and on the way does for each item what `applySeason` would. */
export function learnSeason(items: Slice<Item>, count: i32, season: SeasonPrior, offset: i32): void {
  if (count > 1) learnShared(items, count, season);
  const smooth = slice<f64>(count * RATIO_COUNT);
  const sharp = slice<f64>(count * RATIO_COUNT);
  let top = stackTop();
  for (let k = 0; k < count; k++) {
    applyShared(items[k], season, offset);
    setPeaksAside(items[k]);
    const bands = bandsOf(items[k], season.cycle);
    bands[0].score(smooth.from(k * RATIO_COUNT));
    bands[1].score(sharp.from(k * RATIO_COUNT));
    setStackTop(top);
  }
  season.smoothRatios = learnPrior(RATIO_PRIOR, smooth, count, RATIO_COUNT);
  season.sharpRatios = learnPrior(RATIO_PRIOR, sharp, count, RATIO_COUNT);
  top = stackTop();
  for (let k = 0; k < count; k++) {
    // Making the bands again is cheap, and keeping them would triple a catalogue's memory.
    const bands = bandsOf(items[k], season.cycle);
    applyOwn(items[k], season, offset, bands, smooth.from(k * RATIO_COUNT), sharp.from(k * RATIO_COUNT));
    setStackTop(top);
  }
}

/** The candidate for which the items show most evidence, or -1 if they show too little for any. */
export function likeliestCycle(items: Slice<Item>, count: i32, cycles: Doubles, candidates: i32): i32 {
  const top = stackTop();
  let best = -1;
  let most = LEAST_EVIDENCE;
  for (let candidate = 0; candidate < candidates; candidate++) {
    let evidence: f64 = 0;
    for (let k = 0; k < count; k++) {
      const bands = bandsOf(items[k], cycles[candidate]);
      const likelihoods = slice<f64>(RATIO_COUNT);
      evidence += bands[0].score(likelihoods) + bands[1].score(likelihoods);
      setStackTop(top);
    }
    if (evidence > most) best = candidate;
    most = max(most, evidence);
  }
  return best;
}
