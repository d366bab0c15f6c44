// Order up to the forecast plus safety stock, with the textbook's adjustment for each thing that an item may have.

import { economicLot } from "../catalog/lots.js";
import { penaltyOf } from "../catalog/plant.js";
import type { ItemParameters } from "../schedule/parameters.js";
import type { SimpleForecast } from "./baseline-forecasts.js";

/** The most periods that one run covers, or that production is built ahead for. */
const LONGEST_COVER = 26;
const BUILD_AHEAD = 12;

const eighthRoot = (value: number) => Math.sqrt(Math.sqrt(Math.sqrt(value)));
/** Tukey's approximation: within 2% from 0.0001 to 0.9999, and the same bits in every runtime. */
const normalQuantile = (share: number) => 5.38 * (eighthRoot(share) - eighthRoot(1 - share));
/** The normal density at that quantile, which is 1 over the quantile's slope. */
const normalDensity = (share: number) => 8 / 5.38 / (eighthRoot(share) / share + eighthRoot(1 - share) / (1 - share));

function totalOf(forecast: SimpleForecast, first: number, count: number): number {
  let total = 0;
  for (let k = first; k < first + count; k++) total += forecast.mean(k);
  return total;
}

/** What the rule works with in one period: periods per run, safety stock, and the share of a gap that it closes. */
export function ruleSettings(parameters: ItemParameters, forecast: SimpleForecast) {
  const { holdingCost, leadTime, setupCost, productionCost } = parameters;
  const isLost = parameters.maxBacklog === 0;
  const usual = totalOf(forecast, leadTime, BUILD_AHEAD) / BUILD_AHEAD;
  const lotSize = economicLot(setupCost, holdingCost, usual);
  const cover = Math.min(Math.max(Math.round(lotSize / usual), 1), LONGEST_COVER) || 1;
  // The newsvendor's fractile. Stock is at risk only once a run, so each run's worth of holding counts against it.
  const lot = Math.min(Math.max(cover, Math.max(parameters.minOrder, parameters.multiple) / usual || 0), LONGEST_COVER);
  const penalty = penaltyOf(parameters);
  const fractile = penalty / (penalty + holdingCost * (isLost ? lot + leadTime / 2 : lot));
  let deviation = forecast.deviation(leadTime + 1);
  // Proportional control: the gain that is best when the cost of stock is taken as quadratic around its target.
  const stiffness = (productionCost * 2 * deviation) / ((holdingCost + penalty) * normalDensity(fractile));
  const gain = 2 / (1 + Math.sqrt(1 + 4 * stiffness));
  deviation /= Math.sqrt(gain * (2 - gain));
  return { cover, gain, lotSize, safetyStock: normalQuantile(fractile) * deviation };
}

/** Before it is rounded to what can be made. */
export function ruleQuantity(
  parameters: ItemParameters,
  forecast: SimpleForecast,
  stock: number,
  onOrder: readonly number[],
): number {
  const { leadTime, maxBacklog, storage } = parameters;
  const capacity = parameters.capacity.at(-1) as number;
  const { cover, gain, lotSize, safetyStock } = ruleSettings(parameters, forecast);
  const projected = onOrder.reduce((level, due, k) => Math.max(level + due - forecast.mean(k), -maxBacklog), stock);
  const demand = forecast.mean(leadTime);
  let reserve = 0;
  for (let k = BUILD_AHEAD; k > 0 && capacity < Infinity; k--) {
    reserve = Math.max(reserve + forecast.mean(leadTime + k) - capacity, 0);
  }
  if (maxBacklog === 0)
    reserve = Math.min(reserve, (demand * parameters.shortageCost) / parameters.holdingCost / BUILD_AHEAD);
  // A tight line is slow to make up for a surprise: Kingman's mean shortfall, up to one more deviation.
  const noise = forecast.deviation(1);
  const shortfall = Math.min((noise * noise) / (2 * Math.max(capacity - demand, 0)) || 0, noise);
  const gap = Math.min(safetyStock + reserve + shortfall, storage) - projected;
  if (demand + gap <= 0 && gain === 1) return 0;
  const later = cover > 1 ? Math.min(totalOf(forecast, leadTime + 1, cover - 1), lotSize) : 0;
  const wanted = gain === 1 ? demand + gap + later : smoothed(parameters, forecast, gain) + gain * gap + later;
  return Math.min(wanted, storage + demand - projected);
}

/** Coming demand, with weights that fade as the gap does. */
function smoothed({ leadTime }: ItemParameters, forecast: SimpleForecast, gain: number): number {
  let mean = forecast.mean(leadTime + BUILD_AHEAD);
  for (let k = BUILD_AHEAD - 1; k >= 0; k--) mean += gain * (forecast.mean(leadTime + k) - mean);
  return mean;
}
