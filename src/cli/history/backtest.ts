import { pick } from "../../collections.js";
import { backtest } from "../../continuous/recommend/backtest/backtest.js";
import type { Backtest, BacktestOptions, PolicyResult } from "../../entries/history.js";
import { againstBestRival } from "../../report/words.js";
import type { OutputFlags } from "../flags.js";
import { csvOf, emit } from "../output.js";
import { formatGap, formatNumber, formatShare, paragraphs, table } from "../table.js";
import { progress, warn } from "../terminal.js";
import type { HistoryFlags } from "./flags.js";
import { costOptions, fitOptions, readHistoryFile } from "./input.js";
import { assumptionsText, historyText, withHistory } from "./text.js";

type Flags = HistoryFlags & OutputFlags & Omit<BacktestOptions, "base">;

const COLUMNS = [
  "name",
  "cost",
  "extraCost",
  "standardError",
  "productionCost",
  "holdingCost",
  "limitCost",
  "fillRate",
  "inStockShare",
  "meanStock",
] as const;

function verdict(policies: PolicyResult[]): string {
  const { rival, isTie, doubt } = againstBestRival(policies);
  if (isTie) return `The plan with regimes and ${rival.name} cost the same, and the least.`;
  return rival.extraCost > 0
    ? `The plan with regimes cost least. Next was ${rival.name}, at ${formatGap(rival.extraCost)} more${doubt}.`
    : `The plan with regimes lost: ${rival.name} cost ${formatGap(rival.extraCost)} less${doubt}.`;
}

function backtestText({ policies, demand, dates, warmUp, refits }: Backtest): string {
  const rows = policies.map(({ name, cost, extraCost, standardError, fillRate, inStockShare, meanStock }, index) => [
    name,
    formatNumber(cost, 4),
    index === 0 ? "" : `${extraCost < 0 ? "-" : "+"}${formatGap(extraCost)} ± ${formatGap(standardError)}`,
    formatShare(fillRate),
    formatShare(inStockShare),
    formatNumber(meanStock, 4),
  ]);
  return paragraphs(
    verdict(policies),
    table(["policy", "cost per period", "against regimes", "fill rate", "in stock", "mean stock"], rows),
    `Tested on ${demand.length} periods${dates ? ` from ${dates[0]}` : ""}, after a warm-up of ${warmUp}; fits: ${refits.length}.`,
  );
}

export async function runBacktest(file: string, flags: Flags): Promise<void> {
  const costs = await costOptions(flags);
  const history = await readHistoryFile(file, flags);
  const own = pick(flags, "inventory", "safetyStock", "warmUp", "refitEvery", "maxWork");
  const result = backtest(history, { ...own, ...fitOptions(flags), ...costs, onProgress: progress("periods") });
  warn(result.warnings);
  await emit(flags, {
    text: () => paragraphs(`${backtestText(result)}\n${historyText(history)}`, assumptionsText(result.assumptions)),
    json: () => withHistory(result, history),
    csv: () => csvOf(result.policies, COLUMNS),
  });
}
