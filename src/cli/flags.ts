// Flags and parsers that commands share. Every run loads this file, so it imports nothing heavy.

import { type Command, InvalidArgumentError, Option } from "commander";
import { pick } from "../collections.js";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** NaN for anything else. Strict, since Number("") is 0 and parseFloat("1,5") is 1. */
export function parseDecimal(text: string): number {
  return DECIMAL.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : Number.NaN;
}

/** The library checks the range. */
export function number(text: string): number {
  const value = parseDecimal(text);
  if (!Number.isNaN(value)) return value;
  throw new InvalidArgumentError("Write a number like 1500, 0.25 or 1e-6, with no thousands marks.");
}

/** "1,2.5,3" */
export function numberList(text: string): number[] {
  if (/,0\d/.test(text)) throw new InvalidArgumentError("Leave out thousands marks: a comma separates numbers.");
  const values = text.split(",").map(parseDecimal);
  if (!values.some(Number.isNaN)) return values;
  throw new InvalidArgumentError("Write numbers with commas between them, like 10,2.5,-3.");
}

/** One number for every good alike, or a list with one per good. */
export function perGood(text: string): number | number[] {
  return text.includes(",") ? numberList(text) : number(text);
}

/** What --regime was given, for the library: a name if the model has it, else an index if it looks like one. */
export function regimeKey(text: string, names: readonly string[]): string | number {
  return !names.includes(text) && /^\d+$/.test(text) ? Number(text) : text;
}

export const MODEL_HELP = "a model (JSON or YAML) or a saved plan; - reads standard input";

export interface SolveFlags {
  tolerance?: number;
  method?: "auto" | "picard";
  points?: number;
  maxWork?: number;
}

export function maxWorkFlag(): Option {
  const help = "refuse a solve that needs more work than this; a unit is about a millisecond";
  return new Option("--max-work <units>", help).argParser(number);
}

export function addSolveFlags(command: Command): Command {
  return command
    .optionsGroup("Accuracy:")
    .option("--tolerance <share>", "largest error, as a share of the largest cost (default: 1e-6)", number)
    .addOption(new Option("--method <name>", "picard is the paper's iteration").choices(["auto", "picard"]))
    .option("--points <count>", "grid points for picard; otherwise the fewest to use", number)
    .addOption(maxWorkFlag())
    .optionsGroup("Options:");
}

export function solveOptions(flags: SolveFlags): SolveFlags {
  return pick(flags, "tolerance", "method", "points", "maxWork");
}

/** Whether a saved plan must be solved again. A bound on work is no reason to do any. */
export const asksForAccuracy = (options: object) => Object.keys(options).some((name) => name !== "maxWork");

const MAX_THREADS = 64;

export function threadsFlag(): Option {
  const help = "the most threads to use; the output is the same for any (default: one for each core)";
  return new Option("--threads <count>", help).argParser((text) => {
    if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_THREADS) return Number(text);
    throw new InvalidArgumentError(`Write a whole number from 1 to ${MAX_THREADS}.`);
  });
}

export interface OutputFlags {
  json?: boolean;
  csv?: boolean;
  out?: string;
}

/** --out, --quiet, and a flag for each of `formats`. The program checks --out before the command starts. */
export function addOutputFlags(
  command: Command,
  formats: readonly ("json" | "csv" | "xlsx")[] = ["json", "csv"],
): Command {
  command.optionsGroup("Output:");
  if (formats.includes("json")) command.addOption(new Option("--json", "print JSON").conflicts("csv"));
  if (formats.includes("csv")) command.option("--csv", "print CSV");
  const endings = formats.map((format) => `.${format}`);
  const choices = endings.length > 1 ? `${endings.slice(0, -1).join(", ")} or ${endings.at(-1)}` : endings[0];
  const picks = choices ? `; a name ending in ${choices} picks that format` : "";
  return command
    .option("-o, --out <file>", `write to a file${picks}`)
    .option("-q, --quiet", "show no warnings or progress")
    .optionsGroup("Options:");
}

/** Closes a command's help with example lines, each without the program's name. */
export function addExamples(command: Command, ...lines: string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${lines.map((line) => `  regime-planner ${line}`).join("\n")}`);
}
