// One run of a catalogue: check, learn what the items share, forecast and solve each, and share the resources.
// The library takes it to the end, the page takes it in steps and keeps what an edit leaves, and threads take its
// partitions.

import type { History } from "../calendar/series.js";
import { blocksOf } from "../catalog/blocks.js";
import { checkItem, checkItemList, checkRows, checkShared, idOf, optionsOf } from "../catalog/check.js";
import { OPTIONS } from "../catalog/options.js";
import { isRefused, orRefused, type Refused, type Resource } from "../catalog/plant.js";
import type { CatalogItem, RefusedItem } from "../catalog/types.js";
import { type DemandModel, learnCatalog } from "../demand/predictive.js";
import { PlannerError, refusalOf } from "../errors.js";
import { admit } from "../schedule/admission.js";
import { type Solved, solveItem, type Task } from "../schedule/item.js";
import { shareResources } from "../schedule/sharing.js";
import type { ResourceLoad } from "../schedule/types.js";
import type { Steps } from "../steps.js";

export interface RunInput {
  /** As `scheduleCatalog` takes them. */
  items: readonly unknown[];
  /** Items that were refused in reading. They follow the others in the result. */
  refused?: readonly RefusedItem[];
  /** The histories of those that have one. They teach the others as if nothing were wrong. */
  unplanned?: readonly Pick<CatalogItem, "history">[];
}

/** Items that can be solved apart from all others. It is plain data. */
export interface Partition {
  entries: (Task | Refused)[];
  resources: Resource[];
  /** Of a resource that no item uses. */
  horizon: number;
}

export interface Run extends Partition {
  /** Checks the item at a place again, with other options and the same history. */
  check(place: number, item: unknown): Task | Refused;
}

/** The first two stages. A bad item is refused in its place, and bad defaults throw. */
export function* prepare({ items, refused = [], unplanned = [] }: RunInput, defaults: unknown): Steps<Run> {
  checkItemList(items);
  const shared = checkShared(defaults, "defaults");
  checkRows(items, shared.defaults);
  const models = yield* learnCatalog([...items, ...unplanned]);

  function check(place: number, given: unknown): Task | Refused {
    const id = idOf(given, place);
    return orRefused(id, () => {
      const options = optionsOf(given, shared);
      const model = models[place] as DemandModel | PlannerError;
      if (model instanceof PlannerError) throw model;
      const { warnings } = (given as { history: Partial<History> }).history;
      const readerWarnings = Array.isArray(warnings) ? warnings : [];
      return { id, item: checkItem(options, shared.resources), model, readerWarnings };
    });
  }
  const entries: Run["entries"] = [];
  for (const [place, given] of items.entries()) {
    entries.push(check(place, given));
    yield [0, items.length];
  }
  for (const { id, error } of refused) entries.push({ id, refusal: refusalOf(error) });
  const { horizon = OPTIONS.horizon.default } = shared.defaults;
  return { entries, resources: [...shared.resources.values()], horizon, check };
}

/** Items that may compete for a resource stay together. */
export function partitionsOf<Entry>(entries: readonly Entry[], resources: readonly Resource[]): Entry[][] {
  return resources.length > 0 ? [[...entries]] : blocksOf(entries);
}

export function split({ entries, resources, horizon }: Partition): Partition[] {
  return partitionsOf(entries, resources).map((part) => ({ entries: part, resources, horizon }));
}

/** Earlier results, by the very object that each was worked out from. */
export type Memo = WeakMap<object, unknown>;

export function remembered<Result>(memo: Memo | undefined, key: object, work: () => Result): Result {
  const result = (memo?.get(key) as Result | undefined) ?? work();
  memo?.set(key, result);
  return result;
}

export interface Solution {
  entries: (Solved | Refused)[];
  loads: ResourceLoad[];
}

/** The later stages. It may be dropped at any step, and begun again with the same `memo`. */
export function* solve({ entries, resources, horizon }: Partition, memo?: Memo): Steps<Solution> {
  const alone: Solution["entries"] = [];
  for (const entry of admit(entries, resources)) {
    alone.push(isRefused(entry) ? entry : remembered(memo, entry, () => orRefused(entry.id, () => solveItem(entry))));
    yield [alone.length, entries.length];
  }
  return shareResources(alone, resources, horizon);
}
