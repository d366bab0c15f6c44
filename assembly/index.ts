// Everything the host may call. scripts/build-kernel.mjs derives the host's types from these signatures.
export * from "./history";
export { solveLine } from "./line";
export { allocate, reserve, setStackTop, stackTop, takeOutOfMemory } from "./memory";
export { readProblem } from "./model/problem";
export { picardSweep } from "./picard";
export { exitLevels, steeringLevels } from "./plan/levels";
export { holdingCosts, planProductions, planValues, readPlan } from "./plan/plan";
export { readPolicy } from "./plan/policy";
export * from "./plane";
export { solveRiccati } from "./riccati";
export * from "./simulate";
