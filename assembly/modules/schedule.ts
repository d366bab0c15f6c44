// Demand forecasts, and one decision a period.

export { predict, weighPeriods } from "../demand/predictive";
export { studyGroup } from "../demand/prior";
export { summaryOf, tabulate } from "../demand/summary";
export { NO_MONTH } from "../demand/trading-days";
export { END_STAGES, planSchedule } from "../induction/schedule";
export { allottedRows, OVERHANG, shareResources } from "../lagrangian";
export { stationaryDistribution } from "../markov-chain";
export {
  MOST_LEVELS,
  openPeriodicPolicy,
  periodicQuantity,
  solveLevels,
  solveStationary,
} from "../value-iteration";
