// The step, the horizon and the work that they imply. Work is counted in steps of one good in the SIMD lanes.
import { rounded } from "../check/wording.js";
import { PlannerError } from "../errors.js";
import { longRunShares } from "../model/chain.js";
import type { PlanState } from "../plan/state.js";
import type { Layout } from "./layout.js";
import type { Request } from "./options.js";

/** The default horizon in discounted lifetimes: what comes after it weighs about a thousandth. */
const LIFETIMES = 7;
/** The default horizon is cut to fit this much work per path, but not to fewer steps than the second number. */
const PATH_WORK = 5e5;
const FEWEST_STEPS = 250;
/**
 * A path this short spends much of its time on switches and bookkeeping, so in the lanes its step is cut by up to
 * half. That costs little, and takes the step's error below the standard error of a run of the default size.
 */
const SHORT_PATH = 1500;

/** What the kernel reads off the plan. */
export type Scales = [step: number, lifetime: number, value: number, roughShare: number];

export interface Prices {
  step: number;
  /** On top of the step that a switch cuts in two. */
  switch: number;
  /** Of a step taken one path at a time. */
  walk: number;
}

export interface Schedule {
  dt: number;
  horizon: number;
  /** The horizon in steps. */
  end: number;
  prices: Prices;
}

function priceWork({ problem, solution }: PlanState, { kind, start }: Layout): Prices {
  const size = start.length;
  const regimes = problem.regimes.length;
  const lookups = regimes > 2 ? 6 * regimes : 0;
  if (kind === "line") {
    const mixing = problem.regimes.some(({ correlation }) => correlation) ? (size * size) / 32 : 0;
    return { step: size + mixing, switch: size * (15 + lookups), walk: 60 + lookups };
  }
  const lookup = solution.form === "quadratic" ? 4 + size + (size * size) / 12 : kind === "radial" ? 6 : 20;
  return { step: 0, switch: lookup * (regimes + 2), walk: 30 + 6 * size + lookup * (regimes + 4) };
}

function switchRate({ problem: { switching } }: PlanState): number {
  const leaveRate = (regime: number) => switching[regime]?.reduce((sum, rate) => sum + rate, 0) ?? 0;
  return longRunShares(switching).reduce((sum, share, regime) => sum + share * leaveRate(regime), 0);
}

export function tooMuchWork(maxSteps: number, need: string): PlannerError {
  const message = `The run needs ${need} maxSteps (${maxSteps}). Use fewer paths, a shorter horizon or a longer dt, or raise maxSteps.`;
  return new PlannerError("too-large", "maxSteps", message);
}

/** The step and horizon never depend on the number of paths, so the parts of a split run agree on them. */
export function schedule(state: PlanState, layout: Layout, request: Request, scales: Scales): Schedule {
  const [step, lifetime, , roughShare] = scales;
  const prices = priceWork(state, layout);
  const stepPrice = prices.step || prices.walk;
  const switches = switchRate(state);
  const workPerTime = (dt: number) => stepPrice / dt + switches * (stepPrice + prices.switch);
  const walking = 2 * roughShare * layout.start.length * prices.walk * (1 / step + switches);
  const affordable = Math.max(PATH_WORK / (workPerTime(step) + walking), FEWEST_STEPS / (1 / step + switches));
  const horizon = request.horizon ?? Number(rounded(Math.min(LIFETIMES * lifetime, affordable), 2));
  const cheapSteps = Math.min(SHORT_PATH, PATH_WORK / (10 * stepPrice));
  const finer = layout.kind === "line" ? Math.max(step / 2, horizon / cheapSteps) : step;
  const dt = Math.min(request.dt ?? Number(rounded(Math.min(step, finer, horizon / 32), 2)), horizon);

  const work = request.paths * horizon * workPerTime(Math.min(dt, 2 * step));
  if (!(work <= request.maxSteps)) throw tooMuchWork(request.maxSteps, `about ${rounded(work, 2)} steps, more than`);
  const end = horizon / dt;
  return { dt, horizon, end: Math.abs(end - Math.round(end)) < 1e-9 * end ? Math.round(end) : end, prices };
}
