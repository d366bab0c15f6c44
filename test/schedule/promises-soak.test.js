import { test } from "vitest";
import {
  aHigherTargetServesNoWorse,
  aLineToItselfIsItsCapacity,
  everyPeriodGetsItsLevel,
  firmDemandComesFirstOnALine,
  firmDemandIsMetAtLeastCost,
  firmDemandIsMetIfItCanBe,
  idleLimitsChangeNothing,
  simulatedServiceAgrees,
} from "./promise-checks.js";
import { range } from "./support.js";

const PATHS = 40;

test.each([
  { check: idleLimitsChangeNothing, count: 1500 },
  { check: aLineToItselfIsItsCapacity, count: 200 },
  { check: aHigherTargetServesNoWorse, count: 1000 },
  { check: everyPeriodGetsItsLevel, count: 3000 },
  { check: firmDemandIsMetIfItCanBe, count: 3000 },
  { check: firmDemandIsMetAtLeastCost, count: 150 },
  { check: firmDemandComesFirstOnALine, count: 50 },
  { check: simulatedServiceAgrees, count: 60 },
])("$check.name, in $count random mixes", ({ check, count }) => {
  for (const seed of range(count)) check(seed, PATHS);
});
