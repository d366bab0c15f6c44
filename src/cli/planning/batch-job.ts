// Some lines of a batch and their answers.
import * as v from "valibot";
import { parse } from "../../check/parse.js";
import { fields, isRecord } from "../../check/schemas.js";
import { isSavedPlan } from "../../continuous/files/document.js";
import { parseJson } from "../../continuous/files/json.js";
import { loadPlan, type Model, PlannerError, type SimulateOptions, simulate, solve } from "../../entries/index.js";
import { checkSize } from "../../files/size.js";
import { asksForAccuracy, type SolveFlags, solveOptions } from "../flags.js";
import { progress } from "../terminal.js";
import { summarize } from "./summary.js";

export interface JobFlags extends SolveFlags {
  plans?: boolean;
}

export const LONGEST_LINE = 8 * 2 ** 20;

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

function runJob({ model, inventory, regime, ...job }: Job, flags: JobFlags): object {
  const saved = isSavedPlan(model) ? loadPlan(model) : undefined;
  const options = { ...solveOptions(flags), ...job.solve };
  const plan = saved && !asksForAccuracy(options) ? saved : solve(saved?.model ?? (model as Model), options);
  const summary = summarize(plan, inventory, regime);
  const run =
    job.simulate &&
    simulate(plan, { inventory, regime, onProgress: progress("paths"), ...job.simulate } as SimulateOptions);
  // The tally is long, and only a part of a split run needs it.
  const simulation = job.simulate && "firstPath" in job.simulate ? run : run && { ...run, tally: undefined };
  const { diagnostics, warnings } = plan;
  return { ...summary, diagnostics, warnings, simulation, plan: flags.plans ? plan : undefined };
}

/** `first` is the number of the first line, from 1. */
export function answerLines({ first, lines, flags }: { first: number; lines: string[]; flags: JobFlags }) {
  const start = performance.now();
  const failures: ({ line: number } & ReturnType<PlannerError["toJSON"]>)[] = [];
  const answers = lines.map((text, k) => {
    if (text.length <= LONGEST_LINE && /^\s*(\/\/.*)?$/.test(text)) return "";
    const line = first + k;
    let id: unknown;
    try {
      const document = parseLine(text);
      id = isRecord(document) && v.is(jobSchema.entries.id, document.id) ? document.id : undefined;
      return `${JSON.stringify({ line, id, ...runJob(toJob(document), flags) })}\n`;
    } catch (error) {
      if (!(error instanceof PlannerError)) throw error;
      failures.push({ line, ...error.toJSON() });
      return `${JSON.stringify({ line, id, error })}\n`;
    }
  });
  const msPerLine = (performance.now() - start) / lines.length;
  return { text: answers.join(""), failures, last: first + lines.length - 1, msPerLine };
}
