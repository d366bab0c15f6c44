import { fieldError } from "../../errors.js";
import type { PerGood } from "./types.js";

export function forGood(values: PerGood, good: number): number {
  return typeof values === "number" ? values : (values[good] as number);
}

export function checkOnePerGood(entries: readonly unknown[], goods: number, path: string): void {
  if (entries.length === goods) return;
  const fault = `has ${entries.length} entries but the model has ${goods} ${goods === 1 ? "good" : "goods"}. Give one entry per good, or set goods to ${entries.length}.`;
  throw fieldError("invalid-value", path, fault);
}

/** Checks a list's length, and folds equal entries into one number so that "the same for every good" has one form. */
export function checkPerGood(values: PerGood, goods: number, path: string): PerGood {
  if (typeof values === "number") return values;
  checkOnePerGood(values, goods, path);
  return values.every((value) => value === values[0]) ? forGood(values, 0) : values;
}

/** The first good for which `holds` is true of the two values, or -1. */
export function findGood(left: PerGood, right: PerGood, holds: (left: number, right: number) => boolean): number {
  const count = typeof left !== "number" ? left.length : typeof right !== "number" ? right.length : 1;
  for (let good = 0; good < count; good++) if (holds(forGood(left, good), forGood(right, good))) return good;
  return -1;
}

/** The path of one good's entry, if the field is a list. */
export function pathForGood(path: string, values: PerGood, good: number): string {
  return typeof values === "number" ? path : `${path}[${good}]`;
}
