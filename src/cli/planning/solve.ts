import { type OutputFlags, regimeKey, type SolveFlags } from "../flags.js";
import { emit } from "../output.js";
import { warn } from "../terminal.js";
import { readPlan } from "./plan-input.js";
import { type PolicyFlags, policyTable } from "./policy-table.js";
import { solveText } from "./solve-text.js";
import { summarize } from "./summary.js";

interface Flags extends SolveFlags, PolicyFlags, OutputFlags {
  inventory?: number | number[];
  regime?: string;
}

export async function runSolve(file: string, flags: Flags): Promise<void> {
  const plan = await readPlan(file, flags);
  const regime = flags.regime === undefined ? undefined : regimeKey(flags.regime, plan.regimeNames);
  const summary = summarize(plan, flags.inventory, regime);
  const policy = policyTable(plan, summary, flags);
  await emit(flags, {
    text: () => solveText(plan, summary, policy),
    json: () => {
      // A saved plan, with the parts that are for reading ahead of the long ones.
      const { format, formatVersion, ...rest } = plan.toJSON();
      return { format, formatVersion, summary: { ...summary, policy }, warnings: plan.warnings, ...rest };
    },
    csv: () => ({
      header: ["regime", "good", "stock", "production", "value"],
      rows: policy.regimes.flatMap(({ regime, production, value }) =>
        policy.stocks.map((stock, k) => [regime, policy.good, stock, production[k], value[k]]),
      ),
    }),
  });
  warn(plan.warnings);
}
