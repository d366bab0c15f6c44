export { type ErrorCode, PlannerError } from "../errors.js";
export { type CatalogReportOptions, type ReportCatalog, renderCatalogReport } from "../report/catalog-report.js";
export type { ChartKind } from "../report/chart-kinds.js";
export {
  type ChartOptions,
  type ReportOptions,
  renderChart,
  renderPaperReport,
  renderReport,
} from "../report/render.js";
export type { HistorySubject } from "../report/sales.js";
