import { fieldError } from "../../../errors.js";
import type { Problem } from "../../model/problem.js";
import { isSymmetric, radialObstacle } from "../structure.js";

/** With u = exp(-z / layerValue), a regime's equation is  u'' = u (weight x^2 + own ln u - sum of others_j ln u_j). */
export interface TransformedRegime {
  layerValue: number;
  weight: number;
  own: number;
  others: number[];
}

export interface PaperSystem {
  radius: number;
  regimes: TransformedRegime[];
}

function refuse(path: string, remedy: string): never {
  const fault = `is outside the paper's model, which its monotone iteration needs: ${remedy}, or use the default method, "auto".`;
  throw fieldError("unsupported-model", path, fault);
}

/** The paper's logarithmic transform. Refuses a problem that is not the paper's. */
export function paperSystem(problem: Problem): PaperSystem {
  const { goods, domain, regimes, switching } = problem;
  if (goods !== 1) refuse("goods", "set it to 1");
  if (domain.reflects || domain.exitCost !== 0) refuse("boundary", "remove it");
  const obstacle = radialObstacle(problem);
  if (obstacle) refuse(obstacle.path, obstacle.remedy);
  if (domain.shape === "unbounded" || !isSymmetric(problem)) refuse("limit", "give it as one number");

  const variances = regimes.map(({ volatility }) => (volatility as number) * (volatility as number));
  const layerValues = regimes.map(
    ({ production }, index) => 2 * (production.cost as number) * (variances[index] as number),
  );
  return {
    radius: domain.upper as number,
    regimes: regimes.map(({ holding, production, discount }, index) => {
      const curve = holding.form === "sum" ? holding.curves[0] : undefined;
      if (curve?.type !== "quadratic") refuse(`regimes[${index}].holding`, "make it a number");
      if (production.max !== Infinity) refuse(`regimes[${index}].production`, "remove min and max");
      const rates = switching[index] as number[];
      const layerValue = layerValues[index] as number;
      const perDiffusion = 2 / (variances[index] as number);
      return {
        layerValue,
        weight: (perDiffusion * curve.weight) / layerValue,
        own: perDiffusion * rates.reduce((sum, rate) => sum + rate, discount),
        others: rates.map((rate, other) => (perDiffusion * rate * (layerValues[other] as number)) / layerValue),
      };
    }),
  };
}
