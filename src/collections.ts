export const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Key, Value>(values: Iterable<Value>, keyOf: (value: Value) => Key): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>();
  for (const value of values) append(groups, keyOf(value), value);
  return groups;
}

/** The most common item; of several, the first. */
export function commonest<Item>(items: Iterable<Item>): { item: Item | undefined; count: number } {
  const counts = new Map<Item, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  let best: { item: Item | undefined; count: number } = { item: undefined, count: 0 };
  for (const [item, count] of counts) if (count > best.count) best = { item, count };
  return best;
}

/** Those of the named fields that were given. */
export function pick<Given extends object, Name extends keyof Given>(given: Given, ...names: Name[]) {
  const present = names.filter((name) => given[name] !== undefined);
  return Object.fromEntries(present.map((name) => [name, given[name]])) as Pick<Given, Name>;
}
