import { finish } from "../steps.js";
import type { ChartKind } from "./chart-kinds.js";
import type { Figure } from "./figure.js";
import { convergenceFigure } from "./figures/convergence.js";
import { policyFigure, transformedFigure, valueFigure } from "./figures/curves.js";
import { backtestFigure, historyFigure, salesOf } from "./figures/history.js";
import { mapFigure } from "./figures/maps.js";
import { bandsFigure, costsFigure, pathFigure } from "./figures/paths.js";
import { modelRiskFigure, sensitivityFigure } from "./figures/risk.js";
import { backtestOf } from "./sales.js";
import { samplePath, simulating } from "./simulating.js";
import type { Study } from "./study.js";

interface Effort {
  paths?: number;
  onProgress?: (done: number, total: number) => void;
}

/** Each chart with just the work that it needs. */
export const CHARTS: Record<ChartKind, (study: Study, effort: Effort) => Figure> = {
  policy: (study) => policyFigure(study),
  value: valueFigure,
  transformed: transformedFigure,
  convergence: (study) => convergenceFigure(study),
  path: (study) => pathFigure(study, samplePath(study)),
  bands: (study, effort) => bandsFigure(study, finish(simulating(study, effort.paths, study.closeUp), effort)),
  costs: (study, effort) => costsFigure(study, finish(simulating(study, effort.paths), effort)),
  sensitivity: (study, effort) => sensitivityFigure(study, finish(study.ranking(), effort)),
  "model-risk": (study, effort) => modelRiskFigure(study, finish(study.comparing(), effort)),
  "policy-map": (study) => mapFigure(study, study.good),
  "value-map": (study) => mapFigure(study),
  history: historyFigure,
  backtest: (study) => backtestFigure(study, backtestOf(salesOf(study))),
};
