// One run of a catalogue: check, learn what the items share, forecast and solve each, and share the resources.
// The library takes it to the end, the page takes it in steps and keeps what an edit leaves, and threads take its
// partitions.

import type { History, Series } from "../calendar/series.js";
import { blocksOf } from "../catalog/blocks.js";
import type { ItemOptions, Shared } from "../catalog/check.js";
import { checkItem, checkItemList, checkRows, checkShared, idOf, optionsOf } from "../catalog/check.js";
import { OPTIONS } from "../catalog/options.js";
import { isRefused, orRefused, type Refused, type Resource } from "../catalog/plant.js";
import type { CatalogItem, RefusedItem } from "../catalog/types.js";
import { historyOf, isSeries, learn, modelOf } from "../demand/predictive.js";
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

/** An item with its history, as plain data. */
export type Checked = Omit<Task, "model"> & { history: Series };

/** The first stage. A bad item is refused in its place. `adjust` may change an item's options before they are settled. */
export function* checkAll(
  { items, unplanned = [] }: RunInput,
  shared: Shared,
  adjust = (options: ItemOptions) => options,
) {
  // What else is wrong with an item does not stop its history from teaching the others.
  const histories: (Series | PlannerError)[] = [];
  function check(given: unknown, place: number): Checked | Refused {
    const id = idOf(given, place);
    return orRefused(id, () => {
      const options = adjust(optionsOf(given, shared));
      const history = histories[place] as Series | PlannerError;
      if (history instanceof PlannerError) throw history;
      const { warnings } = (given as { history: Partial<History> }).history;
      const readerWarnings = Array.isArray(warnings) ? warnings : [];
      return { id, history, item: checkItem(options, shared.resources), readerWarnings };
    });
  }
  const entries: (Checked | Refused)[] = [];
  for (const [place, given] of items.entries()) {
    histories.push(historyOf(given));
    entries.push(check(given, place));
    yield [0, items.length] as [number, number];
  }
  return { entries, histories: [...histories, ...unplanned.map(historyOf)].filter(isSeries), check };
}

/** The first two stages. Bad defaults throw. */
export function* prepare(input: RunInput, defaults: unknown): Steps<Run> {
  checkItemList(input.items);
  const shared = checkShared(defaults, "defaults");
  checkRows(input.items, shared.defaults);
  const checked = yield* checkAll(input, shared);
  const learnt = learn(checked.histories);
  const taskOf = (entry: Checked | Refused) =>
    isRefused(entry) ? entry : { model: modelOf(entry.history, learnt), ...entry };
  const refused = (input.refused ?? []).map(({ id, error }) => ({ id, refusal: refusalOf(error) }));
  return {
    entries: [...checked.entries.map(taskOf), ...refused],
    resources: [...shared.resources.values()],
    horizon: shared.defaults.horizon ?? OPTIONS.horizon.default,
    check: (place, item) => taskOf(checked.check(item, place)),
  };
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
    const isKnown = memo?.has(entry);
    alone.push(isRefused(entry) ? entry : remembered(memo, entry, () => orRefused(entry.id, () => solveItem(entry))));
    if (!isKnown) yield [alone.length, entries.length];
  }
  return shareResources(alone, resources, horizon);
}
