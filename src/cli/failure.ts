import { type Command, CommanderError } from "commander";
import { PlannerError } from "../errors.js";
import { type Audience, flagOf, inFlags, reword, textOf } from "../messages.js";
import { clearProgress, complain } from "./terminal.js";

const EXIT_FAILED = 1;
export const EXIT_BAD_INPUT = 2;

export function exitCodeOf({ code }: Pick<PlannerError, "code">): number {
  return code === "not-converged" || code === "wasm-unavailable" ? EXIT_FAILED : EXIT_BAD_INPUT;
}

/** Calls each field that the command has as a flag by that flag. */
export function forCommand(command: Command | undefined): Audience {
  return (mention) => {
    if (mention.kind === "field") return command?.options.find((each) => each.attributeName() === mention.name)?.long;
    return inFlags(mention);
  };
}

/** A message that does not name the flag at fault points to it. */
function explain(error: PlannerError, command: Command | undefined): string {
  const [name = ""] = error.path.split("[");
  const isNamed = textOf(error).some((part) => typeof part !== "string" && part.kind !== "file" && part.name === name);
  const message = reword(error, forCommand(command));
  return !isNamed && command?.getOptionValueSource(name) === "cli" ? `${message} (See ${flagOf(name)}.)` : message;
}

/** Says what went wrong, and returns the exit code. */
export function reportFailure(error: unknown, command: Command | undefined): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  if (error instanceof PlannerError) {
    complain(`error: ${explain(error, command)}`);
    return exitCodeOf(error);
  }
  clearProgress();
  console.error("error: This is a fault in regime-planner. Please report it with the lines below.\n", error);
  return EXIT_FAILED;
}
