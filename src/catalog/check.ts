// The one validator: from a catalogue as it was given to the plant's items and resources.

import { parse } from "../check/parse.js";
import { isRecord } from "../check/schemas.js";
import { describe, rounded, suggest } from "../check/wording.js";
import { PlannerError } from "../errors.js";
import { field, say } from "../messages.js";
import { checkCatalogSize, MAX_PERIODS } from "./limits.js";
import { SUM_ROUNDING, smallestRun } from "./lots.js";
import { OPTIONS, SHORTAGE_COSTS, TARGETS } from "./options.js";
import { type Id, type Item, inPeriod, type Load, type Operation, ordersOf, type Resource } from "./plant.js";
import { defaultsSchema, itemSchema, optionsSchema } from "./schemas.js";
import { checkRuns, checkSupply } from "./supply.js";
import type { CatalogOptions, ResourceUse, ScheduleOptions } from "./types.js";

export type ItemOptions = ScheduleOptions & ResourceUse;

/** What all the items of a catalogue are checked against. */
export interface Shared {
  defaults: ItemOptions;
  resources: Map<string, Resource>;
}

const isId = (id: unknown): id is Id => typeof id === "string" || Number.isFinite(id);

/** An item with no usable id goes by its place. */
export const idOf = (item: unknown, place: number): Id => (isRecord(item) && isId(item.id) ? item.id : place);

export const checkOptions = (options: unknown, subject = "options"): ScheduleOptions =>
  parse(optionsSchema, options, subject);

/** Options that are set once for all items, so that a bad one is one error and not one for each item. */
export function checkDefaults(options: unknown): ScheduleOptions {
  const checked = checkOptions(options);
  checkSupply(checked);
  return checked;
}

export function checkItemList(items: unknown): asserts items is readonly unknown[] {
  if (!Array.isArray(items)) {
    throw new PlannerError(
      "invalid-value",
      "items",
      `items must be a list of { id, history }; got ${describe(items)}.`,
    );
  }
  checkCatalogSize(items.length, 0);
}

/** `root` is put before the names of the defaults in a message. */
export function checkShared(given: unknown, root: string): Shared {
  const { resources: named = {}, ...defaults }: CatalogOptions = parse(defaultsSchema, given, "defaults", root);
  const resources = new Map<string, Resource>();
  for (const [name, { capacity }] of Object.entries(named)) resources.set(name, { name, capacity: [capacity].flat() });
  loadsOf(defaults, resources, root && `${root}.`);
  return { defaults, resources };
}

/** Refuses a catalogue that would make too many rows, before any work is done on it. */
export function checkRows(items: readonly unknown[], { horizon = OPTIONS.horizon.default }: ScheduleOptions): void {
  let rows = 0;
  for (const item of items) {
    const own = isRecord(item) ? item.horizon : undefined;
    // A horizon that is out of range refuses only its item.
    rows += typeof own === "number" && own >= 1 && own <= MAX_PERIODS ? own : horizon;
  }
  checkCatalogSize(items.length, rows);
}

/** An item's target displaces the catalogue's costs and target, and its cost displaces the catalogue's target. */
export function withDefaults<Options extends ItemOptions>(own: ItemOptions, defaults: Options): Options {
  const options: Record<string, unknown> = { ...(defaults as ItemOptions) };
  const hasTarget = TARGETS.some((name) => own[name] !== undefined);
  const hasCost = SHORTAGE_COSTS.some((name) => own[name] !== undefined);
  if (hasTarget || hasCost) for (const name of TARGETS) options[name] = undefined;
  if (hasTarget) for (const name of SHORTAGE_COSTS) options[name] = undefined;
  for (const [name, value] of Object.entries(own)) if (value !== undefined) options[name] = value;
  return options as Options;
}

/** The options that an item of a catalogue has, with the catalogue's for those that it leaves out. */
export function optionsOf(item: unknown, { defaults }: Shared): ItemOptions {
  if (!isRecord(item)) {
    throw new PlannerError("invalid-value", "item", `An item must be an object with a history; got ${describe(item)}.`);
  }
  const { id, history: _history, ...own } = item;
  if (!isId(id)) {
    const code = id === undefined ? "missing-field" : "invalid-value";
    throw new PlannerError(code, "id", `id must be a name or a number; got ${describe(id)}.`);
  }
  return withDefaults(parse(itemSchema, own, "item"), defaults);
}

function loadsOf({ uses, setupTimes }: ResourceUse, resources: Shared["resources"], root = ""): Load[] {
  const loads: Load[] = [];
  function add(option: string, kind: "perUnit" | "perRun", amounts: ResourceUse["uses"] = {}): void {
    for (const [resource, amount] of Object.entries(amounts)) {
      if (amount === 0) continue;
      if (!resources.has(resource)) {
        const rest = `.${resource.slice(0, 100)}`;
        const fix = resources.size > 0 ? suggest(resource, [...resources.keys()]) : "Give its capacity in resources.";
        const message = say`${root}${field(option)}${rest} names a resource that has no capacity. ${fix}`;
        throw new PlannerError("unknown-field", root + option + rest, message);
      }
      const load = loads.find((each) => each.resource === resource);
      if (load) load[kind] = amount;
      else loads.push({ resource, perUnit: 0, perRun: 0, [kind]: amount });
    }
  }
  add("uses", "perUnit", uses);
  add("setupTimes", "perRun", setupTimes);
  return loads;
}

/** Refuses an operation whose smallest run never fits. A resource's shutdown lifts its floor, as one of its own does. */
function fitToResources(operation: Operation, resources: Shared["resources"]): void {
  const capacities = operation.loads.map(({ resource, perUnit, perRun }) => {
    const { capacity } = resources.get(resource) as Resource;
    const needed = perUnit * smallestRun(operation) + perRun;
    const most = Math.max(...capacity);
    if (most > 0 && needed <= most * (1 + SUM_ROUNDING)) return capacity;
    const fault = most > 0 ? `takes ${rounded(needed, 6)} of` : "does not fit";
    const message = say`The smallest run ${fault} ${describe(resource)}, whose capacity is at most ${most}. Raise the capacity, or lower ${field("minOrder")}, ${field("minProduction")}, multiple or the set-up time.`;
    throw new PlannerError("invalid-value", `uses.${resource}`, message);
  });
  if (operation.minProduction === 0 || !capacities.some((capacity) => capacity.includes(0))) return;
  const own = operation.capacity;
  const length = Math.max(own.length, ...capacities.map((capacity) => capacity.length));
  const isShut = (k: number) => capacities.some((capacity) => inPeriod(capacity, k) === 0);
  operation.capacity = Array.from({ length }, (_, k) => (isShut(k) ? 0 : inPeriod(own, k)));
  checkRuns(operation);
}

/** `options` have passed `checkOptions` or `optionsOf`. */
export function checkItem(options: ItemOptions, resources: Shared["resources"] = new Map()): Item {
  const { onOrder = [], expectedDemand = [], firmDemand = [], horizon = OPTIONS.horizon.default } = options;
  const supply = checkSupply(options, loadsOf(options, resources));
  fitToResources(supply.operation, resources);
  const demand = { expected: expectedDemand, error: options.forecastError ?? Number.NaN, firm: firmDemand };
  return { demand, orders: ordersOf(onOrder), horizon, ...supply };
}
