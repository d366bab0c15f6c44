import { availableParallelism } from "node:os";
import type { Tinypool } from "tinypool";
import { errorOf } from "../../errors.js";
import { progress } from "../terminal.js";
import { type InputOf, type JobName, type OutputOf, runJob } from "./jobs.js";

/** Tasks that may be under way or waiting their turn, for each thread. More would only hold memory. */
const TASKS_PER_THREAD = 3;

export interface Sharing {
  /** The most to use. The default is one for each core. */
  threads?: number;
  /** Work is done on the main thread until it has taken this long, as threads take some 50 ms to start. */
  aloneMs?: number;
}

async function startPool(threads: number): Promise<Tinypool> {
  const { Tinypool } = await import("tinypool");
  return new Tinypool({
    filename: new URL("worker.js", import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
  });
}

/** A failure is thrown when its turn comes, and must not count as unhandled until then. */
function held<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => {});
  return promise;
}

/** Runs a job on each input, and gives the outputs in order, each as soon as it can: it never waits for more input. */
export async function* inOrder<Name extends JobName>(
  name: Name,
  inputs: Iterable<InputOf<Name>> | AsyncIterable<InputOf<Name>>,
  { threads = availableParallelism(), aloneMs = 0 }: Sharing,
): AsyncGenerator<OutputOf<Name>> {
  const source = (async function* () {
    yield* inputs;
  })();
  const running: Promise<OutputOf<Name>>[] = [];
  let next: ReturnType<typeof source.next> | undefined = source.next();
  let pool: Tinypool | undefined;
  let spentMs = 0;
  try {
    while (next || running.length > 0) {
      const mayStart = next && running.length < TASKS_PER_THREAD * threads;
      const finished = running.slice(0, 1).map((task) => task.then(() => undefined));
      const step: Awaited<typeof next> = await Promise.race(mayStart ? [...finished, next] : finished);
      if (step === undefined) yield await (running.shift() as Promise<OutputOf<Name>>);
      else if (step.done) next = undefined;
      else if (threads === 1 || spentMs < aloneMs) {
        const start = performance.now();
        const output = await runJob(name, step.value);
        spentMs += performance.now() - start;
        yield output;
        next = source.next();
      } else {
        pool ??= await startPool(threads);
        const task = pool.run({ name, input: step.value }).then(({ output, refusal }) => {
          if (refusal) throw errorOf(refusal);
          return output;
        });
        running.push(held(task));
        next = held(source.next());
      }
    }
  } finally {
    await pool?.destroy();
  }
}

/** Runs a job on each partition of a catalogue, and shows progress. A lone one starts no thread. */
export async function sharePartitions<Name extends "schedule" | "forecast" | "backtest">(
  name: Name,
  partitions: InputOf<Name>[],
  threads = availableParallelism(),
): Promise<OutputOf<Name>[]> {
  const show = progress("items");
  const total = partitions.reduce((sum, { entries }) => sum + entries.length, 0);
  const outputs: OutputOf<Name>[] = [];
  let done = 0;
  for await (const output of inOrder(name, partitions, { threads: Math.min(threads, partitions.length) })) {
    done += partitions[outputs.length]?.entries.length ?? 0;
    outputs.push(output);
    if (done < total) show(done, total);
  }
  return outputs;
}
