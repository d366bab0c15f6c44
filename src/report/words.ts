// Plain words that the report, the page and the command share.

import type { ComparedPolicy, Comparison } from "../continuous/analysis/compare.js";
import type { Ordering } from "../continuous/analysis/orderings.js";
import type { Start } from "../continuous/analysis/start.js";
import type { Model } from "../continuous/model/types.js";
import type { PolicyResult } from "../continuous/recommend/backtest/result.js";
import { legible } from "./html.js";
import { LEAST_SHARE, percent, toDigits } from "./numbers.js";

const LISTED_STOCKS = 6;
const LISTED_FAILURES = 4;

export function shorten(text: string, longest = 28): string {
  const letters = [...legible(text)];
  return letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : letters.join("");
}

export const quoted = (name: string) => `“${shorten(name, 60)}”`;

export const listed = (items: readonly string[]) =>
  items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;

/** The sentences that are present, one after the other. */
export const sentences = (...parts: (string | false | null | undefined)[]) => parts.filter(Boolean).join(" ");

/** Each is empty where the model gives no label for it. */
export type Units = Record<"stock" | "rate" | "time" | "cost", string>;

export function unitsOf({ units = {}, dynamics }: Model): Units {
  const [stock = "", time = "", cost = ""] = [units.stock, units.time, units.cost].map((unit) =>
    shorten(unit ?? "", 20),
  );
  const per = time && `per ${time}`;
  const rate =
    dynamics === "geometric"
      ? `× stock ${per || "per unit of time"}`
      : `${stock} ${per || (stock && "per unit of time")}`;
  const spans = /^(second|minute|hour|shift|day|week|month|quarter|year|period)$/.test(time) ? `${time}s` : time;
  return { stock, rate: rate.trim(), time: spans, cost };
}

export const measure = (value: number, unit: string, digits?: number) => `${toDigits(value, digits)} ${unit}`.trim();

export const titled = (title: string, unit: string) => (unit ? `${title} (${unit})` : title);

/** "a stock of 0 units in “high”" */
export function startPhrase({ inventory, probabilities }: Start, names: readonly string[], units: Units): string {
  const [first = 0] = inventory;
  let stock = `a stock of ${measure(first, units.stock)}${inventory.length > 1 ? " of every good" : ""}`;
  if (inventory.some((each) => each !== first)) {
    const stocks =
      `stocks of ${listed(inventory.slice(0, LISTED_STOCKS).map((each) => toDigits(each)))} ${units.stock}`.trim();
    stock = inventory.length > LISTED_STOCKS ? "the stocks given" : stocks;
  }
  if (names.length === 1) return stock;
  const most = Math.max(...probabilities);
  const likeliest = quoted(names[probabilities.indexOf(most)] as string);
  return most === 1 ? `${stock} in the ${likeliest} regime` : `${stock}, with ${likeliest} ${percent(most)} likely`;
}

const FIELD_NAMES: Record<string, string> = {
  discount: "Discount rate",
  "production.cost": "Production cost",
  "production.target": "Usual production",
  "production.min": "Production floor",
  "production.max": "Capacity",
  holding: "Holding cost",
  "holding.weight": "Holding cost",
  "holding.points": "Holding cost",
  "holding.coefficients": "Holding cost",
  "holding.values": "Holding cost",
  "holding.excess": "Cost of stock",
  "holding.backlog": "Cost of backlog",
  "holding.target": "Target stock",
  limit: "Stock limit",
  "limit.lower": "Lower limit",
  "limit.upper": "Upper limit",
  "boundary.cost": "Exit cost",
  "boundary.shortageCost": "Cost of a lost sale",
  "boundary.overflowCost": "Cost of scrapping",
  switching: "Switching rates",
};

/** A path that `listFields` gave, in words: what the number is, the regime it belongs to, and where a switch leads. */
export function fieldName(field: string, names: readonly string[]): { what: string; regime?: number; to?: string } {
  const rate = /^switching\[(\d+)\](?:\[(\d+)\])?$/.exec(field);
  if (rate) {
    const to = rate[2] && shorten(names[Number(rate[2])] as string, 14);
    return { what: to ? `Switching to ${to}` : "Rate of leaving", regime: Number(rate[1]), to };
  }
  const [, regime, rest = field] = /^regimes\[(\d+)\]\.(.*)$/.exec(field) ?? [];
  const good = /\[(\d+)\]/.exec(rest)?.[1];
  const key = rest.replace(/\[\d+\]/g, "");
  const name = FIELD_NAMES[key] ?? key.charAt(0).toUpperCase() + key.slice(1).replace(".", " ");
  return { what: good ? `${name} of good ${good}` : name, regime: regime === undefined ? undefined : Number(regime) };
}

export function fieldLabel(field: string, names: readonly string[]): string {
  const { what, regime, to } = fieldName(field, names);
  if (regime === undefined || names.length === 1) return what;
  const name = shorten(names[regime] as string, 14);
  return to ? `Switching ${name} → ${to}` : `${what}, ${name}`;
}

export function policyName({ kind, name }: ComparedPolicy, longest?: number): string {
  if (kind === "switching") return "Plan for switching";
  if (kind === "averaged") return "Assume the average";
  return kind === "held" ? `Assume “${shorten(name, longest)}” lasts` : shorten(name, longest);
}

/** The extra cost as a share of the best, where that means something. The best policy itself has none. */
export function extraShare({ kind, extraCost }: ComparedPolicy, { policies }: Comparison): number | null {
  const best = policies[0]?.trueCost;
  return kind === "switching" || extraCost === null || !best ? null : extraCost / Math.abs(best);
}

/** As a percentage. No policy beats the best, so a share of zero or less is the solver's error and reads "<0.1%". */
export function extraPercent(policy: ComparedPolicy, comparison: Comparison): string {
  const share = extraShare(policy, comparison);
  return share === null ? "" : percent(Math.max(share, Number.EPSILON));
}

/** What it costs to ignore switching, in up to two sentences. */
export function riskSentences(comparison: Comparison): string[] {
  const shares = (kind: string) =>
    comparison.policies.flatMap((policy) => (policy.kind === kind ? (extraShare(policy, comparison) ?? []) : []));
  const more = (share: number) => (share < LEAST_SHARE ? "less than 0.1%" : percent(share));
  const said = shares("averaged").map(
    (share) => `Planning for the average regime costs ${more(share)} more than planning for switching.`,
  );
  const held = shares("held");
  if (held.length > 0) said.push(`Assuming that one regime lasts for ever adds ${more(Math.max(...held))} at worst.`);
  return said;
}

/** How a backtest's first policy did against the cheapest of the others. `doubt` is a clause, or empty. */
export function againstBestRival<Policy extends Pick<PolicyResult, "cost" | "extraCost" | "standardError">>(
  policies: readonly Policy[],
) {
  const rival = policies.slice(1).reduce((best, other) => (other.cost < best.cost ? other : best));
  const gap = Math.abs(rival.extraCost);
  const doubt = gap < 2 * rival.standardError ? ", which is within the noise of this history" : "";
  return { rival, isTie: gap < LEAST_SHARE, doubt };
}

export function orderingClaim({ higher, lower }: Ordering): string {
  const side = ({ regime, held }: Ordering["higher"]) => `${quoted(regime)}${held ? " held for ever" : ""}`;
  return `${side(higher)} costs at least as much as ${side(lower)}`;
}

export function orderingVerdict({ failures, worst }: Ordering): string {
  if (!worst) return "holds at every stock";
  const ranges = failures
    .slice(0, LISTED_FAILURES)
    .map(({ from, to }) => `from ${toDigits(from, 3)} to ${toDigits(to, 3)}`);
  if (failures.length > LISTED_FAILURES) ranges.push("elsewhere");
  // Enough digits to tell the two costs apart.
  const gap = (worst.lower - worst.higher) / Math.max(Math.abs(worst.lower), Math.abs(worst.higher));
  const digits = Math.min(12, Math.max(4, 2 - Math.floor(Math.log10(gap))));
  const costs = `${toDigits(worst.higher, digits)} against ${toDigits(worst.lower, digits)}`;
  return `fails ${listed(ranges)} (${costs} at ${toDigits(worst.inventory, 3)})`;
}
