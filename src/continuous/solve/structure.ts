// What a problem's structure allows. Each "obstacle" is the first thing that rules a method out, with its remedy.
import type { CostCurve, Holding } from "../model/holding.js";
import { findGood } from "../model/per-good.js";
import type { Problem, ProblemRegime } from "../model/problem.js";
import type { PerGood } from "../model/types.js";

export interface Obstacle {
  /** Within a regime, unless it is a field of the model. */
  path: string;
  remedy: string;
}

const isShared = (values: PerGood) => typeof values === "number";

function inRegimes(problem: Problem, find: (regime: ProblemRegime) => Obstacle | undefined): Obstacle | undefined {
  for (const [index, regime] of problem.regimes.entries()) {
    const obstacle = find(regime);
    if (obstacle) return { path: `regimes[${index}].${obstacle.path}`, remedy: obstacle.remedy };
  }
  return undefined;
}

const isEven = (curve: CostCurve) =>
  curve.type !== "piecewise" && curve.target === 0 && (curve.type !== "linear" || curve.weight === curve.shape);

function dependsOnDistance(holding: Holding, goods: number): boolean {
  if (holding.form === "distance") return holding.target === 0;
  return (
    holding.form === "sum" &&
    holding.curves.length === 1 &&
    holding.curves.every((curve) => isEven(curve) && (goods === 1 || curve.type === "quadratic"))
  );
}

function boundsObstacle({ production }: ProblemRegime): Obstacle | undefined {
  if (production.min !== -Infinity) return { path: "production.min", remedy: "remove it" };
  return production.max === Infinity ? undefined : { path: "production.max", remedy: "remove it" };
}

export function radialObstacle(problem: Problem): Obstacle | undefined {
  return inRegimes(problem, (regime) => {
    const { volatility, correlation, demand, production, holding } = regime;
    if (!isShared(volatility)) return { path: "volatility", remedy: "make it the same for every good" };
    if (correlation) return { path: "correlation", remedy: "remove it" };
    if (!isShared(production.cost)) return { path: "production.cost", remedy: "make it the same for every good" };
    if (findGood(production.target, demand, (target, rate) => target !== rate) >= 0) {
      return { path: "production.target", remedy: "leave it equal to demand" };
    }
    if (!dependsOnDistance(holding, problem.goods)) {
      return { path: "holding", remedy: "make it depend only on the distance from zero" };
    }
    const evenBounds =
      problem.goods === 1 &&
      (demand as number) - (production.min as number) === (production.max as number) - (demand as number);
    return evenBounds ? undefined : boundsObstacle(regime);
  });
}

/** Whether one good's problem looks the same from both sides of zero, so that half of it is enough. */
export function isSymmetric(problem: Problem): boolean {
  const { lower, upper, shortageCost, overflowCost } = problem.domain;
  return lower === -upper && shortageCost === overflowCost && !radialObstacle(problem);
}

export function separationObstacle(problem: Problem): Obstacle | undefined {
  if (!problem.domain.reflects) return { path: "boundary", remedy: 'set its type to "reflect"' };
  return inRegimes(problem, ({ holding }) =>
    holding.form === "sum" ? undefined : { path: "holding", remedy: "give a list with one cost per good" },
  );
}

/** Whether every good has the same problem of its own. */
export function goodsAreAlike({ domain, regimes }: Problem): boolean {
  return (
    [domain.lower, domain.upper, domain.shortageCost, domain.overflowCost].every(isShared) &&
    regimes.every(
      ({ volatility, demand, production, holding }) =>
        [volatility, demand, ...Object.values(production)].every(isShared) &&
        holding.form === "sum" &&
        holding.curves.length === 1,
    )
  );
}

export function riccatiObstacle(problem: Problem): Obstacle | undefined {
  return inRegimes(problem, (regime) => {
    const { holding } = regime;
    const quadratic =
      holding.form === "matrix" || (holding.form === "sum" && holding.curves.every(({ type }) => type === "quadratic"));
    return quadratic ? boundsObstacle(regime) : { path: "holding", remedy: "make it quadratic" };
  });
}
