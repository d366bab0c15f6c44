// From the cells of the demand column to numbers.

import { MAX_DEMAND } from "../../calendar/series.js";
import { counted, describe } from "../../check/wording.js";
import { PlannerError, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { detectDecimalMark, isMissing, isNumber, toNumber } from "./numbers.js";
import type { Reading } from "./options.js";
import type { Records } from "./records.js";
import { badNumber, invalidFile } from "./refusals.js";
import type { Selection } from "./select.js";

/** The demand of a stock-out. It survives any sum, and is told apart from a gap, which is NaN. */
export const STOCK_OUT = Infinity;

/** A stock ledger writes issues as negative, and returns as positive. */
function settleSigns(values: Float64Array, name: string, { options, warnings }: Reading): void {
  const { signs } = options;
  let [negatives, positives, below, above] = [0, 0, 0, 0];
  for (const value of values) {
    if (value < 0) [negatives, below] = [negatives + 1, below - value];
    else if (value > 0) [positives, above] = [positives + 1, above + value];
  }
  const areIssues = negatives >= (positives ? 6 : 3) && negatives >= 2 * positives && below > 3 * above;
  if (signs === "turn" || (signs === undefined && areIssues)) {
    for (let row = 0; row < values.length; row++) values[row] = 0 - (values[row] as number);
  }
  if (signs !== undefined || below <= above / 2) return;
  const found = `${describe(name)} is negative in ${negatives} of ${counted(values.length, "row")}`;
  const message = areIssues
    ? say`${found}, as issues from stock are, so the signs were turned. To keep them, set ${option("signs", "keep")}.`
    : say`${found}, which were read as returns. If they are issues from stock, keep only those with ${option("where")}, and set ${option("signs", "turn")}.`;
  warnings.push(warning(areIssues ? "signs-turned" : "negative-demand", message));
}

/** NaN for a row with no value. */
export function readAmounts(records: Records, selection: Selection, reading: Reading) {
  const { options, warnings } = reading;
  const { demandCells, lines, items, itemOf } = records;
  const { layout, demand, timeColumn, keys, table } = selection;
  const name = demand?.name ?? "rows";
  const neighbours = layout.columns
    .filter((column) => column.kind === "number" && ![demand, ...keys, ...(timeColumn?.columns ?? [])].includes(column))
    .flatMap(({ sample }) => sample);
  const mark = options.decimal ?? detectDecimalMark(demandCells, neighbours, table.separator, warnings);
  const values = new Float64Array(demandCells.length);
  demandCells.forEach((cell, row) => {
    const value = toNumber(cell, mark);
    const isSound = Math.abs(value) <= MAX_DEMAND;
    values[row] = isSound ? value : Number.NaN;
    if (isSound || isMissing(cell)) return;
    const fault = Number.isNaN(value) ? `not a number${isNumber(cell) ? ` with a decimal ${mark}` : ""}` : "too large";
    items.refuse(itemOf[row] as number, () => invalidFile(badNumber(lines[row] as number, cell, name, fault)));
  });
  if (values.every(Number.isNaN)) {
    const [fault] = items.faults.values();
    throw fault ?? new PlannerError("too-little-data", "history", `The history has no values under ${describe(name)}.`);
  }
  settleSigns(values, name, reading);
  return values;
}

/** A column that was found by its heading alone counts only in a catalogue. */
export function markStockOuts(values: Float64Array, records: Records, { stockFlag }: Selection, reading: Reading) {
  const { isCatalog, warnings } = reading;
  const { stockOuts, isActive, timeOf } = records;
  if (!stockFlag || stockOuts.length === 0) return;
  const { column, marksOut, isGiven } = stockFlag;
  const found = `${describe(column.name)} marks ${counted(stockOuts.length, "row")} as out of stock`;
  if (!isGiven && !isCatalog) {
    const message = say`${found}, whose sales were taken as demand. To count them as unknown, set ${option(marksOut ? "stockOutColumn" : "inStockColumn", describe(column.name))}.`;
    warnings.push(warning("stock-outs", message));
    return;
  }
  for (const row of stockOuts) {
    values[row] = STOCK_OUT;
    isActive[timeOf[row] as number] = true;
  }
  const message = say`${found}, so demand in their periods counts as unknown. To take the sales as they are, set ${option("stockOutColumn", "none")}.`;
  if (!isGiven) warnings.push(warning("stock-outs", message));
}

/** The known demand at each of `count` places. A row whose place is not among them is left out. */
export function totalsBy(amounts: Float64Array, count: number, placeOf: (row: number) => number): Float64Array {
  const totals = new Float64Array(count);
  amounts.forEach((amount, row) => {
    const place = placeOf(row);
    if (place >= 0 && Number.isFinite(amount)) totals[place] = (totals[place] as number) + amount;
  });
  return totals;
}
