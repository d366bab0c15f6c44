import { type Model, mergeRuns, PlannerError, type Run, type SimulateOptions, simulate } from "../../index.js";
import { type OutputFlags, pick, regimeKey, type SolveFlags } from "../flags.js";
import { readDocument } from "../model-input.js";
import { emit } from "../output.js";
import { progress, warn } from "../terminal.js";
import { readPlan } from "./plan-input.js";
import { RUN_TABLES } from "./run-tables.js";
import { runText } from "./run-text.js";

interface RunOutputFlags extends OutputFlags {
  table?: keyof typeof RUN_TABLES;
}

interface Flags extends SolveFlags, RunOutputFlags, SimulateOptions {
  regime?: string;
}

function emitRun(run: Run, flags: RunOutputFlags, model?: Model): Promise<void> {
  const recorded = run.trajectories.length > 0;
  if (flags.table === "paths" && !recorded) {
    throw new PlannerError("missing-field", "record", "No paths were recorded. Simulate with --record 10, say.");
  }
  return emit(
    { ...flags, csv: flags.csv || flags.table !== undefined },
    {
      text: () => runText(run, model),
      json: () => run,
      csv: () => RUN_TABLES[flags.table ?? (recorded ? "paths" : "summary")](run),
    },
  );
}

export async function runSimulate(file: string, flags: Flags): Promise<void> {
  const plan = await readPlan(file, flags);
  const run = simulate(plan, {
    ...pick(flags, "paths", "seed", "inventory", "dt", "horizon", "firstPath", "record", "watch"),
    ...pick(flags, "varianceReduction", "maxSteps"),
    regime: regimeKey(flags.regime ?? (plan.regimeNames[0] as string), plan.regimeNames),
    onProgress: progress("paths"),
  });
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
