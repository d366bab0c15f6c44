import { type Command, Option } from "commander";
import { addExamples, addOutputFlags } from "../flags.js";

function addExample(program: Command): void {
  const command = program
    .command("example")
    .summary("print a model to start from")
    .description("Print an example model, or list the examples.")
    .argument("[name]", "leave it out for the list")
    .addOption(new Option("--yaml", "print YAML, as does an --out name ending in .yaml").conflicts("json"))
    .action(async (name, flags) => (await import("./example.js")).runExample(name, flags));
  addOutputFlags(command, ["json"]);
  addExamples(command, "example heat-pumps --out plant.yaml", "example automotive | regime-planner solve -");
}

export function addPlanningCommands(program: Command): void {
  addExample(program);
}
