// The step, the horizon and the work that they imply. Work is counted in whole steps of one separate good.

import type { Scales } from "../../../build/simulation.js";
import { rounded } from "../../check/wording.js";
import { sum } from "../../collections.js";
import { PlannerError } from "../../errors.js";
import { field, say } from "../../messages.js";
import { tabulate, weightedSum } from "../arithmetic.js";
import { stationaryDistribution } from "../model/chain.js";
import type { PlanState } from "../plan/state.js";
import type { Layout } from "./layout.js";
import type { Request } from "./options.js";

/** The default horizon in discounted lifetimes: what comes after it weighs about a thousandth. */
const LIFETIMES = 7;
/** The default horizon is cut to fit this much work per path, but not to fewer steps than the second number. */
const PATH_WORK = 5e5;
const FEWEST_STEPS = 250;
/** Goods that move together get one part in this many of that work. */
const COUPLED_SHARE = 5;
/** About how many strides a step near a wall is split into. */
const STRIDES_PER_ROUGH_STEP = 2;
/**
 * A path this short spends much of its time on switches and bookkeeping, so for separate goods its step is cut by up to
 * half. That costs little, and takes the step's error below the standard error of a run of the default size.
 */
const SHORT_PATH = 1500;

/** Free strides for each separate good of a path, which may start in the thin layer at a reflecting limit. */
const FREE_STRIDES = 32;

/** A part of a long run takes about a tenth of a second or more, and has all the paths that a run may record. */
const PART_WORK = 4e7;
const FEWEST_PART_PATHS = 1000;
const MOST_PARTS = 256;

/** A range of paths. */
export type Part = Pick<Request, "firstPath" | "paths">;

/** What a path pays. */
interface Prices {
  step: number;
  /** On top of the step that a switch cuts in two. */
  switch: number;
  /** Of each further stride into which a step is split, for one separate good or for all that move together. */
  split: number;
}

export interface Schedule {
  dt: number;
  horizon: number;
  /** The horizon in steps. */
  end: number;
  prices: Prices;
  /** Work that does not count against `maxSteps`. */
  freeWork: number;
  /** The fewest paths that are worth a part of their own. */
  partPaths: number;
}

function priceWork({ problem }: PlanState, { family, stocks, hidden }: Layout): Prices {
  const size = stocks.length + Number(hidden > 0);
  const regimes = problem.regimes.length;
  if (family === "line") {
    const lookups = regimes > 2 ? 6 * regimes : 0;
    const mixing = problem.regimes.some(({ correlation }) => correlation) ? (size * size) / 32 : 0;
    return { step: size + mixing, switch: size * (15 + lookups), split: (60 + lookups) / STRIDES_PER_ROUGH_STEP };
  }
  const lookup = family === "linear" ? 4 + size + (size * size) / 12 : family === "radial" ? 6 : 20;
  const step = (30 + 6 * size + lookup * (regimes + 4)) / COUPLED_SHARE;
  return { step, switch: (lookup * (regimes + 2)) / COUPLED_SHARE, split: step };
}

function switchRate({ problem: { switching } }: PlanState): number {
  return weightedSum(stationaryDistribution(switching), switching.map(sum));
}

export function tooMuchWork(maxSteps: number, need: string): PlannerError {
  const message = say`The run needs ${need} ${field("maxSteps")} (${maxSteps}). Use fewer paths, a shorter horizon or a longer dt, or raise ${field("maxSteps")}.`;
  return new PlannerError("too-large", "maxSteps", message);
}

/** The step and horizon never depend on the number of paths, so the parts of a split run agree on them. */
export function schedule(state: PlanState, layout: Layout, request: Request, scales: Scales): Schedule {
  const { step, lifetime, roughShare } = scales;
  const isSeparate = layout.family === "line";
  const prices = priceWork(state, layout);
  const switches = switchRate(state);
  const workPerTime = (dt: number) => prices.step / dt + switches * (prices.step + prices.switch);
  const splitting =
    2 * roughShare * layout.stocks.length * STRIDES_PER_ROUGH_STEP * prices.split * (1 / step + switches);
  const pathWork = isSeparate ? PATH_WORK : PATH_WORK / COUPLED_SHARE;
  const affordable = Math.max(pathWork / (workPerTime(step) + splitting), FEWEST_STEPS / (1 / step + switches));
  const horizon = request.horizon ?? Number(rounded(Math.min(LIFETIMES * lifetime, affordable), 2));
  const cheapSteps = Math.min(SHORT_PATH, PATH_WORK / (10 * prices.step));
  const finer = isSeparate ? Math.max(step / 2, horizon / cheapSteps) : step;
  const dt = Math.min(request.dt ?? Number(rounded(Math.min(step, finer, horizon / 32), 2)), horizon);

  const workPerPath = horizon * workPerTime(Math.min(dt, 2 * step));
  const work = request.paths * workPerPath;
  if (!(work <= request.maxSteps)) throw tooMuchWork(request.maxSteps, `about ${rounded(work, 2)} steps, more than`);
  const steps = horizon / dt;
  const end = Math.abs(steps - Math.round(steps)) < 1e-9 * steps ? Math.round(steps) : steps;
  const effort = workPerPath / (isSeparate ? 1 : COUPLED_SHARE);
  const reflected = isSeparate && state.problem.domain.reflects ? request.paths * layout.stocks.length : 0;
  const freeWork = reflected * FREE_STRIDES * prices.split;
  const partPaths = Math.max(FEWEST_PART_PATHS, Math.ceil(PART_WORK / effort));
  return { dt, horizon, end, prices, freeWork, partPaths };
}

/** Cuts a range of paths into nearly equal parts. A short one stays whole. */
export function cut({ firstPath, paths }: Part, { partPaths }: Schedule): Part[] {
  const count = paths < 3 * partPaths ? 1 : Math.min(Math.floor(paths / partPaths), MOST_PARTS);
  const edge = (index: number) => Math.floor((paths * index) / count);
  return tabulate(count, (index) => ({ firstPath: firstPath + edge(index), paths: edge(index + 1) - edge(index) }));
}
