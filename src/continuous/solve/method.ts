import { fieldError, type PlannerError } from "../../errors.js";
import type { Problem } from "../model/problem.js";
import {
  goodsAreAlike,
  isSymmetric,
  type Obstacle,
  radialObstacle,
  riccatiObstacle,
  separationObstacle,
} from "./structure.js";

/** `lines` is 1 for the radial form, or where every good is alike. */
type Method = { form: "radial" | "separated"; lines: number } | { form: "quadratic" } | { form: "plane" };

function unsupported({ path, remedy }: Obstacle, situation: string, alternative: string): PlannerError {
  const fault = `rules out every method for ${situation}: ${remedy}, or ${alternative}.`;
  return fieldError("unsupported-model", path, fault);
}

/** The method that suits a problem's structure. Throws if there is none. */
export function chooseMethod(problem: Problem): Method {
  const { goods, domain } = problem;
  if (domain.shape === "unbounded") {
    const obstacle = riccatiObstacle(problem);
    if (!obstacle) return { form: "quadratic" };
    const limit = goods > 2 ? 'a reflecting box (limit { lower, upper } and boundary { type: "reflect" })' : "a limit";
    throw unsupported(obstacle, "a model with no limit", `add ${limit}`);
  }
  if (goods === 1) return { form: isSymmetric(problem) ? "radial" : "separated", lines: 1 };

  const isBall = domain.shape === "ball";
  const obstacle = isBall ? radialObstacle(problem) : separationObstacle(problem);
  if (!obstacle) return { form: isBall ? "radial" : "separated", lines: isBall || goodsAreAlike(problem) ? 1 : goods };
  if (goods === 2) return { form: "plane" };
  const unlimited = "remove limit and use quadratic costs without production bounds";
  const alternative = isBall ? `use a reflecting box with one holding cost per good, or ${unlimited}` : unlimited;
  throw unsupported(obstacle, `${goods} goods ${isBall ? "on a ball" : "in a box"}`, alternative);
}
