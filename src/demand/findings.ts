// What the forecast found in a history, in plain words.
import type { CycleSummary, DemandSummary } from "../../build/schedule.js";
import { counted, rounded } from "../check/wording.js";
import type { Warning } from "../errors.js";
import { periodLabel, type Series } from "../files/history/history.js";
import { futureDates } from "./dates.js";
import type { DemandPattern, RegimeChange } from "./types.js";

export interface Description {
  regimeChange: RegimeChange | null;
  patterns: DemandPattern[];
  findings: string[];
  warnings: Warning[];
}

/** Fewer known periods than this get a warning. */
const FEW_PERIODS = 12;
/** Demand is intermittent from this mean interval between sales on: the Syntetos–Boylan cut-off. */
const SPARSE_INTERVAL = 1.32;

const amount = (value: number) => rounded(value, 3);
const percent = (share: number) => `${rounded(100 * share, share < 1 ? 2 : 3)}%`;

function seasonSentence(series: Series, { length, peak, peakAhead, trough, troughAhead }: CycleSummary): string {
  const [high, low] = [peakAhead, troughAhead].map(
    (ahead) => futureDates(series, 1, ahead)?.[0] ?? `period ${series.values.length + ahead + 1}`,
  );
  return `A season repeats every ${Math.round(length)} periods. Its next peak is ${high}, at ${percent(peak)} of the level, and its next low is ${low}, at ${percent(trough)}.`;
}

/** The run of known periods without demand at the end, if chance alone would seldom give one so long. */
function unlikelySilence({ values }: Series, { known, sales }: DemandSummary): number {
  let zeros = 0;
  let chance = 1;
  for (let t = values.length - 1; sales > 0 && !((values[t] as number) > 0); t--) {
    if (Number.isNaN(values[t])) continue;
    chance *= (known - sales - zeros) / (known - zeros);
    zeros++;
  }
  return zeros > 1 && chance < 0.01 ? zeros : 0;
}

export function describeDemand(series: Series, period: string | null, summary: DemandSummary): Description {
  const { known, sales, level, slope, regimes } = summary;
  const each = period === null || period.includes(" ") ? "a period" : `${period === "hour" ? "an" : "a"} ${period}`;
  const description: Description = { regimeChange: null, patterns: [], findings: [], warnings: [] };
  const find = (pattern: DemandPattern, sentence: string) => {
    if (!description.patterns.includes(pattern)) description.patterns.push(pattern);
    description.findings.push(sentence);
  };
  const warn = (code: string, message: string) => description.warnings.push({ code, message });

  const [low, high] = regimes;
  const hasRegimes = low && high && summary.markovShare > 0.5;
  const silence = unlikelySilence(series, summary);
  if (sales === 0) {
    find("no-demand", "There has been no demand.");
    warn("no-demand", "The history has no demand, so none is forecast. For a new item, give your own figures.");
  } else if (!summary.varies && known > 1) {
    find("constant", `Demand has been steady at ${rounded(level, 6)} ${each}.`);
  } else if (hasRegimes) {
    const [to, { latest, mean }, other] =
      high.latest > 0.5 ? (["high", high, low] as const) : (["low", low, high] as const);
    description.regimeChange = { to, periodsAgo: series.values.length - summary.since, from: other.mean, mean };
    find(
      "regimes",
      `Demand has two levels, about ${amount(low.mean)} and ${amount(high.mean)} ${each}. It has been at the ${to} one since ${periodLabel(series, summary.since)} (${percent(Math.min(latest, 0.99))} sure).`,
    );
  } else if (silence === 0) {
    description.findings.push(`Demand now runs at about ${amount(level)} ${each}.`);
  }
  // A slope is worth a word when a dozen periods of it stand out from one period's noise.
  if (!hasRegimes && silence === 0 && summary.trending > 0.75 && 12 * Math.abs(slope) > summary.deviation / 2) {
    find("trend", `It is ${slope > 0 ? "rising" : "falling"} by about ${rounded(Math.abs(slope), 2)} ${each}.`);
  }
  // A single spike, however recent, is no pattern.
  if (!hasRegimes && summary.spikeRate * Math.min(known, 50) > 1.5) {
    find(
      "spikes",
      `Short spikes add about ${rounded(summary.spikeLift, 2)} in ${percent(summary.spikeRate)} of periods.`,
    );
  }
  for (const cycle of summary.cycles) {
    if (summary.seasonal > 0.95 && cycle.peak > 1.1 * cycle.trough) find("season", seasonSentence(series, cycle));
  }
  if (sales > 0 && known - sales > 2 && known - silence > SPARSE_INTERVAL * sales) {
    find("sparse", `Demand is sparse: ${known - sales} of ${known} periods had none.`);
  }
  if (summary.isLaunch) {
    find(
      "launch",
      `The item looks newly launched, so the periods before ${periodLabel(series, summary.start)} are set aside.`,
    );
  }
  if (silence > 0) {
    find("phase-out", `There has been no demand for ${silence} periods, so the item may have been phased out.`);
    warn(
      "closing-zeros",
      `The last ${silence} known periods have no demand. If they are not yet filled in, or the item was out of stock, mark them as unknown.`,
    );
  }

  for (const at of summary.oneOffs) {
    warn(
      "one-off",
      `The demand of ${amount(series.values[at] as number)} in ${periodLabel(series, at)} is far above the usual, and was taken as a one-off. If it will come again, give it as expected demand.`,
    );
  }
  if (known < FEW_PERIODS) {
    warn(
      "short-history",
      `The forecast rests on only ${counted(known, "period")}, so its range is little more than a guess.`,
    );
  }
  let returns = 0;
  for (let t = summary.start; t < series.values.length; t++) if ((series.values[t] as number) < 0) returns++;
  if (returns > 0)
    warn("returns", `Returns exceed sales in ${counted(returns, "period")}, where demand is taken as 0.`);
  return description;
}
