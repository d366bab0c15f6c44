// A catalogue's run with the planner's edits. An edit redoes only the items that it touches.

import { withDefaults } from "../../catalog/check.js";
import { isRefused } from "../../catalog/plant.js";
import type { CatalogItem, ScheduleOptions } from "../../catalog/types.js";
import { errorOf } from "../../errors.js";
import { type Inputs, withResources } from "../../job/inputs.js";
import { mergeReviews, type Planned, plan } from "../../planning/review.js";
import { type Memo, prepare, type Run } from "../../planning/run.js";
import type { Steps } from "../../steps.js";

export class LivePlan {
  /** With the edits applied. */
  readonly items: CatalogItem[];
  readonly edits = new Map<number, ScheduleOptions>();
  /** As of the last `work` that came to its end. */
  planned: Planned = { items: [], review: mergeReviews([]) };
  #isStale = true;
  readonly #run: Run;
  readonly #memo: Memo = new WeakMap();

  private constructor(
    readonly inputs: Inputs,
    readonly defaults: ScheduleOptions,
    run: Run,
  ) {
    this.items = [...inputs.items];
    this.#run = run;
  }

  static *open(inputs: Inputs, defaults: ScheduleOptions): Steps<LivePlan> {
    return new LivePlan(inputs, defaults, yield* prepare(inputs, withResources(defaults, inputs)));
  }

  optionsOf(place: number): ScheduleOptions {
    return withDefaults(this.items[place] ?? {}, this.defaults);
  }

  /** Lays these options over the files' for one item. It throws, and changes nothing, if the item cannot take them. */
  edit(place: number, changes: ScheduleOptions): void {
    const item = withDefaults(changes, this.inputs.items[place] as CatalogItem);
    const isEdited = Object.values(changes).some((value) => value !== undefined);
    const entry = this.#run.check(place, item);
    if (isEdited && isRefused(entry)) throw errorOf(entry.refusal);
    this.#run.entries[place] = entry;
    this.#isStale = true;
    this.items[place] = item;
    if (isEdited) this.edits.set(place, changes);
    else this.edits.delete(place);
  }

  /** Brings `planned` up to date. It may be dropped at any step, and begun again. */
  *work(): Steps<void> {
    if (!this.#isStale) return;
    this.planned = yield* plan(this.#run, this.#memo);
    this.#isStale = false;
  }
}
