import { checkSolveOptions } from "../../continuous/solve/options.js";
import { EXIT_BAD_INPUT, exitCodeOf } from "../failure.js";
import { solveOptions } from "../flags.js";
import { readChunks } from "../input.js";
import { writeStream } from "../output.js";
import { note, progress } from "../terminal.js";
import { inOrder } from "../threads/pool.js";
import { type JobFlags, LONGEST_LINE } from "./batch-job.js";
import { readLines } from "./lines.js";

/** Lines are gathered into tasks of about this long, each answered in one write. */
const TASK_MS = 20;
const MOST_TASK_LINES = 1000;
/** A batch that ends sooner than this starts no threads. */
const ALONE_MS = 400;

export async function runBatch(file: string, flags: JobFlags & { out?: string; threads?: number }): Promise<void> {
  checkSolveOptions(solveOptions(flags));
  const showProgress = progress("lines");
  let size = 1;
  let failed = 0;
  let exitCode = 0;

  async function* tasks() {
    let first = 1;
    for await (const group of readLines(readChunks(file), LONGEST_LINE)) {
      while (group.length > 0) {
        const lines = group.splice(0, size);
        yield { first, lines, flags };
        first += lines.length;
      }
    }
  }

  async function* answers(): AsyncGenerator<string> {
    const sharing = { threads: flags.threads, aloneMs: ALONE_MS };
    for await (const { text, failures, last, msPerLine } of inOrder("batch", tasks(), sharing)) {
      size = Math.min(Math.ceil(TASK_MS / msPerLine), 2 * size, MOST_TASK_LINES);
      for (const failure of failures) {
        failed++;
        if (exitCode !== EXIT_BAD_INPUT) exitCode = exitCodeOf(failure);
        note(`line ${failure.line}: ${failure.message}`);
      }
      showProgress(last);
      if (text) yield text;
    }
  }

  await writeStream(flags.out, answers());
  if (failed > 0) note(`${failed} ${failed === 1 ? "line" : "lines"} failed.`);
  process.exitCode = exitCode;
}
