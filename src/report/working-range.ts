import { stockRange } from "../continuous/analysis/line.js";
import { forGood } from "../continuous/model/per-good.js";
import type { Problem } from "../continuous/model/problem.js";
import type { Plan } from "../continuous/plan/plan.js";

/** Pull times distance over variance. By then the density of stock has fallen many thousandfold. */
const RARE = 12;
/** Limits up to this many times wider than the working range are shown whole. */
const ROOMY = 3;
/** Each step toward the level that stock is steered to keeps this share of the distance. */
const SHRINK = 0.7;
const MOST_STEPS = 40;

/**
 * The stocks to chart for one good. Reflecting limits that are only there to be out of the way would squeeze all that
 * matters into a sliver, so then it is the range that stock keeps to.
 */
export function workingRange(problem: Problem, plan: Plan, through: readonly number[], good: number): [number, number] {
  const whole = stockRange(problem, plan, through, good);
  if (!problem.domain.reflects || problem.domain.shape !== "box" || problem.geometric) return whole;
  const levels = plan.levels(good);
  const ends = problem.regimes.flatMap(({ demand, volatility }, regime) => {
    const rest = levels[regime]?.steersTo;
    if (rest === null || rest === undefined) return whole;
    return whole.map((limit) => {
      let end = limit;
      for (let step = 0; step < MOST_STEPS; step++) {
        const nearer = rest + SHRINK * (end - rest);
        const pull = (plan.production(through.with(good, nearer), regime)[good] as number) - forGood(demand, good);
        if (pull * (rest - nearer) < RARE * forGood(volatility, good) ** 2) break;
        end = nearer;
      }
      return end;
    });
  });
  const [low, high] = [Math.min(through[good] as number, ...ends), Math.max(through[good] as number, ...ends)];
  return low < high && ROOMY * (high - low) < whole[1] - whole[0] ? [low, high] : whole;
}
