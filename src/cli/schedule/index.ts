import { type Command, Option } from "commander";
import { addExamples, addOutputFlags, number, threadsFlag } from "../flags.js";
import { addGroup, CATALOG_FLAGS } from "../history/flags.js";
import { FILE_FLAGS, itemFlags, share } from "./flags.js";

const SALES_HELP = "the demand of one item or many, as CSV, TSV or xlsx; - reads standard input";

const BY_PERIOD_HELP = `
Figures by period are a list from the coming period on, as 200,0,150, or dated,
as 2026-03=200,2026-05=150. A shutdown in August is --capacity 1400,2026-08=0.
For a catalogue, flags are the defaults for what the items file leaves out.`;

function addCommonFlags(command: Command, tables: string[], usual: string): Command {
  addGroup(command, "Reading the sales:", CATALOG_FLAGS);
  const table = new Option("--table <name>", `which table to print as CSV (default: ${usual})`).choices(tables);
  return addOutputFlags(command, ["xlsx", "json", "csv"])
    .addOption(table.conflicts("json").helpGroup("Output:"))
    .addOption(threadsFlag());
}

function addSchedule(program: Command): void {
  const command = program
    .command("schedule")
    .summary("what to make, period by period, for one item or a catalogue")
    .description("Forecast each item in a sales file, and find what to make now and in the periods after.")
    .argument("<sales>", SALES_HELP)
    .option("--backtest <periods>", "also replay this many past periods, beside two simple rules", number)
    .addHelpText("after", BY_PERIOD_HELP)
    .action(async (file, flags, self) => (await import("./schedule.js")).runSchedule(file, flags, self));
  addGroup(
    command,
    "Today:",
    itemFlags((_, { group }) => group === "today"),
  );
  addGroup(
    command,
    "The plant:",
    itemFlags((_, { group }) => group === "plant"),
  );
  addGroup(
    command,
    "Service and costs (any left out is assumed, and listed):",
    itemFlags((_, { group }) => group === "costs"),
  );
  addGroup(command, "Tables by item (CSV or xlsx; book.xlsx#Sheet picks a sheet):", FILE_FLAGS);
  addCommonFlags(command, ["make-now", "schedule", "exceptions", "load", "assumptions", "backtest"], "schedule");
  addExamples(
    command,
    "schedule sales.csv --inventory 900 --lead-time 2 --on-order 800,850 --service-level 95%",
    "schedule sales.xlsx --items items.csv --out schedule.xlsx",
    "schedule sales.csv --setup-cost 4000 --backtest 24",
  );
}

function addForecast(program: Command): void {
  const quantiles = (text: string) => text.split(",").map(share);
  const command = program
    .command("forecast")
    .summary("the demand to expect, with its range, for one item or a catalogue")
    .description("Forecast each item in a sales file, and say what its history shows.")
    .argument("<sales>", SALES_HELP)
    .option("--horizon <periods>", "periods to forecast (default: 12)", number)
    .option("--quantiles <shares>", "as 0.1,0.5,0.9 (default: 2.5%,5%,10%,50%,90%,95%,97.5%)", quantiles)
    .action(async (file, flags) => (await import("./forecast.js")).runForecast(file, flags));
  addCommonFlags(command, ["forecast", "findings", "assumptions"], "forecast");
  addExamples(command, "forecast sales.csv --horizon 6", "forecast sales.xlsx --period month --out forecast.xlsx");
}

export function addScheduleCommands(program: Command): void {
  addSchedule(program);
  addForecast(program);
}
