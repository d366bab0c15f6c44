// A forecast that is too low in one period tends to be too low in the next. A Bernstein copula carries that: every path
// of demand keeps to one of a few bands, in which each period leans towards the same order statistic of its
// distribution. The bands average to each period's own distribution, whatever its shape.
import { Distribution } from "../demand/distribution";
import { Predictive } from "../demand/predictive";
import { zeros } from "../memory";
import { Demands } from "./demands";

const BANDS = 4;
/** The correlation between two periods that lean as far as they can: the mean square of four normal order statistics. */
const MOST_CORRELATION = 0.574;
/** Persistence that adds less than this share to the variance of a total is not worth the bands. */
const LEAST_ADDED_VARIANCE = 0.05;

/**
 * Demand in `count` periods from `now`, as it will be forecast then. Each band has a row for every regime, and no path
 * leaves its band.
 */
export function bandedDemands(predictive: Predictive, tail: f64, now: i32, count: i32): Demands {
  const lean = leanOf(predictive, now, count);
  const regimes = predictive.regimes;
  const rows = lean > 0 ? BANDS * regimes : regimes;
  const transition = zeros(rows * rows);
  for (let row = 0; row < rows; row++) {
    const regime = row % regimes;
    transition.from(row * rows + row - regime).copyFrom(predictive.transition.from(regime * regimes), regimes);
  }
  const demands = Demands.open(rows, transition, count);
  demands.first = now;
  demands.tail = tail;
  for (let t = now; t < now + count; t++) {
    const singles = demands.of(demands.singles, t);
    for (let regime = 0; regime < regimes; regime++) {
      const demand = predictive.total(t, 1, regime, now);
      for (let row = regime; row < rows; row += regimes) {
        singles[row] = lean > 0 ? leaning(demand, row / regimes, lean) : demand;
      }
    }
  }
  return demands;
}

/** From 0 to 1: how far the periods must lean for their total to have the forecast's variance. */
function leanOf(predictive: Predictive, now: i32, count: i32): f64 {
  let variances: f64 = 0;
  let deviations: f64 = 0;
  for (let t = now; t < now + count; t++) {
    const variance = predictive.variance(t, 1, now);
    variances += variance;
    deviations += Math.sqrt(variance);
  }
  const added = predictive.variance(now, count, now) - variances;
  if (added <= LEAST_ADDED_VARIANCE * variances) return 0;
  const most = MOST_CORRELATION * (deviations * deviations - variances);
  return added < most ? Math.sqrt(added / most) : 1;
}

function leaning(demand: Distribution, band: i32, lean: f64): Distribution {
  const leant = Distribution.open(demand.size);
  for (let k = 0, below: f64 = 0; k < demand.size; k++) {
    const share = demand.below[k];
    below = min(max(below, share + lean * (orderStatistic(band, share) - share)), 1);
    leant.add(demand.values[k], below);
  }
  return leant.close();
}

/** The chance that more than `band` of four uniform draws fall below `u`. */
function orderStatistic(band: i32, u: f64): f64 {
  const v = 1 - u;
  if (band === 0) return 1 - v * v * v * v;
  if (band === 1) return 1 - v * v * v * (v + 4 * u);
  return u * u * u * (band === 2 ? u + 4 * v : u);
}
