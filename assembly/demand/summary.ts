// What the host reads of an outlook.
import { create, List, list, setStackTop, stackTop } from "../memory";
import { Group } from "./group";
import { ANY_REGIME, Outlook } from "./outlook";
import { P } from "./pairs";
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
  oneOffs: List<i32>;
  /** The filters' level, slope per period, and standard deviation at that level. */
  level: f64;
  slope: f64;
  deviation: f64;
  /** The chance of a spike in a period, and what one adds to that level. */
  spikeRate: f64;
  spikeLift: f64;
  /** Shares of the filters' weight. */
  trending: f64;
  swinging: f64;
  seasonal: f64;
  markovShare: f64;
  /** Two or none, and the first period of the latest spell. */
  regimes: List<RegimeSummary>;
  since: i32;
  cycles: List<CycleSummary>;
}

export function summaryOf(group: Group, outlook: Outlook): DemandSummary {
  const summary = create<DemandSummary>();
  const item = outlook.item;
  const path = outlook.smoothing;
  summary.start = item.start;
  summary.known = item.known;
  summary.sales = item.sales;
  summary.mean = item.sales > 0 ? item.unit : 0;
  summary.isLaunch = item.isLaunch;
  summary.oneOffs = item.oneOffs;
  summary.varies = item.varies;
  summary.level = path.level * item.unit;
  summary.slope = path.slope * item.unit;
  summary.deviation = Math.sqrt(path.dispersion * path.level) * item.unit;
  summary.spikeRate = path.noise.spikeRate;
  summary.spikeLift = path.noise.spikeSize * Math.sqrt(path.level) * item.unit;
  summary.trending = path.trending;
  summary.swinging = path.swinging;
  summary.seasonal = group.cycles.length > 0 ? path.seasonal : 0;
  summary.markovShare = outlook.markovShare;

  const markov = outlook.markov;
  summary.regimes = list<RegimeSummary>(markov ? 2 : 0);
  for (let k = 0; markov && k < 2; k++) {
    const regime = create<RegimeSummary>();
    // A level of nothing is fitted as a tiny one.
    const level = P.lane(markov.model.levels, k);
    regime.mean = level < 1e-6 ? 0 : level * item.unit;
    regime.latest = P.lane(markov.model.latest, k);
    regime.probability = outlook.probabilities[k];
    regime.leaving = P.lane(markov.model.leaving, k);
    summary.regimes.values[k] = regime;
    summary.since = item.start + markov.model.since;
  }

  summary.cycles = list<CycleSummary>(group.cycles.length);
  for (let k = 0, profile = item.profiles; k < group.cycles.length; k++) {
    const cycle = create<CycleSummary>();
    cycle.length = group.cycles.values[k];
    for (let phase = 0; phase < phasesOf(cycle.length); phase++) {
      if (profile[phase] > profile[cycle.peakAhead]) cycle.peakAhead = phase;
      if (profile[phase] < profile[cycle.troughAhead]) cycle.troughAhead = phase;
    }
    cycle.peak = profile[cycle.peakAhead];
    cycle.trough = profile[cycle.troughAhead];
    summary.cycles.values[k] = cycle;
    profile = profile.from(phasesOf(cycle.length));
  }
  return summary;
}

/** For each period, then for the total up to its end: the mean, the standard deviation and the quantiles. */
export function tabulateOutlook(outlook: Outlook, probabilities: List): List {
  const table = list<f64>(2 * outlook.periods * (2 + probabilities.length));
  // Units come last, because the variance of tiny ones would underflow.
  const unit = outlook.item.unit;
  const top = stackTop();
  for (let row = 0, at = 0; row < 2 * outlook.periods; row++) {
    const period = row >> 1;
    const demand = outlook.uncertain(row & 1 ? 0 : period, period + 1, ANY_REGIME, 0);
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
