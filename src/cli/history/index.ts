import type { Command } from "commander";
import { addExamples, addOutputFlags, maxWorkFlag, number } from "../flags.js";
import { addHistoryFlags, HISTORY_HELP, safetyStockFlag } from "./flags.js";

function addFit(program: Command): void {
  const command = program
    .command("fit")
    .summary("find the regimes in a sales history, and write a model")
    .description("Fit regimes to a demand history. With --out model.json, write a model that solve takes.")
    .argument("<history>", HISTORY_HELP)
    .option("--save-fit <file>", "also save the fit, for recommend --fit")
    .action(async (file, flags) => (await import("./fit.js")).runFit(file, flags));
  addOutputFlags(addHistoryFlags(command));
  addExamples(
    command,
    "fit sales.csv",
    "fit sales.csv --holding-cost 30 --backlog-cost 250 --capacity 1400 --out model.json",
    'fit export.xlsx --column Quantity --where "Product=Pump 40" --period month',
  );
}

function addRecommend(program: Command): void {
  const command = program
    .command("recommend")
    .summary("how much to produce next period, from a sales history")
    .description("Fit a demand history and print the quantity to produce in the period after it.")
    .argument("<history>", HISTORY_HELP)
    .option("--inventory <units>", "stock on hand now; below 0 for a backlog (default: 0)", number)
    .addOption(safetyStockFlag())
    .addOption(maxWorkFlag())
    .option("--fit <file>", "use a fit saved by fit --save-fit instead of a new one")
    .action(async (file, flags) => (await import("./recommend.js")).runRecommend(file, flags));
  addOutputFlags(addHistoryFlags(command));
  addExamples(
    command,
    "recommend sales.csv --inventory 200",
    "recommend sales.csv --inventory 200 --holding-cost 30 --backlog-cost 250 --capacity 1400 --remove auto",
  );
}

function addBacktest(program: Command): void {
  const command = program
    .command("backtest")
    .summary("replay a sales history under the plan and under simpler rules")
    .description("Walk forward through a demand history, with no look-ahead, and compare cost and service.")
    .argument("<history>", HISTORY_HELP)
    .option("--inventory <units>", "stock at the start of the test", number)
    .addOption(safetyStockFlag())
    .addOption(maxWorkFlag())
    .option("--warm-up <periods>", "periods to learn from before the test (default: 36)", number)
    .option("--refit-every <periods>", "periods between fits (default: 6, and more on a long history)", number)
    .action(async (file, flags) => (await import("./backtest.js")).runBacktest(file, flags));
  addOutputFlags(addHistoryFlags(command));
  addExamples(
    command,
    "backtest sales.csv --holding-cost 30 --backlog-cost 250",
    "backtest sales.csv --remove auto --csv",
  );
}

export function addHistoryCommands(program: Command): void {
  for (const add of [addFit, addRecommend, addBacktest]) add(program);
}
