export { type ComparedPolicy, type CompareOptions, type Comparison, compare } from "../continuous/analysis/compare.js";
export {
  type Elasticities,
  type Elasticity,
  type ElasticityOptions,
  elasticities,
} from "../continuous/analysis/elasticities.js";
export type { Ordering } from "../continuous/analysis/orderings.js";
export type { AnalysisOptions, Failure, Start } from "../continuous/analysis/start.js";
export { type Sweep, type SweepAxis, type SweepPoint, sweep } from "../continuous/analysis/sweep.js";
export { type ErrorCode, PlannerError } from "../errors.js";
