import * as v from "valibot";
import { type PeriodicProblemInput, scheduleModule } from "../../../build/schedule.js";
import { forcedRun } from "../../catalog/lots.js";
import { AMOUNT, LIMIT, OPTION_ROWS } from "../../catalog/options.js";
import type { Supply } from "../../catalog/plant.js";
import { optionEntries, within } from "../../catalog/schemas.js";
import { checkSupply } from "../../catalog/supply.js";
import type { PlantOptions } from "../../catalog/types.js";
import { parse } from "../../check/parse.js";
import { checkRegimeNames, MAX_REGIMES } from "../../check/regimes.js";
import { fields, list, text } from "../../check/schemas.js";
import { rounded } from "../../check/wording.js";
import { fieldError, PlannerError } from "../../errors.js";
import { withKernel } from "../../kernel/frame.js";
import { type ItemParameters, parametersOf } from "../parameters.js";
import { chooseStep, fullRun } from "./lattice.js";
import { type Atoms, checkSumsToOne, describeLaw } from "./laws.js";
import { checkRemainders } from "./long-run.js";

const DEFAULT_TOLERANCE = 1e-3;
/** Value iteration stops when its bounds on the average cost are this close, as a share of it. */
const WHOLE_TOLERANCE = 1e-6;
const MOST_TABLE_ROWS = 100_000;

const amount = within(AMOUNT);
const probability = within({ least: 0, most: 1 });
const demand = v.variant(
  "type",
  [
    fields({ type: v.literal("poisson"), mean: amount }),
    fields({ type: v.literal("negative-binomial"), mean: amount, variance: within({ least: 0, most: 1e30 }) }),
    fields({ type: v.literal("normal"), mean: amount, deviation: amount }),
    fields({
      type: v.literal("table"),
      values: v.optional(list(amount, 1, MOST_TABLE_ROWS)),
      probabilities: list(probability, 1, MOST_TABLE_ROWS),
    }),
  ],
  "poisson,negative-binomial,normal,table",
);
/** A policy serves every day alike, so it takes none of the options that describe today. */
const steadyEntries = Object.fromEntries(
  OPTION_ROWS.filter(([, { group }]) => group !== "today").map(([name]) => [name, optionEntries[name]]),
) as Pick<typeof optionEntries, keyof PlantOptions>;
const schema = fields({
  regimes: list(fields({ name: v.optional(text(100)), demand }), 1, MAX_REGIMES),
  transition: v.optional(list(list(probability, 1, MAX_REGIMES), 1, MAX_REGIMES)),
  ...steadyEntries,
  capacity: v.optional(within(LIMIT)),
  tolerance: v.optional(within({ least: 1e-6, most: 0.1 })),
});

export type Problem = Omit<PeriodicProblemInput, "parameters" | "regimes"> & {
  parameters: ItemParameters;
  regimes: Atoms[];
};

export interface CheckedModel extends Supply {
  parameters: ItemParameters;
  regimes: { name: string }[];
  /** Of demand, in the long run. */
  mean: number;
  tolerance: number;
  /** The most backlog or stock that an average spell of one regime forces, against the capacity or the floor. */
  pileUp: number;
  /** The problem on a lattice that meets the tolerance. */
  usual: Problem;
  /** The same, or on a lattice of about `leastStep` if that is coarser. */
  discretise(leastStep: number): Problem;
}

function checkTransition(rows: number[][] | undefined, count: number): number[][] {
  if (rows === undefined && count === 1) return [[1]];
  if (rows?.length !== count || rows.some((row) => row.length !== count)) {
    const message = `transition must have ${count} rows of ${count} probabilities: of moving from each regime to each in one period.`;
    throw new PlannerError(rows ? "invalid-value" : "missing-field", "transition", message);
  }
  // If some regime can be reached from every other, the long run does not depend on the start.
  const isReachedFromAll = (_: unknown, goal: number) => {
    const reaching = new Set([goal]);
    for (const to of reaching) {
      for (const [from, row] of rows.entries()) if ((row[to] as number) > 0) reaching.add(from);
    }
    return reaching.size === count;
  };
  const scaled = rows.map((row, from) => {
    const total = checkSumsToOne(row, `transition[${from}]`);
    return row.map((each) => each / total);
  });
  if (rows.some(isReachedFromAll)) return scaled;
  const fault =
    "has groups of regimes that never lead to each other, so there is no one long run. Link them, or solve each group alone.";
  throw fieldError("unsupported-model", "transition", fault);
}

export function checkPeriodicModel(input: unknown): CheckedModel {
  const model = parse(schema, input, "model");
  const regimes = model.regimes.map(({ name }, k) => ({ name: name ?? `regime ${k}` }));
  checkRegimeNames(regimes);
  const laws = model.regimes.map(({ demand }, k) => describeLaw(demand, `regimes[${k}].demand`));
  const transition = checkTransition(model.transition, laws.length);
  const shares =
    laws.length > 1
      ? withKernel(scheduleModule, ({ kernel }) => [...kernel.stationaryDistribution(transition.flat(), laws.length)])
      : [1];
  const mean = laws.reduce((sum, law, k) => sum + (shares[k] as number) * law.mean, 0);
  if (mean < 1e-9) {
    throw fieldError("invalid-value", "regimes", "must have a mean demand above 0 in the long run.");
  }

  const { tolerance = DEFAULT_TOLERANCE } = model;
  const isInUnits = model.multiple === undefined && laws.every((law) => Number.isInteger(law.unit));
  const checked = checkSupply({ ...model, inventory: 0, onOrder: [], multiple: isInUnits ? 1 : model.multiple });
  const parameters = parametersOf(checked);
  if (isInUnits) checked.assumptions.push({ option: "multiple", value: 1, reason: "demand comes in whole units" });
  const most = fullRun(parameters);
  const least = forcedRun(parameters);
  if (most < mean * (1 + 1e-12) && parameters.maxBacklog === Infinity) {
    const message = `capacity allows ${most} a period, and mean demand is ${rounded(mean)}, so a backlog would never be cleared. Raise capacity, or set maxBacklog.`;
    throw new PlannerError("invalid-value", "capacity", message);
  }
  // A floor can match certain demand exactly; any other needs room to recover.
  const room = laws.every((law) => law.deviation === 0 && law.mean === mean) ? -1e-12 : 1e-12;
  if (least > mean * (1 - room) && parameters.storage === Infinity) {
    const message = `minProduction forces ${least} a period, and mean demand is ${rounded(mean)}, so a surplus would never be used up. Lower minProduction, or set storage.`;
    throw new PlannerError("invalid-value", "minProduction", message);
  }

  const normalProduction = model.normalProduction ?? Math.max(parameters.minProduction, Math.min(mean, most));
  const discretise = (leastStep: number) => {
    const lattice = chooseStep(parameters, laws, shares, tolerance, leastStep);
    return {
      parameters: { ...parameters, normalProduction },
      regimes: laws.map((law) => law.atoms(lattice.step)),
      transition: transition.flat(),
      shares,
      ...lattice,
      tolerance: lattice.isWhole ? WHOLE_TOLERANCE : Math.min(tolerance / 50, 1e-5),
    };
  };
  const usual = discretise(0);
  checkRemainders(parameters, laws, transition, mean, usual.step);
  const pileUps = laws.map((law, k) => {
    const excess = Math.max(law.mean - most, least - law.mean, 0);
    return excess && excess / (1 - (transition[k]?.[k] as number));
  });
  return { ...checked, parameters, regimes, mean, tolerance, pileUp: Math.max(...pileUps), usual, discretise };
}
