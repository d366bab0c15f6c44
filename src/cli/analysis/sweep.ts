import { groupBy, pick } from "../../collections.js";
import { elasticities } from "../../continuous/analysis/elasticities.js";
import { type Sweep, type SweepAxis, type SweepPoint, sweep } from "../../continuous/analysis/sweep.js";
import { PlannerError } from "../../errors.js";
import { field, say } from "../../messages.js";
import { measure, startPhrase, titled } from "../../report/words.js";
import { csvOf, emit, endsIn, write } from "../output.js";
import { paragraphs, table } from "../table.js";
import { note, printable, progress } from "../terminal.js";
import { readSubject, type StartFlags, withErrorText } from "./start.js";

interface SweepFlags extends StartFlags {
  good?: number;
  rank?: string[];
}

type Subject = Awaited<ReturnType<typeof readSubject>>;

const POLICY_FIELDS = [
  "cost",
  "production",
  "steersTo",
  "fullCapacityBelow",
  "stopsAbove",
  "exitsBelow",
  "exitsAbove",
] as const;
/** Regimes whose columns fit across a terminal; with more, only the starting one is shown. */
const TABLE_REGIMES = 3;

async function rank({ model, names, units, options }: Subject, flags: SweepFlags): Promise<void> {
  if (endsIn(flags.out, /\.svg$/)) {
    throw new PlannerError("invalid-value", "out", "For a chart of the ranking, use report --chart sensitivity.");
  }
  const result = elasticities(model, { ...options, fields: flags.rank, onProgress: progress("parameters") });
  const { ranking, cost, start } = result;
  const threeDecimals = (value: number) => value.toFixed(3).replace("-0.000", "0.000");
  const rows = ranking.map(({ field, value, elasticity }) => [
    field,
    value,
    elasticity === null ? null : threeDecimals(elasticity),
  ]);
  await emit(flags, {
    json: () => result,
    csv: () => csvOf(ranking.map(withErrorText), ["field", "value", "elasticity", "error"]),
    text: () =>
      paragraphs(
        `The expected cost from ${startPhrase(start, names, units)} is ${measure(cost, units.cost, 5)}.\n` +
          "It rises by this many percent when a parameter grows by 1%:",
        table(["field", "value", "elasticity"], rows),
        ranking.flatMap(({ field, error }) => (error ? printable(`${field}: ${error.message}`) : [])).join("\n"),
      ),
  });
}

function sweepText({ points, start }: Sweep, labels: string[], { names, units }: Subject): string {
  const shown = names.flatMap((_, regime) =>
    names.length <= TABLE_REGIMES || start.probabilities[regime] ? regime : [],
  );
  const heading = (what: string) => shown.map((regime) => (names.length > 1 ? `${what} (${names[regime]})` : what));
  const row = ({ values, cost, policy }: SweepPoint) => [
    ...values,
    cost ?? "failed",
    ...shown.map((regime) => policy[regime]?.production),
    ...shown.map((regime) => policy[regime]?.steersTo),
  ];
  const place = ({ values }: SweepPoint) => values.map((value, axis) => `${labels[axis]} = ${value}`).join(", ");
  return paragraphs(
    `From ${startPhrase(start, names, units)}:`,
    table([...labels, titled("cost", units.cost), ...heading("produce"), ...heading("steer to")], points.map(row)),
    points.flatMap((point) => (point.error ? printable(`${place(point)}: ${point.error.message}`) : [])).join("\n"),
  );
}

function sweepCsv({ points }: Sweep, labels: string[], names: string[]) {
  const ofPolicy = names.flatMap((name) => POLICY_FIELDS.map((field) => `${field}[${name}]`));
  const rows = points.map(({ values, cost, policy, warnings, error }) => [
    ...values,
    cost,
    ...names.flatMap((_, regime) => POLICY_FIELDS.map((field) => policy[regime]?.[field])),
    warnings.map(({ code }) => code).join(" "),
    error?.message,
  ]);
  return { header: [...labels, "cost", ...ofPolicy, "warnings", "error"], rows };
}

export async function runSweep(file: string, axes: SweepAxis[], flags: SweepFlags): Promise<void> {
  const subject = await readSubject(file, flags);
  if (axes.length === 0) return rank(subject, flags);
  if (axes.length > 2)
    throw new PlannerError("too-large", "vary", say`Give at most two of ${field("vary")} and --scale in all.`);
  const { model, names, units, options } = subject;
  const result = sweep(model, axes, { ...options, ...pick(flags, "good"), onProgress: progress("points") });
  const { points } = result;
  const failures = points.flatMap(({ error }) => error ?? []);
  const [first] = failures;
  if (first && failures.length === points.length) {
    throw new PlannerError(first.code, first.path, `Every point failed. The first: ${first.message}`);
  }
  if (first) note(`warning: ${failures.length} of ${points.length} points failed, and are marked.`);
  const warnings = points.flatMap((point) => point.warnings);
  for (const [code, { length }] of groupBy(warnings, ({ code }) => code)) {
    note(`warning: ${length} of ${points.length} points raise ${code}; --json has the details.`);
  }

  const labels = axes.map(({ field, scale }) => (scale ? `${field} factor` : field));
  if (!flags.json && !flags.csv && endsIn(flags.out, /\.svg$/)) {
    // The chart library is loaded only when there is something to draw.
    const { sweepFigure } = await import("../../report/figures/sweep.js");
    const { figureSvg } = await import("../../report/svg-file.js");
    return write(flags.out, figureSvg(sweepFigure(result, labels, units)));
  }
  await emit(flags, {
    json: () => result,
    csv: () => sweepCsv(result, labels, names),
    text: () => sweepText(result, labels, subject),
  });
}
