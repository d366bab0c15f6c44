// How the simple rules share a resource: every item that uses it is cut in proportion.

import { forcedRun, largestRun, SUM_ROUNDING } from "../catalog/lots.js";
import { type Load, loadOf, type Operation, type Resource } from "../catalog/plant.js";
import { append, sum } from "../collections.js";

/** The share that is kept is found by bisection, to within this. */
const SHARE_TOLERANCE = 1e-9;

export interface Wish {
  operation: Operation;
  /** One that the operation can make. */
  quantity: number;
}

/** The largest quantity that can be made up to `most`, or the floor. */
const roundedDown = (operation: Operation, most: number) => Math.max(largestRun(operation, most), forcedRun(operation));

/** Quantities that fit the resources, each of which has one capacity for all periods. The floors must fit. */
export function cutInProportion(wishes: readonly Wish[], resources: readonly Resource[]): number[] {
  const quantities = wishes.map(({ quantity }) => quantity);
  const users = new Map<string, { load: Load; wish: Wish; k: number }[]>();
  for (const [k, wish] of wishes.entries()) {
    for (const load of wish.operation.loads) append(users, load.resource, { load, wish, k });
  }
  const spare = new Map(resources.map(({ name, capacity }) => [name, (capacity[0] as number) * (1 + SUM_ROUNDING)]));
  const spareOn = (resource: string) => spare.get(resource) as number;
  const cut = ({ operation, quantity }: Wish, share: number) => roundedDown(operation, share * quantity);
  for (const [resource, each] of users) {
    const fits = (share: number) =>
      sum(each.map(({ load, wish }) => loadOf(load, cut(wish, share)))) <= spareOn(resource);
    if (fits(1)) continue;
    let share = 0;
    for (let step = 0.5; step > SHARE_TOLERANCE; step /= 2) if (fits(share + step)) share += step;
    for (const { wish, k } of each) quantities[k] = Math.min(quantities[k] as number, cut(wish, share));
  }
  const book = ({ loads }: Operation, quantity: number, sign: number) => {
    for (const load of loads) spare.set(load.resource, spareOn(load.resource) - sign * loadOf(load, quantity));
  };
  for (const [k, { operation }] of wishes.entries()) book(operation, quantities[k] as number, 1);
  // What rounding down has left over goes back to the items in turn, so that the resource is not left idle.
  return wishes.map(({ operation, quantity }, k) => {
    const kept = quantities[k] as number;
    if (kept === quantity) return kept;
    book(operation, kept, -1);
    const rooms = operation.loads.map(({ resource, perUnit, perRun }) => (spareOn(resource) - perRun) / perUnit || 0);
    const raised = Math.max(kept, roundedDown(operation, Math.min(quantity, ...rooms)));
    book(operation, raised, 1);
    return raised;
  });
}
