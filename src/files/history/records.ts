// What is kept of a table's rows: lists of small numbers, since there may be millions.
import type { PlannerError } from "../../errors.js";
import { codeOf } from "./labels.js";
import type { Column } from "./layout.js";
import { MAX_FILE_ITEMS } from "./limits.js";
import { tooLarge } from "./refusals.js";
import type { Cell } from "./table.js";

export interface Records {
  /** The different dates of the whole file, in the order in which they first come. */
  times: Cell[];
  timeLines: number[];
  /** Whether any item has a value at that date, even one that was filtered out. */
  isActive: boolean[];
  /** For each row that counts: its line, its place in `times` and in `items.keys`, and its demand. */
  lines: Uint32Array;
  timeOf: Uint32Array;
  itemOf: Uint32Array;
  demandCells: Cell[];
  /** The rows that are marked as stock-outs. */
  stockOuts: number[];
  items: Items;
  /** Whether the file holds items that were not read. */
  hasOthers: boolean;
  /** The first few different values in each of the other columns, over `labelledRows` rows of the first item. */
  labels: Map<Column, Set<Cell>>;
  labelledRows: number;
}

/** Half the memory of an array, and none that the garbage collector must walk. */
export class WholeNumbers {
  #values = new Uint32Array(1024);
  #length = 0;

  push(value: number): void {
    if (this.#length === this.#values.length) {
      const larger = new Uint32Array(2 * this.#length);
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values[this.#length++] = value;
  }

  get all(): Uint32Array {
    return this.#values.subarray(0, this.#length);
  }
}

/** A copy, since a slice of the file's text would keep all of it in memory. */
export const labelOf = (cell: Cell | undefined) => ` ${codeOf(cell ?? "")}`.slice(1);

/** Numbers the items in the order in which they first come. With no columns, every row is item 0. */
export class Items {
  readonly keys: string[][] = [];
  /** The first fault of each item that has one. */
  readonly faults = new Map<number, PlannerError>();
  /** The first unit of each item, and one that differs. */
  readonly units: Cell[] = [];
  readonly otherUnits = new Map<number, Cell>();
  /** The first of each item that has one. */
  readonly descriptions: string[] = [];
  readonly #columns: number[];
  readonly #numbers = new Map<Cell, number>();
  #latest: Cell | undefined;
  #latestNumber = 0;

  constructor(columns: Column[]) {
    this.#columns = columns.map(({ index }) => index);
    if (columns.length === 0) this.keys.push([]);
  }

  /** -1 if the row names no item. */
  numberOf(cells: Cell[]): number {
    const columns = this.#columns;
    if (columns.length === 0) return 0;
    let written = cells[columns[0] as number] ?? "";
    for (let k = 1; k < columns.length; k++) written += `\0${cells[columns[k] as number] ?? ""}`;
    if (written !== this.#latest) this.#latestNumber = this.#numbers.get(written) ?? this.#add(written, cells);
    this.#latest = written;
    return this.#latestNumber;
  }

  #add(written: Cell, cells: Cell[]): number {
    const key = this.#columns.map((index) => labelOf(cells[index]));
    if (key[0] === "") return -1;
    const tidy = key.join("\0");
    const number = this.#numbers.get(tidy) ?? this.keys.push(key) - 1;
    if (number >= MAX_FILE_ITEMS) {
      throw tooLarge(`The history has more than ${MAX_FILE_ITEMS} items. Check the item column, or split the file.`);
    }
    this.#numbers.set(tidy, number).set(written, number);
    return number;
  }

  /** Without items there is no rest to go on with, so the fault is thrown. */
  refuse(item: number, fault: () => PlannerError): void {
    if (this.#columns.length === 0 || item < 0) throw fault();
    if (!this.faults.has(item)) this.faults.set(item, fault());
  }
}
