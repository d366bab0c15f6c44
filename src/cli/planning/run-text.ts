import { counted } from "../../check/wording.js";
import type { Model } from "../../continuous/model/types.js";
import type { Run, Service } from "../../continuous/simulate/types.js";
import { LEAST_SHARE } from "../../report/numbers.js";
import { formatNumber, formatShare, lines, paragraphs, table } from "../table.js";
import { printable } from "../terminal.js";
import { heading, inventoryText, moreGoods, SHOWN_GOODS, type UnitLabels, unitLabels } from "./wording.js";

const SHARE_NAMES = [
  ["production", "production"],
  ["holding", "holding"],
  ["boundary", "at the limit"],
  ["afterHorizon", "after the horizon"],
] as const;

/** The mean to the digit that its error leaves meaningful. */
function withError(mean: number, error: number): string {
  const meaningful = Math.floor(Math.log10(Math.abs(mean))) - Math.floor(Math.log10(error)) + 2;
  const digits = Number.isFinite(meaningful) ? Math.min(10, Math.max(3, meaningful)) : 5;
  return `${formatNumber(mean, digits)} ± ${formatNumber(error, 2)}`;
}

function cost({ cost, planValue }: Run, units: UnitLabels): string {
  const { p5, p50, p95 } = cost.quantiles;
  const shares = SHARE_NAMES.filter(([key]) => Math.abs(cost.shares[key]) >= LEAST_SHARE);
  const rows = [
    ["expected by the plan", formatNumber(planValue)],
    ["simulated", `${withError(cost.mean, cost.standardError)} (standard error)`],
    ["median path", formatNumber(p50, 3)],
    ["9 paths in 10", `${formatNumber(p5, 3)} to ${formatNumber(p95, 3)}`],
    ["dearest 5%, on average", formatNumber(cost.tailMean, 3)],
    ["made up of", shares.map(([key, name]) => `${formatShare(cost.shares[key])} ${name}`).join(", ") || "-"],
  ];
  return lines(`Discounted cost${units.cost}`, table([], rows));
}

function service(run: Run, units: UnitLabels): string {
  const shown = run.service.slice(0, SHOWN_GOODS);
  const rough = (value: number) => formatNumber(value, 3);
  const measures: [key: keyof Service, title: string, format: (value: number) => string][] = [
    ["fillRate", "fill rate", formatShare],
    ["timeInBacklog", "time in backlog", formatShare],
    ["meanStock", `mean stock${units.stock}`, rough],
    ["timeAtCapacity", "time at capacity", formatShare],
    ["lost", `lost${units.rate}`, rough],
    ["scrapped", `scrapped${units.rate}`, rough],
  ];
  const always = ["timeInBacklog", "meanStock"];
  const columns = measures.filter(([key]) => always.includes(key) || shown.some((good) => good[key]));
  const cells = shown.map((good) => columns.map(([key, , format]) => (good[key] === null ? null : format(good[key]))));
  const titles = columns.map(([, title]) => title);
  const byMeasure = titles.map((title, k) => [title, cells[0]?.[k]]);
  const byGood = shown.map(({ good }, k) => [good, ...(cells[k] ?? [])]);
  const body = shown.length === 1 ? table([], byMeasure) : table(["good", ...titles], byGood);
  return lines("Service, averaged over time", body, moreGoods(run.service.length));
}

function exit({ exitProbability, exitTime }: Run, units: UnitLabels): string | false {
  if (!exitTime) return false;
  const when = `at a mean time${units.time} of ${formatNumber(exitTime.mean, 3)}`;
  return `${formatShare(exitProbability)} of paths reached the limit and stopped, ${when}.`;
}

/** A merged run comes without its model, and so without units. */
export function runText(run: Run, model?: Model): string {
  const units = unitLabels(model?.units);
  const regime = printable(run.regimeNames[run.regime] as string);
  const settings = `horizon${units.time} ${formatNumber(run.horizon, 3)}, steps of at most ${formatNumber(run.dt, 3)}`;
  return paragraphs(
    model && heading(model),
    `${counted(run.paths, "path")} from ${inventoryText(run.inventory)}${units.stock}, in "${regime}"`,
    cost(run, units),
    service(run, units),
    exit(run, units),
    `Seed ${printable(run.seed)}, ${settings}, ${counted(run.steps, "step")} in all.`,
    run.trajectories.length > 0 && "Add --csv or --json to get the recorded paths.",
  );
}
