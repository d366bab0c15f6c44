import { sum } from "../../collections.js";
import { MAX_JSON_BYTES } from "../../continuous/files/limits.js";
import { type Plan, planState } from "../../continuous/plan/plan.js";
import { checkSize } from "../../files/size.js";
import { type OutputFlags, regimeKey, type SolveFlags } from "../flags.js";
import { emit } from "../output.js";
import { warn } from "../terminal.js";
import { readPlan } from "./plan-input.js";
import { type PolicyFlags, type PolicyTable, policyTable } from "./policy-table.js";
import { solveText } from "./solve-text.js";
import { summarize } from "./summary.js";

interface Flags extends SolveFlags, PolicyFlags, OutputFlags {
  inventory?: number | number[];
  regime?: string;
  summary?: boolean;
}

/** A double at full precision, and its separator. */
const BYTES_PER_NUMBER = 23;
/** Well short of the longest string that V8 can hold. */
const MOST_SAVED_BYTES = 4 * MAX_JSON_BYTES;

function checkSavedSize(plan: Plan): void {
  const { solution } = planState(plan);
  const curves = "curves" in solution ? solution.curves : [];
  const numbers = sum(curves.map(({ knots, coefficients }) => knots.length + coefficients.length));
  const size = BYTES_PER_NUMBER * ("curvature" in solution ? solution.curvature.length : numbers);
  const fix = "Use --summary for the figures alone, or a looser --tolerance.";
  checkSize(size, MOST_SAVED_BYTES, "The saved plan", fix);
  if (size > MAX_JSON_BYTES)
    warn([{ code: "large-plan", message: `This plan is too large for the command to read back. ${fix}` }]);
}

/** A saved plan with the long parts last, or with --summary, the figures alone. */
function planJson(plan: Plan, summary: object, flags: Flags) {
  const forReading = { summary, warnings: plan.warnings };
  if (flags.summary) return { ...forReading, diagnostics: plan.diagnostics };
  checkSavedSize(plan);
  const { format, formatVersion, ...rest } = plan.toJSON();
  return { format, formatVersion, ...forReading, ...rest };
}

function policyCsv({ good, stocks, regimes }: PolicyTable) {
  const rows = regimes.flatMap(({ regime, production, value }) =>
    stocks.map((stock, k) => [regime, good, stock, production[k], value[k]]),
  );
  return { header: ["regime", "good", "stock", "production", "value"], rows };
}

export async function runSolve(file: string, flags: Flags): Promise<void> {
  const plan = await readPlan(file, flags);
  const regime = flags.regime === undefined ? undefined : regimeKey(flags.regime, plan.regimeNames);
  const summary = summarize(plan, flags.inventory, regime);
  const policy = policyTable(plan, summary, flags);
  const formats = {
    text: () => solveText(plan, summary, policy),
    json: () => planJson(plan, { ...summary, policy }, flags),
    csv: () => policyCsv(policy),
  };
  await emit({ ...flags, json: flags.json || flags.summary }, formats);
  warn(plan.warnings);
}
