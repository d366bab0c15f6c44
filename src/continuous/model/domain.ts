import { fieldError, PlannerError } from "../../errors.js";
import { checkPerGood, findGood, forGood, pathForGood } from "./per-good.js";
import type { Model, PerGood } from "./types.js";

/** Where stock may be, and what happens at the edge. */
export interface Domain {
  /** With one good a ball is given as the box it equals. */
  shape: "unbounded" | "ball" | "box";
  /** The bounding box: minus and plus the radius for a ball, infinite where there is no limit. */
  lower: PerGood;
  upper: PerGood;
  reflects: boolean;
  exitCost: number;
  /** On a ball the two are one number: the cost per unit of distance pushed back. */
  shortageCost: PerGood;
  overflowCost: PerGood;
}

export function checkDomain({ limit, boundary, dynamics }: Model, goods: number): Domain {
  const domain: Domain = {
    shape: "unbounded",
    lower: -Infinity,
    upper: Infinity,
    reflects: boundary?.type === "reflect",
    exitCost: boundary?.type === "stop" ? (boundary.cost ?? 0) : 0,
    shortageCost: 0,
    overflowCost: 0,
  };
  if (boundary?.type === "reflect") {
    domain.shortageCost = checkPerGood(boundary.shortageCost ?? 0, goods, "boundary.shortageCost");
    domain.overflowCost = checkPerGood(boundary.overflowCost ?? 0, goods, "boundary.overflowCost");
  }

  if (typeof limit === "number") {
    domain.shape = goods === 1 ? "box" : "ball";
    domain.lower = -limit;
    domain.upper = limit;
  } else if (limit !== undefined) {
    domain.shape = "box";
    domain.lower = checkPerGood(limit.lower, goods, "limit.lower");
    domain.upper = checkPerGood(limit.upper, goods, "limit.upper");
    const good = findGood(domain.lower, domain.upper, (lower, upper) => lower >= upper);
    if (good >= 0) {
      const path = pathForGood("limit.lower", limit.lower, good);
      const fault = `(${forGood(domain.lower, good)}) must be below limit.upper (${forGood(domain.upper, good)}).`;
      throw fieldError("invalid-value", path, fault);
    }
  } else if (domain.reflects || domain.exitCost !== 0) {
    const fault = "is missing, so boundary has nowhere to act. Add a limit or remove boundary.";
    throw fieldError("missing-field", "limit", fault);
  }

  if (dynamics === "geometric" && findGood(domain.lower, 0, (lower) => lower <= 0) >= 0) {
    const message = "Geometric stock stays positive, so limit must be { lower, upper } with lower above 0.";
    throw new PlannerError("invalid-value", "limit", message);
  }
  const hasOneCost = typeof domain.overflowCost === "number" && domain.overflowCost === domain.shortageCost;
  if (domain.shape === "ball" && !hasOneCost) {
    const message =
      "A ball has no lower and upper side. Give boundary.shortageCost and boundary.overflowCost one and the same number, or make limit a box, { lower, upper }.";
    throw new PlannerError("unsupported-model", "boundary", message);
  }
  return domain;
}
