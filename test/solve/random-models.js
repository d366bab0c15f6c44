// Seeded valid models of every family, over many orders of magnitude.
import alea from "seedrandom/lib/alea.js";

export const FAMILIES = ["paper", "stop", "reflect", "geometric", "radial", "separated", "unbounded", "plane"];

function dice(seed) {
  const next = alea(String(seed));
  const between = (low, high) => low + (high - low) * next();
  return {
    between,
    chance: (probability) => next() < probability,
    pick: (choices) => choices[Math.floor(next() * choices.length)],
    /** Even in the exponent of ten. */
    decades: (low, high) => 10 ** between(low, high),
  };
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** A positive semidefinite matrix with a unit diagonal, now and then singular. */
function correlation(roll, goods) {
  const factors = roll.chance(0.15) ? Math.max(1, goods - 1) : goods + 1;
  const rows = times(goods, () => {
    const row = times(factors, () => roll.between(-1, 1));
    return row.map((entry) => entry / Math.hypot(...row));
  });
  return rows.map((a, i) => rows.map((b, j) => (i === j ? 1 : a.reduce((sum, entry, k) => sum + entry * b[k], 0))));
}

/** A cost that is about `size` at a distance `reach` from its target. */
function holdingCurve(roll, size, reach, target, types) {
  const type = roll.pick(types);
  if (type === "quadratic") return { type, weight: size / reach ** 2, target };
  if (type === "linear") return { type, excess: size / reach, backlog: (size / reach) * roll.decades(-0.5, 2), target };
  if (type === "power") {
    const exponent = roll.between(0.7, 5);
    return { type, weight: size / reach ** exponent, exponent, target };
  }
  if (type === "table") {
    const points = times(roll.pick([2, 3, 5, 9]), (k) => k).map((k, _, all) => {
      const offset = (4 * (k + roll.between(0, 0.5))) / (all.length - 1) - 2.5;
      return [target + offset * reach, size * (offset * offset + roll.between(0, 1))];
    });
    return { type, points };
  }
  const steepness = type === "logcosh" ? roll.decades(-1, 2) : roll.decades(-1, 1);
  const weight = size / (type === "logcosh" ? steepness : Math.expm1(steepness));
  return { type, weight, rate: steepness / reach, target };
}

const SMOOTH_RADIAL = ["quadratic", "power", "exponential", "logcosh"];
const ALL_CURVES = [...SMOOTH_RADIAL, "linear", "linear", "table"];

/**
 * Stock, time and cost each get a unit drawn from eight or more decades. Against those units, noise spans 3.5 decades,
 * the discount 5, switching 7, and boundary costs 6, with "never" as a further exit cost.
 */
export function randomModel(seed, family = FAMILIES[seed % FAMILIES.length]) {
  const roll = dice(`${family} ${seed}`);
  const [stock, time, cost] = [roll.decades(-3, 5), roll.decades(-4, 4), roll.decades(-4, 8)];
  const geometric = family === "geometric";
  const state = geometric ? 1 : stock;
  const speed = state / time;
  const goods =
    {
      radial: roll.pick([2, 3, 10, 100, 5000]),
      separated: roll.pick([2, 3, 6]),
      unbounded: roll.pick([1, 2, 5, 12]),
      plane: 2,
    }[family] ?? 1;
  const count = roll.pick(roll.chance(0.03) && family !== "plane" ? [8, 12] : [1, 2, 2, 2, 3, 4]);
  const perGood = (make) => (goods === 1 || family === "radial" ? make() : times(goods, make));
  const model = { goods };

  const ball = family === "paper" || family === "radial" || (family === "plane" && roll.chance(0.5));
  const centre = ball || geometric || roll.chance(0.6) ? 0 : stock * roll.between(-20, 20);
  if (geometric)
    Object.assign(model, {
      dynamics: "geometric",
      limit: { lower: stock * roll.decades(-3, -0.2), upper: stock * roll.decades(0.2, 1.3) },
    });
  else if (ball) model.limit = stock;
  else if (family !== "unbounded") {
    model.limit = {
      lower: perGood(() => centre - stock * roll.decades(-1, 0.3)),
      upper: perGood(() => centre + stock * roll.decades(-1, 0.3)),
    };
  }

  const reflects =
    { reflect: true, separated: true, paper: false, stop: false, unbounded: false }[family] ?? roll.chance(0.5);
  const unitCost = () => (roll.chance(0.2) ? 0 : (cost / stock) * roll.decades(-3, 3));
  if (reflects) {
    const shortageCost = ball ? unitCost() : perGood(unitCost);
    model.boundary = { type: "reflect", shortageCost, overflowCost: ball ? shortageCost : perGood(unitCost) };
  } else if (family !== "paper" && family !== "unbounded") {
    model.boundary = {
      type: "stop",
      cost: cost * roll.pick([0, roll.decades(-3, 3), roll.decades(-1, 1), roll.pick([1e6, 1e9, 1e12])]),
    };
  }

  const noise = (roll.decades(-2.5, 0.5) * state) / Math.sqrt(time) / (family === "radial" ? Math.sqrt(goods) : 1);
  const discount = roll.decades(-4, 1) / time;
  const plain = family === "paper" || family === "radial";
  const bounded = !plain && family !== "unbounded" && roll.chance(0.6);
  const demandSize = plain || roll.chance(0.2) ? 0 : speed * roll.decades(-2, 1);
  model.regimes = times(count, () => {
    const regime = {
      volatility: perGood(() => noise * roll.decades(-0.5, 0.3)),
      discount: discount * roll.decades(-0.3, 0.3),
      demand: perGood(() => demandSize * roll.between(0.5, 1.5)),
      production: { cost: perGood(() => (cost / time / speed ** 2) * roll.decades(-0.5, 0.5)) },
    };
    if (!plain && roll.chance(0.5)) regime.production.target = perGood(() => demandSize * roll.between(0.5, 1.5));
    if (bounded && roll.chance(0.85)) regime.production.min = roll.pick([0, -speed * roll.decades(-1.5, 1)]);
    if (bounded && roll.chance(0.85))
      regime.production.max = demandSize * roll.between(0.8, 1.5) + speed * roll.decades(-2, 1);
    if (goods > 1 && family !== "radial" && roll.chance(0.7)) regime.correlation = correlation(roll, goods);

    const size = () => (cost / time) * roll.decades(-1, 1);
    const target = () =>
      geometric ? stock * roll.decades(-0.3, 0.3) : centre + (roll.chance(0.4) ? 0 : stock * roll.between(-0.4, 0.4));
    if (family === "paper") regime.holding = size() / stock ** 2;
    else if (family === "radial") regime.holding = holdingCurve(roll, size(), stock, 0, SMOOTH_RADIAL);
    else if (family === "unbounded" || (family === "plane" && roll.chance(0.5))) {
      const roots = times(goods, () => Math.sqrt(size()) / stock);
      const weight = correlation(roll, goods).map((row, i) => row.map((entry, j) => entry * (roots[i] * roots[j])));
      regime.holding = { type: "quadratic", weight, target: perGood(target) };
    } else if (family === "plane" && roll.chance(0.6))
      regime.holding = holdingCurve(roll, size(), stock, perGood(target), SMOOTH_RADIAL);
    else
      regime.holding = perGood(() =>
        holdingCurve(roll, size(), geometric ? model.limit.upper / 2 : stock, target(), ALL_CURVES),
      );
    return regime;
  });
  const rate = roll.decades(-3, 4) / time;
  model.switching = times(count, (from) =>
    times(count, (to) => (from === to || roll.chance(0.15) ? 0 : rate * roll.decades(-0.7, 0.7))),
  );
  return model;
}

/** `count` seeded points within the model's limit, some of them very near it. */
export function randomInventories(model, count) {
  const roll = dice("inventories");
  const { goods, limit } = model;
  const entry = (values, good) => (Array.isArray(values) ? values[good] : values);
  const share = () =>
    roll.chance(0.8) ? roll.between(0, 1) : roll.pick([roll.decades(-6, -1), 1 - roll.decades(-6, -1)]);
  return times(count, () => {
    if (typeof limit === "object") {
      return times(
        goods,
        (good) => entry(limit.lower, good) + share() * (entry(limit.upper, good) - entry(limit.lower, good)),
      );
    }
    if (limit === undefined) {
      const [{ holding, volatility, discount }] = model.regimes;
      return times(
        goods,
        (good) => entry(holding.target, good) + (roll.between(-1, 1) * entry(volatility, good)) / Math.sqrt(discount),
      );
    }
    const [radius, angle] = [limit * share(), goods === 1 ? roll.pick([0, Math.PI]) : roll.between(0, 2 * Math.PI)];
    return times(goods, (good) => radius * ([Math.cos(angle), Math.sin(angle)][good] ?? 0));
  });
}
