// The entry of a worker thread, built as dist/worker.js.
import { PlannerError, refusalOf } from "../../errors.js";
import { setQuiet } from "../terminal.js";
import { type InputOf, type JobName, runJob } from "./jobs.js";

// Only the main thread draws progress.
setQuiet(true);

/** An error loses its class and its fields between threads, so a refusal goes back as data. */
export default async function work({ name, input }: { name: JobName; input: InputOf<JobName> }) {
  try {
    return { output: await runJob(name, input) };
  } catch (error) {
    if (error instanceof PlannerError) return { refusal: refusalOf(error) };
    throw error;
  }
}
