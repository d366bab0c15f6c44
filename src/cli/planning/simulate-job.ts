// One part of a simulation, on a worker thread.
import { deserialize } from "node:v8";
import { loadPlan, type Plan, type SimulateOptions, simulate } from "../../entries/index.js";

/** A run of the command has one plan, which each thread opens once. */
let plan: Plan | undefined;

/** `saved` is the plan, serialised into memory that the threads share. */
export function simulatePart({ saved, options }: { saved: Uint8Array; options: SimulateOptions }) {
  plan ??= loadPlan(deserialize(saved));
  return simulate(plan, options);
}
