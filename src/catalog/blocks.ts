/** Enough work to be worth sending to a thread, and little enough that its rows take no great memory. */
const BLOCK_ITEMS = 1000;

/** A catalogue in equal runs of neighbours. No result depends on where they are cut. */
export function blocksOf<Item>(items: readonly Item[]): Item[][] {
  const count = Math.ceil(items.length / BLOCK_ITEMS);
  const edge = (block: number) => Math.floor((block * items.length) / count);
  return Array.from({ length: count }, (_, block) => items.slice(edge(block), edge(block + 1)));
}
