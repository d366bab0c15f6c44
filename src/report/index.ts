export { type ErrorCode, PlannerError } from "../errors.js";
export type { ChartKind } from "./chart-kinds.js";
export { type ChartOptions, type ReportOptions, renderChart, renderPaperReport, renderReport } from "./render.js";
export type { HistorySubject } from "./sales.js";
