import type { Domain } from "./domain.js";
import { forGood } from "./per-good.js";
import { guarded } from "./sample.js";
import type { HoldingCost } from "./types.js";

const GRID_POINTS = 257;

/** Records a function of two goods on an even grid over the limit's bounding box. */
export function samplePair(
  call: (stock: number[]) => unknown,
  domain: Domain,
  path: string,
): HoldingCost | HoldingCost[] {
  const cost = guarded(call, path);
  const axis = (good: number) => {
    const lower = forGood(domain.lower, good);
    const width = forGood(domain.upper, good) - lower;
    return Array.from({ length: GRID_POINTS }, (_, k) => lower + (width * k) / (GRID_POINTS - 1));
  };
  const seconds = axis(1);
  return { type: "grid", values: axis(0).map((first) => seconds.map((second) => cost([first, second]))) };
}
