#!/usr/bin/env node
// Each command declares its flags up front and imports its work only when it runs, so that the others start quickly.
import { createRequire } from "node:module";
import { Command } from "commander";
import { addAnalysisCommands } from "./analysis/index.js";
import { EXIT_BAD_INPUT, reportFailure } from "./failure.js";
import { addExamples } from "./flags.js";
import { addHistoryCommands } from "./history/index.js";
import { checkWritable } from "./out-file.js";
import { isFile } from "./output.js";
import { addPlanningCommands } from "./planning/index.js";
import { addScheduleCommands } from "./schedule/index.js";
import { clearProgress, complain, printableLines, setQuiet } from "./terminal.js";

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, like `head`, is no failure.
  if (error.code === "EPIPE") process.exit();
  complain(`error: Cannot write standard output (${error.code}).`);
  process.exit(EXIT_BAD_INPUT);
});
// Losing warnings is no reason to lose the result.
process.stderr.on("error", () => {});

let running: Command | undefined;

const program = new Command("regime-planner")
  .description("How much to produce when demand is random and the economy switches between regimes.")
  .version(createRequire(import.meta.url)("../package.json").version)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
  .hook("preAction", async (_program, command) => {
    running = command;
    const { out, quiet } = command.opts<{ out?: string; quiet?: boolean }>();
    setQuiet(quiet === true);
    // For this example, --out is a directory.
    const isCatalog = command.name() === "example" && /^catalog(ue)?$/.test(command.args[0] ?? "");
    if (isFile(out) && !isCatalog) await checkWritable(out);
  });

addScheduleCommands(program);
addPlanningCommands(program);
addHistoryCommands(program);
addAnalysisCommands(program);
addExamples(
  program,
  "example catalog",
  "schedule sales.csv --items items.csv --out schedule.xlsx",
  "example heat-pumps --out plant.yaml",
  "solve plant.yaml",
  "help solve",
);

try {
  await program.parseAsync();
  clearProgress();
} catch (error) {
  process.exitCode = reportFailure(error, running);
}
