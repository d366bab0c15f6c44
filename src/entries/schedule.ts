export { backtestCatalog, backtestSchedule } from "../backtest/schedule.js";
export type { PolicyOutcome, PolicyTotals } from "../backtest/summary.js";
export type * from "../backtest/types.js";
export type { History, HistoryInput } from "../calendar/series.js";
export type {
  Assumption,
  CatalogItem,
  CatalogOptions,
  PlantOptions,
  RefusedItem,
  ResourceOptions as Resource,
  ResourceUse,
  ScheduleOptions,
} from "../catalog/types.js";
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
export { schedule, scheduleCatalog } from "../planning/schedule.js";
export { solvePeriodic } from "../schedule/periodic/solve.js";
export type * from "../schedule/periodic/types.js";
export type * from "../schedule/types.js";
