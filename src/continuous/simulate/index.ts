export { mergeRuns } from "./merge.js";
export { simulate } from "./simulate.js";
export type { CostSummary, Quantiles, Run, Service, SimulateOptions, StockBands, Trajectory } from "./types.js";
