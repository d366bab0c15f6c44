// What the host reads of a predictive distribution.
import { create, List, list, setStackTop, stackTop } from "../memory";
import { ANY_REGIME } from "./forecaster";
import { MarkovPath } from "./markov-path";
import { P } from "./pairs";
import { Predictive } from "./predictive";
import { phasesOf } from "./profile";

@record
@final
@unmanaged
class RegimeSummary {
  /** Before any season. */
  mean: f64;
  /** In the last period of the history, and in the coming one. */
  latest: f64;
  probability: f64;
  /** The chance of leaving in a period. */
  leaving: f64;
}

@record
@final
@unmanaged
class CycleSummary {
  length: f64;
  /** The highest and lowest index, and how many periods after the coming one they fall. */
  peak: f64;
  peakAhead: i32;
  trough: f64;
  troughAhead: i32;
}

@record
@final
@unmanaged
class PeakSummary {
  /** Demand over the usual, and in how many years it was seen. */
  height: f64;
  years: i32;
  /** How many periods after the coming one it is likeliest to fall next. */
  ahead: i32;
}

/** Amounts are in the history's units, and periods are counted from its start. */
@record
@final
@unmanaged
class DemandSummary {
  /** The first period in use. From there on: how many are known, how many had demand, and their mean. */
  start: i32;
  known: i32;
  sales: i32;
  mean: f64;
  isLaunch: bool;
  varies: bool;
  outliers: List<i32>;
  /** The filters' level, slope per period, and standard deviation at that level. */
  level: f64;
  slope: f64;
  deviation: f64;
  /** The chance of a spike in a period, and what one adds to that level. */
  spikeRate: f64;
  spikeLift: f64;
  /** Shares of the filters' weight. */
  trending: f64;
  autoregressive: f64;
  seasonal: f64;
  /** Of each model in the ensemble. */
  @plain weights: List;
  /** Two or none, and the first period of the latest spell. */
  regimes: List<RegimeSummary>;
  since: i32;
  cycles: List<CycleSummary>;
  peaks: List<PeakSummary>;
}

function markovOf(predictive: Predictive): MarkovPath | null {
  for (let k = 0; k < predictive.count; k++) {
    if (predictive.paths[k] instanceof MarkovPath) return changetype<MarkovPath>(predictive.paths[k]);
  }
  return null;
}

export function summaryOf(predictive: Predictive): DemandSummary {
  const summary = create<DemandSummary>();
  const item = predictive.item;
  const path = predictive.smoothing;
  const seasons = predictive.prior.seasons;
  summary.start = item.start;
  summary.known = item.known;
  summary.sales = item.sales;
  summary.mean = item.sales > 0 ? item.unit : 0;
  summary.isLaunch = item.isLaunch;
  summary.outliers = item.outliers;
  summary.varies = item.varies;
  summary.level = path.level * item.unit;
  summary.slope = path.slope * item.unit;
  summary.deviation = Math.sqrt(path.varianceAt(path.level)) * item.unit;
  summary.spikeRate = path.noise.spikeRate;
  summary.spikeLift = path.noise.spikeSize * Math.sqrt(path.level) * item.unit;
  summary.trending = path.trending;
  summary.autoregressive = path.autoregressive;
  summary.seasonal = seasons.length > 0 ? path.seasonal : 0;
  summary.weights = predictive.weights;

  const markov = markovOf(predictive);
  summary.regimes = list<RegimeSummary>(markov ? 2 : 0);
  for (let k = 0; markov && k < 2; k++) {
    const regime = create<RegimeSummary>();
    // A level of nothing is fitted as a tiny one.
    const level = P.lane(markov.model.levels, k);
    regime.mean = level < 1e-6 ? 0 : level * item.unit;
    regime.latest = P.lane(markov.model.latest, k);
    regime.probability = predictive.probabilities[k];
    regime.leaving = P.lane(markov.model.leaving, k);
    summary.regimes.values[k] = regime;
    summary.since = item.start + <i32>markov.model.since;
  }

  summary.cycles = list<CycleSummary>(seasons.length);
  for (let k = 0, profile = item.profiles.values; k < seasons.length; k++) {
    const cycle = create<CycleSummary>();
    cycle.length = seasons.values[k].cycle;
    for (let phase = 0; phase < phasesOf(cycle.length); phase++) {
      if (profile[phase] > profile[cycle.peakAhead]) cycle.peakAhead = phase;
      if (profile[phase] < profile[cycle.troughAhead]) cycle.troughAhead = phase;
    }
    cycle.peak = profile[cycle.peakAhead];
    cycle.trough = profile[cycle.troughAhead];
    summary.cycles.values[k] = cycle;
    profile = profile.from(phasesOf(cycle.length));
  }

  summary.peaks = list<PeakSummary>(item.peaks.length);
  for (let k = 0; k < item.peaks.length; k++) {
    const found = item.peaks.values[k];
    const peak = create<PeakSummary>();
    peak.height = found.height;
    peak.years = found.periods.length;
    peak.ahead = <i32>((max(found.start, <f64>item.length) + found.end) / 2) - item.length;
    summary.peaks.values[k] = peak;
  }
  return summary;
}

/** For each period, then for the total up to its end: the mean, the standard deviation and the quantiles. */
export function tabulate(predictive: Predictive, probabilities: List): List {
  const table = list<f64>(2 * predictive.periods * (2 + probabilities.length));
  // Units come last, because the variance of tiny ones would underflow.
  const unit = predictive.item.unit;
  const top = stackTop();
  for (let row = 0, at = 0; row < 2 * predictive.periods; row++) {
    const period = row >> 1;
    const demand = predictive.uncertain(row & 1 ? 0 : period, period + 1, ANY_REGIME, 0);
    table.values[at++] = unit * demand.mean;
    table.values[at++] = unit * Math.sqrt(demand.variance);
    for (let k = 0; k < probabilities.length; k++, at++) {
      // Each total gets its own shape from its moments, and a very wide one would have lower quantiles than the last.
      const least = row & 1 && period > 0 ? table.values[at - 2 * (2 + probabilities.length)] : 0;
      table.values[at] = max(unit * demand.quantile(probabilities.values[k]), least);
    }
    setStackTop(top);
  }
  return table;
}
