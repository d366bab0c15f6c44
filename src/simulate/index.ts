export type { CostSummary, Quantiles, Run, Service, SimulateOptions, StockBands, Trajectory } from "./types.js";
