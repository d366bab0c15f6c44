// The peers' forecasts. Each takes past demand, and returns for each coming period its mean and the standard deviation
// of total demand through it. The smoothing follows Hyndman, Koehler, Ord and Snyder 2008, chapters 2, 5 and 6.
import { mean, times } from "../../test/demand/generate.js";

const HORIZON = 12;
/** At 1 the trend is not damped. */
const DAMPING = { least: 0.8, most: 1 };
/** The first level is sought within twice the mean of so many periods, and the first slope within a share of that. */
const START = { periods: 6, slope: 0.1 };
const SEARCH = { firstStep: 0.25, lastStep: 0.005 };

export function movingAverage(values, window) {
  const recent = values.slice(-window);
  const level = mean(recent);
  const variance = (mean(recent.map((value) => (value - level) ** 2)) * recent.length) / (recent.length - 1);
  return { means: times(HORIZON, () => level), deviations: times(HORIZON, (k) => Math.sqrt(variance * (k + 1))) };
}

/** Classical decomposition: each position's mean ratio to, or difference from, a centred moving average. */
function seasonalIndices(values, cycle, isRatio) {
  const half = Math.floor(cycle / 2);
  const samples = times(cycle, () => []);
  for (let t = 0; t < values.length; t++) {
    // Near either end the nearest whole window stands in, so that every period counts.
    const middle = Math.min(Math.max(t, half), values.length - half - 1);
    const around = values.slice(middle - half, middle + half + 1);
    const centre = (mean(around.slice(0, cycle)) + mean(around.slice(-cycle))) / 2;
    samples[t % cycle].push(isRatio ? values[t] / centre : values[t] - centre);
  }
  const indices = samples.map(mean);
  const average = mean(indices);
  return indices.map((index) => (isRatio ? index / average : index - average));
}

/** Runs one form through the history. Every weight is from 0 to 1, and `deviance` is -2 log likelihood. */
function smooth(values, { isRelative, hasTrend, isRatio, indices, scale }, weights) {
  const { alpha, firstLevel, trendShare = 0, damping = 0, firstSlope = 0.5, seasonShare = 0 } = weights;
  const beta = alpha * trendShare;
  const gamma = (1 - alpha) * seasonShare;
  const phi = hasTrend ? DAMPING.least + damping * (DAMPING.most - DAMPING.least) : 0;
  const season = Float64Array.from(indices);
  let level = 2 * firstLevel * scale;
  let slope = (2 * firstSlope - 1) * START.slope * scale;
  let squares = 0;
  let logScales = 0;
  for (let t = 0; t < values.length; t++) {
    const at = t % season.length;
    const base = level + phi * slope;
    const expected = isRatio ? base * season[at] : base + season[at];
    if (isRelative && expected <= 0) return { deviance: Infinity };
    const error = values[t] - expected;
    squares += (isRelative ? error / expected : error) ** 2;
    if (isRelative) logScales += Math.log(expected);
    const adjusted = isRatio ? error / season[at] : error;
    level = base + alpha * adjusted;
    slope = phi * slope + beta * adjusted;
    season[at] += gamma * (isRatio ? error / base : error);
  }
  const deviance = values.length * Math.log(squares) + 2 * logScales;
  return { deviance, squares, level, slope, season, alpha, beta, gamma, phi };
}

/** Maximum likelihood by compass search, from weights that smooth gently. */
function fit(values, form) {
  const hasSeason = form.indices.length > 1;
  let weights = { alpha: 0.25, firstLevel: 0.5 };
  if (form.hasTrend) Object.assign(weights, { trendShare: 0.1, damping: 0.5, firstSlope: 0.5 });
  if (hasSeason) weights.seasonShare = 0;
  let best = smooth(values, form, weights);
  for (let step = SEARCH.firstStep; step > SEARCH.lastStep; ) {
    const before = best;
    for (const name of Object.keys(weights)) {
      for (const move of [step, -step]) {
        const moved = { ...weights, [name]: Math.min(Math.max(weights[name] + move, 0), 1) };
        const tried = smooth(values, form, moved);
        if (tried.deviance < best.deviance) [weights, best] = [moved, tried];
      }
    }
    if (best === before) step /= 2;
  }
  // The seasonal indices have a fixed sum, which saves one parameter, and the variance adds one.
  const parameters = Object.keys(weights).length + form.indices.length;
  const spare = values.length - parameters - 1;
  const aicc = spare > 0 ? best.deviance + (2 * parameters * values.length) / spare : Infinity;
  return { ...form, ...best, aicc, variance: best.squares / (values.length - parameters + 1) };
}

/** Relative errors need positive demand, seasonal ratios need relative errors, and a season needs two cycles. */
function formsFor(values, cycle) {
  const kinds = [{ isRelative: false, isRatio: false }];
  if (values.every((value) => value > 0)) {
    kinds.push({ isRelative: true, isRatio: false }, { isRelative: true, isRatio: true });
  }
  const forms = kinds.filter(({ isRatio }) => !isRatio).map((kind) => ({ ...kind, indices: [0] }));
  if (cycle > 1 && values.length >= 2 * cycle) {
    for (const kind of kinds) forms.push({ ...kind, indices: seasonalIndices(values, cycle, kind.isRatio) });
  }
  const scale = mean(values.slice(0, Math.max(START.periods, cycle))) || mean(values);
  return forms.flatMap((form) => [false, true].map((hasTrend) => ({ ...form, hasTrend, scale })));
}

/** Automatic exponential smoothing: the form with the least AICc. */
export function ets(values, cycle) {
  const fits = formsFor(values, cycle).map((form) => fit(values, form));
  const best = fits.reduce((least, next) => (next.aicc < least.aicc ? next : least));
  const { level, slope, season, alpha, beta, gamma, phi, variance, isRatio, isRelative } = best;
  const [means, deviations] = [[], []];
  let [dampedSteps, carried, carriedSquares] = [0, 1, 0];
  for (let k = 0; k < HORIZON; k++) {
    dampedSteps += phi ** (k + 1);
    const base = level + dampedSteps * slope;
    const index = season[(values.length + k) % season.length];
    means.push(Math.max(isRatio ? base * index : base + index, 0));
    // An error moves the later forecasts too, so it counts more than once in a total. Exact for additive forms.
    carriedSquares += carried ** 2;
    deviations.push(Math.sqrt(variance * carriedSquares) * (isRelative ? mean(means) : 1));
    carried += alpha + beta * dampedSteps + ((k + 1) % season.length === 0 ? gamma : 0);
  }
  return { means, deviations };
}
