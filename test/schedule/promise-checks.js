// Properties of service targets, each for one seed. The quick and the slow suite run them on more or fewer.
import { expect } from "vitest";
import { forecast, schedule, scheduleCatalog } from "../../src/entries/schedule.js";
import { randomCase } from "./random-case.js";
import { column, generator, mean, range, runPeriod, sum } from "./support.js";

export const missedTarget = ({ warnings }) => warnings.find(({ code }) => code === "service-out-of-reach")?.message;

/** A random case with a service target in place of any cost of shortage. */
export function targetCase(seed) {
  const { history, options, size } = randomCase(seed);
  const { backlogCost, fillRate, serviceLevel, ...plant } = options;
  const random = generator(`target ${seed}`);
  return { history, plant, size, name: random.pick("fillRate", "serviceLevel"), share: random.pick(0.8, 0.95, 0.99) };
}

export function idleLimitsChangeNothing(seed) {
  const { history, plant, size, name, share } = targetCase(`idle ${seed}`);
  const { capacity, ...free } = { ...plant, ...(seed % 2 ? { [name]: share } : { backlogCost: 12 }) };
  const far = 1e6 * (size + 1);
  const before = schedule(history, free);
  for (const limit of [{ capacity: far }, { capacity: [far, 2 * far] }, { storage: free.storage ?? far }]) {
    const after = schedule(history, { ...free, ...limit });
    const near = (value) => expect.closeTo(value, 7 - Math.log10(size + value));
    expect(column(after, "quantity"), `case ${seed}`).toEqual(column(before, "quantity").map(near));
    expect(missedTarget(after), `case ${seed}`).toEqual(missedTarget(before));
  }
}

export function aLineToItselfIsItsCapacity(seed) {
  const { history, plant, size, name, share } = targetCase(`line ${seed}`);
  const { capacity: _, ...options } = { ...plant, [name]: share };
  const most = size * (1.4 + (seed % 3)) + 2;
  const own = schedule(history, { ...options, capacity: most });
  const resources = { line: { capacity: 2 * most } };
  const [shared] = scheduleCatalog([{ id: 0, history, uses: { line: 2 }, ...options }], { resources }).items;
  expect(shared.periods, `case ${seed}`).toEqual(own.periods);
  expect(Boolean(missedTarget(shared)), `case ${seed}`).toBe(Boolean(missedTarget(own)));
}

/** Over two years, since a higher target may move a run, and so a shortage, by a period. */
export function aHigherTargetServesNoWorse(seed) {
  const { history, plant, name } = targetCase(`higher ${seed}`);
  const services = [0.8, 0.95, 0.99].map((share) =>
    mean(column(schedule(history, { ...plant, [name]: share, horizon: 24 }), "inStockProbability")),
  );
  expect(services[1], `case ${seed}`).toBeGreaterThan(services[0] - 0.01);
  expect(services[2], `case ${seed}`).toBeGreaterThan(services[1] - 0.01);
}

/** With nothing to make one quantity serve several periods, each gets the service level. */
export function everyPeriodGetsItsLevel(seed) {
  const { history, plant, share } = targetCase(`every ${seed}`);
  const { capacity, setupCost, minOrder, multiple, productionCost, storage, ...plain } = plant;
  const result = schedule(history, { ...plain, serviceLevel: share });
  result.periods.slice(plain.leadTime).forEach(({ expectedDemand, inStockProbability }, k) => {
    const slack = k === 0 ? 0.005 : 0.02;
    if (expectedDemand > 0) expect(inStockProbability, `case ${seed}, row ${k}`).toBeGreaterThan(share - slack);
  });
}

/** Firm orders, lots and a capacity by period, in amounts that no lattice goes through. */
export function firmCase(seed) {
  const random = generator(`firm ${seed}`);
  const { sometimes } = random;
  const amount = (most) => (seed % 2 ? random.whole(1, most) : most * random.uniform());
  const demands = range(10).map(() => random.pick(0, amount(100), amount(100), amount(200)));
  const plant = {
    leadTime: random.pick(0, 0, 2),
    inventory: amount(80),
    ...sometimes(0.5, { maxBacklog: 0 }),
    ...sometimes(0.6, { setupCost: random.pick(50, 400, 5000) }),
    ...sometimes(0.2, { minOrder: 60 }),
    ...sometimes(0.25, { multiple: random.pick(1, 25) }),
    ...sometimes(0.6, { capacity: [...range(10).map(() => random.pick(0, 75, 150, 150, 300)), 300] }),
  };
  demands.fill(0, 0, plant.leadTime);
  return { demands, options: { ...plant, firmDemand: [...demands, ...Array(40).fill(0)] } };
}

export function firmDemandIsMetIfItCanBe(seed) {
  const { demands, options } = firmCase(seed);
  const { inventory, leadTime, capacity = [Infinity] } = options;
  const made = (t) => sum(range(Math.max(t + 1 - leadTime, 0)).map((k) => capacity[k] ?? capacity.at(-1)));
  const canBe = demands.every((_, t) => inventory + made(t) >= sum(demands.slice(0, t + 1)));
  const result = schedule([50], { ...options, [seed % 3 ? "fillRate" : "serviceLevel"]: 0.9 });
  let stock = inventory;
  const isMet = result.periods.every((row) => {
    stock += row.arrivals - row.expectedDemand;
    return stock > -1e-6;
  });
  expect(isMet, `case ${seed}`).toBe(canBe);
  if (canBe) expect(missedTarget(result), `case ${seed}`).toBeUndefined();
}

/** Against every whole quantity from every whole stock, with no shortage allowed. */
export function firmDemandIsMetAtLeastCost(seed) {
  const { demands, options } = firmCase(2 * seed + 1);
  const { inventory, setupCost = 0, capacity = [Infinity] } = options;
  const periods = range(demands.length);
  const most = sum(demands) + 100;
  const plant = { ...options, leadTime: 0, minOrder: 0, multiple: 1 };
  let costs = range(most + 1).map((stock) => (stock > Math.max(inventory - sum(demands), 0) ? Infinity : 0));
  for (const t of periods.toReversed()) {
    const after = costs.map((cost, stock) => cost + stock);
    costs = after.map((_, stock) => {
      const first = stock - demands[t];
      const runs = after.slice(Math.max(first + 1, 0), Math.max(first + 1 + (capacity[t] ?? capacity.at(-1)), 0));
      return Math.min(after[first] ?? Infinity, setupCost + Math.min(...runs));
    });
  }
  if (costs[inventory] === Infinity) return;
  for (const history of [[0], [50]]) {
    const rows = schedule(history, { ...plant, fillRate: 0.9, horizon: demands.length }).periods;
    const cost = sum(rows.map((row) => row.closingStock + (row.quantity > 0 ? setupCost : 0)));
    // Hundreds of units may need levels more than one apart, and a near tie may then go the wrong way.
    expect(Math.abs(cost - costs[inventory]), `case ${seed}, ${history}`).toBeLessThanOrEqual(0.02 * cost + 1e-6);
  }
}

/** The line has room for the firm orders, but seldom for the other items' demand as well. */
export function firmDemandComesFirstOnALine(seed) {
  const random = generator(`firm line ${seed}`);
  const firm = range(random.whole(1, 3)).map((k) => ({
    id: `firm ${k}`,
    history: [0],
    firmDemand: range(8).map(() => random.pick(0, random.whole(1, 60), 90 * random.uniform())),
    holdingCost: random.pick(0.1, 1, 5),
    setupCost: random.pick(0, 0, 500),
  }));
  const others = range(random.pick(1, 20)).map((id, _, { length }) => ({
    id,
    history: Array(3).fill(100 / length),
    holdingCost: random.pick(1, 10),
  }));
  const due = (t) => sum(firm.flatMap(({ firmDemand }) => firmDemand.slice(0, t + 1)));
  const capacity = random.pick(1.1, 1.5) * Math.max(...range(8).map((t) => due(t) / (t + 1)), 10);
  const defaults = { fillRate: 0.95, maxBacklog: random.pick(0, Infinity), uses: { line: 1 } };
  const { items } = scheduleCatalog([...firm, ...others], { ...defaults, resources: { line: { capacity } } });
  for (const { id, periods } of items.slice(0, firm.length)) {
    let stock = 0;
    const lowest = Math.min(...periods.map((row) => (stock += row.arrivals - row.expectedDemand)));
    expect(lowest, `case ${seed}, ${id}`).toBeGreaterThan(-1e-6);
  }
}

const DRAWS = 396;
/** Evenly spaced quantiles of the coming period. */
export function quantilesOf(history) {
  return range(4).flatMap((part) => {
    const quantiles = range(DRAWS / 4).map((k) => (4 * k + part + 0.5) / DRAWS);
    return Object.values(forecast(history, { horizon: 1, quantiles }).periods[0].quantiles);
  });
}

/** A flat history of a few periods has a forecast that is the same for every period, and independent between them. */
export function simulatedServiceAgrees(seed, paths) {
  const random = generator(`simulated ${seed}`);
  const { sometimes } = random;
  const history = Array(random.whole(1, 4)).fill(100);
  const [name, share] = [random.pick("fillRate", "serviceLevel"), random.pick(0.9, 0.95, 0.98)];
  const leadTime = random.pick(0, 0, 1, 3);
  const plant = {
    [name]: share,
    leadTime,
    ...sometimes(0.5, { maxBacklog: 0 }),
    ...sometimes(0.35, { setupCost: random.pick(60, 400, 1500) }),
    ...sometimes(0.35, { capacity: random.pick(115, 160, 400, [300, 300, 300, 0, 300]) }),
    ...sometimes(0.15, { minOrder: 110 }),
    ...sometimes(0.2, { multiple: random.pick(1, 55) }),
    ...sometimes(0.15, { productionCost: 0.03 }),
  };
  const start = { inventory: random.pick(0, 150), onOrder: Array(leadTime).fill(random.pick(0, 100, 100)) };
  const periods = leadTime + 12;
  const said = schedule(history, { ...plant, ...start, horizon: periods });
  const demands = quantilesOf(history);
  const [inStock, unmet] = [[], []];
  for (let path = 0; path < paths; path++) {
    let { inventory, onOrder } = start;
    for (let t = 0; t < periods; t++) {
      const capacity = Array.isArray(plant.capacity) ? plant.capacity.slice(Math.min(t, 4)) : plant.capacity;
      const { quantity } = schedule(history, { ...plant, capacity, inventory, onOrder, horizon: 1 });
      const [arrival, ...later] = [...onOrder, quantity];
      const opening = inventory + arrival;
      // Every draw is scored, which takes most of the noise out of the means.
      if (t >= leadTime) {
        inStock.push(mean(demands.map((demand) => Number(opening >= demand))));
        unmet.push(mean(demands.map((demand) => Math.max(demand - Math.max(opening, 0), 0))));
      }
      inventory = runPeriod(plant, opening, quantity, demands[random.whole(0, DRAWS - 1)]).stock;
      onOrder = later;
    }
  }
  const label = `case ${seed}: ${JSON.stringify({ ...plant, ...start })}`;
  const claimed = mean(column(said, "inStockProbability").slice(leadTime));
  const byPath = range(paths).map((path) => mean(inStock.slice(12 * path, 12 * path + 12)));
  const error = Math.sqrt(mean(byPath.map((each) => (each - mean(inStock)) ** 2)) / paths);
  expect(Math.abs(claimed - mean(inStock)), label).toBeLessThan(0.025 + 3 * error);
  const service = name === "fillRate" ? 1 - mean(unmet) / mean(demands) : mean(inStock);
  // Twelve periods may take in the end of one run more than their share.
  const slack = plant.setupCost > 100 ? 0.03 : 0.25 * (1 - share);
  if (missedTarget(said)) expect(service, label).toBeLessThan(share + 3 * error);
  else expect(service, label).toBeGreaterThan(share - slack - 3 * error);
}
