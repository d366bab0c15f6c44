// A catalogue's schedules as tables, for a workbook, a CSV file or a page.

import type { CatalogBacktest } from "../backtest/types.js";
import { spelt } from "../messages.js";
import { EXCEPTION_TITLES } from "../planning/exceptions.js";
import type { ItemResult, Review } from "../planning/review.js";
import { POLICY_TITLES } from "../planning/words.js";
import type { Note } from "./notes.js";
import { type Columns, ITEM, PERIOD, type Table, table } from "./table.js";

function makeNow({ decisions }: Review): Table {
  const columns: Columns = {
    ...ITEM,
    quantity: ["Make now"],
    date: ["Date", "date"],
    leadTime: ["Lead time"],
    inventory: ["Stock now"],
    expectedDemand: ["Expected demand"],
    exceptions: ["Exceptions", "text"],
    findings: ["What the history shows", "text"],
  };
  return table("Make now", columns, () =>
    decisions.map(({ id, quantity, date, leadTime, inventory, expectedDemand, exceptions, findings }) => {
      const titles = exceptions.map((kind) => EXCEPTION_TITLES[kind]).join(", ");
      return [String(id), quantity, date, leadTime, inventory, expectedDemand, titles, findings];
    }),
  );
}

export function scheduleByPeriod(items: readonly ItemResult[]): Table {
  const columns: Columns = {
    ...ITEM,
    ...PERIOD,
    quantity: ["Make"],
    arrivals: ["Arrives"],
    expectedDemand: ["Expected demand"],
    lowDemand: ["Low demand"],
    highDemand: ["High demand"],
    closingStock: ["Closing stock"],
    inStockProbability: ["Chance in stock", "share"],
  };
  return table("Schedule", columns, function* () {
    for (const item of items) {
      for (const [k, row] of (item.error ? [] : item.periods).entries()) {
        const { date, quantity, arrivals, expectedDemand, lowDemand, highDemand, closingStock } = row;
        const demand = [expectedDemand, lowDemand, highDemand];
        yield [String(item.id), k + 1, date, quantity, arrivals, ...demand, closingStock, row.inStockProbability];
      }
    }
  });
}

function exceptionList({ exceptions }: Review): Table {
  const columns: Columns = { ...ITEM, kind: ["Exception", "text"], cost: ["At stake"], message: ["Detail", "text"] };
  return table("Exceptions", columns, () =>
    exceptions.map(({ id, kind, cost, message }) => [String(id), EXCEPTION_TITLES[kind], cost, message]),
  );
}

export function loadByPeriod({ load, resources = [] }: Review): Table {
  const columns: Columns = {
    ...PERIOD,
    runs: ["Items made"],
    quantity: ["Make"],
    expectedDemand: ["Expected demand"],
    closingStock: ["Closing stock"],
  };
  for (const { name } of resources) {
    columns[`load.${name}`] = [`Load on ${name}`];
    columns[`capacity.${name}`] = [`Capacity of ${name}`];
    columns[`shadowPrice.${name}`] = [`Worth of one more on ${name}`];
  }
  const lines = (k: number) =>
    resources.flatMap(({ periods }) => [periods[k]?.load, periods[k]?.capacity, periods[k]?.shadowPrice]);
  return table("Load", columns, () =>
    load.map((row, k) => [k + 1, row.date, row.runs, row.quantity, row.expectedDemand, row.closingStock, ...lines(k)]),
  );
}

export function assumptionList(notes: readonly Note[], assumptions: Review["assumptions"] = []): Table {
  const columns: Columns = { subject: ["Subject", "text"], value: ["Value"], items: ["Items"], note: ["Note", "text"] };
  return table("Assumptions", columns, () => [
    ...assumptions.map(({ option, value, items, reason }) => {
      const note = `Assumed${value === null ? " for each item" : ""}: ${reason}`;
      return [spelt(option), value, items, note];
    }),
    ...notes.map(([subject, note, value]) => [subject, value, null, note]),
  ]);
}

function comparison({ policies, items }: CatalogBacktest): Table {
  const columns: Columns = {
    ...ITEM,
    policy: ["Policy", "text"],
    cost: ["Cost per period"],
    extraCost: ["Against schedule", "share"],
    standardError: ["Standard error", "share"],
    fillRate: ["Fill rate", "share"],
    inStockShare: ["Periods in stock", "share"],
    meanStock: ["Mean stock"],
  };
  return table("Backtest", columns, function* () {
    for (const item of [{ id: "(all items)", policies, error: undefined }, ...items]) {
      if (item.error) continue;
      for (const { name, cost, extraCost, standardError, fillRate, inStockShare, meanStock } of item.policies) {
        yield [String(item.id), POLICY_TITLES[name], cost, extraCost, standardError, fillRate, inStockShare, meanStock];
      }
    }
  });
}

/** In the order of a workbook's sheets, by the names that `--table` takes. */
export function scheduleTables(
  review: Review,
  notes: readonly Note[],
  backtest?: CatalogBacktest,
  items: readonly ItemResult[] = [],
): Record<string, Table> {
  return {
    "make-now": makeNow(review),
    schedule: scheduleByPeriod(items),
    exceptions: exceptionList(review),
    load: loadByPeriod(review),
    assumptions: assumptionList(notes, review.assumptions),
    ...(backtest && { backtest: comparison(backtest) }),
  };
}
