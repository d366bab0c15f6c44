import * as v from "valibot";
import { SERVICE_SUMS, type Sketch } from "../../../build/simulation.js";
import { finite, nonNegative, positive, wholeNumber } from "../../check/schemas.js";
import { describe } from "../../check/wording.js";
import { fieldError, PlannerError } from "../../errors.js";
import { LAST_PATH } from "./options.js";
import { countOf, mergeSketches } from "./sketch.js";
import { summarise } from "./summary.js";
import { type Heading, SHARED_FIELDS, TALLY_VERSION, type Tally } from "./tally.js";
import type { Run, Trajectory } from "./types.js";

type Part = Heading & { trajectories: Trajectory[]; tally: Tally };

function partSchema(): v.GenericSchema<unknown, Part> {
  // One pass over a list is many times quicker than a schema per entry.
  const numbers = v.custom<number[]>((list) => Array.isArray(list) && list.every(Number.isFinite));
  const moments = v.tuple([finite, finite]);
  const sketch = v.object({
    centre: finite,
    scale: positive,
    sum: finite,
    min: finite,
    max: finite,
    room: wholeNumber(2, 4096),
    shift: wholeNumber(0, 31),
    first: wholeNumber(-(2 ** 30), 2 ** 30),
    counts: numbers,
  });
  const series = v.array(numbers);
  return v.object({
    paths: wholeNumber(1, 2 * LAST_PATH),
    firstPath: wholeNumber(0, LAST_PATH),
    seed: v.string(),
    inventory: v.union([finite, numbers]),
    regime: nonNegative,
    regimeNames: v.array(v.string()),
    watch: numbers,
    dt: positive,
    horizon: positive,
    varianceReduction: v.boolean(),
    planValue: finite,
    trajectories: v.array(
      v.object({
        path: finite,
        cost: finite,
        exited: v.boolean(),
        time: numbers,
        regime: numbers,
        inventory: series,
        production: series,
      }),
    ),
    tally: v.object({
      formatVersion: wholeNumber(1, TALLY_VERSION),
      model: finite,
      allowance: finite,
      goods: numbers,
      steps: nonNegative,
      time: nonNegative,
      unit: positive,
      estimate: moments,
      plain: moments,
      parts: numbers,
      service: numbers,
      costs: sketch,
      exitTimes: sketch,
      clocks: numbers,
      bands: v.array(sketch),
    }),
  });
}

function addsUp({ paths, watch, tally }: Part): boolean {
  const holds = (sketch: Sketch, count: number) =>
    countOf(sketch) === count && sketch.counts[0] !== 0 && sketch.counts.every((entry) => entry >= 0);
  return (
    tally.parts.length === 4 &&
    tally.service.length === tally.goods.length * SERVICE_SUMS &&
    tally.bands.length === tally.clocks.length * watch.length &&
    holds(tally.exitTimes, Math.min(countOf(tally.exitTimes), paths)) &&
    [tally.costs, ...tally.bands].every((sketch) => holds(sketch, paths))
  );
}

function checkParts(runs: unknown): Part[] {
  if (!Array.isArray(runs) || runs.length === 0) {
    throw fieldError("invalid-value", "runs", `must be a list of one or more runs; got ${describe(runs)}.`);
  }
  const schema = partSchema();
  const parts = Array.from(runs, (run, index) => {
    const result = v.safeParse(schema, run, { abortEarly: true });
    if (result.success && addsUp(result.output)) return result.output;
    const fault = "is not a whole run from this version of simulate. Pass the result unchanged, with its tally.";
    throw fieldError("invalid-value", `runs[${index}]`, fault);
  });
  const traits = (part: Part) => [
    ...SHARED_FIELDS.map((field) => String(part[field])),
    String([part.tally.model, part.tally.goods, part.tally.clocks]),
  ];
  const first = traits(parts[0] as Part);
  parts.forEach((part, index) => {
    if (part.tally.formatVersion !== parts[0]?.tally.formatVersion) {
      const message = `runs[${index}] and runs[0] come from releases that draw different paths from one seed. Simulate the older run again, or merge only runs of one release.`;
      throw new PlannerError("invalid-value", `runs[${index}]`, message);
    }
    const differing = traits(part).findIndex((trait, k) => trait !== first[k]);
    if (differing < 0) return;
    const message = `runs[${index}] and runs[0] differ in ${SHARED_FIELDS[differing] ?? "their plan"}. Merge runs of one plan, with the same options but for paths and firstPath.`;
    throw new PlannerError("invalid-value", `runs[${index}]`, message);
  });
  return parts;
}

function join(left: Part, right: Part): Part {
  const next = left.firstPath + left.paths;
  if (right.firstPath !== next) {
    const fault =
      right.firstPath < next ? `hold path ${right.firstPath} twice` : `lack paths ${next} to ${right.firstPath - 1}`;
    throw fieldError("invalid-value", "runs", `${fault}. Start each run's firstPath where another run ends.`);
  }
  const paths = left.paths + right.paths;
  const [a, b] = [left.tally, right.tally];
  // Chan, Golub and LeVeque's update.
  const moments = ([mean = 0, squares = 0]: number[], [otherMean = 0, otherSquares = 0]: number[]) => {
    const pull = ((otherMean - mean) * right.paths) / paths;
    return [mean + pull, squares + otherSquares + pull * (otherMean - mean) * left.paths];
  };
  const added = (sums: number[], others: number[]) => sums.map((sum, k) => sum + (others[k] as number));
  const tally = {
    ...a,
    steps: a.steps + b.steps,
    time: a.time + b.time,
    estimate: moments(a.estimate, b.estimate),
    plain: moments(a.plain, b.plain),
    parts: added(a.parts, b.parts),
    service: added(a.service, b.service),
    costs: mergeSketches(a.costs, b.costs),
    exitTimes: mergeSketches(a.exitTimes, b.exitTimes),
    bands: a.bands.map((sketch, k) => mergeSketches(sketch, b.bands[k] as Sketch)),
  };
  const kept = Math.max(left.trajectories.length, right.trajectories.length);
  return { ...left, paths, tally, trajectories: [...left.trajectories, ...right.trajectories].slice(0, kept) };
}

/** The result of the whole run, from parts that were split with `firstPath`. They may come in any order. */
export function mergeRuns(runs: readonly Run[]): Run {
  const parts = checkParts(runs).sort((left, right) => left.firstPath - right.firstPath);
  const { tally, trajectories, ...heading } = parts.reduce(join);
  return summarise(heading, tally, trajectories);
}
