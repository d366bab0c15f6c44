// The four case studies of Covei (2025), worked again.
import { withCommas } from "../../check/wording.js";
import { compare } from "../../continuous/analysis/compare.js";
import type { Ordering } from "../../continuous/analysis/orderings.js";
import { PAPER_CASES } from "../../continuous/model/examples.js";
import type { Plan } from "../../continuous/plan/plan.js";
import { monotoneConstants } from "../../continuous/solve/picard/constants.js";
import { solve } from "../../continuous/solve/solve.js";
import { picardGap } from "../picard.js";
import { Study } from "../study.js";

type CaseName = keyof typeof PAPER_CASES;

interface Constants {
  K: readonly number[];
  lambda: readonly number[];
  iterations: number;
}

/** Table 6 as printed. */
const PRINTED: Record<CaseName, Constants & { theorem: number }> = {
  volatility: { theorem: 3, K: [-0.71, -14.51], lambda: [-27.93, -10541.99], iterations: 1237 },
  discount: { theorem: 4, K: [-0.66, -1.08], lambda: [-35.28, -37.38], iterations: 448 },
  holding: { theorem: 5, K: [-1.21, -1.03], lambda: [-85.89, -69.72], iterations: 1097 },
  automotive: { theorem: 6, K: [-1.22, -0.45], lambda: [-85.89, -42.54], iterations: 1176 },
};

/** The most that cutting to two decimals can change a figure, with a little room. */
const CUT_OFF = 0.0101;

export interface PaperCase {
  /** Plain data, for JSON. */
  summary: {
    name: string;
    theorem: number;
    printed: Constants;
    ours: Constants & { source: string; points: number };
    /** Whether K and Λ match the printed figures, which are cut to two decimals. */
    agrees: boolean;
    /** In each regime, from a stock of zero. */
    cost: number[];
    /** The Picard iteration's distance from the default method, as a share of the largest cost. */
    picardGap: number;
    orderings: Ordering[];
  };
  study: Study;
  picard: Plan;
}

export function reproducePaper(): PaperCase[] {
  return Object.entries(PRINTED).map(([name, { theorem, ...printed }]) => {
    const model = PAPER_CASES[name as CaseName];
    const study = new Study(model);
    const picard = solve(model, { method: "picard" });
    const { K, lambda, source } = monotoneConstants(model);
    const { iterations, nodes: points } = picard.diagnostics;
    const computed = [...K, ...lambda];
    const summary = {
      name,
      theorem,
      printed,
      ours: { K, lambda, iterations, source, points },
      agrees: [...printed.K, ...printed.lambda].every(
        (value, k) => Math.abs(value - (computed[k] as number)) < CUT_OFF,
      ),
      cost: study.names.map((regime) => study.plan.value(0, regime)),
      picardGap: picardGap(study, picard),
      orderings: compare(model).orderings.filter((ordering) => ordering.theorem !== null),
    };
    return { summary, study, picard };
  });
}

export const TABLE_HEADER = ["Case", "Source", "K₁", "K₂", "Λ₁", "Λ₂", "Passes", "K and Λ"];

/** Table 6, with a row of ours under each printed one. */
export function tableRows(cases: readonly PaperCase[]): string[][] {
  const cells = ({ K, lambda, iterations }: Constants, ofK: number, ofLambda: number) => [
    ...K.map((value) => value.toFixed(ofK)),
    ...lambda.map((value) => value.toFixed(ofLambda)),
    withCommas(iterations),
  ];
  return cases.flatMap(({ summary: { name, theorem, printed, ours, agrees } }) => [
    [`${name} (Theorem ${theorem})`, "printed", ...cells(printed, 2, 2), ""],
    ["", "ours", ...cells(ours, 5, 3), agrees ? "agree" : "differ"],
  ]);
}

export function tableNotes(cases: readonly PaperCase[]): string[] {
  const fallbacks = cases.filter(({ summary }) => summary.ours.source === "fallback");
  return [
    "The paper cuts K and Λ to two decimals.",
    ...fallbacks.map(
      ({ summary }) =>
        `In the ${summary.name} case the equations for K have no negative root, so the printed row does not follow from the paper’s parameters. Ours uses a bound that always holds.`,
    ),
    "The number of passes depends on a grid and a stopping rule that the paper does not state, so ours differ.",
  ];
}
