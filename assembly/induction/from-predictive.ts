import { Predictive } from "../demand/predictive";
import { Demands } from "./demands";
import { ItemParameters } from "./parameters";
import { State } from "./policy";

/** The demand that `length` decisions meet. It sets the probabilities in `state`. */
export function readPredictive(predictive: Predictive, parameters: ItemParameters, length: i32, state: State): Demands {
  const lead = parameters.leadTime;
  const regimes = predictive.regimes;
  const demands = Demands.open(regimes, predictive.transition, length + lead);
  demands.tail = min(1e-5, 0.01 * (1 - parameters.criticalRatio));
  demands.lot = predictive.lot;
  state.probabilities = predictive.probabilities;
  for (let t = 0; t < length + lead; t++) {
    for (let regime = 0, k = t * regimes; regime < regimes; regime++, k++) {
      demands.singles[k] = predictive.total(t, 1, regime, t);
      if (t >= length) continue;
      demands.windows[k] = lead > 0 ? predictive.total(t, lead + 1, regime, t) : demands.singles[k];
      if (parameters.fillRate > 0) demands.leads[k] = predictive.total(t, lead, regime, t);
    }
  }
  demands.predictive = predictive;
  return demands;
}

/**
 * Between runs nothing is corrected, so errors pile up for as long as a run lasts. Where a quantity is made in every
 * period, the same allowance was measured to earn nothing.
 */
export function allowForRuns(
  predictive: Predictive,
  parameters: ItemParameters,
  demands: Demands,
  usual: f64,
  longest: i32,
): void {
  const periods = nearest(max(parameters.economicLot(usual), parameters.minOrder) / usual);
  const covered = parameters.maxBacklog > 0 ? parameters.leadTime + 1 : 1;
  if (periods > 1) demands.widening = widening(predictive, <i32>min(periods, <f64>longest), covered);
}

/** The spread that each of the first `periods` needs, for their total with the next `covered` to have its own. */
function widening(predictive: Predictive, periods: i32, covered: i32): f64 {
  let independent: f64 = 0;
  for (let t = 0; t < periods; t++) independent += predictive.variance(t, 1, t);
  const together = predictive.variance(0, periods + covered) - predictive.variance(periods, covered, periods);
  return independent > 0 && together > independent ? Math.sqrt(together / independent) : 1;
}
