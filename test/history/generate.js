import alea from "seedrandom/lib/alea.js";

export function randomSource(seed) {
  const uniform = alea(String(seed));
  return {
    uniform,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
    pick: (items) => items[Math.floor(uniform() * items.length)],
  };
}

export const TWO_REGIMES = {
  means: [850, 1350],
  variances: [130 ** 2, 220 ** 2],
  transition: [
    [0.95, 0.05],
    [0.12, 0.88],
  ],
};

/** Demand from a hidden Markov model, with the regime of each period. */
export function generate({ means, variances, transition }, periods, seed) {
  const { uniform, normal } = randomSource(seed);
  let regime = 0;
  const regimes = [];
  const values = Array.from({ length: periods }, () => {
    let left = uniform();
    const row = transition[regime];
    for (regime = 0; regime < row.length - 1 && left >= row[regime]; regime++) left -= row[regime];
    regimes.push(regime);
    return means[regime] + Math.sqrt(variances[regime]) * normal();
  });
  return { values, regimes };
}

/** The first of each month, from January 2015. */
export const monthStarts = (count) =>
  Array.from({ length: count }, (_, month) => new Date(Date.UTC(2015, month)).toISOString().slice(0, 10));

export const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** The error that `work` throws. */
export function refusal(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was refused.");
}
