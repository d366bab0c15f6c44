import { availableParallelism } from "node:os";
import { serialize } from "node:v8";
import { pick, sum } from "../../collections.js";
import { partsOf } from "../../continuous/simulate/simulate.js";
import {
  type Model,
  mergeRuns,
  type Plan,
  PlannerError,
  type Run,
  type SimulateOptions,
  simulate,
} from "../../entries/index.js";
import { type OutputFlags, regimeKey, type SolveFlags } from "../flags.js";
import { readDocument } from "../model-input.js";
import { emit } from "../output.js";
import { progress, warn } from "../terminal.js";
import { inOrder } from "../threads/pool.js";
import { readPlan } from "./plan-input.js";
import { RUN_TABLES } from "./run-tables.js";
import { runText } from "./run-text.js";

interface RunOutputFlags extends OutputFlags {
  table?: keyof typeof RUN_TABLES;
}

interface Flags extends SolveFlags, RunOutputFlags, SimulateOptions {
  regime?: string;
  threads?: number;
}

/** A run of fewer parts is over before threads would pay for their start. */
const FEWEST_PARTS = 4;

function emitRun(run: Run, flags: RunOutputFlags, model?: Model): Promise<void> {
  const recorded = run.trajectories.length > 0;
  if (flags.table === "paths" && !recorded) {
    throw new PlannerError("missing-field", "record", "No paths were recorded. Simulate with --record 10, say.");
  }
  const csv = flags.csv || flags.table !== undefined;
  const table = RUN_TABLES[flags.table ?? (recorded ? "paths" : "summary")];
  return emit({ ...flags, csv }, { text: () => runText(run, model), json: () => run, csv: () => table(run) });
}

/** The library runs a long simulation as parts merged in order. Threads share those very parts, so the bits are its own. */
async function simulateOnThreads(plan: Plan, options: SimulateOptions, threads = availableParallelism()): Promise<Run> {
  const onProgress = progress("paths");
  // A bound on steps is for the whole run, which threads could not count together.
  const parts = threads > 1 && options.maxSteps === undefined ? partsOf(plan, options) : [];
  if (parts.length < FEWEST_PARTS) return simulate(plan, { ...options, onProgress });
  const bytes = serialize(plan.toJSON());
  const saved = new Uint8Array(new SharedArrayBuffer(bytes.length));
  saved.set(bytes);
  const tasks = parts.map((part) => ({ saved, options: { ...options, ...part } }));
  const total = sum(parts.map(({ paths }) => paths));
  let run: Run | undefined;
  for await (const part of inOrder("simulate", tasks, { threads: Math.min(threads, parts.length) })) {
    run = run ? mergeRuns([run, part]) : part;
    if (run.paths < total) onProgress(run.paths, total);
  }
  return run as Run;
}

export async function runSimulate(file: string, flags: Flags): Promise<void> {
  const plan = await readPlan(file, flags);
  const options = {
    ...pick(flags, "paths", "seed", "inventory", "dt", "horizon", "firstPath", "record", "watch"),
    ...pick(flags, "varianceReduction", "maxSteps"),
    regime: regimeKey(flags.regime ?? (plan.regimeNames[0] as string), plan.regimeNames),
  };
  const run = await simulateOnThreads(plan, options, flags.threads);
  await emitRun(run, flags, plan.model);
  warn([...plan.warnings, ...run.warnings]);
}

export async function runMerge(files: string[], flags: RunOutputFlags): Promise<void> {
  const runs = [];
  for (const file of files) runs.push(await readDocument(file));
  const run = mergeRuns(runs as Run[]);
  await emitRun(run, flags);
  warn(run.warnings);
}
