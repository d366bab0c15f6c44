import { pick } from "../../collections.js";
import { recommend } from "../../continuous/recommend/recommend.js";
import type { Fit, Recommendation, RecommendOptions } from "../../entries/history.js";
import type { OutputFlags } from "../flags.js";
import { emit } from "../output.js";
import { formatNumber, formatShare, paragraphs, table } from "../table.js";
import { warn } from "../terminal.js";
import type { HistoryFlags } from "./flags.js";
import { costOptions, fitOptions, readHistoryFile } from "./input.js";
import { assumptionsText, historyText, withHistory } from "./text.js";

type Flags = HistoryFlags &
  OutputFlags &
  Pick<RecommendOptions, "inventory" | "safetyStock" | "maxWork"> & { fit?: string };

const COLUMNS = ["lastDate", "inventory", "quantity", "expectedDemand", "expectedStock"] as const;

function decisionText({ quantity, inventory, expectedDemand, expectedStock, regimes, period }: Recommendation) {
  const figures = [
    ["stock now", formatNumber(inventory)],
    ["expected demand", formatNumber(expectedDemand, 4)],
    ["expected stock at the end", formatNumber(expectedStock, 4)],
  ];
  const rows = regimes.map(({ name, probability, demand }) => [
    name,
    formatShare(probability),
    formatNumber(demand, 4),
  ]);
  return paragraphs(
    `Produce ${formatNumber(quantity, 4)} in the next ${period ?? "period"}.`,
    table([], figures),
    table(["regime", "probability", "mean demand"], rows),
  );
}

/** `recommend` checks what the file holds. */
async function readFit(file: string): Promise<Fit> {
  const { readDocument } = await import("../model-input.js");
  return (await readDocument(file)) as Fit;
}

export async function runRecommend(file: string, flags: Flags): Promise<void> {
  const costs = await costOptions(flags);
  const fit = flags.fit === undefined ? undefined : await readFit(flags.fit);
  const history = await readHistoryFile(file, flags);
  const own = pick(flags, "inventory", "safetyStock", "maxWork");
  const result = recommend(history, { ...own, ...fitOptions(flags), ...costs, fit });
  warn(result.warnings);
  await emit(flags, {
    text: () => paragraphs(decisionText(result), historyText(history), assumptionsText(result.assumptions)),
    json: () => ({ ...withHistory(result, history), fit: undefined }),
    csv: () => ({
      header: [...COLUMNS, ...result.regimes.map(({ name }) => `probability_${name}`)],
      rows: [[...COLUMNS.map((column) => result[column]), ...result.regimes.map(({ probability }) => probability)]],
    }),
  });
}
