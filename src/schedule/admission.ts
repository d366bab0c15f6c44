// Which items can share their resources, and over how many periods.

import { futureDates, periodOf } from "../calendar/future.js";
import type { Series } from "../calendar/series.js";
import { forcedRun, largestRun, SUM_ROUNDING } from "../catalog/lots.js";
import { byId, inPeriod, isSound, type Load, loadOf, type Refused, type Resource } from "../catalog/plant.js";
import { describe, rounded } from "../check/wording.js";
import { commonest, sum } from "../collections.js";
import { PlannerError } from "../errors.js";
import { field, type Sentence, say } from "../messages.js";
import { periodsGiven, type Task, warned, yearOf } from "./item.js";

/** Items on shared resources times the periods planned. Each keeps a table of costs until all are settled. */
const MAX_TABLES = 240_000;

export const usesResources = ({ item }: Task) => item.operation.loads.length > 0;

const loadOn = ({ item }: Task, { name }: Resource) => item.operation.loads.find(({ resource }) => resource === name);

/** The tasks that use a resource, in the order of their ids. */
export function usersOf<Each extends Task>(resource: Resource, tasks: readonly Each[]): Each[] {
  return tasks.filter((task) => loadOn(task, resource)).sort(byId);
}

const comingDate = ({ model }: Task) => futureDates(model.history, 1)?.[0];

/** The commonest of the values that are known, and the tasks that have another. */
function oddOnes(users: Task[], read: (task: Task) => string | null | undefined) {
  const values = users.map(read);
  const usual = commonest(values.filter(Boolean)).item;
  return { usual, odd: users.flatMap((task, k) => (values[k] && values[k] !== usual ? { task, own: values[k] } : [])) };
}

/** The history whose dates a resource's periods follow. */
export function calendarOn(users: Task[]): Series | undefined {
  const { usual } = oddOnes(users, comingDate);
  return users.find((task) => comingDate(task) === usual)?.model.history;
}

/** What becomes of each task that uses a resource. */
type Verdicts = Map<Task, Task | Refused>;

function refuse(verdicts: Verdicts, task: Task, path: string, text: Sentence): void {
  verdicts.set(task, { id: task.id, refusal: { code: "invalid-value", path, text } });
}

/** Loads are added up by position, which needs periods of one length, and should have them start together. */
function alignCalendars(users: Task[], { name }: Resource, verdicts: Verdicts): void {
  const others = `that of other items on ${describe(name)} is`;
  const lengths = oddOnes(users, ({ model }) => periodOf(model.history));
  for (const { task, own } of lengths.odd) {
    refuse(
      verdicts,
      task,
      "history",
      say`The history's period is ${own}, but ${others} ${lengths.usual}. Give them the same periods.`,
    );
  }
  const kept = users.filter((task) => isSound(verdicts.get(task) as Task | Refused));
  const { usual, odd } = oddOnes(kept, comingDate);
  for (const { task, own } of odd) {
    const message = say`The coming period is ${own}, but ${others} ${usual}, and the two are counted as one. Extend the histories to the same last date, with 0 or null.`;
    verdicts.set(task, warned(verdicts.get(task) as Task, "resource-dates-differ", message));
  }
}

/** Where floors add up to more than a resource has, the largest are refused until the others fit. */
function refuseFloors(users: Task[], resource: Resource, span: number, verdicts: Verdicts): void {
  const floored = users.filter(({ item }) => item.operation.minProduction > 0);
  for (let k = 0; k < span; k++) {
    const kept = floored.filter((task) => isSound(verdicts.get(task) as Task | Refused));
    const floors = kept.map((task) => {
      const { operation } = task.item;
      const quantity = Math.min(forcedRun(operation), largestRun(operation, inPeriod(operation.capacity, k)));
      return { task, load: loadOf(loadOn(task, resource) as Load, quantity) };
    });
    const total = sum(floors.map(({ load }) => load));
    const capacity = inPeriod(resource.capacity, k);
    if (total <= capacity) continue;
    const message = say`The items' floors need ${rounded(total, 6)} of ${describe(resource.name)} in period ${k + 1} of the schedule, but its capacity is ${capacity}. This item's is among the largest. Lower ${field("minProduction")}, or raise the capacity.`;
    let used = 0;
    for (const { task, load } of floors.sort((one, other) => one.load - other.load)) {
      used += load;
      if (used > capacity * (1 + SUM_ROUNDING)) refuse(verdicts, task, "minProduction", message);
    }
  }
}

/** Refuses the items that cannot share their resources, and gives the others one span. The rest stay as they are. */
export function admit(entries: readonly (Task | Refused)[], resources: readonly Resource[]): (Task | Refused)[] {
  const tasks = entries.filter(isSound).filter(usesResources);
  const users = resources.map((resource) => [resource, usersOf(resource, tasks)] as const);
  let span = 0;
  for (const [{ capacity }, each] of users) if (each.length > 0) span = Math.max(span, capacity.length);
  for (const { item, model } of tasks) {
    span = Math.max(span, item.horizon, periodsGiven(item), Math.ceil(yearOf(model.history)));
  }
  if (tasks.length * span > MAX_TABLES) {
    const message = `At most ${Math.floor(MAX_TABLES / span)} items can use resources that are planned over ${span} periods; got ${tasks.length}. Schedule separate lines in separate calls.`;
    throw new PlannerError("too-large", "items", message);
  }
  const verdicts: Verdicts = new Map(tasks.map((task) => [task, { ...task, span }]));
  for (const [resource, each] of users) alignCalendars(each, resource, verdicts);
  for (const [resource, each] of users) refuseFloors(each, resource, span, verdicts);
  return entries.map((entry) => verdicts.get(entry as Task) ?? entry);
}
