import {
  type CostCurveInput,
  type HoldingInput,
  type LineKernel,
  lineModule,
  type PiecewiseInput,
  type ProblemInput,
} from "../../../build/line.js";
import { type Frame, withKernel } from "../../kernel/frame.js";
import type { Pointer } from "../../kernel/module.js";
import type { CostCurve, Holding } from "./holding.js";
import type { Problem } from "./problem.js";
import type { Piecewise } from "./types.js";

export function piecewiseRecord({ knots, coefficients }: Piecewise): PiecewiseInput {
  return { pieces: knots.length - 1, terms: coefficients[0]?.length ?? 0, knots, coefficients: coefficients.flat() };
}

function curveRecord(curve: CostCurve): CostCurveInput {
  return curve.type === "piecewise" ? { type: curve.type, pieces: piecewiseRecord(curve) } : curve;
}

function holdingRecord(holding: Holding): HoldingInput {
  const { form } = holding;
  if (form === "sum") return { form, curves: holding.curves.map(curveRecord) };
  if (form === "grid") return { form, grid: { rows: holding.values.length, values: holding.values.flat() } };
  if (form === "distance") return { form, target: holding.target, curves: [curveRecord(holding.curve)] };
  return { form, target: holding.target, weight: holding.weight.flat() };
}

export function problemRecord({ goods, geometric, domain, switching, regimes }: Problem): ProblemInput {
  // Spreading the domain would take a tenth of a small solve.
  const { shape, lower, upper, reflects, exitCost, shortageCost, overflowCost } = domain;
  return {
    shape,
    lower,
    upper,
    reflects,
    exitCost,
    shortageCost,
    overflowCost,
    goods,
    geometric,
    regimeCount: regimes.length,
    regimes: regimes.map(({ discount, volatility, correlation, demand, production, holding }, index) => ({
      discount,
      rates: switching[index] as readonly number[],
      volatility,
      correlation: correlation?.flat() ?? [],
      demand,
      productionCost: production.cost,
      productionTarget: production.target,
      productionMin: production.min,
      productionMax: production.max,
      holding: holdingRecord(holding),
    })),
  };
}

export function sendProblem({ kernel }: Frame<Pick<LineKernel, "openProblem">>, problem: Problem): Pointer {
  return kernel.openProblem(problemRecord(problem));
}

/** A regime's holding cost at points laid end to end. */
export function holdingCosts(problem: Problem, regime: number, stocks: ArrayLike<number>): Float64Array {
  const count = stocks.length / problem.goods;
  return withKernel(lineModule, (frame) => {
    const pointer = frame.resident(problem, () => sendProblem(frame, problem));
    const costs = frame.allocate(count);
    frame.kernel.holdingCosts(pointer, regime, frame.copyIn(stocks), count, costs);
    return frame.copyOut(costs, count);
  });
}
