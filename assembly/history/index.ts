export { climbLikelihood, regimeProbabilities } from "./climb";
export { filterPeriod } from "./online";
