// How the peers turn a forecast into a quantity, and the settings among which hindsight chooses.
import { times } from "../../test/demand/generate.js";
import { ets, movingAverage } from "./forecasts.mjs";

const WINDOWS = [3, 4, 6, 9, 12, 18, 26, 52];
/** From -1 to 6 standard deviations. A tight capacity can call for the most. */
const SAFETY_FACTORS = times(36, (k) => k / 5 - 1);
/** The periods of demand that a lot covers. */
const COVERS = [1, 2, 3, 4, 5, 6];
/** How many periods ahead to build for demand above capacity. */
const LOOK_AHEADS = [0, 1, 2, 4, 7, 11];
/** The share of the gap to safety stock that one order closes. */
const GAINS = [0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1];
/** How far production follows the forecast away from its normal quantity. */
const RESPONSES = [0, 0.25, 0.5, 0.75, 1];

/** Each peer's candidate forecasts. */
export const PEERS = {
  ets: [ets],
  "moving average": WINDOWS.map((window) => (values) => movingAverage(values, window)),
};

/** Every combination of the settings that bear on this plant. */
export function settingsFor({ setupCost, capacity, productionCost, maxBacklog, leadTime }) {
  const choices = {
    safetyFactor: SAFETY_FACTORS,
    cover: setupCost ? COVERS : [1],
    lookAhead: capacity ? LOOK_AHEADS : [0],
    // With lost sales and a lead time, steady orders beat a full correction.
    gain: productionCost || (maxBacklog === 0 && leadTime) ? GAINS : [1],
    response: productionCost ? RESPONSES : [1],
  };
  let all = [{}];
  for (const [name, values] of Object.entries(choices)) {
    all = all.flatMap((settings) => values.map((value) => ({ ...settings, [name]: value })));
  }
  return all;
}

export function orderUpTo({ plant, inventory, onOrder }, { means, deviations }, settings) {
  const { leadTime = 0, maxBacklog = Infinity, capacity = Infinity, normalProduction = 0, multiple } = plant;
  const { safetyFactor, cover, lookAhead, gain, response } = settings;
  // The stock expected when this order arrives. Sales that are lost on the way need not be made up.
  let stock = inventory;
  for (let k = 0; k < leadTime; k++) stock = Math.max(stock + onOrder[k] - means[k], -maxBacklog);
  let [excess, builtAhead] = [0, 0];
  for (let k = 1; k <= lookAhead; k++) {
    excess += means[leadTime + k] - capacity;
    builtAhead = Math.max(builtAhead, excess);
  }
  const gap = safetyFactor * deviations[leadTime] + builtAhead - stock;
  let quantity = normalProduction + response * (means[leadTime] - normalProduction) + gain * gap;
  if (quantity <= 0) return 0;
  for (let k = 1; k < cover; k++) quantity += means[leadTime + k];
  return Math.min(multiple ? multiple * Math.round(quantity / multiple) : quantity, capacity);
}
