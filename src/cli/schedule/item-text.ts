// One item's schedule, forecast and backtest, for a planner to read.

import type { PolicyTotals } from "../../backtest/summary.js";
import type { SchedulePolicyName } from "../../backtest/types.js";
import { counted } from "../../check/wording.js";
import type { Forecast } from "../../demand/types.js";
import { POLICY_TITLES, roughly, spanOf } from "../../planning/words.js";
import { againstBestRival } from "../../report/words.js";
import type { Schedule } from "../../schedule/types.js";
import { formatGap, formatNumber, formatShare, paragraphs, table } from "../table.js";

export const lengthOf = (count: number, period: string | null) =>
  counted(count, period === null || /\d/.test(period) ? "period" : period);

/** Writes a table's amounts with the same decimals, which are none once the largest has three digits. */
function columnFormat(values: readonly number[]): (value: number) => string {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const decimals = largest === 0 || largest >= 100 ? 0 : Math.min(2 - Math.floor(Math.log10(largest)), 12);
  return (value) => {
    const shown = Number(value.toFixed(decimals)) + 0;
    return decimals > 0 ? shown.toFixed(decimals) : formatNumber(shown, 15);
  };
}

/** A quantity to act on is shown exactly if it is short, since it may be a whole number of packs. */
const quantityText = (value: number) =>
  Number(value.toFixed(3)) === Number(value.toPrecision(12)) ? formatNumber(value, 12) : formatNumber(value, 3);

export function decisionText({ quantity, periods, period, leadTime }: Schedule, arrival: string | undefined): string {
  const when = spanOf(period, periods[0]?.date);
  if (quantity > 0) {
    const arrives = leadTime > 0 ? ` It arrives for ${spanOf(period, arrival, leadTime)}.` : "";
    return `Make ${quantityText(quantity)} in ${when}.${arrives}`;
  }
  const next = periods.findIndex((row) => row.quantity > 0);
  const later = next < 0 ? "" : ` The next run is expected in ${spanOf(period, periods[next]?.date, next)}.`;
  return `Make nothing in ${when}.${later}`;
}

export function scheduleTable({ periods, inventory, leadTime }: Schedule): string {
  const show = columnFormat(periods.map(({ highDemand }) => highDemand));
  const hasArrivals = leadTime > 0 || periods.some(({ arrivals, quantity }) => arrivals !== quantity);
  const lot = periods.every((row) => Number.isInteger(row.quantity)) ? quantityText : show;
  const rows = periods.map((row, k) => [
    row.date ?? k + 1,
    lot(row.quantity),
    ...(hasArrivals ? [lot(row.arrivals)] : []),
    show(row.expectedDemand),
    show(row.lowDemand),
    show(row.highDemand),
    show(row.closingStock),
    formatShare(row.inStockProbability),
  ]);
  const header = ["period", "make", ...(hasArrivals ? ["arrives"] : []), "demand", "low", "high"];
  return `${table([...header, "closing stock", "in stock"], rows, 1)}
Stock now is ${quantityText(inventory)}. Demand falls between low and high 8 times in 10.
Rows after the first show what to do if demand is as expected; run this again each period.`;
}

export function forecastHeadline({ periods, period }: Forecast): string {
  const total = periods.at(-1)?.cumulative.mean as number;
  const all = periods.length > 1 ? `, and ${roughly(total)} over ${lengthOf(periods.length, period)}` : "";
  return `Expect ${roughly(periods[0]?.mean as number)} in ${spanOf(period, periods[0]?.date)}${all}.`;
}

export function forecastTable({ periods }: Forecast): string {
  const names = Object.keys(periods[0]?.quantiles ?? {});
  const show = columnFormat(periods.flatMap(({ mean, quantiles }) => [mean, ...Object.values(quantiles)]));
  const rows = periods.map(({ date, mean, quantiles, cumulative }, k) => [
    date ?? k + 1,
    ...[mean, ...Object.values(quantiles), cumulative.mean].map(show),
  ]);
  const last = names.at(-1);
  const key = last && `${last} is the amount that demand stays within ${last.slice(1)}% of the time.`;
  return [table(["period", "expected", ...names, "running total"], rows, 1), key].filter(Boolean).join("\n");
}

function verdict(policies: readonly PolicyTotals<SchedulePolicyName>[], isFree: boolean): string {
  const { rival, isTie, doubt } = againstBestRival(policies);
  const [rule, gap] = [POLICY_TITLES[rival.name], formatGap(rival.extraCost)];
  if (isTie) return `This schedule and ${rule} cost the same.`;
  if (rival.extraCost < 0) return `This schedule lost: ${rule} cost ${gap} less${doubt}.`;
  return isFree ? "This schedule cost least." : `This schedule cost least. Next was ${rule}, at ${gap} more${doubt}.`;
}

export function backtestText(policies: readonly PolicyTotals<SchedulePolicyName>[], scope: string): string {
  const [own] = policies;
  if (!own) return "No item has enough history for a backtest.";
  // Against a cost of nothing, a percentage says nothing.
  const isFree = !(own.cost > 1e-9 * againstBestRival(policies).rival.cost);
  const rows = policies.map((each) => [
    POLICY_TITLES[each.name],
    formatNumber(each.cost, 4),
    each === own || isFree
      ? ""
      : `${each.extraCost < 0 ? "-" : "+"}${formatGap(each.extraCost)} ± ${formatGap(each.standardError)}`,
    formatShare(each.fillRate),
    formatShare(each.inStockShare),
    formatNumber(each.meanStock, 4),
  ]);
  return paragraphs(
    `Backtest of ${scope}:\n${verdict(policies, isFree)}`,
    table(["policy", "cost per period", "against schedule", "fill rate", "in stock", "mean stock"], rows),
  );
}
