import { fieldError, PlannerError } from "../../errors.js";
import { tabulate } from "../arithmetic.js";
import type { Domain } from "./domain.js";
import { checkSemidefinite, isDiagonal } from "./matrices.js";
import { checkOnePerGood, checkPerGood, forGood } from "./per-good.js";
import { samplePiecewise } from "./sample.js";
import { samplePair } from "./sample-pair.js";
import type { HoldingCost, Matrix, PerGood, Piecewise, Regime } from "./types.js";

/** A cost of one number. `shape` is the exponent, the rate, or for "linear" the backlog cost beside the excess `weight`. */
export type CostCurve =
  | {
      type: "quadratic" | "power" | "linear" | "exponential" | "logcosh";
      weight: number;
      shape: number;
      target: number;
    }
  | ({ type: "piecewise" } & Piecewise);

/** A regime's holding cost, by how it couples the goods. */
export type Holding =
  // One curve per good, or a single curve that every good shares.
  | { form: "sum"; curves: readonly CostCurve[] }
  | { form: "distance"; curve: CostCurve; target: PerGood }
  | { form: "matrix"; weight: Matrix; target: PerGood }
  | { form: "grid"; values: Matrix };

/** exp of this is near the largest double. */
const LARGEST_EXPONENT = 700;

type RecordedCost = Exclude<HoldingCost, (stock: never) => number>;

const isList = <Item>(value: unknown): value is readonly Item[] => Array.isArray(value);

/** The same cost with every function replaced by its samples, so that it can be saved. */
export function recordFunctions(
  holding: Regime["holding"],
  goods: number,
  domain: Domain,
  path: string,
): Regime["holding"] {
  if (isList<HoldingCost>(holding)) checkOnePerGood(holding, goods, path);
  const record = (cost: HoldingCost, good: number, at: string): HoldingCost => {
    if (typeof cost !== "function") return cost;
    if (domain.shape === "unbounded") {
      const fault = "is a function, which needs a limit. Add one, or use a quadratic cost.";
      throw fieldError("unsupported-model", at, fault);
    }
    const call = cost as (stock: number) => unknown;
    const pieces = samplePiecewise(call, forGood(domain.lower, good), forGood(domain.upper, good), at);
    return { type: "piecewise", ...pieces };
  };
  if (isList<HoldingCost>(holding)) return holding.map((cost, good) => record(cost, good, `${path}[${good}]`));
  if (typeof holding !== "function" || goods === 1 || domain.shape === "unbounded") return record(holding, 0, path);
  if (goods === 2) return samplePair(holding as (stock: number[]) => unknown, domain, path);
  const fault = `is one function of ${goods} goods, and at most two can be coupled. Give a list with one function per good.`;
  throw fieldError("unsupported-model", path, fault);
}

/** Call on the result of `recordFunctions`. */
export function checkHolding(holding: Regime["holding"], goods: number, path: string): Holding {
  if (!isList<HoldingCost>(holding)) return checkCost(holding as RecordedCost, goods, path);
  const curves = holding.flatMap((cost, good) => {
    const single = checkCost(cost as RecordedCost, 1, `${path}[${good}]`);
    return single.form === "sum" ? single.curves : [];
  });
  return summed(curves);
}

/** Curves that are all the same become one that every good shares. */
function summed(curves: readonly CostCurve[]): Holding {
  const first = curves.length > 1 && JSON.stringify(curves[0]);
  const areAlike = first && curves.every((curve) => JSON.stringify(curve) === first);
  return { form: "sum", curves: areAlike ? curves.slice(0, 1) : curves };
}

function summedPerGood(
  type: "quadratic" | "linear",
  goods: number,
  weight: PerGood,
  shape: PerGood,
  target: PerGood,
): Holding {
  if (typeof weight === "number" && typeof shape === "number" && typeof target === "number") {
    return { form: "sum", curves: [{ type, weight, shape, target }] };
  }
  const curveOf = (good: number) => ({
    type,
    weight: forGood(weight, good),
    shape: forGood(shape, good),
    target: forGood(target, good),
  });
  return summed(tabulate(goods, curveOf));
}

function checkCost(cost: RecordedCost, goods: number, path: string): Holding {
  if (typeof cost === "number") return summedPerGood("quadratic", goods, cost, 0, 0);
  if (cost.type === "table") return summed([tableCurve(cost.points, `${path}.points`)]);
  if (cost.type === "piecewise") return summed([checkPiecewise(cost, path)]);
  if (cost.type === "grid") {
    if (goods === 2 && cost.values.every((row) => row.length === cost.values[0]?.length)) {
      return { form: "grid", values: cost.values };
    }
    throw fieldError("invalid-value", path, "is a grid, which needs two goods and rows of equal length.");
  }

  const perGood = (values: PerGood, field: string) => checkPerGood(values, goods, `${path}.${field}`);
  const target = perGood(cost.target ?? 0, "target");
  if (cost.type === "linear") {
    return summedPerGood("linear", goods, perGood(cost.excess, "excess"), perGood(cost.backlog, "backlog"), target);
  }
  if (cost.type === "quadratic") {
    if (typeof cost.weight === "number" || typeof cost.weight[0] === "number") {
      return summedPerGood("quadratic", goods, perGood(cost.weight as PerGood, "weight"), 0, target);
    }
    const weight = cost.weight as Matrix;
    checkSemidefinite(weight, goods, `${path}.weight`);
    if (!isDiagonal(weight)) return { form: "matrix", weight, target };
    const diagonal = weight.map((row, good) => row[good] as number);
    return summedPerGood("quadratic", goods, diagonal, 0, target);
  }

  const shape = cost.type === "power" ? cost.exponent : cost.rate;
  if (cost.type === "power" && shape === 2) return summedPerGood("quadratic", goods, cost.weight, 0, target);
  const curve = { type: cost.type, weight: cost.weight, shape, target: 0 };
  return goods === 1 ? summed([{ ...curve, target: forGood(target, 0) }]) : { form: "distance", curve, target };
}

function checkRising(stocks: readonly number[], path: string): void {
  const index = stocks.findIndex((stock, k) => k > 0 && stock <= (stocks[k - 1] as number));
  if (index < 0) return;
  const fault = "is not above the stock level before it. List the levels in rising order, each once.";
  throw fieldError("invalid-value", `${path}[${index}]`, fault);
}

function tableCurve(points: Matrix, path: string): CostCurve {
  const knots = points.map(([stock]) => stock as number);
  checkRising(knots, path);
  const costs = points.map(([, cost]) => cost as number);
  const coefficients = costs.slice(1).map((right, piece) => {
    const left = costs[piece] as number;
    return [(right + left) / 2, (right - left) / 2];
  });
  return { type: "piecewise", knots, coefficients };
}

function checkPiecewise({ knots, coefficients }: Piecewise, path: string): CostCurve {
  checkRising(knots, `${path}.knots`);
  if (coefficients.length !== knots.length - 1 || coefficients.some((row) => row.length !== coefficients[0]?.length)) {
    const at = `${path}.coefficients`;
    throw fieldError("invalid-value", at, `needs one row per piece (${knots.length - 1}), all of one length.`);
  }
  return { type: "piecewise", knots, coefficients };
}

/** An exponential or a high power is easily given a rate that suits another unit of stock. */
export function checkNoOverflow(holding: Holding, domain: Domain, path: string): void {
  const curves = holding.form === "sum" ? holding.curves : holding.form === "distance" ? [holding.curve] : [];
  curves.forEach((curve, good) => {
    if ((curve.type !== "exponential" && curve.type !== "power") || domain.shape === "unbounded") return;
    const target = holding.form === "distance" ? forGood(holding.target, 0) : curve.target;
    const reach = Math.max(forGood(domain.upper, good) - target, target - forGood(domain.lower, good));
    if (curve.shape * (curve.type === "power" ? Math.log(reach) : reach) < LARGEST_EXPONENT) return;
    const field = curve.type === "power" ? "exponent" : "rate";
    const message = `${path} overflows before the limit. Lower its ${field}, or narrow limit.`;
    throw new PlannerError("out-of-range", path, message);
  });
}
