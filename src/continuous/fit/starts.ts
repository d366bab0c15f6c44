// Starting points for EM. Only exactly rounded arithmetic is used, so a seed gives the same ones in every runtime.

import { sum } from "../../collections.js";
import { moments } from "../../demand/statistics.js";
import { tabulate } from "../arithmetic.js";
import type { Estimate } from "./baum-welch.js";
import type { Sample } from "./sample.js";

type Random = () => number;
type Level = { mean: number; variance: number };

/** Bands of the sorted values, for regimes that differ in level. */
function bands({ sorted }: Sample, cuts: number[]): Level[] {
  const edges = [0, ...cuts.sort((a, b) => a - b), 1].map((cut) => Math.floor(cut * (sorted.length - 1)));
  return edges.slice(1).map((end, k) => moments(sorted, edges[k], end + 1));
}

/** A stretch of time, for a regime that lasts. */
function stretch({ excerpt }: Sample, random: Random): Level {
  const length = Math.min(excerpt.length, 3 + Math.floor((random() * random() * excerpt.length) / 2));
  const start = Math.floor(random() * (excerpt.length - length + 1));
  return moments(excerpt, start, start + length);
}

/** Any value with any spread, for regimes that overlap. */
function scattered({ sorted }: Sample, random: Random): Level {
  const spread = 0.15 + 1.3 * random();
  return { mean: sorted[Math.floor(random() * sorted.length)] as number, variance: spread * spread };
}

function startAt(levels: Level[], sample: Sample, common: boolean, stay: () => number, random: Random): Estimate {
  const variances = levels.map(({ variance }) => Math.max(variance || 0, 0.01, sample.leastVariance));
  const transition = levels.map((_, from) => {
    const staying = stay();
    const weights = levels.map((_, to) => (to === from ? 0 : 0.1 + random()));
    const total = sum(weights);
    return weights.map((weight, to) => (to === from ? staying : ((1 - staying) * weight) / total));
  });
  return {
    means: levels.map(({ mean }) => mean || 0),
    variances: common ? variances.map(() => moments(variances).mean) : variances,
    transition,
    occupancy: levels.map(() => 0),
    logLikelihood: 0,
    iterations: 0,
    settled: false,
  };
}

/** Regimes that take turns. Their peak is too narrow for a random start to find. */
function takingTurns(sample: Sample, regimes: number, common: boolean, random: Random): Estimate {
  const levels = tabulate(regimes, (turn) => moments(sample.excerpt.filter((_, period) => period % regimes === turn)));
  const transition = tabulate(regimes, (from) =>
    tabulate(regimes, (to) => (to === (from + 1) % regimes ? 1 - 1e-4 * (regimes - 1) : 1e-4)),
  );
  return { ...startAt(levels, sample, common, () => 0.5, random), transition };
}

/** A few plain guesses, and then random ones. */
export function startingPoints(sample: Sample, regimes: number, common: boolean, count: number, random: Random) {
  const evenCuts = (parts: number) => tabulate(parts - 1, (k) => (k + 1) / parts);
  // Even bands, and the same with one regime for either tail.
  const plainCuts = [evenCuts(regimes), [...evenCuts(regimes - 1), 0.995], [0.005, ...evenCuts(regimes - 1)]];
  const levelsFor = (start: number): Level[] => {
    const plain = plainCuts[start];
    if (plain) return bands(sample, plain);
    if (start % 3 === 0) return bands(sample, tabulate(regimes - 1, random));
    return tabulate(regimes, () => (start % 3 === 1 ? stretch : scattered)(sample, random));
  };
  const lasting = () => 0.98 - 0.3 * random() * random();
  const fleeting = () => 0.05 + 0.9 * random();
  return tabulate(count, (start) =>
    start === plainCuts.length
      ? takingTurns(sample, regimes, common, random)
      : startAt(levelsFor(start), sample, common, start % 2 && start > 1 ? fleeting : lasting, random),
  );
}
