// What the forecast found in a history, in plain words.

import type { CycleSummary, DemandSummary } from "../../build/schedule.js";
import { futureDates, periodOf } from "../calendar/future.js";
import { periodLabel, type Series } from "../calendar/series.js";
import { counted, percentage, rounded } from "../check/wording.js";
import type { Warning } from "../errors.js";
import { silenceOf } from "./silence.js";
import type { DemandPattern, RegimeChange } from "./types.js";

export interface Findings {
  regimeChange: RegimeChange | null;
  patterns: DemandPattern[];
  findings: string[];
  warnings: Warning[];
  /** The finding that there is no demand, or none any more. */
  stopped?: string;
}

/** Fewer known periods than this get a warning. */
const FEW_PERIODS = 12;
/** Demand is intermittent from this mean interval between sales on: the Syntetos–Boylan cut-off. */
const SPARSE_INTERVAL = 1.32;

/** The weight that a kind of model needs before its pattern is reported. */
const LEAST_WEIGHT = { regimes: 0.5, trend: 0.75, season: 0.95 };
/** A slope is worth a word when this many periods of it stand out from one period's noise. */
const TREND_PERIODS = 12;
/** A season is worth one when its peak is this many times its low. */
const LEAST_SWING = 1.1;
/** Spikes are a pattern from this many in the periods that are remembered: a single one, however recent, is none. */
const FEWEST_SPIKES = 1.5;
const REMEMBERED_PERIODS = 50;
/** No regime is called certain. */
const MOST_SURE = 0.99;

const threeDigits = (value: number) => rounded(value, 3);
const percent = (share: number) => percentage(share, share < 1 ? 2 : 3);

const comingLabel = (series: Series, ahead: number) =>
  futureDates(series, 1, ahead)?.[0] ?? `period ${series.values.length + ahead + 1}`;

function seasonSentence(series: Series, { length, peak, peakAhead, trough, troughAhead }: CycleSummary): string {
  const [high, low] = [peakAhead, troughAhead].map((ahead) => comingLabel(series, ahead));
  return `A season repeats every ${Math.round(length)} periods. Its next peak is ${high}, at ${percent(peak)} of the level, and its next low is ${low}, at ${percent(trough)}.`;
}

export function findingsOf(series: Series, summary: DemandSummary): Findings {
  const period = periodOf(series);
  const { known, sales, level, slope, regimes } = summary;
  const each = period === null || period.includes(" ") ? "a period" : `${period === "hour" ? "an" : "a"} ${period}`;
  const found: Findings = { regimeChange: null, patterns: [], findings: [], warnings: [] };
  const find = (pattern: DemandPattern, sentence: string) => {
    if (!found.patterns.includes(pattern)) found.patterns.push(pattern);
    found.findings.push(sentence);
  };
  const warn = (code: string, message: string) => found.warnings.push({ code, message });

  const [low, high] = regimes;
  const hasRegimes = low && high && (summary.weights[1] ?? 0) > LEAST_WEIGHT.regimes;
  const { periods: closingZeros, hasEnded } = silenceOf(series, summary.start);
  if (sales === 0) {
    found.stopped = "There has been no demand.";
    find("no-demand", found.stopped);
    warn("no-demand", "The history has no demand, so none is forecast. For a new item, give your own figures.");
  } else if (!summary.varies && known > 1) {
    find("constant", `Demand has been steady at ${rounded(level, 6)} ${each}.`);
  } else if (hasRegimes) {
    const [to, { latest, mean }, other] =
      high.latest > 0.5 ? (["high", high, low] as const) : (["low", low, high] as const);
    found.regimeChange = { to, periodsAgo: series.values.length - summary.since, from: other.mean, mean };
    find(
      "regimes",
      `Demand has two levels, about ${threeDigits(low.mean)} and ${threeDigits(high.mean)} ${each}. It has been at the ${to} one since ${periodLabel(series, summary.since)} (${percent(Math.min(latest, MOST_SURE))} sure).`,
    );
  } else if (closingZeros === 0) {
    found.findings.push(`Demand now runs at about ${threeDigits(level)} ${each}.`);
  }
  if (
    !hasRegimes &&
    closingZeros === 0 &&
    summary.trending > LEAST_WEIGHT.trend &&
    TREND_PERIODS * Math.abs(slope) > summary.deviation / 2
  ) {
    find("trend", `It is ${slope > 0 ? "rising" : "falling"} by about ${rounded(Math.abs(slope), 2)} ${each}.`);
  }
  if (!hasRegimes && summary.spikeRate * Math.min(known, REMEMBERED_PERIODS) > FEWEST_SPIKES) {
    find(
      "spikes",
      `Short spikes add about ${rounded(summary.spikeLift, 2)} in ${percent(summary.spikeRate)} of periods.`,
    );
  }
  for (const cycle of summary.cycles) {
    if (summary.seasonal > LEAST_WEIGHT.season && cycle.peak > LEAST_SWING * cycle.trough)
      find("season", seasonSentence(series, cycle));
  }
  for (const { height, years, ahead } of hasEnded ? [] : summary.peaks) {
    find(
      "season",
      `One week has had about ${rounded(height, 2)} times the usual demand at the same time in ${years} years. It is expected again, most likely in ${comingLabel(series, ahead)}.`,
    );
  }
  if (sales > 0 && known - sales > 2 && known - closingZeros > SPARSE_INTERVAL * sales) {
    find("sparse", `Demand is sparse: ${known - sales} of ${known} periods had none.`);
  }
  if (summary.isLaunch) {
    find(
      "launch",
      `The item looks newly launched, so the periods before ${periodLabel(series, summary.start)} are set aside.`,
    );
  }
  if (closingZeros > 0) {
    const verdict = hasEnded ? "is taken as phased out, and none is forecast" : "may have been phased out";
    found.stopped = `There has been no demand for ${closingZeros} periods, so the item ${verdict}.`;
    find("phase-out", found.stopped);
    warn(
      "closing-zeros",
      `The last ${closingZeros} known periods have no demand. If they are not yet filled in, or the item was out of stock, mark them as unknown.`,
    );
  }

  for (const at of summary.outliers) {
    warn(
      "one-off",
      `The demand of ${threeDigits(series.values[at] as number)} in ${periodLabel(series, at)} is far above the usual, and was taken as a one-off. If it will come again, give it as expected demand.`,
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
  return found;
}
