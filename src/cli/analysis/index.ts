import { type Command, InvalidArgumentError, Option } from "commander";
import type { SweepAxis } from "../../continuous/analysis/sweep.js";
import { CHART_KINDS } from "../../report/chart-kinds.js";
import { addExamples, addOutputFlags, MODEL_HELP, maxWorkFlag, number, numberList, perGood } from "../flags.js";
import { addGroup, addHistoryFlags, safetyStockFlag } from "../history/flags.js";
import { CATALOG_REPORT_FLAGS } from "./report-flags.js";

const collect = (text: string, earlier: string[] = []) => [...earlier, text];

/** "limit=3,4,5", "limit=3:5" or "limit=3:5:21" */
function axis(text: string): SweepAxis {
  const [, field, values] = /^(.+)=([^=]+)$/.exec(text) ?? [];
  const parts = values?.split(":") ?? [];
  if (field === undefined || values === undefined || parts.length > 3) {
    throw new InvalidArgumentError("Write field=from:to, field=from:to:points or field=a,b,c.");
  }
  if (parts.length === 1) return { field, values: numberList(values) };
  const [from, to, points] = parts.map(number);
  return { field, from, to, points };
}

function addStartFlags(command: Command): Command {
  return command
    .option("--inventory <stock>", "the stock to measure from; with commas, one per good (default: 0)", perGood)
    .option("--regime <name>", "the regime to measure from, by name or index (default: the first)")
    .option("--tolerance <share>", "largest error of each solve, as a share of the largest cost", number)
    .addOption(maxWorkFlag());
}

function addSweep(program: Command): void {
  // The two flags share one list, so that the axes keep the order in which they were typed.
  const axes: SweepAxis[] = [];
  const command = program
    .command("sweep")
    .summary("see how cost and policy move with the parameters")
    .description("Vary one or two fields of a model. With none, rank every parameter by the elasticity of cost.")
    .argument("<model>", MODEL_HELP)
    .option("--vary <field=values>", "set a field to from:to, from:to:points or a,b,c", (text) => axes.push(axis(text)))
    .option("--scale <field=factors>", "the same, but multiply the model's own numbers", (text) =>
      axes.push({ ...axis(text), scale: true }),
    )
    .addOption(
      new Option("--rank <field>", "rank only this field; repeat it for more")
        .argParser(collect)
        .conflicts(["vary", "scale"]),
    )
    .option("--good <index>", "the good whose policy is shown (default: 0)", number)
    .action(async (file, flags) => (await import("./sweep.js")).runSweep(file, axes, flags));
  addOutputFlags(addStartFlags(command));
  addExamples(
    command,
    "sweep plant.yaml",
    "sweep plant.yaml --vary production.max=1200:1600:5",
    "sweep plant.yaml --vary regimes.subsidy.volatility=100,200,300 --scale demand=0.9:1.1:3 --csv",
    "sweep plant.yaml --scale holding.backlog=0.5:2 --out backlog.svg",
  );
}

function addCompare(program: Command): void {
  const command = program
    .command("compare")
    .summary("price ignoring regimes, or a policy of your own")
    .description(
      "Set the switching plan beside plans that ignore switching: what each predicts, and what it really costs.",
    )
    .argument("<model>", MODEL_HELP)
    .option(
      "--policy <file>",
      "also price a saved plan, a model's plan, or a CSV of stock and production; repeatable",
      collect,
    )
    .action(async (file, flags) => (await import("./compare.js")).runCompare(file, flags));
  addOutputFlags(addStartFlags(command));
  addExamples(command, "compare plant.yaml", "compare plant.yaml --policy last-year.json --policy house-rule.csv");
}

function addReport(program: Command): void {
  const command = program
    .command("report")
    .summary("write an HTML report, or one chart as SVG")
    .description("Write one HTML file that opens offline and prints well, or with --chart, one of its charts as SVG.")
    .argument(
      "[model]",
      `${MODEL_HELP}; with --history, it gives only costs and limits; or a catalogue's sales, as CSV or xlsx`,
    )
    .option("--history <file>", "fit the model to this demand history, and add its regimes and a backtest")
    .addOption(safetyStockFlag())
    .addOption(new Option("--chart <kind>", "one chart, as SVG").choices(CHART_KINDS))
    .option("--width <pixels>", "of that chart (default: 720)", number)
    .option("--title <text>", "in place of the usual title")
    .option("--good <index>", "the good that charts of one good show (default: 0)", number)
    .option("--paths <count>", "paths to simulate (default: 2000, or fewer for a slow model)", number)
    .action(async (file, flags) => (await import("./report.js")).runReport(file, flags));
  addHistoryFlags(addOutputFlags(addStartFlags(command), []));
  addGroup(command, "A catalogue, scheduled as by the schedule command:", CATALOG_REPORT_FLAGS);
  const seed = command.options.find(({ long }) => long === "--seed") as Option;
  seed.helpGroup("Options:").description = "for simulated paths and for fitting (default: 0)";
  addExamples(
    command,
    "report plant.yaml --out plan.html",
    "report plant.yaml --chart policy --out policy.svg",
    "report --history sales.csv --inventory 200 --capacity 1400 --out plan.html",
    "report sales.csv --items items.csv --out report.html",
  );
}

function addPaper(program: Command): void {
  const command = program
    .command("paper")
    .summary("reproduce the paper's case studies and Table 6")
    .description("Rework the four case studies of Covei (2025). An --out name ending in .html gets their figures too.")
    .action(async (flags) => (await import("./paper.js")).runPaper(flags));
  addOutputFlags(command);
  addExamples(command, "paper", "paper --out paper.html");
}

function addServe(program: Command): void {
  const command = program
    .command("serve")
    .summary("open the live page, for a catalogue or a model")
    .description("Serve the live page to this computer only. All the work is done in the browser.")
    .argument("[model]", "a model for the page to start from")
    .option("--port <number>", "0 takes any free port (default: 8417, or any free one if that is taken)", number)
    .action(async (file, flags) => (await import("./serve.js")).runServe(file, flags));
  addExamples(command, "serve", "serve plant.yaml --port 3000");
}

export function addAnalysisCommands(program: Command): void {
  for (const add of [addSweep, addCompare, addReport, addPaper, addServe]) add(program);
}
