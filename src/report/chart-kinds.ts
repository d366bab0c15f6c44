// Apart from the charts themselves, so that the command can list them without loading the chart library.
export const CHART_KINDS = [
  "policy",
  "value",
  "transformed",
  "convergence",
  "path",
  "bands",
  "costs",
  "sensitivity",
  "model-risk",
  "policy-map",
  "value-map",
  "history",
  "backtest",
] as const;

export type ChartKind = (typeof CHART_KINDS)[number];
