import { DAY } from "../../calendar/instants.js";
import { describe } from "../../check/wording.js";
import { groupBy } from "../../collections.js";
import { wordsOf } from "../history/headings.js";
import { codeOf, fillDown, groupedColumns } from "../history/labels.js";
import type { Column } from "../history/layout.js";
import { invalidFile } from "../history/refusals.js";
import { cellAt, comparable, type Row } from "../history/table.js";
import { ByPeriod, findDateColumn, findQuantityColumn, periodReader, shortestStep, warnIfSparse } from "./dated.js";
import { type Context, perPeriod } from "./item-data.js";
import { type NumberReader, numberReader, type SideTable, type Use } from "./side-table.js";
import { meaningOf, minutesIn, rateIn } from "./vocabulary.js";

/** A row with no date is a resource's usual capacity. Without one, each figure holds until the next. */
export function readCapacity(table: SideTable, context: Context) {
  const { future } = context;
  const { layout } = table;
  const date = findDateColumn(table);
  const free = layout.columns.filter((column) => column !== date);
  const names =
    free.find(({ name, kind }) => meaningOf(name)?.field === "resource" && (kind !== "number" || free.length > 1)) ??
    free.find(({ kind }) => kind === "text");
  const quantities = names ? [findQuantityColumn(table, [date, names])] : free.filter(({ kind }) => kind === "number");
  const groups: [name: string, rows: Row[], column: Column][] = [];
  if (names) {
    const fill = fillDown(groupedColumns(layout, [names]));
    const nameIn = ({ cells }: Row) => codeOf(cellAt(cells, names));
    for (const { cells } of table.rows) fill(cells);
    for (const [key, rows] of groupBy(table.rows, (row) => comparable(nameIn(row)))) {
      if (key !== "") groups.push([nameIn(rows[0] as Row), rows, quantities[0] as Column]);
    }
  } else for (const column of quantities) groups.push([column.name, table.rows, column]);

  const whenOf = date ? periodReader(table, date, future) : () => undefined;
  const byPeriod = new ByPeriod(whenOf, false);
  /** February is a tenth short of an average month. */
  const splitsPeriods = (rows: Row[]) => shortestStep(rows, whenOf) < 0.9 * (future?.days ?? 0);

  /** The rows of the latest past date, unless they give only a part of a period. */
  function stillInForce(rows: Row[]): Row[] {
    const past = rows.filter((row) => (whenOf(row)?.period ?? 0) < 0);
    const instantOf = (row: Row) => whenOf(row)?.instant ?? 0;
    const latest = past.reduce((most, row) => Math.max(most, instantOf(row)), -Infinity);
    const recent = past.filter((row) => latest - instantOf(row) < DAY * (future?.days ?? 0));
    return splitsPeriods(recent) ? [] : recent.filter((row) => instantOf(row) === latest);
  }

  const readers = new Map(quantities.map((column) => [column, numberReader(table, column)]));
  const conversionOf = (column: Column) => perPeriod(rateIn(column.name), column, context);
  const entries = groups.flatMap(([name, all, column]) => {
    const read = readers.get(column) as NumberReader;
    const rows = all.filter((row) => read(row) !== undefined);
    if (rows.length === 0) return [];
    const { scale, note } = conversionOf(column);
    // Weeks' figures would be added up, and then taken for a rate.
    if (scale !== 1 && splitsPeriods(rows.filter((row) => (whenOf(row)?.period ?? -1) >= 0))) {
      throw invalidFile(
        `${describe(name)} has dates less than a period apart under ${describe(column.name)}. Keep one row for each period (${context.period}), or head the column "Capacity" to add the rows up.`,
      );
    }
    const [usualRow, second] = rows.filter((row) => whenOf(row) === undefined);
    if (second)
      throw invalidFile(
        `Lines ${usualRow?.line} and ${second.line} both give the capacity of ${describe(name)} with no date. Keep one.`,
      );
    const usual = usualRow && read(usualRow);
    // A rate that holds until the next is right however far apart its dates are.
    if (usualRow || !note) warnIfSparse(table, rows, whenOf, future);
    const held = new Set(usualRow || rows.some((row) => whenOf(row)?.period === 0) ? [] : stillInForce(rows));
    const dated = rows.filter((row) => row !== usualRow && !held.has(row));
    const sums = byPeriod.sum(dated, read);
    for (const row of held) sums[0] = (sums[0] ?? 0) + (read(row) as number);
    if (usual === undefined && (sums[0] ?? null) === null) {
      throw invalidFile(
        `${describe(name)} has no capacity for the coming period. Add a row for it, or one with no date for the usual capacity.`,
      );
    }
    const capacity: number[] = [];
    for (const sum of usual === undefined ? sums : [...sums, usual])
      capacity.push(sum ?? usual ?? (capacity.at(-1) as number));
    const scaled = capacity.map((each) => scale * each);
    return [[name, { capacity: scaled.length === 1 ? (scaled[0] as number) : scaled }] as const];
  });
  if (entries.length === 0)
    throw invalidFile('The file gives no capacity. Head its columns "Resource" and "Capacity".');
  byPeriod.warn(table);
  const uses: Use[] = [
    { column: date, option: "date" },
    { column: names, option: "resource" },
    ...quantities.map((column) => ({ column, option: "capacity", note: conversionOf(column).note })),
  ];
  return { resources: Object.fromEntries(entries), minutes: minutesIn(wordsOf(quantities[0]?.name ?? "")), uses };
}
