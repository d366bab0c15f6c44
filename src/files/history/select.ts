// From a file's first rows and the options to the part that each column plays.

import { describe } from "../../check/wording.js";
import { fieldError, PlannerError, warning } from "../../errors.js";
import { option, say } from "../../messages.js";
import { quotedNames, says, UNIT } from "./headings.js";
import { Filter } from "./labels.js";
import { type Column, findColumn, findLayout, type Layout } from "./layout.js";
import type { Reading } from "./options.js";
import { invalidFile } from "./refusals.js";
import { findDemand, findKeys, findStockFlag, givenKeys, productColumns, type StockFlag } from "./roles.js";
import { checkCalculated, firstRows, type Table } from "./table.js";
import { findTimeColumn, type TimeColumn } from "./time-column.js";
import { stack, unpivot } from "./wide.js";

export const HEAD_ROWS = 400;

export interface Selection {
  /** With one period in each row. */
  table: Table;
  layout: Layout;
  /** Undefined where rows are counted. */
  demand: Column | undefined;
  /** Whether nothing but the lack of a rival made it the demand. */
  isGuessed: boolean;
  /** Whether the file has a cell for every item and period, so that a blank is like a row that is absent. */
  isWide: boolean;
  timeColumn: TimeColumn | undefined;
  filters: Filter[];
  keys: Column[];
  /** The columns of other products, beside the one that is read. */
  siblings: Column[];
  unit: Column | undefined;
  stockFlag: StockFlag | undefined;
}

function givenDemand(layout: Layout, key: string | number | undefined): Column | undefined {
  if (key === undefined) return undefined;
  const column = findColumn(layout, key, "column");
  if (column.kind !== "date" && column.kind !== "text") return column;
  const fault = `${describe(column.name)} holds ${column.kind === "date" ? "dates" : "text"} such as ${describe(column.sample[0])}, not numbers. Columns count from 1.`;
  throw fieldError("invalid-value", "column", fault);
}

function assign(table: Table, isWide: boolean, reading: Reading): Selection {
  const { options, isCatalog, warnings } = reading;
  const layout = findLayout(firstRows(table, HEAD_ROWS));
  const { columns } = layout;
  const wanted = Object.entries(options.where ?? {}).map(
    ([name, value]) => [findColumn(layout, name, "where"), value] as const,
  );
  // With periods across the top, each series is a row, and the first column names it.
  if (isWide && options.column !== undefined) wanted.push([columns[0] as Column, options.column]);
  const given = isWide ? columns.at(-1) : givenDemand(layout, options.column);
  const timeColumn = findTimeColumn(layout, options, given);
  const flag = findStockFlag(layout, options);
  const stockFlag = flag?.column === given ? undefined : flag;
  const taken = [...(timeColumn?.columns ?? []), ...(stockFlag ? [stockFlag.column] : [])];
  const filtered = wanted.map(([column]) => column);

  const products = isWide || !timeColumn ? [] : productColumns(layout, [...taken, ...filtered]);
  if (isCatalog && products.length > 0 && !given && options.itemColumn === undefined && !options.countRows) {
    const message = say`Each column of numbers was read as an item: ${quotedNames(products, 3)}. If only one is demand, set ${option("column")}.`;
    warnings.push(warning("columns-as-items", message));
    return assign(stack(table, layout, products), true, reading);
  }
  const named = isCatalog ? givenKeys(layout, options) : undefined;
  const demand = options.countRows
    ? undefined
    : (given ?? findDemand(layout, timeColumn, [...taken, ...filtered, ...(named ?? [])], warnings));
  const isProduct = products.includes(demand as Column);
  return {
    table,
    layout,
    demand,
    isGuessed: !given,
    isWide: isWide || isProduct,
    timeColumn,
    filters: wanted.map(([column, value]) => new Filter(table, layout.firstLine, column, value, warnings)),
    keys: named ?? (isCatalog ? findKeys(layout, options, timeColumn, demand ? [...taken, demand] : taken) : []),
    siblings: isProduct ? products.filter((column) => column !== demand) : [],
    unit: columns.find((column) => column.kind !== "number" && column !== demand && says(column, UNIT)),
    stockFlag,
  };
}

export function select(source: Table, reading: Reading): Selection {
  const head = firstRows(source, HEAD_ROWS);
  if (head.length === 0) throw invalidFile("The history is empty.");
  const unpivoted = unpivot(source, head);
  try {
    return assign(unpivoted ?? source, unpivoted !== undefined, reading);
  } catch (error) {
    // Cells with no result are the likelier cause.
    for (const { cells, line } of head) for (const cell of cells) checkCalculated(cell, line);
    // A few periods across the top pass at first for several columns of numbers.
    const isAmbiguous = error instanceof PlannerError && error.code === "ambiguous-file" && error.path === "column";
    const short = isAmbiguous && !unpivoted && unpivot(source, head, "after-item");
    if (short) return assign(short, true, reading);
    throw error;
  }
}
