import { mergeRuns } from "../continuous/simulate/index.js";
import type { Run } from "../continuous/simulate/types.js";
import type { Steps } from "../steps.js";
import type { Study } from "./study.js";

const USUAL_PATHS = 2000;
const FEWEST_PATHS = 16;
/** Paths that the kernel steps together. */
const LANES = 4;
/** In time steps of one good: a slice takes a few milliseconds, and a run of the usual size a few seconds at most. */
const SLICE_WORK = 3e5;
const RUN_WORK = 2e8;
/** Two coupled goods take dearer steps, and fit the cells of their table as they go. */
const PLANE_STEP_WORK = 20;

/** One path at close range. */
export const samplePath = (study: Study, firstPath = 0): Run =>
  study.simulate({ paths: 1, firstPath, record: 1, horizon: study.closeUp, varianceReduction: false });

/** A run in slices. Unless `paths` is given, a model that is slow to simulate gets fewer. */
export function* simulating(study: Study, paths?: number, horizon?: number): Steps<Run> {
  let run = study.simulate({ paths: Math.min(paths ?? LANES, LANES), horizon });
  const stepWork = study.plan.diagnostics.method === "plane" ? PLANE_STEP_WORK : study.plan.goods;
  const pathWork = Math.max(1, (run.steps * stepWork) / run.paths);
  const affordable = Number((RUN_WORK / pathWork).toPrecision(1));
  const total = paths ?? Math.max(FEWEST_PATHS, Math.min(USUAL_PATHS, affordable));
  const slice = LANES * Math.ceil(SLICE_WORK / pathWork / LANES);
  while (run.paths < total) {
    yield [run.paths, total];
    const next = study.simulate({ firstPath: run.paths, paths: Math.min(slice, total - run.paths), horizon });
    run = mergeRuns([run, next]);
  }
  return run;
}
