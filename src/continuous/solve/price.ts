import { describe } from "../../check/wording.js";
import { fieldError, PlannerError } from "../../errors.js";
import { findGood } from "../model/per-good.js";
import { checkModel, type Problem } from "../model/problem.js";
import { samplePiecewise } from "../model/sample.js";
import type { Model, Piecewise } from "../model/types.js";
import { createPlan, type Plan, planState } from "../plan/plan.js";
import type { Policy, Solved } from "../plan/state.js";
import { solveLines } from "./line.js";
import { type Accuracy, checkSolveOptions } from "./options.js";
import { solvePlane } from "./plane.js";
import { solveRiccati } from "./riccati.js";
import { goodsAreAlike, isSymmetric, radialObstacle, riccatiObstacle, separationObstacle } from "./structure.js";

/** For one good: the rate to produce at. `regime` is the regime's index. */
export type ProductionRule = (inventory: number, regime: number) => number;

/**
 * The true expected cost of following `policy` in `model`: a plan whose `production` is that policy, held to each
 * regime's floor and capacity, and whose `value` is its cost. A plan for one regime is followed in every regime.
 */
export function pricePolicy(model: Model, policy: Plan | ProductionRule, options?: Accuracy): Plan {
  const problem = checkModel(model);
  const accuracy = checkSolveOptions(options);
  if (accuracy.method === "picard") {
    const message = 'method "picard" finds the best policy and cannot price another. Leave method out.';
    throw new PlannerError("invalid-value", "method", message);
  }
  const followed = typeof policy === "function" ? recordRule(problem, policy) : borrow(problem, policy);
  return createPlan({ problem, policy: followed, ...price(problem, followed, accuracy) });
}

function refuse(reason: string): never {
  throw fieldError("unsupported-model", "policy", `cannot be priced: ${reason}.`);
}

function recordRule({ goods, domain, regimes }: Problem, rule: ProductionRule): Policy {
  if (goods > 1) refuse("a function can steer one good only. Give a plan instead");
  if (domain.shape === "unbounded") refuse("a function needs a limit. Add one to the model");
  const { lower, upper } = domain as { lower: number; upper: number };
  const rules = regimes.map((_, regime) => samplePiecewise((stock) => rule(stock, regime), lower, upper, "policy"));
  return { kind: "rule", rules };
}

function borrow(problem: Problem, plan: unknown): Policy {
  if (typeof plan !== "object") {
    throw fieldError("invalid-value", "policy", `must be a plan or a function; got ${describe(plan)}.`);
  }
  const state = planState(plan);
  const guide = state.problem;
  const regimes = problem.regimes.length;
  if (guide.goods !== problem.goods || guide.geometric !== problem.geometric) {
    refuse("its goods or dynamics differ from the model's. Solve it with the model's own");
  }
  if (guide.regimes.length !== 1 && guide.regimes.length !== regimes) {
    refuse(`it has ${guide.regimes.length} regimes and the model has ${regimes}. Give it as many, or one`);
  }
  const covers =
    findGood(guide.domain.lower, problem.domain.lower, (own, needed) => own > needed) < 0 &&
    findGood(guide.domain.upper, problem.domain.upper, (own, needed) => own < needed) < 0 &&
    (guide.domain.shape !== "ball" || problem.domain.shape === "ball");
  if (!covers) refuse("it does not cover all of the model's limit. Solve it with that limit");
  if (!state.policy) return { kind: "borrowed", problem: guide, solution: state.solution };
  if (state.policy.kind === "borrowed") return state.policy;
  const { rules } = state.policy;
  return { kind: "rule", rules: problem.regimes.map((_, regime) => rules[regime % rules.length] as Piecewise) };
}

/** A policy moves stock straight toward or away from zero only if it expects the demand that it meets. */
function expectsDemand(guide: Problem, { regimes }: Problem): boolean {
  return regimes.every(({ demand }, index) => {
    const expected = guide.regimes[index % guide.regimes.length]?.demand ?? 0;
    return findGood(expected, demand, (one, other) => one !== other) < 0;
  });
}

function price(problem: Problem, policy: Policy, accuracy: Accuracy): Solved {
  const { goods, domain } = problem;
  if (policy.kind === "rule") return solveLines(problem, "separated", 1, accuracy, policy);
  const { form } = policy.solution;
  if (domain.shape === "unbounded") {
    const obstacle = riccatiObstacle(problem);
    if (obstacle) refuse(`with no limit, ${obstacle.path} is not supported. Add a limit, or ${obstacle.remedy}`);
    return solveRiccati(problem, accuracy, policy);
  }
  if (form === "radial" && expectsDemand(policy.problem, problem)) {
    const radial = goods === 1 ? isSymmetric(problem) : domain.shape === "ball" && !radialObstacle(problem);
    if (radial) return solveLines(problem, "radial", 1, accuracy, policy);
  }
  if (goods === 1) return solveLines(problem, "separated", 1, accuracy, policy);
  if (form === "separated" && domain.shape === "box" && !separationObstacle(problem)) {
    const count = goodsAreAlike(problem) && goodsAreAlike(policy.problem) ? 1 : goods;
    return solveLines(problem, "separated", count, accuracy, policy);
  }
  if (goods === 2) return solvePlane(problem, accuracy, policy);
  return refuse(
    `following it couples the ${goods} goods. Use a reflecting box with one holding cost per good, in both models`,
  );
}
