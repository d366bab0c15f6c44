import type { History } from "../../calendar/series.js";
import { pick } from "../../collections.js";
import type { CostOptions } from "../../continuous/recommend/model/costs.js";
import { MAX_FILE_BYTES, TOO_LARGE_FIX } from "../../files/history/limits.js";
import { readHistory } from "../../files/history/read.js";
import { readBytes } from "../input.js";
import { warn } from "../terminal.js";
import { COST_FLAGS, FIT_FLAGS, type HistoryFlags, READ_FLAGS } from "./flags.js";

const namesOf = <Table extends object>(table: Table) => Object.keys(table) as (keyof Table)[];

/** Prints the reader's warnings at once, since they may explain an error that follows. */
export async function readHistoryFile(file: string, flags: HistoryFlags): Promise<History> {
  const bytes = await readBytes(file, MAX_FILE_BYTES, TOO_LARGE_FIX);
  const history = readHistory(bytes, pick(flags, ...namesOf(READ_FLAGS)));
  warn(history.warnings);
  return history;
}

export const fitOptions = (flags: HistoryFlags) => pick(flags, ...namesOf(FIT_FLAGS));

export async function costOptions(flags: HistoryFlags): Promise<CostOptions> {
  const { base, ...costs } = pick(flags, ...namesOf(COST_FLAGS));
  if (base === undefined) return costs;
  const { readModel } = await import("../model-input.js");
  return { ...costs, base: (await readModel(base)).model };
}
