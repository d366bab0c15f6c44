import { readFileSync } from "node:fs";
import seedrandom from "seedrandom";

export const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`../fixtures/periodic/${name}.json`, import.meta.url)));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;
export const range = (count) => Array.from({ length: count }, (_, k) => k);
export const column = ({ periods }, name) => periods.map((row) => row[name]);

export function generator(seed) {
  const uniform = seedrandom.alea(seed);
  const whole = (least, most) => least + Math.floor(uniform() * (most - least + 1));
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return {
    uniform,
    whole,
    normal,
    sometimes: (chance, fields) => (uniform() < chance ? fields : {}),
    pick: (...choices) => choices[whole(0, choices.length - 1)],
    /** An index, with these probabilities. */
    draw(probabilities) {
      let left = uniform();
      let index = 0;
      for (; index < probabilities.length - 1 && left >= probabilities[index]; index++) left -= probabilities[index];
      return index;
    },
    poisson(rate) {
      let count = 0;
      for (let product = uniform(); product > Math.exp(-rate); product *= uniform()) count++;
      return count;
    },
  };
}

export function refusal(work) {
  try {
    work();
  } catch (error) {
    if (error.name === "PlannerError") return error;
    throw error;
  }
  throw new Error("It was not refused.");
}

/** One period by the documented rules: its cost, its closing stock and the units that found no stock. */
export function runPeriod(plant, opening, quantity, demand) {
  const { holdingCost = 1, backlogCost = 0, shortageCost = 0, overflowCost = 0, setupCost = 0 } = plant;
  const { maxBacklog = Infinity, storage = Infinity, productionCost = 0, normalProduction = 0 } = plant;
  const left = opening - demand;
  const stock = Math.min(Math.max(left, 0 - maxBacklog), storage);
  const cost =
    (stock > 0 ? holdingCost * stock : -backlogCost * stock) +
    (left < stock ? shortageCost * (stock - left) : overflowCost * (left - stock)) +
    (quantity > 0 ? setupCost : 0) +
    productionCost * (quantity - normalProduction) ** 2;
  return { cost, stock, unmet: Math.max(0, demand - Math.max(opening, 0)) };
}

export function isFeasible({ minOrder = 0, minProduction = 0, multiple }, quantity, capacity = Infinity) {
  const near = 1e-9 * Math.max(quantity, minOrder, minProduction);
  const packs = multiple ? quantity / multiple : 0;
  return (
    quantity <= capacity &&
    quantity >= Math.min(minProduction, capacity) - near &&
    (quantity === 0 || quantity >= minOrder - near) &&
    Math.abs(packs - Math.round(packs)) <= 1e-9 * packs
  );
}

/** Runs a policy on demand from `demandIn(regime)`, and returns averages per period. */
export function simulatePolicy(model, policy, periods, random, demandIn) {
  const onOrder = Array(model.leadTime ?? 0).fill(0);
  const totals = { cost: 0, inStock: 0, unmet: 0, demand: 0 };
  for (let k = -200, inventory = 0, regime = 0; k < periods; k++) {
    const quantity = policy.quantity({ inventory, onOrder, regime });
    onOrder.push(quantity);
    const demand = demandIn(regime);
    const opening = inventory + onOrder.shift();
    const { cost, stock, unmet } = runPeriod(model, opening, quantity, demand);
    inventory = stock;
    if (model.transition) regime = random.draw(model.transition[regime]);
    if (k < 0) continue;
    totals.cost += cost / periods;
    totals.inStock += (opening >= demand) / periods;
    totals.unmet += unmet;
    totals.demand += demand;
  }
  return { cost: totals.cost, serviceLevel: totals.inStock, fillRate: 1 - totals.unmet / totals.demand };
}
