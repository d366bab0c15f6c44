// A catalogue's schedules with the planner's edits, worked out an item at a time.

import { scheduleModule } from "../../../build/schedule.js";
import type { Steps } from "../../continuous/analysis/start.js";
import { blocksOf } from "../../demand/blocks.js";
import { type Demand, studyDemand } from "../../demand/outlooks.js";
import { attempt, PlannerError } from "../../errors.js";
import type { JoinedCatalog } from "../../files/items/join.js";
import { Frame } from "../../kernel/frame.js";
import { mergeReviews, type Review, reviewCatalog } from "../../report/catalog/review.js";
import { type Task, withDefaults } from "../../schedule/options.js";
import { describeItem, present, solveAlone } from "../../schedule/schedule.js";
import type { Solved } from "../../schedule/sharing.js";
import type {
  CatalogItem,
  CatalogOptions,
  CatalogSchedule,
  ResourceLoad,
  ScheduleOptions,
} from "../../schedule/types.js";
import { solveShared } from "./shared.js";

export type Result = CatalogSchedule["items"][number];

// The library's own frame is released after each call, and this one has to hold the studies of demand between slices.
const frame = new Frame(scheduleModule);
const base = frame.stack.stackTop();

interface Study {
  demand: Demand;
  /** The places of the block's items that could be studied. */
  members: number[];
}

/** A new plan takes over the kernel's memory, so only the latest can be worked. */
export class CatalogPlan {
  /** With the edits applied. */
  readonly items: CatalogItem[];
  readonly edits = new Map<number, ScheduleOptions>();
  /** By the item's place. Those that were refused in reading come last. */
  readonly results: Result[];
  /** Of each item alone. */
  readonly reviews: Review[];
  review = mergeReviews([]);
  readonly #defaults: CatalogOptions;
  #resources: ResourceLoad[] = [];
  readonly #blocks: number[][];
  readonly #stale = new Set<number>();
  /** By block, so that an edited item shares its block's season without its being studied again. */
  readonly #studies = new Map<number[], Study>();

  constructor(
    readonly joined: JoinedCatalog,
    defaults: ScheduleOptions,
  ) {
    frame.stack.setStackTop(base);
    this.items = [...joined.items];
    this.#blocks = blocksOf([...this.items.keys()]);
    this.results = new Array<Result>(this.items.length).concat(joined.refused);
    this.reviews = this.results.map((item) => reviewCatalog({ items: [item] }));
    const { resources } = joined;
    this.#defaults = resources ? { ...defaults, resources } : defaults;
    for (const place of this.items.keys()) this.#stale.add(place);
  }

  optionsOf(place: number): ScheduleOptions {
    return withDefaults(this.items[place] ?? {}, this.#defaults);
  }

  /** Lays these options over the files' for one item. It throws, and changes nothing, if the item cannot take them. */
  edit(place: number, changes: ScheduleOptions): void {
    const item = withDefaults(changes, this.joined.items[place] as CatalogItem) as CatalogItem;
    const isEdited = Object.values(changes).some((value) => value !== undefined);
    if (isEdited) describeItem(item, this.#defaults);
    // An item that joins or leaves its block's study moves its neighbours' forecasts.
    const moves = this.results[place]?.error || attempt(() => describeItem(item, this.#defaults)) instanceof Error;
    const block = this.#blocks.find((each) => each.includes(place)) as number[];
    if (moves) this.#studies.delete(block);
    for (const each of moves ? block : [place]) this.#stale.add(each);
    this.items[place] = item;
    if (isEdited) this.edits.set(place, changes);
    else this.edits.delete(place);
  }

  /** Brings the results up to date. It may be dropped at any step, and begun again. */
  *work(): Steps<void> {
    if (this.#stale.size > 0) yield* this.joined.resources ? this.#workTogether() : this.#workApart();
    this.review = { ...mergeReviews(this.reviews), resources: this.#resources };
  }

  /** On shared lines, a change to one item may move any other. */
  *#workTogether(): Steps<void> {
    frame.stack.setStackTop(base);
    const { solved, resources } = yield* solveShared(frame, this.items, this.#defaults);
    this.#resources = resources;
    for (const place of this.items.keys()) this.#stale.add(place);
    for (const [place, each] of solved.entries()) {
      this.#keep(place, each);
      yield [solved.length + place, 2 * solved.length];
    }
  }

  *#workApart(): Steps<void> {
    const total = this.#stale.size;
    for (const block of this.#blocks) {
      for (const place of block) {
        if (!this.#stale.has(place)) continue;
        const study = this.#studies.get(block) ?? (yield* this.#study(block, total));
        this.#studies.set(block, study);
        const member = study.members.indexOf(place);
        const solve = () => solveAlone(frame, study.demand, member, describeItem(this.items[place], this.#defaults));
        const solved = attempt(() => frame.run(solve));
        this.#keep(place, solved);
        yield [total - this.#stale.size, total];
      }
    }
  }

  #keep(place: number, solved: Solved | PlannerError): void {
    const item = this.items[place] as CatalogItem;
    const { id } = item;
    const result = solved instanceof PlannerError ? { id, error: solved.toJSON() } : { id, ...present(solved) };
    this.results[place] = result;
    this.reviews[place] = reviewCatalog({ items: [result] }, [item], this.#defaults);
    this.#stale.delete(place);
  }

  *#study(block: number[], total: number): Steps<Study> {
    const tasks = new Map<number, Task>();
    for (const place of block) {
      const task = attempt(() => describeItem(this.items[place], this.#defaults));
      if (!(task instanceof PlannerError)) tasks.set(place, task);
      yield [total - this.#stale.size, total];
    }
    const histories = [...tasks.values()].map(({ series }) => series);
    return { demand: studyDemand(frame, histories), members: [...tasks.keys()] };
  }
}
