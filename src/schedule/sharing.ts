// From the schedules that items would have alone to ones that fit the resources which they share.

import { OVERHANG, scheduleModule } from "../../build/schedule.js";
import { futureDates } from "../calendar/future.js";
import { ROUNDING, SUM_ROUNDING } from "../catalog/lots.js";
import { byId, inPeriod, isSound, loadOf, type Refused, type Resource } from "../catalog/plant.js";
import { describe } from "../check/wording.js";
import { groupBy } from "../collections.js";
import { PlannerError } from "../errors.js";
import { withKernel } from "../kernel/frame.js";
import { say } from "../messages.js";
import { calendarOn, usersOf, usesResources } from "./admission.js";
import { kernelInput, type Solved, solveItem, warned } from "./item.js";
import type { ResourceLoad } from "./types.js";
import { LIKELY } from "./warnings.js";

/** A shortage is put down to the resources when they add this much to its chance. */
const ADDED_RISK = 0.1;

const namesUsed = ({ item }: Solved) => item.operation.loads.map(({ resource }) => resource);

/** By resource and period. */
function loadsOf(users: Solved[], resources: readonly Resource[], span: number): Map<string, Float64Array> {
  const totals = new Map(resources.map(({ name }) => [name, new Float64Array(span)]));
  for (const { item, scheduled } of users) {
    for (const load of item.operation.loads) {
      const total = totals.get(load.resource) as Float64Array;
      for (let k = 0; k < span; k++) total[k] = (total[k] as number) + loadOf(load, scheduled.foreseen[k] as number);
    }
  }
  return totals;
}

/** Items in groups that have no resource in common, by union-find. */
function clustersOf(users: Solved[]): Solved[][] {
  const parents = new Map<string, string>();
  const rootOf = (name: string): string => (parents.has(name) ? rootOf(parents.get(name) as string) : name);
  const clusterOf = (user: Solved) => rootOf(namesUsed(user)[0] as string);
  for (const user of users) {
    const root = clusterOf(user);
    for (const name of namesUsed(user)) if (rootOf(name) !== root) parents.set(rootOf(name), root);
  }
  return [...groupBy(users, clusterOf).values()];
}

function warnOfShortage(shared: Solved, alone: Solved): Solved {
  const before = alone.scheduled.rows.shortageChances;
  const k = shared.scheduled.rows.shortageChances.findIndex(
    (chance, t) => chance > LIKELY && chance > (before[t] as number) + ADDED_RISK,
  );
  if (k < 0) return shared;
  const when = futureDates(shared.model.history, 1, k)?.[0] ?? `period ${k + 1} of the schedule`;
  const names = namesUsed(shared).map(describe).join(" or ");
  return warned(
    shared,
    "resource-shortage",
    say`Stock will probably run short in ${when}, for want of capacity on ${names}.`,
  );
}

/** A cluster's new schedules, and the prices of its resources by period. `wanted` are the loads of the old ones. */
function share(cluster: Solved[], resources: Resource[], wanted: Map<string, Float64Array>, span: number) {
  const periods = span + OVERHANG;
  const rowOf = (table: Float64Array, k: number) => table.subarray(k * periods, (k + 1) * periods);
  const places = new Map(resources.map(({ name }, k) => [name, k]));
  const offered = resources.map(({ name, capacity }) => ({
    capacities: Array.from({ length: periods }, (_, t) => inPeriod(capacity, t)),
    wanted: wanted.get(name) as Float64Array,
  }));
  return withKernel(scheduleModule, (frame) => {
    const inputs = cluster.map((user) => {
      const { predictive, parameters, request } = kernelInput(frame.kernel, user);
      const { normalProduction } = user.scheduled;
      const loads = parameters.loads.map((load) => ({ ...load, resource: places.get(load.resource) as number }));
      return { predictive, parameters: { ...parameters, normalProduction }, request, loads };
    });
    const { quantities, limits, prices } = frame.scoped(() => frame.kernel.shareResources(inputs, offered, periods));
    const shared = inputs.map((input, k) => {
      const alone = cluster[k] as Solved;
      const foreseen = rowOf(quantities, k);
      const rows = frame.scoped(() => frame.kernel.allottedRows(input, foreseen, rowOf(limits, k), span));
      return warnOfShortage({ ...alone, scheduled: { ...alone.scheduled, rows, foreseen } }, alone);
    });
    return { shared, prices: resources.map((_, k) => rowOf(prices, k)) };
  });
}

/** For the only item on its resources, they are simply its capacity. */
function withResourcesToItself(user: Solved, resources: Resource[]): Solved {
  const { operation } = user.item;
  const length = Math.max(operation.capacity.length, ...resources.map(({ capacity }) => capacity.length));
  const capacity = Array.from({ length }, (_, k) => {
    const rooms = operation.loads.map(({ resource, perRun, perUnit }) => {
      const spare = inPeriod((resources.find(({ name }) => name === resource) as Resource).capacity, k) - perRun;
      return spare < 0 ? 0 : perUnit > 0 ? spare / perUnit : Infinity;
    });
    return Math.min(inPeriod(operation.capacity, k), ...rooms);
  });
  const { id, model, span } = user;
  const { scheduled } = solveItem({ id, model, span, item: { ...user.item, operation: { ...operation, capacity } } });
  return warnOfShortage({ ...user, scheduled }, user);
}

const isOver = ({ name, capacity }: Resource, loads: Map<string, Float64Array>, rounding: number) =>
  loads.get(name)?.some((load, k) => !(load <= inPeriod(capacity, k) * (1 + rounding)));

/** Items that share resources keep their own schedules unless those would overload one. */
export function shareResources(
  entries: readonly (Solved | Refused)[],
  resources: readonly Resource[],
  horizon: number,
) {
  const solved = entries.filter(isSound);
  const users = solved.filter(usesResources).sort(byId);
  const span = users[0]?.span ?? horizon;
  const wanted = loadsOf(users, resources, span);
  const byName = new Map(resources.map((resource) => [resource.name, resource]));
  const changed = new Map<Solved | Refused, Solved>();
  const prices = new Map<Resource, Float64Array>();
  for (const cluster of clustersOf(users)) {
    const used = [...new Set(cluster.flatMap(namesUsed))].map((name) => byName.get(name) as Resource);
    if (used.some((resource) => isOver(resource, wanted, SUM_ROUNDING))) {
      const outcome = share(cluster, used, wanted, span);
      for (const [k, user] of cluster.entries()) changed.set(user, outcome.shared[k] as Solved);
      for (const [k, resource] of used.entries()) prices.set(resource, outcome.prices[k] as Float64Array);
    }
    const [only] = cluster;
    if (only && cluster.length === 1) changed.set(only, withResourcesToItself(only, used));
  }

  const fitted = users.map((user) => changed.get(user) ?? user);
  const totals = loadsOf(fitted, resources, span);
  const length = users.reduce((most, { item }) => Math.max(most, item.horizon), 0) || horizon;
  const loads = resources.map((resource): ResourceLoad => {
    const { name } = resource;
    if (isOver(resource, totals, ROUNDING) || prices.get(resource)?.some((price) => !Number.isFinite(price))) {
      const message = `The costs and amounts on ${describe(name)} lie too far apart to schedule with. Check that all are in the same units.`;
      throw new PlannerError("out-of-range", `defaults.resources.${name}`, message);
    }
    const calendar = calendarOn(usersOf(resource, users)) ?? solved[0]?.model.history;
    const dates = calendar && futureDates(calendar, length);
    const periods = Array.from({ length }, (_, k) => {
      const capacity = inPeriod(resource.capacity, k);
      // A sum that fills the resource may pass it in the last digit.
      const load = Math.min(totals.get(name)?.[k] as number, capacity);
      return { date: dates?.[k] ?? null, load, capacity, shadowPrice: prices.get(resource)?.[k] ?? 0 };
    });
    return { name, periods };
  });
  return { entries: entries.map((entry) => changed.get(entry) ?? entry), loads };
}
