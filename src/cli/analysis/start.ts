import { pick } from "../../collections.js";
import type { AnalysisOptions } from "../../continuous/analysis/start.js";
import { checkModel } from "../../continuous/model/problem.js";
import { unitsOf } from "../../report/words.js";
import { type OutputFlags, regimeKey } from "../flags.js";
import { readModel } from "../model-input.js";

export interface StartFlags extends OutputFlags {
  inventory?: number | number[];
  regime?: string;
  tolerance?: number;
  maxWork?: number;
}

/** A model file, with the options that every analysis takes. */
export async function readSubject(file: string, flags: StartFlags) {
  const { model } = await readModel(file);
  const names = checkModel(model).regimes.map(({ name }) => name);
  const options: AnalysisOptions = pick(flags, "inventory", "tolerance", "maxWork");
  if (flags.regime !== undefined) options.regime = regimeKey(flags.regime, names);
  return { model, names, units: unitsOf(model), options };
}

/** For CSV, which shows a failure by its message alone. */
export function withErrorText<Row extends { error?: { message: string } | null }>({ error, ...row }: Row) {
  return { ...row, error: error?.message };
}
