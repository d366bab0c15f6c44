import * as v from "valibot";
import { parse } from "../../check/parse.js";
import { checkRegimeKey } from "../../check/regimes.js";
import { byLook, callback, fields, finite, flag, list, positive, text, wholeNumber } from "../../check/schemas.js";
import { fieldError, PlannerError } from "../../errors.js";
import { tabulate } from "../arithmetic.js";
import { MAX_LISTED_GOODS } from "../model/limits.js";
import { forGood } from "../model/per-good.js";
import { checkInventory } from "../model/position.js";
import type { Problem } from "../model/problem.js";
import type { PerGood } from "../model/types.js";
import type { SimulateOptions } from "./types.js";

const MOST_PATHS = 1e9;
export const LAST_PATH = 1e15;
const DEFAULT_WATCHED = 10;
const MOST_WATCHED = 100;
/** Recorded paths times watched goods. */
const MOST_SERIES = 1000;
/** Some ten minutes of work. */
const DEFAULT_MAX_STEPS = 2e11;

/** Checked options, with the defaults that do not depend on the plan's scales. */
export interface Request extends Pick<SimulateOptions, "dt" | "horizon" | "onProgress"> {
  paths: number;
  firstPath: number;
  seed: string;
  stocks: number[];
  regime: number;
  record: number;
  watch: number[];
  varianceReduction: boolean;
  maxSteps: number;
}

function optionsSchema(goods: number) {
  const seed = byLook([text(1000), finite], (input) => Number(typeof input === "number"));
  return fields({
    paths: v.optional(wholeNumber(1, MOST_PATHS), 1000),
    seed: v.optional(seed, 0),
    inventory: v.optional(v.unknown()),
    regime: v.optional(v.unknown(), 0),
    dt: v.optional(positive),
    horizon: v.optional(positive),
    firstPath: v.optional(wholeNumber(0, LAST_PATH), 0),
    record: v.optional(wholeNumber(0, MOST_SERIES), 0),
    watch: v.optional(list(wholeNumber(0, goods - 1), 1, MOST_WATCHED)),
    varianceReduction: v.optional(flag, true),
    maxSteps: v.optional(wholeNumber(1, 1e15), DEFAULT_MAX_STEPS),
    onProgress: v.optional(callback<(done: number, total: number) => void>()),
  });
}

/** Zero, unless that is on a stopping limit or beyond any; then the middle of the limit. */
export function defaultInventory({ domain, goods }: Problem): PerGood {
  const level = (good: number) => {
    const lower = forGood(domain.lower, good);
    const upper = forGood(domain.upper, good);
    return (domain.reflects ? lower <= 0 && upper >= 0 : lower < 0 && upper > 0) ? 0 : lower / 2 + upper / 2;
  };
  const alike = typeof domain.lower === "number" && typeof domain.upper === "number";
  return alike ? level(0) : tabulate(goods, level);
}

export function checkSimulateOptions(problem: Problem, options: unknown = {}): Request {
  const { goods, domain } = problem;
  const given = parse(optionsSchema(goods), options, "options");
  if (goods > MAX_LISTED_GOODS && domain.shape !== "ball") {
    const fault = `is ${goods}, and at most ${MAX_LISTED_GOODS} can be simulated unless the limit is a ball. Simulate fewer.`;
    throw fieldError("too-large", "goods", fault);
  }
  const watch = given.watch ?? tabulate(Math.min(goods, DEFAULT_WATCHED), (good) => good);
  if (new Set(watch).size < watch.length) {
    throw new PlannerError("invalid-value", "watch", "watch names a good twice. List each once.");
  }
  const record = Math.min(given.record, given.paths);
  if (record * watch.length > MOST_SERIES) {
    const fault = `times the number of watched goods (${watch.length}) must be at most ${MOST_SERIES}. Record fewer paths, or name fewer goods in watch.`;
    throw fieldError("too-large", "record", fault);
  }
  return {
    ...given,
    seed: String(given.seed),
    stocks: checkInventory(problem, given.inventory === undefined ? defaultInventory(problem) : given.inventory),
    regime: checkRegimeKey(problem, given.regime),
    record,
    watch,
  };
}
