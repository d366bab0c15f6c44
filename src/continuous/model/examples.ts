import type { Model, Regime } from "./types.js";

function paperCase(name: string, description: string, rates: [number, number], regimes: [Regime, Regime]): Model {
  return {
    name,
    description,
    limit: 4,
    regimes,
    switching: [
      [0, rates[0]],
      [rates[1], 0],
    ],
  };
}

/** The four case studies of Covei (2025), Tables 2 to 5. */
export const PAPER_CASES = {
  volatility: paperCase(
    "volatility",
    "The paper's first case: the regimes differ in volatility.",
    [0.6, 0.5],
    [
      { name: "volatile", volatility: 0.9, discount: 0.3, holding: 1 },
      { name: "calm", volatility: 0.2, discount: 0.3, holding: 1 },
    ],
  ),
  discount: paperCase(
    "discount",
    "The paper's second case: the regimes differ in discount rate.",
    [0.6, 0.9],
    [
      { name: "patient", volatility: 1, discount: 0.2, holding: 2 },
      { name: "impatient", volatility: 1, discount: 0.9, holding: 2 },
    ],
  ),
  holding: paperCase(
    "holding",
    "The paper's third case: the regimes differ in holding cost.",
    [0.6, 0.9],
    [
      { name: "dear", volatility: 1, discount: 0.3, holding: 5 },
      { name: "cheap", volatility: 1, discount: 0.3, holding: 4 },
    ],
  ),
  automotive: paperCase(
    "automotive",
    "The paper's fourth case: a car plant in high and low demand.",
    [0.6, 0.9],
    [
      { name: "high", volatility: 1, discount: 0.3, holding: 5 },
      { name: "low", volatility: 0.3, discount: 0.8, holding: 1 },
    ],
  ),
} satisfies Record<string, Model>;

const heatPumpLine = { cost: 0.4, target: 1000, min: 0, max: 1400 };
const heatPumpHolding = { type: "linear", excess: 30, backlog: 250 } as const;

const paintLines = { cost: [6, 9, 14], target: [120, 70, 30], min: 0, max: [170, 100, 50] };
const paintHolding = { type: "linear", excess: [9, 11, 16], backlog: [120, 150, 200] } as const;

/** Invented plants in real units. docs/choosing-numbers.md shows how such figures are found. */
export const PLANT_CASES = {
  "heat-pumps": {
    name: "heat-pumps",
    description: "An invented heat pump line whose orders jump while a subsidy runs.",
    units: { stock: "units", time: "month", cost: "EUR" },
    limit: { lower: -600, upper: 3000 },
    boundary: { type: "reflect", shortageCost: 900, overflowCost: 400 },
    regimes: [
      {
        name: "subsidy",
        demand: 1350,
        volatility: 220,
        discount: 0.008,
        production: heatPumpLine,
        holding: heatPumpHolding,
      },
      {
        name: "normal",
        demand: 850,
        volatility: 130,
        discount: 0.008,
        production: heatPumpLine,
        holding: heatPumpHolding,
      },
    ],
    switching: [
      [0, 0.125],
      [0.05, 0],
    ],
  },
  paint: {
    name: "paint",
    description:
      "An invented paint works with three lines (interior, exterior, primer) that follow the building cycle.",
    units: { stock: "tonnes", time: "week", cost: "EUR" },
    goods: 3,
    limit: { lower: [-60, -40, -20], upper: [500, 300, 150] },
    boundary: { type: "reflect", shortageCost: [700, 850, 1100], overflowCost: 300 },
    regimes: [
      {
        name: "boom",
        demand: [145, 90, 38],
        volatility: [24, 20, 9],
        correlation: [
          [1, 0.5, 0.7],
          [0.5, 1, 0.6],
          [0.7, 0.6, 1],
        ],
        discount: 0.002,
        production: paintLines,
        holding: paintHolding,
      },
      {
        name: "slack",
        demand: [105, 55, 25],
        volatility: [16, 12, 6],
        discount: 0.002,
        production: paintLines,
        holding: paintHolding,
      },
    ],
    switching: [
      [0, 0.04],
      [0.025, 0],
    ],
  },
} satisfies Record<string, Model>;

export const EXAMPLES: Readonly<Record<string, Model>> = { ...PAPER_CASES, ...PLANT_CASES };
