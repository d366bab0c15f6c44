import { pick } from "../../collections.js";
import { recommend } from "../../continuous/recommend/recommend.js";
import type { Fit, Recommendation, RecommendOptions } from "../../entries/history.js";
import type { OutputFlags } from "../flags.js";
import { emit } from "../output.js";
import { formatNumber, formatShare, paragraphs, table } from "../table.js";
import { warn } from "../terminal.js";
import type { HistoryFlags } from "./flags.js";
import { costOptions, fitOptions, readHistoryFile } from "./input.js";
import { describeAssumptions, describeHistory, summaryOf } from "./text.js";

type Flags = HistoryFlags &
  OutputFlags &
  Pick<RecommendOptions, "inventory" | "safetyStock" | "maxWork"> & { fit?: string };

function describeDecision({ quantity, inventory, expectedDemand, expectedStock, regimes, period }: Recommendation) {
  return paragraphs(
    `Produce ${formatNumber(quantity, 4)} in the next ${period ?? "period"}.`,
    table(
      [],
      [
        ["stock now", formatNumber(inventory)],
        ["expected demand", formatNumber(expectedDemand, 4)],
        ["expected stock at the end", formatNumber(expectedStock, 4)],
      ],
    ),
    table(
      ["regime", "probability", "mean demand"],
      regimes.map(({ name, probability, demand }) => [name, formatShare(probability), formatNumber(demand, 4)]),
    ),
  );
}

export async function runRecommend(file: string, flags: Flags): Promise<void> {
  const costs = await costOptions(flags);
  // recommend checks it.
  const fit =
    flags.fit === undefined ? undefined : ((await (await import("../model-input.js")).readDocument(flags.fit)) as Fit);
  const history = await readHistoryFile(file, flags);
  const result = recommend(history, {
    ...pick(flags, "inventory", "safetyStock", "maxWork"),
    ...fitOptions(flags),
    ...costs,
    fit,
  });
  warn(result.warnings);
  const { quantity, inventory, expectedDemand, expectedStock, lastDate, regimes } = result;
  await emit(flags, {
    text: () => paragraphs(describeDecision(result), describeHistory(history), describeAssumptions(result.assumptions)),
    json: () => ({
      ...result,
      fit: undefined,
      history: summaryOf(history),
      warnings: [...history.warnings, ...result.warnings],
    }),
    csv: () => ({
      header: [
        "lastDate",
        "inventory",
        "quantity",
        "expectedDemand",
        "expectedStock",
        ...regimes.map(({ name }) => `probability_${name}`),
      ],
      rows: [
        [
          lastDate,
          inventory,
          quantity,
          expectedDemand,
          expectedStock,
          ...regimes.map(({ probability }) => probability),
        ],
      ],
    }),
  });
}
