// Seeded random models of two goods. Each is drawn with a limit near 1 and then put into random units.
import alea from "seedrandom/lib/alea.js";

export const FAMILIES = ["coupled", "radial", "separable"];

/**
 * "radial" and "separable" models also have an exact one-dimensional solve. `span` widens every range: at 1,
 * volatility runs from 0.02 to 2 times the limit, discounts from 0.001 to 10 and switching rates from 0.01 to 1,000.
 */
export function randomModel(seed, family = "coupled", span = 1) {
  const random = alea(`${family} ${seed}`);
  const chance = (probability) => random() < probability;
  const between = (low, high) => low + (high - low) * random();
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const spread = (low, high) => Math.sqrt(low * high) * (high / low) ** (span * (random() - 0.5));
  const radial = family === "radial";
  const separable = family === "separable";
  const disc = radial || (!separable && chance(0.4));
  const geometric = !disc && chance(0.15);
  const both = (draw) => [0, 1].map(draw);

  const time = spread(1e-2, 1e2);
  const money = spread(1e-3, 1e5);
  const size = spread(1e-2, 1e4);
  const sizes = both(() => (disc ? size : size * spread(0.03, 30)));
  // Units of the state, which with geometric dynamics is a logarithm.
  const units = geometric ? both(() => between(0.3, 2)) : sizes;
  const stock = (good, state) => (geometric ? sizes[good] * Math.exp(state * units[good]) : sizes[good] * state);
  const limit = disc
    ? size
    : { lower: both((good) => stock(good, -between(0.3, 1.5))), upper: both((good) => stock(good, between(0.6, 1.5))) };

  const weight = () => (money / time) * spread(0.1, 30);
  const target = (good) => stock(good, !radial && chance(0.5) ? between(-0.3, 0.5) : 0);
  const shaped = (length, where) =>
    pick([
      () => {
        const exponent = between(1, 4);
        return { type: "power", weight: weight() / length ** exponent, exponent, target: where };
      },
      () => ({ type: "exponential", weight: weight(), rate: between(0.3, 3) / length, target: where }),
      () => ({ type: "logcosh", weight: weight(), rate: spread(0.5, 20) / length, target: where }),
      () => ({ type: "quadratic", weight: weight() / length ** 2, target: where }),
    ])();
  const reach = both((good) => (disc ? size : (limit.upper[good] - limit.lower[good]) / 2));
  const ofOneGood = (good) => {
    const slope = () => weight() / reach[good];
    if (chance(0.35)) return { type: "linear", excess: slope(), backlog: slope(), target: target(good) };
    if (chance(0.8)) return shaped(reach[good], target(good));
    const level = weight();
    const costs = [between(1, 4), between(0.2, 1), 0, between(0.1, 1), between(1, 3)];
    const points = costs.map((cost, k) => [stock(good, 0.75 * (k - 2) + between(-0.2, 0.2)), level * cost]);
    return { type: "table", points };
  };
  const matrix = () => {
    const roots = both((good) => Math.sqrt(weight()) / reach[good]);
    const across = between(-1, 1) * roots[0] * roots[1];
    const weights = both((row) => both((column) => (row === column ? roots[row] ** 2 : across)));
    return { type: "quadratic", weight: weights, target: both(target) };
  };
  const holding = () => {
    if (radial) return shaped(size, 0);
    if (separable || chance(0.35)) return both(ofOneGood);
    return chance(0.5) ? matrix() : shaped(Math.max(...reach), both(target));
  };

  const count = pick([1, 1, 2, 2, 2, 2, 2, 3, 3, 4, 6]);
  const noise = spread(0.04, 1);
  const patience = spread(3e-3, 3);
  const hasDemand = !radial && chance(0.6);
  const bounded = hasDemand && chance(0.6);
  const regimes = Array.from({ length: count }, () => {
    const perGood = (draw) => (radial ? draw(0) : both(draw));
    const correlation = radial || chance(0.2) ? 0 : chance(0.1) ? pick([-1, 1, 0.99]) : between(-0.95, 0.95);
    const demand = both((good) => (hasDemand ? (units[good] / time) * spread(0.2, 3) : 0));
    const production = { cost: perGood((good) => (money * time * spread(0.3, 3)) / units[good] ** 2) };
    if (hasDemand && chance(0.5)) production.target = demand.map((rate) => rate * between(0.5, 1.3));
    if (bounded && chance(0.8)) production.min = 0;
    if (bounded && chance(0.8)) production.max = demand.map((rate) => rate * between(0.8, 3));
    return {
      volatility: perGood((good) => (units[good] / Math.sqrt(time)) * noise * spread(0.5, 2)),
      correlation: both((row) => both((column) => (row === column ? 1 : correlation))),
      discount: (patience / time) * spread(0.33, 3),
      demand,
      production,
      holding: holding(),
    };
  });
  const pace = spread(0.03, 300) / time;
  const rate = () => (chance(0.1) ? 0 : pace * spread(0.33, 3));
  const switching = regimes.map((_, from) => regimes.map((__, to) => (from === to ? 0 : rate())));

  const push = (good) => (chance(0.2) ? 0 : (money / sizes[good]) * spread(0.1, 100));
  let boundary = { type: "stop", cost: pick([0, 0, money * spread(0.1, 100), money * spread(1e3, 1e9)]) };
  if (separable || chance(0.4)) {
    const onDisc = push(0);
    boundary = { type: "reflect", shortageCost: disc ? onDisc : both(push), overflowCost: disc ? onDisc : both(push) };
  }
  return { goods: 2, limit, boundary, dynamics: geometric ? "geometric" : "additive", regimes, switching };
}

/** Seeded points within a model's limit, end to end; a fifth of them lie within 2% of it. */
export function randomPoints({ limit }, count) {
  const random = alea("points");
  const share = () => (random() < 0.2 ? 1 - 0.02 * 0.05 ** random() : random());
  return Array.from({ length: count }, () => {
    if (typeof limit === "number") {
      const [radius, angle] = [limit * share(), 2 * Math.PI * random()];
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    }
    return [0, 1].map((good) => {
      const [lower, upper] = [limit.lower, limit.upper].map((side) => side[good] ?? side);
      return (lower + upper) / 2 + ((random() < 0.5 ? -share() : share()) * (upper - lower)) / 2;
    });
  }).flat();
}
