import alea from "seedrandom/lib/alea.js";
import { type SimulationKernel, simulationModule } from "../../../build/simulation.js";
import { PlannerError } from "../../errors.js";
import { type Frame, withKernel } from "../../kernel/frame.js";
import type { Pointer } from "../../kernel/module.js";
import type { Problem } from "../model/problem.js";
import { type Plan, planState } from "../plan/plan.js";
import { type PlanState, sendPlan } from "../plan/state.js";
import { type Layout, layOut } from "./layout.js";
import { mergeRuns } from "./merge.js";
import { checkSimulateOptions, type Request } from "./options.js";
import { cut, type Part, type Schedule, schedule, tooMuchWork } from "./schedule.js";
import { summarise } from "./summary.js";
import { type Heading, TALLY_VERSION, trajectory } from "./tally.js";
import type { Run, SimulateOptions } from "./types.js";

/**
 * Work between two reports of progress, which grows to a few milliseconds. It starts small because engines swap in
 * optimised code only between calls.
 */
const FIRST_STRETCH = 2e4;
const LONGEST_STRETCH = 2e6;

/** The share by which a run's mean may miss the plan's value, beyond its sampling error. */
const ALLOWANCE = 0.005;
const PLANE_ALLOWANCE = 0.02;

const fingerprints = new WeakMap<Problem, number>();

/** FNV-1a of the model's JSON. */
function fingerprint(problem: Problem): number {
  let hash = fingerprints.get(problem);
  if (hash !== undefined) return hash;
  const text = JSON.stringify(problem.model);
  hash = 0x811c9dc5;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  fingerprints.set(problem, hash);
  return hash;
}

function overflow(): PlannerError {
  const message = "The simulated cost overflows. Use a smaller inventory, or larger units of stock and cost.";
  return new PlannerError("out-of-range", "inventory", message);
}

/** A checked call, open in the kernel. */
interface Job {
  frame: Frame<SimulationKernel>;
  state: PlanState;
  request: Request;
  layout: Layout;
  setting: Pointer;
  times: Schedule;
  planValue: number;
  workLeft: number;
}

function withJob<Result>(plan: Plan, options: SimulateOptions | undefined, work: (job: Job) => Result): Result {
  const state = planState(plan);
  const request = checkSimulateOptions(state.problem, options);
  const layout = layOut(state, request);
  return withKernel(simulationModule, (frame) => {
    const setting = frame.kernel.openSetting({ plan: sendPlan(frame, state), ...layout, regime: request.regime });
    const scales = frame.kernel.settingScales(setting);
    if (!Number.isFinite(scales.value)) throw overflow();
    const times = schedule(state, layout, request, scales);
    const workLeft = request.maxSteps + times.freeWork;
    // Adding 0 turns -0 into 0, so that a run is the same after JSON.
    return work({ frame, state, request, layout, setting, times, planValue: scales.value + 0, workLeft });
  });
}

/** Takes the paths of `part` to their end. */
function follow(job: Job, part: Part): Pointer {
  const { request, layout } = job;
  const { kernel } = job.frame;
  const { dt, end, prices } = job.times;
  const random = alea(request.seed);
  const shares = layout.family === "line" ? layout.stocks.length : 1;
  const earlier = part.firstPath - request.firstPath;
  const engine = kernel.startRun(job.setting, {
    ...part,
    keyHigh: random() * 2 ** 32,
    keyLow: random() * 2 ** 32,
    recorded: earlier === 0 ? request.record : 0,
    dt,
    end,
    isControlled: request.varianceReduction,
    stepPrice: prices.step / shares,
    switchPrice: prices.switch / shares,
    splitPrice: prices.split,
    workLeft: job.workLeft,
  });
  for (let done = 0, stretch = FIRST_STRETCH; done < part.paths; stretch = Math.min(1.25 * stretch, LONGEST_STRETCH)) {
    done = kernel.continueRun(engine, stretch);
    job.workLeft = kernel.workLeft(engine);
    if (job.workLeft < 0) throw tooMuchWork(request.maxSteps, "shorter steps than expected, and has reached");
    request.onProgress?.(earlier + done, request.paths);
  }
  return engine;
}

function runWhole(job: Job, part: Part): Run {
  const { state, times } = job;
  const { kernel } = job.frame;
  const { seed, stocks, regime, watch, varianceReduction } = job.request;
  const engine = follow(job, part);
  const sums = kernel.runSums(engine);
  if (![...sums.estimate, ...sums.plain, sums.costs.sum].every(Number.isFinite)) throw overflow();
  const isAlike = stocks.every((stock) => stock === stocks[0]);
  const heading: Heading = {
    paths: part.paths,
    firstPath: part.firstPath,
    seed,
    inventory: isAlike ? (stocks[0] as number) + 0 : stocks.map((stock) => stock + 0),
    regime,
    regimeNames: state.problem.regimes.map(({ name }) => name),
    watch,
    dt: times.dt,
    horizon: times.horizon,
    varianceReduction,
    planValue: job.planValue,
  };
  const trajectories = kernel
    .runRecordings(engine)
    .map((each, index) => trajectory(each, part.firstPath + index, heading));
  const allowance = state.solution.form === "plane" ? PLANE_ALLOWANCE : ALLOWANCE;
  const model = fingerprint(state.problem);
  const tally = { formatVersion: TALLY_VERSION, model, allowance, goods: job.layout.goods, ...sums };
  return summarise(heading, tally, trajectories);
}

/** A long run is the merge of fixed parts, so that threads which share them out give the same bits. */
function run(job: Job, range: Part): Run {
  const [first, ...rest] = cut(range, job.times) as [Part, ...Part[]];
  if (rest.length === 0) return job.frame.scoped(() => runWhole(job, first));
  return rest.reduce<Run>((merged, part) => mergeRuns([merged, run(job, part)]), run(job, first));
}

/** The ranges of paths whose runs merge into exactly what `simulate` gives. It refuses what `simulate` would. */
export function partsOf(plan: Plan, options?: SimulateOptions): Part[] {
  return withJob(plan, options, ({ request, times }) => cut(request, times));
}

/** Follows the plan's policy along random paths, and reports their cost and service. */
export function simulate(plan: Plan, options?: SimulateOptions): Run {
  return withJob(plan, options, (job) => run(job, job.request));
}
