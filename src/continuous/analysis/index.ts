export { type ErrorCode, PlannerError } from "../../errors.js";
export { type ComparedPolicy, type CompareOptions, type Comparison, compare } from "./compare.js";
export { type Elasticities, type Elasticity, type ElasticityOptions, elasticities } from "./elasticities.js";
export type { Ordering } from "./orderings.js";
export type { AnalysisOptions, Failure, Start } from "./start.js";
export { type Sweep, type SweepAxis, type SweepPoint, sweep } from "./sweep.js";
