// The work that threads can share. Each job is a pure function of plain data, so it matters not where it runs.

/** Loaded on demand, so that a thread pays only for the kernel that it uses. */
export const JOBS = {
  batch: async () => (await import("../planning/batch-job.js")).answerLines,
  simulate: async () => (await import("../planning/simulate-job.js")).simulatePart,
  schedule: async () => (await import("../schedule/partitions.js")).schedulePartition,
  forecast: async () => (await import("../schedule/partitions.js")).forecastPartition,
  backtest: async () => (await import("../../backtest/replay.js")).replay,
};

export type JobName = keyof typeof JOBS;
type JobOf<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
export type InputOf<Name extends JobName> = Parameters<JobOf<Name>>[0];
export type OutputOf<Name extends JobName> = ReturnType<JobOf<Name>>;

export async function runJob<Name extends JobName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
  const job = (await JOBS[name]()) as (input: unknown) => OutputOf<Name>;
  return job(input);
}
