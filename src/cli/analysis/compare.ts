import { type CompareOptions, compare } from "../../continuous/analysis/compare.js";
import type { Ordering } from "../../continuous/analysis/orderings.js";
import { looksLikeModel, readModelFile } from "../../continuous/files/document.js";
import { MAX_JSON_BYTES } from "../../continuous/files/limits.js";
import { solve } from "../../continuous/solve/solve.js";
import { decodeText } from "../../files/text.js";
import {
  extraShare,
  orderingClaim,
  orderingVerdict,
  policyName,
  riskSentences,
  startPhrase,
  titled,
} from "../../report/words.js";
import { inputName, readBytes } from "../input.js";
import { csvOf, emit } from "../output.js";
import { formatShare, lines, paragraphs, table } from "../table.js";
import { note, printable, progress } from "../terminal.js";
import { readPolicyTable } from "./policy-table.js";
import { readSubject, type StartFlags, withErrorText } from "./start.js";

type Policy = NonNullable<CompareOptions["policies"]>[string];

async function readPolicy(file: string, names: readonly string[], maxWork?: number): Promise<Policy> {
  const name = inputName(file);
  const text = decodeText(await readBytes(file, MAX_JSON_BYTES), name);
  if (!looksLikeModel(file, text)) return readPolicyTable(text, name, names);
  const { model, plan } = readModelFile(text, name);
  return plan ?? solve(model, { maxWork });
}

export function orderingLine(ordering: Ordering): string {
  const source = ordering.theorem ? `Theorem ${ordering.theorem}: ` : "";
  return `${source}${orderingClaim(ordering)}\n  ${orderingVerdict(ordering)}`;
}

function orderingsText(orderings: Ordering[]): string {
  if (orderings.length === 0) return "Theorems 3 to 6 order two regimes, so they do not apply.";
  const claimed = orderings.filter(({ theorem }) => theorem !== null);
  if (claimed.length > 0) return claimed.map(orderingLine).join("\n");
  const checks = orderings.map(orderingLine).join("\n");
  return `The model meets the premises of none of Theorems 3 to 6. Their orderings, checked all the same:\n${checks}`;
}

export async function runCompare(file: string, flags: StartFlags & { policy?: string[] }): Promise<void> {
  const { model, names, units, options } = await readSubject(file, flags);
  const own: [string, Policy][] = [];
  for (const each of flags.policy ?? []) own.push([inputName(each), await readPolicy(each, names, flags.maxWork)]);
  const result = compare(model, { ...options, policies: Object.fromEntries(own), onProgress: progress("policies") });
  const { policies, orderings, start } = result;
  for (const policy of policies) {
    if (policy.error) note(`warning: ${policyName(policy)} could not be priced. ${policy.error.message}`);
  }
  const header = ["policy", titled("predicted cost", units.cost), titled("true cost", units.cost), "above the best"];
  const rows = policies.map((policy) => {
    const share = extraShare(policy, result);
    const extra = share === null ? null : formatShare(Math.max(share, 0));
    return [policyName(policy, 60), policy.predictedCost, policy.trueCost ?? "failed", extra];
  });
  await emit(flags, {
    json: () => result,
    csv: () => csvOf(policies.map(withErrorText), ["kind", "name", "predictedCost", "trueCost", "extraCost", "error"]),
    text: () =>
      paragraphs(
        printable(`From ${startPhrase(start, names, units)}:`),
        table(header, rows),
        lines(...riskSentences(result)),
        orderingsText(orderings),
      ),
  });
}
