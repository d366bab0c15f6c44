// Bayesian model averaging, with a prior that a catalogue's items learn together (empirical Bayes).
import { addScaled, dot } from "../algebra";
import { Doubles, List, listOf, slice } from "../memory";
import { decay } from "./pairs";

/** The standing prior counts for this many items. */
const PRIOR_ITEMS: f64 = 3;
const EM_STEPS = 20;

/** Turns log-likelihoods into likelihoods of which the largest is 1, and returns the largest log-likelihood. */
export function exponentiate(scores: Doubles, models: i32): f64 {
  let best = scores[0];
  for (let k = 1; k < models; k++) best = max(best, scores[k]);
  for (let k = 0; k < models; k++) scores[k] = decay(scores[k] - best);
  return best;
}

/** Bayes' rule. */
export function posterior(prior: Doubles, likelihoods: Doubles, models: i32): Doubles {
  const weights = slice<f64>(models);
  const inverse = 1 / dot(prior, likelihoods, models);
  for (let k = 0; k < models; k++) weights[k] = prior[k] * likelihoods[k] * inverse;
  return weights;
}

/** The shares of the models among the items, by EM from `prior`. `likelihoods` has a row for each item. */
export function learnPrior(prior: Doubles, likelihoods: Doubles, items: i32, models: i32): List {
  const result = listOf(prior, models);
  if (items < 2) return result;
  const learnt = result.values;
  const support = slice<f64>(models);
  for (let step = 0; step < EM_STEPS; step++) {
    support.clear(models);
    for (let item = 0; item < items; item++) {
      const row = likelihoods.from(item * models);
      addScaled(support, row, 1 / dot(learnt, row, models), models);
    }
    for (let k = 0; k < models; k++) {
      learnt[k] = (PRIOR_ITEMS * prior[k] + learnt[k] * support[k]) / (PRIOR_ITEMS + <f64>items);
    }
  }
  return result;
}
