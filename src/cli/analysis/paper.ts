import { reproducePaper, TABLE_HEADER, tableNotes, tableRows } from "../../report/paper/cases.js";
import type { OutputFlags } from "../flags.js";
import { emit, endsIn, write } from "../output.js";
import { formatNumber, paragraphs, table } from "../table.js";
import { orderingLine } from "./compare.js";

export async function runPaper(flags: OutputFlags): Promise<void> {
  const cases = reproducePaper();
  const summaries = cases.map(({ summary }) => summary);
  const drawn = endsIn(flags.out, /\.html?$/);
  // The chart library is loaded only when there is something to draw.
  if (drawn) await write(flags.out, (await import("../../report/paper/report.js")).paperReport(cases));

  const costs = summaries.map(({ name, cost, picardGap }) => [name, ...cost, `${formatNumber(100 * picardGap, 2)}%`]);
  await emit(drawn ? { ...flags, out: undefined } : flags, {
    json: () => summaries,
    csv: () => ({
      header: ["case", "theorem", "source", "K1", "K2", "lambda1", "lambda2", "iterations"],
      rows: summaries.flatMap((each) =>
        (["printed", "ours"] as const).map((source) => {
          const { K, lambda, iterations } = each[source];
          return [each.name, each.theorem, source, ...K, ...lambda, iterations];
        }),
      ),
    }),
    text: () =>
      paragraphs(
        "Table 6 of Covei (2025), printed and recomputed:",
        table(TABLE_HEADER, tableRows(cases)),
        tableNotes(cases).join("\n"),
        table(["Case", "z₁(0)", "z₂(0)", "Picard's gap to the default method"], costs),
        summaries.flatMap(({ orderings }) => orderings.map(orderingLine)).join("\n"),
      ),
  });
}
