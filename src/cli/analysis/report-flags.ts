// The flags that report takes only for a catalogue. Every run loads this file, so it imports nothing heavy.

import { number } from "../flags.js";
import { CATALOG_FLAGS, COST_FLAGS, type Flag } from "../history/flags.js";
import { FILE_FLAGS, itemFlags } from "../schedule/flags.js";

export const CATALOG_REPORT_FLAGS = {
  ...FILE_FLAGS,
  itemColumn: CATALOG_FLAGS.itemColumn,
  // The command has the others already, for a model.
  ...itemFlags((name, { group }) => !(name in COST_FLAGS) && (group !== "today" || name === "horizon")),
  charts: ["--charts <items>", "how many items get charts, up to 200 (default: 12)", number],
  rows: ["--rows <count>", "the most rows of any table (default: 200)", number],
} satisfies Record<string, Flag>;
