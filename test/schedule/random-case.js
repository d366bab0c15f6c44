import { generator, range } from "./support.js";

/** A history of any kind and size, and a plant with any mix of features. */
export function randomCase(seed) {
  const random = generator(seed);
  const decades = (low, high) => 10 ** (low + (high - low) * random.uniform());
  const { sometimes } = random;
  const size = decades(-0.7, random.pick(1, 2, 7));
  const noise = random.pick(0, 0.01, 0.2, 0.2, 0.9);
  const shape = random.pick(
    () => 1,
    (k) => 1 + 0.7 * Math.sin((Math.PI * k) / 6),
    (k) => (k % 25 < 14 ? 0.6 : 1.5),
    (k) => Math.max(0, 2 - k / 30),
    () => (random.uniform() < 0.25 ? 4 : 0),
  );
  const isCount = size < 10 && random.uniform() < 0.7;
  const history = range(random.pick(1, 5, 40, 70, 70)).map((k) => {
    const rate = size * shape(k) * Math.exp(noise * random.normal());
    return isCount ? random.poisson(Math.min(rate, 100)) : rate;
  });
  const some = (count) => range(random.whole(1, count));
  const top = size * (2 + 2 * random.uniform()) + 2;
  const isLost = random.uniform() < 0.35;
  const options = {
    inventory: size * random.pick(0, 1.3, 4, 500, isLost ? 0 : -0.5),
    leadTime: random.pick(0, 0, 1, 2, 7),
    onOrder: some(6).map(() => size * random.pick(0, 1, 3)),
    ...(isLost ? { maxBacklog: 0 } : sometimes(0.2, { maxBacklog: size * decades(0, 1.5) })),
    ...random.pick({ fillRate: 0.95 }, { serviceLevel: 0.98 }, ...range(6).map(() => ({ backlogCost: decades(0, 3) }))),
    ...sometimes(0.4, { capacity: random.pick(top, [...some(8).map(() => top * random.pick(0, 0.3, 1)), top]) }),
    ...sometimes(0.35, { setupCost: size * decades(-1, 2.5) }),
    ...sometimes(0.25, { minOrder: size * (0.3 + random.uniform()) }),
    ...sometimes(0.4, { multiple: random.pick(1, size * decades(-2, -0.3)) }),
    ...sometimes(0.15, { minProduction: size * random.uniform() }),
    ...sometimes(0.2, { storage: size * decades(-0.5, 1) }),
    ...sometimes(0.25, { productionCost: decades(-2, 2) / size }),
    ...sometimes(0.15, { discount: decades(-3, -0.5) }),
    ...sometimes(0.2, {
      [random.pick("firmDemand", "expectedDemand")]: some(20).map(() => random.pick(null, 0, 3 * size)),
    }),
  };
  return { history, options, size };
}
