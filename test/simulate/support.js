import { readdirSync, readFileSync } from "node:fs";
import { expect } from "vitest";

const folder = new URL("../fixtures/reference/", import.meta.url);

export const REFERENCE_MODELS = Object.fromEntries(
  readdirSync(folder).map((file) => [file.replace(".json", ""), JSON.parse(readFileSync(new URL(file, folder))).model]),
);

export function expectNear(actual, expected, allowed) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(allowed);
}

export function expectAgreement({ cost }, value, allowance = 0.005) {
  expectNear(cost.mean, value, 4 * cost.standardError + allowance * Math.abs(value));
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const increments = (series) => series.slice(1).map((value, k) => value - series[k]);

export function correlation(left, right) {
  const product = (a, b) => mean(a.map((value, k) => value * b[k]));
  return product(left, right) / Math.sqrt(product(left, left) * product(right, right));
}

/** A regime whose production is fixed, so that stock is Brownian motion with drift `rate` - `demand`. */
export function steady(rate, fields) {
  return { volatility: 1, discount: 0.1, holding: 1, production: { min: rate, max: rate }, ...fields };
}
