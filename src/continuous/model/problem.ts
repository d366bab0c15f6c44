import { parse } from "../../check/parse.js";
import { checkRegimeNames } from "../../check/regimes.js";
import { fieldError } from "../../errors.js";
import { checkDomain, type Domain } from "./domain.js";
import { checkHolding, checkNoOverflow, type Holding, recordFunctions } from "./holding.js";
import { checkCorrelation, checkSwitching } from "./matrices.js";
import { checkPerGood, findGood, forGood, pathForGood } from "./per-good.js";
import { modelSchema } from "./schema.js";
import type { Matrix, Model, PerGood, Regime } from "./types.js";

/** A model that passed every check, with its defaults filled in. */
export interface Problem {
  /** A private copy of the model as it was written, with functions replaced by their samples. */
  model: Model;
  goods: number;
  geometric: boolean;
  domain: Domain;
  /** With a zero diagonal. */
  switching: Matrix;
  regimes: readonly ProblemRegime[];
}

export interface ProblemRegime {
  /** As given, or else "regime 0", "regime 1" and so on. */
  name: string;
  discount: number;
  volatility: PerGood;
  /** Absent where the goods are independent. */
  correlation: Matrix | undefined;
  demand: PerGood;
  /** `min` and `max` are infinite where not given. */
  production: { cost: PerGood; target: PerGood; min: PerGood; max: PerGood };
  holding: Holding;
}

export function checkModel(input: unknown): Problem {
  const model = parse(modelSchema, input, "model") as Model;
  const goods = model.goods ?? 1;
  const domain = checkDomain(model, goods);
  const switching = checkSwitching(model.switching, model.regimes.length);
  const regimes = model.regimes.map((regime, index) => checkRegime(regime, index, goods, domain));
  checkRegimeNames(regimes);
  return { model, goods, geometric: model.dynamics === "geometric", domain, switching, regimes };
}

function checkRegime(regime: Regime, index: number, goods: number, domain: Domain): ProblemRegime {
  const path = `regimes[${index}]`;
  const perGood = (values: PerGood, field: string) =>
    typeof values === "number" ? values : checkPerGood(values, goods, `${path}.${field}`);
  const volatility = perGood(regime.volatility, "volatility");
  const demand = perGood(regime.demand ?? 0, "demand");
  const given = regime.production;
  const production = {
    cost: perGood(given?.cost ?? 1, "production.cost"),
    target: perGood(given?.target ?? demand, "production.target"),
    min: perGood(given?.min ?? -Infinity, "production.min"),
    max: perGood(given?.max ?? Infinity, "production.max"),
  };
  const good = findGood(production.min, production.max, (min, max) => min > max);
  if (good >= 0) {
    const at = pathForGood(`${path}.production.min`, production.min, good);
    const fault = `(${forGood(production.min, good)}) is above production.max (${forGood(production.max, good)}). Lower it or raise max.`;
    throw fieldError("invalid-value", at, fault);
  }
  regime.holding = recordFunctions(regime.holding, goods, domain, `${path}.holding`);
  const holding = checkHolding(regime.holding, goods, `${path}.holding`);
  checkNoOverflow(holding, domain, `${path}.holding`);
  return {
    name: regime.name ?? `regime ${index}`,
    discount: regime.discount,
    volatility,
    correlation: checkCorrelation(regime.correlation, goods, `${path}.correlation`),
    demand,
    production,
    holding,
  };
}
