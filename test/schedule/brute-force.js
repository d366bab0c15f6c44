// The periodic problem from its definition: every stock, open order and regime is a state, and every quantity is tried.
import { generator, isFeasible, range, runPeriod, sum } from "./support.js";

/** A small model with whole demand, a capacity and every other feature at random. */
export function smallModel(seed) {
  const random = generator(seed);
  const sometimes = (fields) => (random.uniform() < 0.35 ? fields : {});
  const shares = (count, first = 0) => {
    const weights = range(count).map((k) => random.uniform() + (k === first ? 0.7 : 0.02));
    return weights.map((weight) => weight / sum(weights));
  };
  const regimes = range(random.pick(1, 1, 2)).map(() => ({
    demand: { type: "table", probabilities: shares(random.whole(2, 4)) },
  }));
  return {
    regimes,
    transition: regimes.map((_, from) => shares(regimes.length, from)),
    leadTime: random.pick(0, 1, 1, 2, 2, 3),
    capacity: random.pick(3, 4, 4, 5),
    backlogCost: random.whole(2, 12),
    shortageCost: random.whole(3, 25),
    overflowCost: random.whole(1, 9),
    maxBacklog: random.pick(0, 0, 2, Infinity),
    ...sometimes({ storage: random.whole(0, 5) }),
    ...sometimes({ setupCost: random.whole(1, 8) }),
    ...sometimes({ minOrder: 2 }),
    ...sometimes({ productionCost: random.uniform(), normalProduction: random.whole(0, 3) }),
    ...sometimes({ discount: 0.1 }),
    ...(random.uniform() < 0.2 && { multiple: 2, capacity: 4 }),
    ...(random.uniform() < 0.15 && { minProduction: 1, storage: random.whole(2, 6) }),
  };
}

/** Stock is kept from -`reach` to `reach`, which must be far enough not to matter. */
export function bruteForce(model, reach = 24) {
  const { regimes, transition, leadTime, capacity, maxBacklog, storage = Infinity, discount = 0 } = model;
  const sizes = range(capacity + 1).filter((size) => isFeasible(model, size, capacity));
  const [low, high] = [0 - Math.min(maxBacklog, reach), Math.min(storage, reach)];
  let pipelines = [[]];
  for (let k = 0; k < leadTime; k++) pipelines = pipelines.flatMap((orders) => sizes.map((size) => [...orders, size]));
  const states = pipelines.flatMap((onOrder) =>
    range(high - low + 1).flatMap((k) => regimes.map((_, regime) => ({ inventory: low + k, onOrder, regime }))),
  );
  const indexOf = ({ inventory, onOrder, regime }) =>
    (onOrder.reduce((index, size) => index * sizes.length + sizes.indexOf(size), 0) * (high - low + 1) +
      Math.min(Math.max(inventory, low), high) -
      low) *
      regimes.length +
    regime;
  const moves = states.map(({ inventory, onOrder, regime }) =>
    sizes.map((quantity) => {
      const [arrival, ...later] = [...onOrder, quantity];
      const move = { cost: 0, to: [], chances: [] };
      regimes[regime].demand.probabilities.forEach((chance, demand) => {
        const { cost, stock } = runPeriod(model, inventory + arrival, quantity, demand);
        move.cost += chance * cost;
        transition[regime].forEach((switching, next) => {
          move.to.push(indexOf({ inventory: stock, onOrder: later, regime: next }));
          move.chances.push(chance * switching);
        });
      });
      return move;
    }),
  );
  const worth = ({ cost, to, chances }, values, factor) => {
    let total = cost;
    for (let k = 0; k < to.length; k++) total += factor * chances[k] * values[to[k]];
    return total;
  };
  const iterate = (options, factor) => {
    const values = new Float64Array(states.length);
    const gaps = new Float64Array(states.length);
    for (let step = 0; step < 20_000; step++) {
      let [least, most] = [Infinity, -Infinity];
      options.forEach((choices, k) => {
        let best = Infinity;
        for (const move of choices) best = Math.min(best, worth(move, values, factor));
        gaps[k] = best - values[k];
        least = Math.min(least, gaps[k]);
        most = Math.max(most, gaps[k]);
      });
      if (most - least < 1e-7) return { values, gain: least };
      for (let k = 0; k < values.length; k++) values[k] += 0.9 * (gaps[k] - least);
    }
    throw new Error("The brute force did not settle.");
  };
  const factor = Math.exp(-discount);
  const { values } = iterate(moves, factor);
  const costs = (state) => moves[indexOf(state)].map((move) => worth(move, values, factor));
  const best = states.map((state, k) => [moves[k][costs(state).indexOf(Math.min(...costs(state)))]]);
  return { sizes, costs, averageCost: iterate(best, 1).gain };
}

/** Demand of these values. They are listed from 0, as the functions here expect. */
export function table(values, chances = [1]) {
  const probabilities = range(Math.max(...values) + 1).map((value) =>
    sum(chances.filter((_, k) => values[k] === value)),
  );
  return { demand: { type: "table", probabilities } };
}

/** A small model whose demand is certain, nearly certain or in multiples, in regimes that may take turns. */
export function rigidModel(seed) {
  const random = generator(seed);
  const sometimes = (fields, chance = 0.3) => (random.uniform() < chance ? fields : {});
  const unit = random.pick(1, 1, 2, 3);
  const value = () => unit * random.whole(1, 6 / unit);
  const rare = random.pick(0, 0, 0, 0.4, 1e-2, 1e-4, 1e-7);
  const other = () => random.pick(value(), value(), random.whole(0, 6));
  const regimes = range(random.pick(1, 1, 2, 3)).map(() => table([value(), other()], [1 - rare, rare]));
  const stay = random.pick(0, 0, 0, 0.5, 0.999);
  return {
    regimes,
    transition: regimes.map((_, from) =>
      regimes.map((_, to) => stay * (to === from) + (1 - stay) * (to === (from + 1) % regimes.length)),
    ),
    leadTime: random.pick(0, 0, 1, 1, 2),
    backlogCost: random.pick(0.5, 2, 9),
    shortageCost: random.whole(2, 25),
    overflowCost: random.whole(1, 9),
    maxBacklog: random.pick(0, random.whole(1, 8), Infinity, Infinity),
    multiple: random.pick(1, unit, random.whole(2, 6)),
    ...sometimes({ capacity: random.whole(4, 12) }, 0.5),
    ...sometimes({ storage: random.whole(0, 15) }),
    ...sometimes({ setupCost: random.whole(1, 30) }, 0.5),
    ...sometimes({ minOrder: random.whole(2, 8) }),
    ...sometimes({ productionCost: random.uniform(), normalProduction: random.whole(0, 7) }),
    ...sometimes({ discount: 0.1 }, 0.15),
    ...sometimes({ minProduction: random.whole(1, 5) }, 0.2),
  };
}

/**
 * The states that an empty plant can reach with the `quantities` of each, and the moves from them. A quantity that can
 * take stock beyond `reach` is charged `fine`, and the stock is put back.
 */
function explore(model, quantities, reach, fine) {
  const { regimes, transition = [[1]], leadTime = 0 } = model;
  const states = [];
  const indices = new Map();
  const indexOf = (state) => {
    const key = `${state.inventory} ${state.onOrder} ${state.regime}`;
    if (!indices.has(key)) indices.set(key, states.push(state) - 1);
    return indices.get(key);
  };
  indexOf({ inventory: 0, onOrder: Array(leadTime).fill(0), regime: 0 });
  const moves = [];
  for (const state of states) {
    const moveFor = (quantity) => {
      const [arrival, ...onOrder] = [...state.onOrder, quantity];
      const move = { cost: 0, to: [], chances: [] };
      regimes[state.regime].demand.probabilities.forEach((chance, demand) => {
        if (chance === 0) return;
        const { cost, stock } = runPeriod(model, state.inventory + arrival, quantity, demand);
        const inventory = Math.min(Math.max(stock, -reach), reach);
        move.cost += chance * (cost + (inventory === stock ? 0 : fine));
        transition[state.regime].forEach((switching, regime) => {
          if (switching === 0) return;
          move.to.push(indexOf({ inventory, onOrder, regime }));
          move.chances.push(chance * switching);
        });
      });
      return move;
    };
    moves.push(quantities(state).map(moveFor));
  }
  return moves;
}

/** The long-run cost of a policy from an empty plant, by squaring its matrix of transitions, however slowly that mixes. */
export function costOfPolicy(model, policy, reach = 150) {
  const moves = explore(model, (state) => [policy.quantity(state)], reach, 0).flat();
  let rows = moves.map(({ to, chances }, from) => {
    const row = new Float64Array(moves.length);
    // Staying put half of the time breaks up cycles, and keeps the average.
    row[from] = 1;
    for (const [k, next] of to.entries()) row[next] += chances[k];
    return row;
  });
  for (let round = 0; round < 36; round++) {
    const scaled = rows.map((row) => {
      const total = sum(row);
      return row.map((chance) => (chance > 1e-30 ? chance / total : 0));
    });
    rows = scaled.map((row) => {
      const next = new Float64Array(row.length);
      row.forEach((chance, via) => {
        for (let to = 0; to < row.length && chance > 0; to++) next[to] += chance * scaled[via][to];
      });
      return next;
    });
  }
  return sum(moves.map(({ cost }, k) => rows[0][k] * cost));
}

/** The least long-run cost from an empty plant with runs of up to 24, by plain value iteration. NaN if it is still moving. */
export function leastCost(model, steps = 1000) {
  const sizes = range(25).filter((size) => isFeasible(model, size, model.capacity));
  const moves = explore(model, () => sizes, 40, 1e5);
  let values = new Float64Array(moves.length);
  const gains = range(steps).map(() => {
    const before = values;
    values = before.map((value, state) => {
      let best = Infinity;
      for (const { cost, to, chances } of moves[state]) {
        let total = cost;
        for (let k = 0; k < to.length; k++) total += chances[k] * before[to[k]];
        best = Math.min(best, total);
      }
      return (value + best) / 2;
    });
    return 2 * (values[0] - before[0]);
  });
  return Math.abs(gains.at(-1) - gains[steps / 2]) < 1e-7 ? gains.at(-1) : Number.NaN;
}
