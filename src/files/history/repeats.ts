// Rows of one item that fall in one period.

import { counted, describe, listed, quoted } from "../../check/wording.js";
import { warning } from "../../errors.js";
import { option, type Sentence, say } from "../../messages.js";
import { MOST_LABELS } from "./collect.js";
import { isMonthName } from "./dates.js";
import { isItemColumn } from "./headings.js";
import type { Column } from "./layout.js";
import type { Reading, ReadOptions } from "./options.js";
import type { Records } from "./records.js";
import { ambiguous } from "./refusals.js";
import type { Cell } from "./table.js";

export type RowsByItem = Uint32Array[];
/** Names a period, for a sentence. */
export type Label = (index: number) => string;
export type Rule = NonNullable<ReadOptions["repeats"]>;

/** By a counting sort, which keeps the file's order within each item. */
export function groupRows({ itemOf, items }: Records): RowsByItem {
  const counts = new Uint32Array(items.keys.length);
  for (const item of itemOf) counts[item] = (counts[item] as number) + 1;
  const all = new Uint32Array(itemOf.length);
  const next = new Uint32Array(counts.length);
  let end = 0;
  const groups = Array.from(counts, (count, item) => {
    next[item] = end;
    end += count;
    return all.subarray(end - count, end);
  });
  itemOf.forEach((item, row) => {
    all[(next[item] as number)++] = row;
  });
  return groups;
}

export function sortRows(byItem: RowsByItem, indexOf: (row: number) => number): void {
  for (const rows of byItem) {
    const isSorted = rows.every((row, k) => k === 0 || indexOf(row) >= indexOf(rows[k - 1] as number));
    if (!isSorted) rows.sort((a, b) => indexOf(a) - indexOf(b) || a - b);
  }
}

/** A column whose few values suggest that the rows belong to several series, and how to pick one. */
export function hintAtSeveralSeries({ labels, labelledRows: rows }: Records, isCatalog: boolean, textOnly = false) {
  const isText = (column: Column) => column.kind === "text" || isItemColumn(column);
  const isDayOrMonth = (value: Cell) => isMonthName(value) || /^(mon|tue|wed|thu|fri|sat|sun)/i.test(String(value));
  const mostNumbers = textOnly ? 0 : Math.min(rows / 4, MOST_LABELS - 1);
  const likely = [...labels].filter(([column, values]) => {
    const most = isText(column) ? rows / 2 : mostNumbers;
    return values.size > 1 && values.size <= most && ![...values].every(isDayOrMonth);
  });
  const [column, values] = likely.find(([each]) => isText(each)) ?? likely[0] ?? [];
  if (!column || !values) return undefined;
  const names = [...values].slice(0, 4).map(String);
  const example = describe(`${column.name}=${names[0]}`);
  const split = isCatalog ? say`, tell items apart by it with ${option("itemColumn")}` : "";
  return say`${describe(column.name)} takes values such as ${quoted(names)}. Keep one with ${option("where", example)}${split}`;
}

/** Above this share of the rows, repeats are no accident. */
export const MANY_REPEATS = 1 / 20;

interface Repeats {
  periods: number;
  /** The share of rows that repeat an earlier one's period. */
  share: number;
  /** Whether every repeat has the same value as the row that it repeats. */
  areCopies: boolean;
  examples: number[];
}

/** `byItem` is sorted. */
export function findRepeats(byItem: RowsByItem, indexOf: (row: number) => number, amounts: Float64Array): Repeats {
  const examples = new Set<number>();
  let [periods, extraRows] = [0, 0];
  // Order lines of one unit each are all alike too, and are no copies.
  let areCopies = amounts.some((amount) => Math.abs(amount - (amounts[0] as number)) > 0);
  for (const rows of byItem) {
    let [latestIndex, latest, run] = [Number.NaN, 0, 0];
    for (const row of rows) {
      const amount = amounts[row] as number;
      if (Number.isNaN(amount)) continue;
      const index = indexOf(row);
      run = index === latestIndex ? run + 1 : 0;
      if (run > 0) {
        extraRows++;
        periods += Number(run === 1);
        areCopies &&= amount === latest;
        if (examples.size < 3) examples.add(index);
      }
      latestIndex = index;
      latest = amount;
    }
  }
  return { periods, share: extraRows / amounts.length, areCopies, examples: [...examples] };
}

/** `several` is what `hintAtSeveralSeries` said, where that is a reason to refuse. */
export function chooseRule(found: Repeats, several: Sentence | undefined, label: Label, reading: Reading): Rule {
  const given = reading.options.repeats;
  if (found.periods === 0) return "sum";
  if (several && given === undefined && found.share > MANY_REPEATS) {
    const message = say`Dates repeat, so the file may hold several series: ${several}, or add them up with ${option("repeats", "sum")}.`;
    throw ambiguous("where", message);
  }
  const rule = given ?? (found.areCopies ? "last" : "sum");
  const done = {
    sum: "were added up",
    mean: "were averaged",
    last: given ? "gave way to the last" : "are equal, and were counted once",
  };
  const examples = listed(found.examples.map(label), found.examples.length, found.periods);
  const fix = given ? "" : say` To choose, set ${option("repeats", "sum, mean or last")}.`;
  const message = say`More than one row falls in ${counted(found.periods, "period")} (${examples}); their values ${done[rule]}.${fix}`;
  reading.warnings.push(warning("repeated-dates", message));
  return rule;
}
