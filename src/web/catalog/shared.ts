// What `scheduleCatalog` does for items on shared lines, in steps.

import type { ScheduleKernel } from "../../../build/schedule.js";
import type { Steps } from "../../continuous/analysis/start.js";
import { blocksOf } from "../../demand/blocks.js";
import { studyDemand } from "../../demand/outlooks.js";
import { attempt, PlannerError } from "../../errors.js";
import type { Frame } from "../../kernel/frame.js";
import { checkCatalogOptions } from "../../schedule/options.js";
import { admit, isSound, linesOf } from "../../schedule/resources.js";
import { describeItem, solveAlone } from "../../schedule/schedule.js";
import { type Solved, shareResources } from "../../schedule/sharing.js";
import type { CatalogItem, CatalogOptions, ResourceLoad } from "../../schedule/types.js";

export function* solveShared(
  frame: Frame<ScheduleKernel>,
  items: readonly CatalogItem[],
  defaults: CatalogOptions,
): Steps<{ solved: (Solved | PlannerError)[]; resources: ResourceLoad[] }> {
  const { resources, ...shared } = checkCatalogOptions(defaults);
  const lines = linesOf(resources);
  // The bar stops half way while the lines are priced.
  const total = 2 * items.length;
  const tasks = [];
  for (const item of items) {
    tasks.push(attempt(() => describeItem(item, shared, lines)));
    yield [0, total];
  }
  const solved: (Solved | PlannerError)[] = [];
  for (const block of blocksOf(admit(tasks, lines))) {
    const histories = block.filter(isSound).map(({ series }) => series);
    const demand = studyDemand(frame, histories);
    let member = 0;
    for (const task of block) {
      solved.push(task instanceof PlannerError ? task : attempt(() => solveAlone(frame, demand, member++, task)));
      yield [solved.length, total];
    }
  }
  return { solved, resources: frame.run(() => shareResources(frame, solved.filter(isSound), lines, shared.horizon)) };
}
