import * as v from "valibot";
import { parse } from "../../check/parse.js";
import { fields, isRecord } from "../../check/schemas.js";
import { checkSize } from "../../files/budget.js";
import { isSavedPlan } from "../../files/document.js";
import { parseJson } from "../../files/json.js";
import { loadPlan, type Model, PlannerError, type SimulateOptions, simulate, solve } from "../../index.js";
import { checkSolveOptions } from "../../solve/options.js";
import { EXIT_BAD_INPUT, exitCodeOf } from "../failure.js";
import { type SolveFlags, solveOptions } from "../flags.js";
import { readChunks } from "../input.js";
import { writeStream } from "../output.js";
import { note, progress } from "../terminal.js";
import { readLines } from "./lines.js";
import { summarize } from "./summary.js";

interface Flags extends SolveFlags {
  plans?: boolean;
  out?: string;
}

const LONGEST_LINE = 8 * 2 ** 20;
/** Answers are gathered into larger writes, each sent after the first line to end past this time. */
const FLUSH_MS = 20;

const anything = v.optional(v.unknown());
const settings = v.optional(v.custom<object>(isRecord, "must be an object of options, like {}"));
const jobSchema = fields({
  id: v.optional(
    v.union(
      [v.string(), v.pipe(v.number(), v.safeInteger("must be text if not a safe whole number"))],
      "must be text or a whole number",
    ),
  ),
  model: v.unknown(),
  solve: settings,
  inventory: anything,
  regime: anything,
  simulate: settings,
});

type Job = v.InferOutput<typeof jobSchema>;

function parseLine(text: string): unknown {
  checkSize(text.length, LONGEST_LINE, "line", "Give a model of this size its own file.");
  if (text.includes("\uFFFD"))
    throw new PlannerError("invalid-file", "line", "line is not UTF-8. Save the file as UTF-8.");
  // Files joined end to end carry a byte-order mark each.
  return parseJson(text.replace(/^\uFEFF+/, ""), "line", (_line, column) => `column ${column}`);
}

function toJob(document: unknown): Job {
  const isBare = isRecord(document) && ("regimes" in document || isSavedPlan(document));
  return isBare ? { model: document } : parse(jobSchema, document, "line");
}

function runJob({ model, inventory, regime, ...job }: Job, flags: Flags): object {
  const saved = isSavedPlan(model) ? loadPlan(model) : undefined;
  const options = { ...solveOptions(flags), ...job.solve };
  const plan = saved && Object.keys(options).length === 0 ? saved : solve(saved?.model ?? (model as Model), options);
  const summary = summarize(plan, inventory, regime);
  const run =
    job.simulate &&
    simulate(plan, { inventory, regime, onProgress: progress("paths"), ...job.simulate } as SimulateOptions);
  // The tally is long, and only a part of a split run needs it.
  const simulation = job.simulate && "firstPath" in job.simulate ? run : run && { ...run, tally: undefined };
  const { diagnostics, warnings } = plan;
  return { ...summary, diagnostics, warnings, simulation, plan: flags.plans ? plan : undefined };
}

export async function runBatch(file: string, flags: Flags): Promise<void> {
  checkSolveOptions(solveOptions(flags));
  const showProgress = progress("lines");
  let line = 0;
  let failures = 0;
  let exitCode = 0;

  function answer(text: string): string {
    let id: unknown;
    try {
      const document = parseLine(text);
      id = isRecord(document) && v.is(jobSchema.entries.id, document.id) ? document.id : undefined;
      const job = toJob(document);
      return JSON.stringify({ line, id, ...runJob(job, flags) });
    } catch (error) {
      if (!(error instanceof PlannerError)) throw error;
      failures++;
      if (exitCode !== EXIT_BAD_INPUT) exitCode = exitCodeOf(error);
      note(`line ${line}: ${error.message}`);
      return JSON.stringify({ line, id, error });
    }
  }

  async function* answers(): AsyncGenerator<string> {
    for await (const group of readLines(readChunks(file), LONGEST_LINE)) {
      let gathered = "";
      let due = performance.now() + FLUSH_MS;
      for (const text of group) {
        line++;
        if (text.length <= LONGEST_LINE && /^\s*(\/\/.*)?$/.test(text)) continue;
        gathered += `${answer(text)}\n`;
        showProgress(line);
        if (performance.now() < due) continue;
        yield gathered;
        gathered = "";
        due = performance.now() + FLUSH_MS;
      }
      if (gathered) yield gathered;
    }
  }

  await writeStream(flags.out, answers());
  if (failures > 0) note(`${failures} ${failures === 1 ? "line" : "lines"} failed.`);
  process.exitCode = exitCode;
}
