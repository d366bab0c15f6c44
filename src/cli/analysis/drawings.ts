// What commands draw besides their tables. It loads the chart library, so they import it only when asked to draw.
import type { Sweep } from "../../continuous/analysis/sweep.js";
import { blankDocument } from "../../report/blank-document.js";
import { sweepFigure } from "../../report/figures/sweep.js";
import type { PaperCase } from "../../report/paper/cases.js";
import { paperReport } from "../../report/paper/report.js";
import { figureSvg } from "../../report/svg-file.js";
import type { Units } from "../../report/words.js";

export const sweepSvg = (sweep: Sweep, labels: string[], units: Units) =>
  figureSvg(sweepFigure(sweep, labels, units), 720, blankDocument());

export const paperHtml = (cases: PaperCase[]) => paperReport(cases, blankDocument());
