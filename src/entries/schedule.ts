export { backtestCatalog, backtestSchedule } from "../backtest/schedule.js";
export type { PolicyOutcome, PolicyTotals } from "../backtest/summary.js";
export type * from "../backtest/types.js";
export { forecast, forecastCatalog } from "../demand/forecast.js";
export type {
  CatalogForecast,
  DemandPattern,
  DemandRange,
  Forecast,
  ForecastFailure,
  ForecastItem,
  ForecastOptions,
  ForecastPeriod,
  ForecastRegime,
  ModelWeight,
  RegimeChange,
} from "../demand/types.js";
export { type ErrorCode, PlannerError, type Warning } from "../errors.js";
export type { History, HistoryInput } from "../files/history/history.js";
export { solvePeriodic } from "../schedule/periodic/solve.js";
export type * from "../schedule/periodic/types.js";
export { schedule, scheduleCatalog } from "../schedule/schedule.js";
export type * from "../schedule/types.js";
