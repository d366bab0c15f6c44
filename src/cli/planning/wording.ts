// Phrases that the text of `solve` and `simulate` share.
import { counted } from "../../check/wording.js";
import type { Model } from "../../continuous/model/types.js";
import { formatNumber } from "../table.js";
import { printable } from "../terminal.js";

/** Goods that a text shows; --json has them all. */
export const SHOWN_GOODS = 12;

/** Each is empty, or a bracket to follow a label: " (tonnes per week)". */
export function unitLabels({ stock, time, cost }: Model["units"] = {}) {
  const bracket = (unit: string | undefined) => (unit ? ` (${printable(unit)})` : "");
  const rate = time && `${stock ?? ""} per ${time}`.trim();
  return { stock: bracket(stock), time: bracket(time), cost: bracket(cost), rate: bracket(rate) };
}

export type UnitLabels = ReturnType<typeof unitLabels>;

export function heading({ name, goods = 1, regimes }: Model): string {
  return `${name ? `${printable(name)}: ` : ""}${counted(goods, "good")}, ${counted(regimes.length, "regime")}`;
}

/** "a stock of 0", "a stock of 0 in every good" or "stocks of 10, 20, 5". */
export function inventoryText(inventory: number | readonly number[]): string {
  const stocks = [inventory].flat();
  const shown = stocks.slice(0, SHOWN_GOODS).map((stock) => formatNumber(stock));
  if (stocks.length === 1) return `a stock of ${shown[0]}`;
  if (stocks.every((stock) => stock === stocks[0])) return `a stock of ${shown[0]} in every good`;
  return `stocks of ${shown.join("; ")}${stocks.length > SHOWN_GOODS ? "; ..." : ""}`;
}

export function moreGoods(goods: number): string | false {
  return goods > SHOWN_GOODS && `... and ${counted(goods - SHOWN_GOODS, "more good")}; --json has them all.`;
}
